"""Generates correction candidates without context: other words, splits into several words, and joins of two words."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import compress

import numpy as np

from corrector.base.numeric.linalg import softmax_with_null
from corrector.checker.confusion_sets import ConfusionSets
from corrector.checker.types import CorrectionCandidate
from corrector.languages.english.common_errors import get_confusable_words
from corrector.lexicon.flags import FormFlag
from corrector.spelling.candidates.types import CandidateGroup, Candidates, SpellingQuery, build_spelling_query
from corrector.spelling.morphology import MorphologicalCandidates
from corrector.spelling.ranker import SpellingRanker, prune_shortlist
from corrector.spelling.scoring.features import SPELLING_FEATURES

MAX_CANDIDATES = 10
WORD_CACHE_SIZE = 2048
MIN_COMMON_WORD_ZIPF = 3.5
SPLIT_PROBABILITY_FLOOR = 1e-4  # added to the probability of a split before taking its logarithm

# The log probability, transducer cost, typing cost and edit distance of candidates that the spelling ranker did not
# score: those that add or remove an apostrophe, and the other morphological candidates.
APOSTROPHE_EDIT_SCORES = (-2.0, 4.0, 6.0, 1.0)
_UNRANKED_CANDIDATE_SCORES = (-8.0, 15.0, 15.0, 3.0)
# The spelling ranker's feature columns that hold the last three of those values.
_COST_COLUMNS = [SPELLING_FEATURES.index(name) for name in ("transducer", "typo substring cost", "edits")]

# These pairs are correct as two words, although their concatenations are words too.
_NEVER_JOINED_PAIRS = {
    ("can", "not"),
    ("any", "more"),
    ("child", "care"),
    ("health", "care"),
    ("work", "force"),
    ("per", "cent"),
}


class CorrectionGenerator:
    """Generates and scores the correction candidates of a spelling.

    Attributes:
        suspect_form_ids: The forms that are in the lexicon but are corrected like non-words: known misspellings, and
            names that have no entry.
        generate_candidates: `_generate_candidates`, cached. Callers must not modify its result.
    """

    def __init__(
        self, spelling_ranker: SpellingRanker, confusion_sets: ConfusionSets, morphology: MorphologicalCandidates
    ) -> None:
        self._spelling_ranker = spelling_ranker
        self._forms = spelling_ranker.forms
        self._confusion_sets = confusion_sets
        self.morphology = morphology
        suspect_mask = self._forms.is_name_without_entry | self._forms.compute_flag_mask(FormFlag.MISSPELLED)
        self.suspect_form_ids = set(np.flatnonzero(suspect_mask).tolist())
        self.generate_candidates = lru_cache(WORD_CACHE_SIZE)(self._generate_candidates)

    def _generate_candidates(self, spelling: str) -> list[CorrectionCandidate]:
        """Return the candidates for `spelling`.

        For a real word they are its confusion set. For a non-word they are the spelling ranker's best candidates,
        followed by morphological candidates and splits.
        """
        query = build_spelling_query(spelling, self._forms)
        generator = self._spelling_ranker.candidate_generator
        if query.form_id >= 0 and query.form_id not in self.suspect_form_ids:
            confusable_ids = np.array(self._confusion_sets.get_confusables(query.form_id), np.int32)
            shortlist = generator.shortlist_forms(query, confusable_ids, CandidateGroup.CLOSE, len(confusable_ids))
            return self.score_real_word_candidates(query, shortlist)[:MAX_CANDIDATES]
        shortlist = prune_shortlist(generator.generate_shortlist(query))
        ranked_candidates = self.score_candidates(query, shortlist, keep_all=False)[:MAX_CANDIDATES]
        candidates_by_word = {candidate.word.lower(): candidate for candidate in ranked_candidates}
        extra_candidates = (
            *self._generate_morphological_candidates(spelling, candidates_by_word),
            *self._generate_splits(spelling, ranked_candidates),
        )
        for candidate in extra_candidates:
            candidates_by_word[candidate.word.lower()] = candidate
        return list(candidates_by_word.values())

    def score_real_word_candidates(self, query: SpellingQuery, shortlist: Candidates) -> list[CorrectionCandidate]:
        """Score all of `shortlist` like `score_candidates`, and mark the homophones and inflections of `query`.

        A known confusable of `query` is not marked as an inflection, even if it has the same lemma.
        """
        forms = self._forms
        known_confusables = get_confusable_words().get(query.spelling, ())

        def mark_relations(candidate: CorrectionCandidate) -> CorrectionCandidate:
            (form_id,) = candidate.form_ids
            has_same_lemma = forms.lemma_ids[form_id] == forms.lemma_ids[query.form_id]
            return candidate._replace(
                is_homophone=self._confusion_sets.are_homophones(form_id, query.form_id),
                is_inflection=bool(has_same_lemma and forms.spellings[form_id] not in known_confusables),
            )

        return list(map(mark_relations, self.score_candidates(query, shortlist, keep_all=True)))

    def score_candidates(
        self, query: SpellingQuery, shortlist: Candidates, keep_all: bool
    ) -> list[CorrectionCandidate]:
        """Score `shortlist` with the spelling ranker, and return what the word filter allows, most probable first.

        Unless `keep_all` is set, the ranker's first stage prunes the shortlist.
        """
        forms = self._forms
        ranker = self._spelling_ranker
        first_stage_features = ranker.compute_first_stage_features(query, shortlist)
        order, rerank_count = ranker.select_for_reranking(first_stage_features)
        rows = order if keep_all else order[:rerank_count]
        features = ranker.compute_features(query, shortlist.take(rows), first_stage_features[rows])
        log_probabilities = np.log(softmax_with_null(ranker.compute_logits(features)) + 1e-9).tolist()[:-1]
        cost_rows = features[:, _COST_COLUMNS].tolist()
        form_ids = shortlist.form_ids[rows].tolist()
        candidates = [
            CorrectionCandidate(forms.display_words[form_id], (form_id,), log_probability, *costs)._replace(
                is_common_word=self._is_common_word(form_id)
            )
            for form_id, log_probability, costs in zip(form_ids, log_probabilities, cost_rows, strict=True)
        ]
        candidates.sort(key=lambda candidate: -candidate.log_probability)
        ranking = _to_candidate_arrays(candidates)
        allowed_mask = forms.word_filter.compute_correction_mask(ranking.form_ids, ranking.scores, query.form_id)
        return list(compress(candidates, allowed_mask))

    def _is_common_word(self, form_id: int) -> bool:
        """Return whether the form is frequent and has an entry."""
        forms = self._forms
        return (
            forms.written_zipf.item(form_id) >= MIN_COMMON_WORD_ZIPF and forms.predominant_synset_ids.item(form_id) >= 0
        )

    def _generate_morphological_candidates(
        self, spelling: str, ranked_candidates: dict[str, CorrectionCandidate]
    ) -> Iterator[CorrectionCandidate]:
        """Yield the irregular forms, the forms with another negative prefix, and the possessive for `spelling`.

        A form that is in `ranked_candidates`, which is keyed by lowercase word, keeps its scores from there.
        """
        forms = self._forms

        def get_candidate(form_id: int) -> CorrectionCandidate:
            default = CorrectionCandidate(forms.display_words[form_id], (form_id,), *_UNRANKED_CANDIDATE_SCORES)
            return ranked_candidates.get(forms.spellings[form_id], default)

        for form_id in self.morphology.find_irregular_forms(spelling):
            yield get_candidate(form_id)._replace(is_irregular_form=True)
        for form_id in self.morphology.correct_negative_prefix(spelling):
            yield get_candidate(form_id)._replace(is_negative_prefix_fix=True)
        if possessive := self.morphology.find_possessive(spelling):
            yield CorrectionCandidate(possessive.word, (possessive.possessor_form_id,), *APOSTROPHE_EDIT_SCORES)

    def _generate_splits(
        self, spelling: str, ranked_candidates: list[CorrectionCandidate]
    ) -> Iterator[CorrectionCandidate]:
        """Yield every split of `spelling` into two words, and a longer split if its probability is above 1%."""
        splits = self.morphology.find_splits(spelling, _to_candidate_arrays(ranked_candidates))
        for text, form_ids, probability in splits:
            if len(form_ids) == 2 or probability > 100 * SPLIT_PROBABILITY_FLOOR:
                yield CorrectionCandidate(
                    text,
                    form_ids,
                    edit_distance=len(form_ids) - 1,
                    split_log_probability=math.log(probability + SPLIT_PROBABILITY_FLOOR),
                )

    def generate_joins(self, first: str, second: str, exact_only: bool) -> list[CorrectionCandidate]:
        """Return single words to replace two adjacent words.

        If their concatenation is in the lexicon (`some times`), it is the only possible candidate. Otherwise, unless
        `exact_only` is set, the candidates are corrections of the concatenation (`a nougth`).
        """
        if (first, second) in _NEVER_JOINED_PAIRS:
            return []
        forms = self._forms
        form_id = forms.ids.get(first + second)
        if form_id is not None:
            is_allowed = (
                forms.written_zipf[form_id] >= 2
                and forms.word_filter.allowed_if_confident[form_id]
                and not forms.flags[form_id] & FormFlag.ALL_CAPS
            )
            return [CorrectionCandidate(forms.display_words[form_id], (form_id,))] if is_allowed else []
        if exact_only or min(len(first), len(second)) > 5:
            return []
        return [
            candidate
            for candidate in self.generate_approximate_joins(first, second)
            if self._requires_join(candidate.word.lower(), first, second)
        ]

    def generate_approximate_joins(self, first: str, second: str) -> list[CorrectionCandidate]:
        """Return those of the top two corrections of `first + second` that are single forms within two edits."""
        return [
            candidate
            for candidate in self.generate_candidates(first + second)[:2]
            if len(candidate.form_ids) == 1 and candidate.edit_distance <= 2
        ]

    def _requires_join(self, word: str, first: str, second: str) -> bool:
        """Return whether `word` is one word, longer than `first` and `second`, and not one of them plus another word.

        `healh care` needs only a correction of its first word, although *healthcare* is a word too.
        """
        if " " in word or "-" in word:
            return False
        remainders = (word.removeprefix(first), word.removesuffix(second))
        has_valid_remainder = any(
            remainder != word and self.morphology.segmenter.is_valid_segment(remainder) for remainder in remainders
        )
        return len(word) > max(len(first), len(second)) and not has_valid_remainder


def _to_candidate_arrays(candidates: list[CorrectionCandidate]) -> Candidates:
    """Convert `candidates` to the spelling package's record, with their probabilities as its scores."""
    form_ids = np.array([candidate.form_ids[0] for candidate in candidates], np.int32)
    probabilities = np.exp([candidate.log_probability for candidate in candidates])
    return Candidates(form_ids, np.full(len(form_ids), CandidateGroup.CLOSE), probabilities)
