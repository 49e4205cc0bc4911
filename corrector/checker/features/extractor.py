"""Builds the decoder's feature matrix for a span. Features are grouped into families, which are enabled as a whole."""

from collections.abc import Collection

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters
from corrector.checker.features.ngram import NGRAM_FEATURES, NgramScores, score_window
from corrector.checker.features.optional import OPTIONAL_FEATURE_FAMILIES, FeatureRows, OptionalFeatureExtractor
from corrector.checker.features.spelling import CANDIDATE_FEATURES, SPAN_FEATURES, CandidateContext, SpanContext
from corrector.checker.features.word_classes import ClassBigramModel
from corrector.checker.types import CandidateSpan
from corrector.checker.word_validator import WordValidator

# The log probability, in nats, of `'s` after a word whose possessive is not in the trigram model.
_UNSEEN_POSSESSIVE_LOG_PROBABILITY = -3.0

# The feature names of each family, in column order.
FEATURE_FAMILIES = {
    "candidate": list(CANDIDATE_FEATURES),
    "span": list(SPAN_FEATURES),
    "trigram model": list(NGRAM_FEATURES),
} | {family: names for family, (_, names) in OPTIONAL_FEATURE_FAMILIES.items()}
DEFAULT_FEATURE_FAMILIES = ("candidate", "span", "trigram model")


def list_feature_names(families: Collection[str]) -> list[str]:
    """Return the names of the features of `families` in column order, whatever the order of `families` is."""
    return [name for family, names in FEATURE_FAMILIES.items() if family in families for name in names]


class SpanFeatureExtractor:
    """Computes the features of the correction candidates of a span."""

    def __init__(self, word_validator: WordValidator, parameters: ModelParameters) -> None:
        self._word_validator = word_validator
        self._optional_extractor = OptionalFeatureExtractor(word_validator.forms, parameters)
        self.class_bigram_model = ClassBigramModel(word_validator.forms, parameters)

    def extract_features(self, span: CandidateSpan, families: Collection[str]) -> Array:
        """Return a float32 matrix with one row per candidate, and the columns `list_feature_names(families)`."""
        original = SpanContext(self._word_validator, span)
        blocks = [self._extract_family(family, original) for family in FEATURE_FAMILIES if family in families]
        return np.hstack([np.asarray(block, np.float32) for block in blocks])

    def _extract_family(self, family: str, original: SpanContext) -> FeatureRows:
        """Return the features of one family, with one row per candidate."""
        span = original.span
        if family == "candidate":
            contexts = (CandidateContext(original, candidate) for candidate in span.candidates)
            return [[feature(original, context) for feature in CANDIDATE_FEATURES.values()] for context in contexts]
        if family == "span":
            return [[feature(original) for feature in SPAN_FEATURES.values()]] * len(span.candidates)
        if family == "trigram model":
            return self._extract_ngram_features(span)
        compute_features, _ = OPTIONAL_FEATURE_FAMILIES[family]
        return compute_features(self._optional_extractor, span)

    def _extract_ngram_features(self, span: CandidateSpan) -> FeatureRows:
        """Return the `NGRAM_FEATURES` of each candidate, which compare its scores in context with the original's."""
        original_scores = self._compute_ngram_scores(span, list(span.original_words))
        rows = []
        for candidate in span.candidates:
            candidate_scores = self._compute_ngram_scores(span, candidate.ngram_tokens)
            log_ratios = NgramScores._make(
                score - original_score for score, original_score in zip(candidate_scores, original_scores, strict=True)
            )
            rows.append([feature(log_ratios, span) for feature in NGRAM_FEATURES.values()])
        return rows

    def _compute_ngram_scores(self, span: CandidateSpan, words: list[str]) -> NgramScores:
        """Score `words` between the left and right contexts of `span`."""
        trigrams = self._word_validator.trigrams
        class_left = self.class_bigram_model.get_class_pmi(span.left_context[-1], words[0])
        class_right = self.class_bigram_model.get_class_pmi(words[-1], span.right_context[0])
        possessive_log_probability = 0.0
        if words[-1].endswith("'s") and not trigrams.has_word(words[-1]):
            words = [*words[:-1], words[-1][:-2]]
            possessive_log_probability = _UNSEEN_POSSESSIVE_LOG_PROBABILITY
        unconditional, trigram_left, trigram_right, bigram_left, bigram_right = score_window(
            trigrams, span.left_context, words, span.right_context
        )
        return NgramScores(
            max(unconditional + possessive_log_probability, -18),
            trigram_left - unconditional,
            trigram_right,
            bigram_left - unconditional,
            bigram_right,
            class_left,
            class_right,
        )
