"""The candidate type that passes between the stages of the suggestion pipeline."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.lexicon.forms import Forms
from corrector.query.presenter import ScoredCandidate
from corrector.spelling.candidates.types import GROUP_NAMES, Candidates

_GROUP_NAME_TABLE = np.array([GROUP_NAMES.get(code, "") for code in range(max(GROUP_NAMES) + 1)], object)


class CandidateList(NamedTuple):
    """Candidates in descending order of score, as parallel arrays with the fields of `ScoredCandidate`.

    With the default method, a score is a probability, and the scores sum to at most 1.
    """

    form_ids: Array
    scores: Array
    groups: Array
    words: Array

    @classmethod
    def from_ranking(cls, ranking: Candidates) -> CandidateList:
        """Convert the output of a ranker."""
        words = np.empty(len(ranking.form_ids), object)
        words.fill("")
        return cls(ranking.form_ids, ranking.scores, _GROUP_NAME_TABLE.take(ranking.groups), words)

    @classmethod
    def from_candidates(cls, candidates: Sequence[ScoredCandidate]) -> CandidateList:
        """Convert `candidates`, in their order."""
        dtypes = (np.int32, np.float64, object, object)
        return cls(*(np.array([row[column] for row in candidates], dtype) for column, dtype in enumerate(dtypes)))

    def to_candidates(self, count: int) -> list[ScoredCandidate]:
        """Return the first `count` candidates."""
        return list(map(ScoredCandidate, *(column[:count].tolist() for column in self), strict=True))

    def list_words(self, forms: Forms) -> list[str]:
        """Return each candidate as it would be displayed."""
        rows = zip(self.form_ids.tolist(), self.words.tolist(), strict=True)
        return [word or forms.display_words[form_id] for form_id, word in rows]

    def take(self, rows: Array | slice) -> CandidateList:
        """Return the candidates that the indices, the mask or the slice `rows` selects."""
        return CandidateList(self.form_ids[rows], self.scores[rows], self.groups[rows], self.words[rows])

    def scale_scores(self, factor: float) -> CandidateList:
        """Return the candidates with each score multiplied by `factor`, in double precision."""
        return self._replace(scores=self.scores.astype(np.float64) * factor)

    def concatenate(self, other: CandidateList) -> CandidateList:
        """Return these candidates followed by `other`, which may leave them unsorted."""
        return CandidateList(*map(np.concatenate, zip(self, other, strict=True)))

    def sort_by_score(self) -> CandidateList:
        """Return the candidates in descending order of score. Tied candidates keep their order."""
        return self.take(np.argsort(-self.scores, kind="stable"))

    def interpolate_forms(self, probabilities: dict[int, float], group: str) -> CandidateList:
        """Add `probabilities`, by form id, after scaling every score by one minus their sum.

        Those forms move to `group`, and a tie goes to the more frequent form.
        """
        added = CandidateList.from_candidates([ScoredCandidate(*item, group) for item in probabilities.items()])
        scaled = self._replace(scores=self.scores * (1 - sum(probabilities.values())))
        is_same = self.form_ids == added.form_ids[:, None]
        added = added._replace(scores=(is_same * scaled.scores).sum(axis=1) + added.scores)
        merged = added.concatenate(scaled.take(~is_same.any(axis=0)))
        return merged.take(np.lexsort((merged.form_ids, -merged.scores)))

    def insert_candidate(self, candidate: ScoredCandidate) -> CandidateList:
        """Add the probability of `candidate`, after scaling every score by one minus that probability.

        If the candidate is already listed, it keeps its group. It wins a tie.
        """
        scaled = self.scale_scores(1 - candidate.score)
        keep_mask = np.ones(len(self.form_ids), bool)
        for row in np.flatnonzero((self.form_ids == candidate.form_id) & (self.words == candidate.word))[:1]:
            candidate = candidate._replace(score=scaled.scores[row] + candidate.score, group=self.groups[row])
            keep_mask[row] = False
        return CandidateList.from_candidates([candidate]).concatenate(scaled.take(keep_mask)).sort_by_score()
