"""The pipeline stages that add forms which the error models miss, by pronunciation, morphology or a table.

Each takes its probability from all the candidates before it, so the user's corrections run last.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import exp

from corrector.base.text import strip_accents
from corrector.lexicon.forms import Forms
from corrector.lexicon.user_dictionary import UserCorrection
from corrector.query.suggestion.candidate_list import CandidateList
from corrector.query.suggestion.pipeline import MIN_PROBABILITY, StageInput
from corrector.spelling.candidates import pronunciation_index
from corrector.spelling.candidates.pronunciation_index import PronunciationIndex
from corrector.spelling.morphology import MorphologicalCandidates
from corrector.spelling.ranker import SpellingRanker

LISTED_CORRECTION_PROBABILITY = 0.99  # shared by the corrections that the user or a table gives
MORPHOLOGY_RULE_PROBABILITY = 0.5  # that `unhonest` is *dishonest* and `wont` is *won't*

# The constants of `PronunciationStage` were tuned on birkbeck-dev. It runs only if no candidate is this probable:
MIN_SETTLED_PROBABILITY = 0.45
MIN_SETTLED_SEMANTIC_PROBABILITY = 0.15  # lower, because related words are better evidence than pronunciation
PRONUNCIATION_BASE_PROBABILITY = 0.1
PRONUNCIATION_REFERENCE_ZIPF = 3.7
PRONUNCIATION_COST_WEIGHT = 6.0
PRONUNCIATION_GAIN_PER_LETTER = 2.0  # from the 6th letter to the 10th: a long word seldom matches by accident
MAX_HOMOPHONE_COST = 0.75  # allows for an unstressed vowel
MAX_SHORT_WORD_LETTERS = 4  # a short word must match exactly to count as a homophone: `toms` is not *terms*


@dataclass(eq=False)
class PronunciationStage:
    """Adds the words that sound like the query, when the ranker has found no probable one.

    They gain more probability the less the ranker has found, and the more frequent and similar in sound they are.
    """

    forms: Forms
    get_pronunciation_index: Callable[[], PronunciationIndex]

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        query, letter_count = stage_input.query, len(stage_input.query.letters)
        threshold = MIN_SETTLED_SEMANTIC_PROBABILITY if stage_input.semantic_query else MIN_SETTLED_PROBABILITY
        if len(candidates.scores) and candidates.scores.item(0) >= threshold:
            return candidates
        costs = self.get_pronunciation_index().find_near_homophones(query)
        weights = {form_id: self._compute_weight(form_id, cost, letter_count) for form_id, cost in costs.items()}
        total_probability = PRONUNCIATION_BASE_PROBABILITY + (1 - sum(candidates.scores.tolist())) / 2
        unit_probability = total_probability / (sum(weights.values()) + 1)
        max_homophone_cost = MAX_HOMOPHONE_COST if letter_count > MAX_SHORT_WORD_LETTERS else 0
        probabilities_by_group = defaultdict[str, dict[int, float]](dict)
        for form_id, weight in weights.items():
            probability = unit_probability * weight
            if probability >= MIN_PROBABILITY and self.forms.word_filter.allows_correction(
                form_id, probability, query.form_id
            ):
                group = "ear" if costs[form_id] <= max_homophone_cost else "phonetic"
                probabilities_by_group[group][form_id] = probability
        for group, probabilities in probabilities_by_group.items():
            candidates = candidates.interpolate_forms(probabilities, group)
        return candidates

    def _compute_weight(self, form_id: int, cost: float, letter_count: int) -> float:
        """Return the unnormalized weight of a form whose pronunciation differs from the query's by `cost`."""
        length_gain = PRONUNCIATION_GAIN_PER_LETTER ** min(max(letter_count - 5, 0), 5)
        zipf = max(self.forms.written_zipf.item(form_id), pronunciation_index.MIN_ZIPF)
        return length_gain * 10 ** ((zipf - PRONUNCIATION_REFERENCE_ZIPF) / 2) * exp(-PRONUNCIATION_COST_WEIGHT * cost)


@dataclass(eq=False)
class MorphologyStage:
    """Adds irregular forms (`teached`), words with another negative prefix (`unhonest`) and contractions (`wont`)."""

    morphology: MorphologicalCandidates
    get_spelling_ranker: Callable[[], SpellingRanker]

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        query, morphology = stage_input.query, self.morphology
        # The one added last ranks first, so that `goed` is *went* before it is *gone*.
        for form_id in reversed(morphology.find_irregular_forms(query.spelling)):
            probability = self.get_spelling_ranker().irregular_probability
            candidates = candidates.interpolate_forms({form_id: probability}, "irregular")
        form_ids = morphology.correct_negative_prefix(query.spelling) + morphology.find_contractions(query.form_id)
        return _add_equiprobable_forms(candidates, form_ids, MORPHOLOGY_RULE_PROBABILITY, "close")


@dataclass(eq=False)
class MisspelledLemmaStage:
    """Adds the correct spelling of a lemma that the wordnet itself misspells: `ukranian`."""

    forms: Forms

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        form_id = self.forms.misspelled_lemma_corrections.get(stage_input.query.spelling)
        if form_id is None or not self.forms.word_filter.allowed_if_confident[form_id]:
            return candidates
        return candidates.interpolate_forms({form_id: LISTED_CORRECTION_PROBABILITY}, "close")


@dataclass(eq=False)
class UserCorrectionStage:
    """Adds the corrections from `wordmeant learn` that apply in every context."""

    forms: Forms
    corrections_by_misspelling: Mapping[str, Sequence[UserCorrection]]

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        query = stage_input.query
        if not (corrections := self.corrections_by_misspelling.get(strip_accents(query.spelling))):
            return candidates
        form_ids = {
            self.forms.ids[self.forms.fold_text(correction.replacement)]
            for correction in corrections
            if not correction.left_context and not correction.right_context
        }
        other_form_ids = sorted(form_ids - {query.form_id})
        return _add_equiprobable_forms(candidates, other_form_ids, LISTED_CORRECTION_PROBABILITY, "learned")


def _add_equiprobable_forms(
    candidates: CandidateList, form_ids: list[int], total_probability: float, group: str
) -> CandidateList:
    """Return `candidates` with `total_probability` divided equally among `form_ids`, if there are any."""
    if not form_ids:
        return candidates
    return candidates.interpolate_forms(dict.fromkeys(form_ids, total_probability / len(form_ids)), group)
