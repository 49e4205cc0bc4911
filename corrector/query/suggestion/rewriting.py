"""The pipeline stages that rewrite the query into text which need not be a single form."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING

import numpy as np
from rapidfuzz.distance import OSA

from corrector.base.text import fold_text, make_match_key, trim_punctuation
from corrector.languages.english.function_words import STOP_WORDS
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.query.presenter import ScoredCandidate
from corrector.query.suggestion.candidate_list import CandidateList
from corrector.query.suggestion.pipeline import INSPECTED_COUNT, MIN_PROBABILITY, StageInput
from corrector.spelling.candidates.types import SpellingQuery, build_spelling_query
from corrector.spelling.morphology import MorphologicalCandidates
from corrector.spelling.ranker import SpellingRanker

if TYPE_CHECKING:
    from corrector.checker.pipeline import TextChecker

HYPHENATED_PART_PROBABILITY = 0.5  # that `rain-soaked` is two correct words
# The fraction of the possessor's probability that its possessive takes.
LIKELY_POSSESSIVE_WEIGHT = 0.7
POSSIBLE_POSSESSIVE_WEIGHT = 0.3


@dataclass(eq=False)
class PhraseCorrectionStage:
    """Adds a query of several words as the checker corrects it, word by word.

    That phrase takes its probability from the other candidates only if it has three words or more, and is nearer to the
    query than the best of them is. Otherwise it shares the probability that they leave.
    """

    forms: Forms
    entry_matcher: EntryMatcher
    get_text_checker: Callable[[], TextChecker]

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        spelling = stage_input.query.spelling
        if " " not in spelling or self.entry_matcher.match_spelling(spelling):
            return candidates
        text = " ".join(stage_input.text.split())
        phrase, probabilities = self.get_text_checker().correct_query(text)
        observed, intended = fold_text(text), fold_text(phrase)
        words = list(map(fold_text, candidates.list_words(self.forms)))
        is_listed = make_match_key(trim_punctuation(intended)) in map(make_match_key, words[:INSPECTED_COUNT])
        if not probabilities or is_listed or not self.forms.word_filter.allows_phrase(phrase):
            return candidates
        candidates = candidates.take(np.array([word != intended for word in words], bool))
        is_alone = not len(candidates.form_ids)
        is_nearest = is_alone or OSA.distance(observed, intended) < OSA.distance(observed, words[0])
        probability = prod(probabilities)
        if is_nearest and observed.count(" ") > 1:
            candidates = candidates.scale_scores(1 - probability)
        else:
            probability *= max(1 - sum(candidates.scores.tolist()), 0)
        if is_alone and probability < MIN_PROBABILITY:
            return candidates
        added = CandidateList.from_candidates([ScoredCandidate(-1, probability, "phrase", phrase)])
        return candidates.concatenate(added).sort_by_score()


@dataclass(eq=False)
class WordRewriteStage:
    """Adds a one-word query's possessive (`womens`), its segmentation (`alot`) and its hyphenated parts."""

    forms: Forms
    entry_matcher: EntryMatcher
    morphology: MorphologicalCandidates
    get_spelling_ranker: Callable[[], SpellingRanker]

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        query, spelling = stage_input.query, stage_input.query.spelling
        is_valid_possessive = "'" in spelling and spelling[:-2] in self.forms.ids
        if " " in spelling or is_valid_possessive or (len(candidates.groups) and candidates.groups[0] == "learned"):
            return candidates
        proposals = (
            self._propose_possessive(query, candidates),
            self._propose_segmentation(stage_input),
            *self._propose_hyphenated_parts(query, candidates),
        )
        for proposal in proposals:
            if proposal and proposal.score >= MIN_PROBABILITY:
                candidates = candidates.insert_candidate(proposal)
        return candidates

    def _propose_possessive(self, query: SpellingQuery, candidates: CandidateList) -> ScoredCandidate | None:
        """Return the possessive of `womens`, which lacks its apostrophe, or of `freind's`, whose stem is misspelled."""
        if query.spelling.endswith("'s") and query.spelling[:-2].isalpha() and query.form_id < 0:
            stem = build_spelling_query(query.spelling[:-2], self.forms)
            stems = self.get_spelling_ranker().rank_candidates(stem).filter_allowed(self.forms, stem)
            if not len(stems.form_ids) or not (possessive := self.morphology.build_possessive(stems.form_ids.item(0))):
                return None
            probability = LIKELY_POSSESSIVE_WEIGHT * stems.scores.item(0)
        elif possessive := self.morphology.find_possessive(query.spelling):
            top = candidates.take(slice(INSPECTED_COUNT))
            possessor_scores = top.scores[top.form_ids == possessive.possessor_form_id].tolist()
            weight = LIKELY_POSSESSIVE_WEIGHT if possessive.is_likely else POSSIBLE_POSSESSIVE_WEIGHT
            probability = weight * (1.0 if query.form_id >= 0 else sum(possessor_scores))
        else:
            return None
        return ScoredCandidate(possessive.possessor_form_id, probability, "possessive", possessive.word)

    def _propose_segmentation(self, stage_input: StageInput) -> ScoredCandidate | None:
        """Return the most probable division of a non-word into several words, or None."""
        query = stage_input.query
        if query.form_id >= 0:
            return None
        if not (split := self.morphology.find_best_split(query.spelling, stage_input.ranking, MIN_PROBABILITY)):
            return None
        if (form_id := self.forms.ids.get(fold_text(split.text))) is None:
            return ScoredCandidate(-1, split.probability, "split", split.text)
        is_allowed = self.forms.word_filter.allowed_if_confident[form_id]
        return ScoredCandidate(form_id, split.probability, "split") if is_allowed else None

    def _propose_hyphenated_parts(self, query: SpellingQuery, candidates: CandidateList) -> Iterator[ScoredCandidate]:
        """Yield the content words of an unlisted hyphenated compound, unless it is a word without its hyphens.

        The last part is inserted last, and so ranks first.
        """
        if "-" not in query.spelling or self.entry_matcher.match_spelling(query.spelling):
            return
        form_ids = [self.forms.ids.get(part, -1) for part in query.spelling.split("-")]
        if min(form_ids) < 0 or query.spelling.replace("-", "") in self.forms.ids:
            return
        probability = HYPHENATED_PART_PROBABILITY * (1 - sum(candidates.scores[:1].tolist()))
        for form_id in form_ids:
            if self.forms.spellings[form_id] not in STOP_WORDS and self.forms.word_filter.always_allowed[form_id]:
                yield ScoredCandidate(form_id, probability, "part")
