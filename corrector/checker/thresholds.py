"""Decides from a span's candidate probabilities whether to report an error, and whether to report it as confident.

The thresholds were tuned on holbrook-dev, bea-dev, edited prose and the READMEs of npm packages.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import softmax_with_null
from corrector.checker.document import DocumentContext
from corrector.checker.passage import NOISY_TEXT_LOG_RATE
from corrector.checker.rules.rule_set import load_rule_set
from corrector.checker.types import (
    NON_WORD,
    REAL_WORD,
    RUN_TOGETHER,
    SPLIT_WORD,
    CandidateSpan,
    CorrectionCandidate,
    Detection,
)


class Thresholds(NamedTuple):
    """Holds the minimum probabilities of the best candidate."""

    detection: dict[str, float]  # to report an error, by span kind
    confident: dict[str, float]  # to report it as confident, by span kind
    confident_in_noisy_text: float  # required as well where the OOV rate or the error rate is high


DECODER_THRESHOLDS = Thresholds(
    detection={NON_WORD: 0.3, REAL_WORD: 0.52, SPLIT_WORD: 0.55},
    confident={NON_WORD: 0.98, REAL_WORD: 0.998, SPLIT_WORD: 0.998},
    confident_in_noisy_text=0.995,
)

# The detection thresholds for a capitalized non-word. A long one needs less, since a long name is seldom near a word.
MIN_CAPITALIZED_PROBABILITY = 0.45
MIN_LONG_CAPITALIZED_PROBABILITY = 0.35
MIN_LONG_WORD_LETTERS = 7
# A famous name is misspelled so often that the misspelling, `Phillipines`, looks like a name. The threshold is
# therefore very low if the spelling ranker gives a common word more than `CONFIDENT_SPELLING_PROBABILITY`.
MIN_FAMOUS_NAME_PROBABILITY = 0.05
CONFIDENT_SPELLING_PROBABILITY = 0.95
# The detection threshold for a token that is next to a slash or an underscore, or may be an abbreviation.
MIN_CODE_PROBABILITY = 0.8
# In noisy text, each of the detection thresholds above is multiplied by the factor for the span's kind.
NOISY_TEXT_THRESHOLD_FACTORS = {NON_WORD: 0.7, REAL_WORD: 0.65, SPLIT_WORD: 0.65}
# The probability needed to correct a word that the document uses as a name or a term.
MIN_DOCUMENT_TERM_PROBABILITY = 0.97
# A non-word with no clear best candidate is still reported if its top three have this total probability.
MIN_TOP_THREE_PROBABILITY = 0.65
# In noisy text, the correction of a shorter word is never confident: `sedn` may be *said*, and not *send*.
MIN_CONFIDENT_LETTERS_IN_NOISY_TEXT = 5
# The word classes of rules.toml whose proper nouns have only one spelling.
_FIXED_SPELLING_CLASSES = {"DAY", "PEOPLE", "PLACE"}


class Decision(NamedTuple):
    """Records whether a span is an error, and whether its best correction is safe to apply without review."""

    is_error: bool
    is_confident: bool = False


def compute_candidate_probabilities(scores: Array) -> Array:
    """Return the probability of each candidate. The remainder is that of keeping the original, which scores 0."""
    return softmax_with_null(scores)[:-1]


def apply_thresholds(
    span: CandidateSpan, probabilities: Array, document: DocumentContext, thresholds: Thresholds
) -> Detection | None:
    """Return the detection for `span`, or None if it is not an error. `probabilities` has one value per candidate."""
    order = np.argsort(-probabilities, kind="stable")
    best_candidate = span.candidates[order[0]]
    decision = _classify_span(span, best_candidate, probabilities[order].tolist(), document, thresholds)
    if not decision.is_error:
        return None
    suffix = span.possessive_suffix
    # A lower-ranked candidate that ends in -s is dropped before a possessive ending, to avoid *teachers's*.
    other_indices = (index for index in order[1:] if not (suffix and span.candidates[index].word.endswith("s")))
    corrections = [
        (span.candidates[index].word + suffix, float(probabilities[index])) for index in (order[0], *other_indices)
    ]
    kind = RUN_TOGETHER if len(best_candidate.form_ids) > 1 else span.kind
    return Detection(span.tokens[0].start, span.tokens[-1].end, kind, corrections, decision.is_confident)


def _classify_span(
    span: CandidateSpan,
    best_candidate: CorrectionCandidate,
    sorted_probabilities: Sequence[float],
    document: DocumentContext,
    thresholds: Thresholds,
) -> Decision:
    """Decide whether `span` is an error, given its candidates' probabilities in descending order."""
    probability = sorted_probabilities[0]
    is_ordinary_non_word = span.kind == NON_WORD and not (
        span.is_capitalized or span.tokens[0].may_be_code or span.tokens[0].may_be_abbreviation
    )
    if probability < _compute_detection_threshold(span, best_candidate, thresholds) and not (
        is_ordinary_non_word and sum(sorted_probabilities[:3]) >= MIN_TOP_THREE_PROBABILITY
    ):
        return Decision(False)
    if span.kind == NON_WORD:
        # `Wendesday` is an error however often it occurs, but `Johnathon` may be how its owner spells the name.
        word_classes = load_rule_set().classes_by_word.get(best_candidate.word.lower(), set())
        has_fixed_spelling = _FIXED_SPELLING_CLASSES & word_classes
        may_be_name = span.is_capitalized and not best_candidate.word.islower() and not has_fixed_spelling
        if span.is_capitalized and document.is_used_as_name(span.tokens[0].text, best_candidate.word):
            return Decision(probability >= MIN_DOCUMENT_TERM_PROBABILITY and not may_be_name)
        if document.is_used_as_term(span.original_words[0]):
            return Decision(probability >= MIN_DOCUMENT_TERM_PROBABILITY)
        if may_be_name:
            return Decision(True)
    return Decision(True, _is_confident(span, best_candidate, probability, thresholds))


def _compute_detection_threshold(
    span: CandidateSpan, best_candidate: CorrectionCandidate, thresholds: Thresholds
) -> float:
    """Return the probability that `best_candidate` needs for `span` to be reported, or infinity if it never is."""
    threshold = thresholds.detection[span.kind]
    if span.tokens[0].may_be_code or span.tokens[-1].may_be_abbreviation:
        threshold = MIN_CODE_PROBABILITY
    elif span.is_capitalized and span.kind == NON_WORD:
        if len(span.original_words[0]) < MIN_LONG_WORD_LETTERS:
            threshold = MIN_CAPITALIZED_PROBABILITY
        elif best_candidate.is_common_word and best_candidate.log_probability > math.log(
            CONFIDENT_SPELLING_PROBABILITY
        ):
            threshold = MIN_FAMOUS_NAME_PROBABILITY
        else:
            threshold = MIN_LONG_CAPITALIZED_PROBABILITY
    if span.log_error_rate > NOISY_TEXT_LOG_RATE:
        return threshold * NOISY_TEXT_THRESHOLD_FACTORS[span.kind]
    # *ask* for *asked* is a grammatical error. It counts as a misspelling only in noisy text, whose writer may drop
    # endings.
    return math.inf if best_candidate.is_inflection else threshold


def _is_confident(
    span: CandidateSpan, best_candidate: CorrectionCandidate, probability: float, thresholds: Thresholds
) -> bool:
    """Return whether `best_candidate`, which has `probability`, is safe to apply without review."""
    # `smokingrelated` may need a hyphen and not a space.
    may_be_compound = len(best_candidate.form_ids) > 1 and (
        span.precedes_punctuation or min(map(len, best_candidate.word.split())) > 2
    )
    is_uncertain_in_noisy_text = max(span.log_error_rate, span.log_oov_rate) > NOISY_TEXT_LOG_RATE and (
        len(span.original_words[0]) < MIN_CONFIDENT_LETTERS_IN_NOISY_TEXT
        or probability < thresholds.confident_in_noisy_text
    )
    return probability >= thresholds.confident[span.kind] and not (
        span.tokens[0].may_be_code or may_be_compound or is_uncertain_in_noisy_text
    )
