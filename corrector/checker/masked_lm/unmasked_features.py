"""Compute the features of a span that come from one pass of the model over its sentence, with nothing masked.

The model mostly copies its input, so these features cannot decide whether a word is wrong. They are enough for the
pruning ranker to choose which of a word's twenty or so candidates are worth scoring with a mask.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.checker.masked_lm.masked_features import MIN_LOG_PROBABILITY
from corrector.checker.rules.rule_set import load_rule_set
from corrector.checker.types import NON_WORD, SPLIT_WORD, CandidateSpan, CorrectionCandidate
from corrector.checker.word_validator import WordValidator
from corrector.languages.english.common_errors import get_confusable_words
from corrector.neural.masked_lm import SubwordIds


class UnmaskedSpanContext(NamedTuple):
    """A span, and the model's output around it in the unmasked pass."""

    span: CandidateSpan
    input_subword_ids: SubwordIds  # the model's input at the span, which may be the decoder's correction
    get_log_probability: Callable[[int], float]  # of a subword id at the start of the span
    # Of the first subword of the previous token and of the next, each at its own position, or 0 if there is none.
    neighbor_log_probabilities: tuple[float, float]
    phrase_rarity: float  # of the original word; see `ExtendedConfusionSets.compute_phrase_rarity`


class UnmaskedWordScores(NamedTuple):
    """The scores of one candidate, or of the original text."""

    subword_ids: SubwordIds
    log_probability: float  # of its first subword
    trigram_log_probability: float  # with two words of context on each side
    zipf: float


# The arguments are the context, the scores of the original, and then the scores of a candidate and the candidate.
type SpanFeature = Callable[[UnmaskedSpanContext, UnmaskedWordScores], float]
type CandidateFeature = Callable[
    [UnmaskedSpanContext, UnmaskedWordScores, UnmaskedWordScores, CorrectionCandidate], float
]


def is_preceded_by_be(span: CandidateSpan) -> bool:
    """Return whether either of the two words before `span` is a form of *be*."""
    return any("BE" in load_rule_set().classes_by_word.get(word, ()) for word in span.left_context[-2:])


UNMASKED_SPAN_FEATURES: dict[str, SpanFeature] = {
    "unmasked: original log probability": lambda context, original: original.log_probability,
    "unmasked: original log surprisal": lambda context, original: math.log(1e-5 - original.log_probability),
    "unmasked: left neighbor log surprisal": lambda context, original: math.log(
        1e-5 - context.neighbor_log_probabilities[0]
    ),
    "unmasked: right neighbor log surprisal": lambda context, original: math.log(
        1e-5 - context.neighbor_log_probabilities[1]
    ),
    "unmasked: original subword count": lambda context, original: min(len(original.subword_ids), 4),
    "unmasked: original is one subword": lambda context, original: len(original.subword_ids) == 1,
    "unmasked: original is the model input": lambda context, original: (
        original.subword_ids == context.input_subword_ids
    ),
    "unmasked: original phrase rarity": lambda context, original: min(context.phrase_rarity, 6),
    "unmasked: original is possessive": lambda context, original: context.span.original_words[-1].endswith("'s"),
    "unmasked: original Zipf": lambda context, original: original.zipf,
    "unmasked: original length": lambda context, original: min(len(context.span.original_words[0]), 9),
    "unmasked: non-word span": lambda context, original: context.span.kind == NON_WORD,
    "unmasked: split-word span": lambda context, original: context.span.kind == SPLIT_WORD,
    "unmasked: capitalized": lambda context, original: context.span.is_capitalized,
    "unmasked: log OOV rate": lambda context, original: context.span.log_oov_rate,
}
UNMASKED_CANDIDATE_FEATURES: dict[str, CandidateFeature] = {
    "unmasked: candidate log probability": lambda context, original, scores, candidate: scores.log_probability,
    "unmasked: log ratio": lambda context, original, scores, candidate: (
        scores.log_probability - original.log_probability
    ),
    "unmasked: trigram log ratio": lambda context, original, scores, candidate: min(
        max(scores.trigram_log_probability - original.trigram_log_probability, -15), 15
    ),
    "unmasked: candidate subword count": lambda context, original, scores, candidate: min(len(scores.subword_ids), 4),
    "unmasked: candidate is one subword": lambda context, original, scores, candidate: len(scores.subword_ids) == 1,
    "unmasked: same first subword": lambda context, original, scores, candidate: (
        scores.subword_ids[0] == original.subword_ids[0]
    ),
    "unmasked: candidate is the model input": lambda context, original, scores, candidate: (
        scores.subword_ids == context.input_subword_ids
    ),
    "unmasked: candidate Zipf": lambda context, original, scores, candidate: scores.zipf,
    "unmasked: speller log probability": lambda context, original, scores, candidate: max(
        candidate.log_probability, -15
    ),
    "unmasked: transducer cost": lambda context, original, scores, candidate: min(candidate.transducer_cost, 30),
    "unmasked: typing cost": lambda context, original, scores, candidate: min(candidate.typing_cost, 30),
    "unmasked: edit distance": lambda context, original, scores, candidate: min(candidate.edit_distance, 5),
    "unmasked: homophone": lambda context, original, scores, candidate: candidate.is_homophone,
    "unmasked: known confusable": lambda context, original, scores, candidate: (
        candidate.word in get_confusable_words().get(context.span.original_words[0], ())
    ),
    "unmasked: inflection": lambda context, original, scores, candidate: candidate.is_inflection,
    "unmasked: participle": lambda context, original, scores, candidate: candidate.is_participle,
    "unmasked: participle before t or d": lambda context, original, scores, candidate: (
        candidate.is_participle and context.span.right_context[0][0] in "td"
    ),
    "unmasked: participle after be": lambda context, original, scores, candidate: (
        candidate.is_participle and is_preceded_by_be(context.span)
    ),
    "unmasked: candidate has an apostrophe": lambda context, original, scores, candidate: "'" in candidate.word,
    "unmasked: split": lambda context, original, scores, candidate: len(candidate.form_ids) > 1,
    "unmasked: candidate completes a phrase": lambda context, original, scores, candidate: candidate.phrase_rarity > 0,
    "unmasked: candidate phrase rarity": lambda context, original, scores, candidate: min(candidate.phrase_rarity, 6),
}
UNMASKED_FEATURE_NAMES = [*UNMASKED_SPAN_FEATURES, *UNMASKED_CANDIDATE_FEATURES]


def compute_unmasked_features(
    word_validator: WordValidator, context: UnmaskedSpanContext, subword_ids: list[SubwordIds]
) -> Array:
    """Return a float32 matrix with a row for each candidate of the span and the columns `UNMASKED_FEATURE_NAMES`.

    `subword_ids` has an item for each candidate, and a last one for the original text.
    """
    span = context.span

    def score_word(word_subword_ids: SubwordIds, words: list[str], zipf: float) -> UnmaskedWordScores:
        trigram_score = word_validator.trigrams.score_words([*span.left_context[-2:], *words, *span.right_context[:2]])
        log_probability = max(context.get_log_probability(word_subword_ids[0]), MIN_LOG_PROBABILITY)
        return UnmaskedWordScores(word_subword_ids, log_probability, trigram_score, zipf)

    original_zipf = min(map(word_validator.get_written_zipf, span.original_words))
    original = score_word(subword_ids[-1], list(span.original_words), original_zipf)
    span_values = [feature(context, original) for feature in UNMASKED_SPAN_FEATURES.values()]
    rows = []
    for candidate, candidate_subword_ids in zip(span.candidates, subword_ids, strict=False):
        zipf = word_validator.forms.written_zipf.item(candidate.form_ids[0])
        scores = score_word(candidate_subword_ids, candidate.ngram_tokens, zipf)
        candidate_values = [
            feature(context, original, scores, candidate) for feature in UNMASKED_CANDIDATE_FEATURES.values()
        ]
        rows.append(span_values + candidate_values)
    return np.array(rows, np.float32)
