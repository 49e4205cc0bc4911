"""Compute the reranker features that come from masking a span and from substituting its candidates.

A log ratio compares a candidate with the original text. A margin compares it with the best score of the same kind. A
feature is 0 if a score that it needs is missing.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.checker.masked_lm.scorer import MaskScores, SubstitutionScores
from corrector.checker.types import CandidateSpan
from corrector.neural.masked_lm import SubwordIds

MIN_LOG_PROBABILITY = -25.0  # a floor, since lower values carry no more information


class MaskedWordScores(NamedTuple):
    """The model's scores for one candidate, or for the original text."""

    first_subword_log_probability: float  # at the mask
    log_probability: float | None  # the same but always below 0, or None if the word has several subwords
    substitution_scores: SubstitutionScores | None  # None if the word was not scored by substitution


class MaskedSpanContext(NamedTuple):
    """The values that the features of all the candidates of a span share."""

    span: CandidateSpan
    mask_scores: MaskScores
    original: MaskedWordScores
    best_log_probability: float  # the maximum over the candidates
    best_neighbor_score: float  # the maximum of `both_neighbors` over the substituted words
    best_distant_score: float  # the maximum of `distant_context` over the substituted words
    subword_count: int  # of the sentence

    def compute_log_ratio(self, candidate: MaskedWordScores) -> float:
        """Return the log ratio of `candidate` to the original at the mask, or 0 unless both are single subwords."""
        if candidate.log_probability is None or self.original.log_probability is None:
            return 0
        return candidate.log_probability - self.original.log_probability

    def compute_substitution_log_ratios(self, candidate: MaskedWordScores) -> SubstitutionScores:
        """Return the substitution scores of `candidate` minus those of the original, or zeros unless both have them."""
        original_scores = self.original.substitution_scores
        if candidate.substitution_scores and original_scores:
            return SubstitutionScores._make(np.subtract(candidate.substitution_scores, original_scores))
        return SubstitutionScores(0, 0, 0, 0)

    def compute_total_log_ratio(self, candidate: MaskedWordScores) -> float:
        """Return the sum of the log ratios of `candidate` at the mask, at its neighbors and in the distant context."""
        log_ratios = self.compute_substitution_log_ratios(candidate)
        return self.compute_log_ratio(candidate) + log_ratios.both_neighbors + log_ratios.distant_context


def _clip(value: float, minimum: float, maximum: float) -> float:
    return min(max(value, minimum), maximum)


MASKED_FEATURES: dict[str, Callable[[MaskedSpanContext, MaskedWordScores], float]] = {
    "masked: candidate log probability": lambda context, candidate: candidate.log_probability or 0,
    "masked: candidate sqrt probability": lambda context, candidate: math.exp(
        (candidate.log_probability or MIN_LOG_PROBABILITY) / 2
    ),
    "masked: margin to best subword": lambda context, candidate: (
        candidate.log_probability - context.mask_scores.max_log_probability if candidate.log_probability else 0
    ),
    "masked: margin to best candidate": lambda context, candidate: (
        max(candidate.log_probability - context.best_log_probability, -12) if candidate.log_probability else 0
    ),
    "masked: best candidate log probability": lambda context, candidate: context.best_log_probability,
    "masked: original log probability": lambda context, candidate: context.original.log_probability or 0,
    "masked: candidate first subword log probability": lambda context, candidate: (
        candidate.first_subword_log_probability
    ),
    "masked: original first subword log probability": lambda context, candidate: (
        context.original.first_subword_log_probability
    ),
    "masked: both are one subword": lambda context, candidate: (
        candidate.log_probability is not None and context.original.log_probability is not None
    ),
    "masked: log ratio": lambda context, candidate: context.compute_log_ratio(candidate),
    "masked: clipped log ratio": lambda context, candidate: _clip(context.compute_log_ratio(candidate), -5, 5),
    "masked: log ratio x log OOV rate": lambda context, candidate: (
        context.compute_log_ratio(candidate) * (context.span.log_oov_rate + 4)
    ),
    "substitution: candidate is scored": lambda context, candidate: candidate.substitution_scores is not None,
    "substitution: both are scored": lambda context, candidate: (
        candidate.substitution_scores is not None and context.original.substitution_scores is not None
    ),
    "substitution: left neighbor log ratio": lambda context, candidate: (
        context.compute_substitution_log_ratios(candidate).left_neighbor
    ),
    "substitution: right neighbor log ratio": lambda context, candidate: (
        context.compute_substitution_log_ratios(candidate).right_neighbor
    ),
    "substitution: distant context log ratio": lambda context, candidate: _clip(
        context.compute_substitution_log_ratios(candidate).distant_context, -8, 8
    ),
    "substitution: distant context log ratio below 0": lambda context, candidate: _clip(
        context.compute_substitution_log_ratios(candidate).distant_context, -4, 0
    ),
    "substitution: distant context margin": lambda context, candidate: (
        max(candidate.substitution_scores.distant_context - context.best_distant_score, -8)
        if candidate.substitution_scores
        else 0
    ),
    "substitution: neighbor log ratio without masked log ratio": lambda context, candidate: (
        0 if context.compute_log_ratio(candidate) else context.compute_substitution_log_ratios(candidate).both_neighbors
    ),
    "substitution: total log ratio": lambda context, candidate: _clip(
        context.compute_total_log_ratio(candidate), -15, 15
    ),
    "substitution: substituted word log ratio": lambda context, candidate: _clip(
        context.compute_substitution_log_ratios(candidate).substituted_word, -8, 8
    ),
    "substitution: neighbor log probability": lambda context, candidate: (
        max(candidate.substitution_scores.both_neighbors, MIN_LOG_PROBABILITY) if candidate.substitution_scores else 0
    ),
    "substitution: substituted word log probability": lambda context, candidate: (
        max(candidate.substitution_scores.substituted_word, -8) if candidate.substitution_scores else 0
    ),
    "substitution: neighbor margin": lambda context, candidate: (
        max(candidate.substitution_scores.both_neighbors - context.best_neighbor_score, -12)
        if candidate.substitution_scores
        else 0
    ),
    "masked: best subword log probability": lambda context, candidate: context.mask_scores.max_log_probability,
    "masked: proper noun log probability": lambda context, candidate: math.log(
        context.mask_scores.proper_noun_probability + 1e-3
    ),
    "masked: proper noun probability x capitalized": lambda context, candidate: (
        context.span.is_capitalized * context.mask_scores.proper_noun_probability
    ),
    "masked: log sentence length": lambda context, candidate: math.log(context.subword_count),
}
MASKED_FEATURE_NAMES = list(MASKED_FEATURES)


def compute_masked_features(
    span: CandidateSpan,
    subword_ids: list[SubwordIds],
    mask_scores: MaskScores,
    substitution_scores: dict[SubwordIds, SubstitutionScores],
    subword_count: int,
) -> Array:
    """Return a float32 matrix with a row for each candidate of `span` and the columns `MASKED_FEATURE_NAMES`.

    `subword_ids` has an item for each candidate and a last one for the original text, in the order of
    `mask_scores.log_probabilities`. `subword_count` is the length of the sentence.
    """
    word_scores = []
    for word, log_probability in zip(subword_ids, mask_scores.log_probabilities, strict=True):
        first_subword_score = max(log_probability, MIN_LOG_PROBABILITY)
        # The cap keeps this from being 0, which the features would take for a missing score.
        whole_word_score = min(first_subword_score, -1e-6) if len(word) == 1 else None
        word_scores.append(MaskedWordScores(first_subword_score, whole_word_score, substitution_scores.get(word)))
    *candidates, original = word_scores
    context = MaskedSpanContext(
        span,
        mask_scores,
        original,
        best_log_probability=max(candidate.log_probability or MIN_LOG_PROBABILITY for candidate in candidates),
        best_neighbor_score=max((scores.both_neighbors for scores in substitution_scores.values()), default=0),
        best_distant_score=max((scores.distant_context for scores in substitution_scores.values()), default=0),
        subword_count=subword_count,
    )
    rows = [[feature(context, candidate) for feature in MASKED_FEATURES.values()] for candidate in candidates]
    return np.array(rows, np.float32)
