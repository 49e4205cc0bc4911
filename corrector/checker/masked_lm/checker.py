"""Check a passage with a masked language model, in four stages.

1. The decoder of the quick check corrects the passage. Its confident detections and the user's corrections are fixed.
2. The model scores each corrected sentence once, unmasked. The pruning ranker uses those scores to prune the candidates
   of every word.
3. Each remaining span is masked and scored again, and its most probable candidates are substituted into the sentence.
   A reranker scores the candidates on all the features. If a sentence has too many spans, the rest keep the decoder's
   detections.
4. A rule's detection is vetoed if the model prefers the original word.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from corrector.base.numeric import model_files
from corrector.base.numeric.mlp import MLPRanker, load_ranker, serialize_ranker
from corrector.base.numeric.model_files import ModelParameters
from corrector.checker.document import DocumentContext
from corrector.checker.masked_lm.passage_analysis import (
    RERANKER_FEATURE_NAMES,
    FeaturizedSpan,
    MaskedLMComponents,
    PassageAnalysis,
)
from corrector.checker.masked_lm.unmasked_features import UNMASKED_FEATURE_NAMES
from corrector.checker.span_rankers import SpanRankers
from corrector.checker.thresholds import Thresholds, apply_thresholds, compute_candidate_probabilities
from corrector.checker.types import (
    CAPITALIZATION,
    NO_CORRECTION,
    NON_WORD,
    ORIGIN_RULE,
    REAL_WORD,
    SPAN_KINDS,
    SPLIT_WORD,
    Detection,
)
from corrector.lexicon.flags import FormFlag

DEFAULT_THRESHOLDS = Thresholds(
    detection={NON_WORD: 0.3, REAL_WORD: 0.43, SPLIT_WORD: 0.43},
    confident={NON_WORD: 0.985, REAL_WORD: 0.995, SPLIT_WORD: 0.995},
    confident_in_noisy_text=0.995,
)
# An accidental slur in a letter costs its writer far more than a false positive does.
OFFENSIVE_WORD_THRESHOLDS = DEFAULT_THRESHOLDS._replace(detection=DEFAULT_THRESHOLDS.detection | {REAL_WORD: 0.05})
# Someone who has spelled hundreds of words correctly seldom writes *gravest* for *greatest*.
LOW_OOV_RATE_THRESHOLDS = DEFAULT_THRESHOLDS._replace(
    detection=DEFAULT_THRESHOLDS.detection | {REAL_WORD: 0.58, SPLIT_WORD: 0.58}
)
# The model is unreliable on programming terms. In a document with code, these apply to words that the decoder passed.
CODE_DOCUMENT_THRESHOLDS = DEFAULT_THRESHOLDS._replace(detection=dict.fromkeys(SPAN_KINDS, 0.92))
# The log ratio of the original to a rule's correction, in nats, above which the rule's detection is vetoed.
VETO_LOG_RATIO = 1.0
CONFIDENT_VETO_LOG_RATIO = 4.0
SUPPRESSION_WINDOW_TOKENS = 2  # real-word detections are suppressed this far on each side of a new correction
MIN_PROPER_NOUN_PROBABILITY = 0.25  # where a proper noun is less probable than this, *turkey* needs no capital


class MaskedLMRankers(NamedTuple):
    """The trained parameters of the thorough check: the pruning ranker, and a reranker for each kind of span."""

    pruning_ranker: MLPRanker
    span_rankers: SpanRankers

    @classmethod
    def load_rankers(cls) -> MaskedLMRankers:
        """Load the rankers from `thorough.npz`, aligned to the current feature lists."""
        parameters = model_files.load_parameters("thorough")
        pruning_ranker = load_ranker(parameters, "pruning_ranker", UNMASKED_FEATURE_NAMES)
        return cls(pruning_ranker, {kind: load_ranker(parameters, kind, RERANKER_FEATURE_NAMES) for kind in SPAN_KINDS})

    def to_parameters(self) -> ModelParameters:
        """Return the arrays that `load_rankers` reads."""
        parameters = serialize_ranker(self.pruning_ranker, "pruning_ranker", UNMASKED_FEATURE_NAMES)
        for kind, ranker in self.span_rankers.items():
            parameters |= serialize_ranker(ranker, kind, RERANKER_FEATURE_NAMES)
        return parameters


class MaskedLMChecker:
    """Turn the masked language model's analysis of a passage into detections."""

    def __init__(self, components: MaskedLMComponents, rankers: MaskedLMRankers) -> None:
        self.components = components
        self.rankers = rankers
        self._word_validator = components.decoder.word_validator
        self._forms = self._word_validator.forms

    def check_passage(self, text: str, document: DocumentContext, all_features: bool = False) -> list[Detection]:
        """Return the errors in `text`, a passage of `document`, and its unknown words that have no likely correction.

        The detections are in text order. `all_features` is passed to the decoder.
        """
        analysis = PassageAnalysis(self.components, text, document, all_features)
        spans = analysis.run_masked_pass(self.rankers.pruning_ranker)
        return self._merge_detections(analysis, spans, self._filter_fixed_detections(analysis))

    def _merge_detections(
        self, analysis: PassageAnalysis, spans: Iterable[FeaturizedSpan], fixed_detections: dict[int, Detection]
    ) -> list[Detection]:
        """Return `fixed_detections` and the errors among `spans`, in text order and without overlaps.

        Spans are accepted greedily by priority. An error makes its neighbors improbable too, so a correction that the
        model did not have in its input suppresses real-word detections near it. Last come the decoder's detections for
        the spans that were skipped, and the unknown words.
        """
        passage = analysis.passage
        detections = list(fixed_detections.values())
        covered_indices = analysis.collect_token_indices(fixed_detections)
        suppressed_indices = set[int]()
        errors = [(span, detection) for span in spans if (detection := self._detect_error(analysis, span))]
        for featurized, detection in sorted(errors, key=lambda error: self._compute_priority(*error), reverse=True):
            token_range = analysis.get_token_range(featurized.token_index, detection)
            is_suppressed = featurized.span.kind == REAL_WORD and featurized.token_index in suppressed_indices
            if covered_indices.isdisjoint(token_range) and not is_suppressed:
                detections.append(detection)
                covered_indices.update(token_range)
                if detection.corrections[0][0].lower().split() != passage.decoded_words[featurized.token_index]:
                    window = SUPPRESSION_WINDOW_TOKENS
                    suppressed_indices.update(range(token_range.start - window, token_range.stop + window))
        for index, token in enumerate(passage.tokens):
            fallback = analysis.decoder_detections.get(index) if index in analysis.skipped_token_indices else None
            if fallback and covered_indices.isdisjoint(token_range := analysis.get_token_range(index, fallback)):
                detections.append(fallback)
                covered_indices.update(token_range)
            elif index not in covered_indices and passage.is_unknown_word(index):
                detections.append(Detection(token.start, token.end, NO_CORRECTION, []))
        return sorted(detections)

    def _compute_priority(self, featurized: FeaturizedSpan, detection: Detection) -> tuple[bool, float]:
        """Return a sort key that is highest for a join of a non-word, and otherwise follows the top probability.

        So a fragment such as the `ceive` of `re ceive` is joined to its neighbor, and not corrected by itself.
        """
        span = featurized.span
        joins_non_word = span.kind == SPLIT_WORD and not all(map(self._word_validator.is_word, span.original_words))
        return joins_non_word, detection.corrections[0][1]

    def _filter_fixed_detections(self, analysis: PassageAnalysis) -> dict[int, Detection]:
        """Return the fixed detections that the model does not veto, by the index of their first token."""
        vetoed = set(self._iter_vetoed_indices(analysis))
        return {index: detection for index, detection in analysis.fixed_detections.items() if index not in vetoed}

    def _detect_error(self, analysis: PassageAnalysis, featurized: FeaturizedSpan) -> Detection | None:
        """Rerank the candidates of a span. Return its detection, or None if the original text should stay."""
        scores = self.rankers.span_rankers[featurized.span.kind].score_rows(featurized.features)
        probabilities = compute_candidate_probabilities(scores)
        thresholds = self._select_thresholds(analysis, featurized)
        return apply_thresholds(featurized.span, probabilities, analysis.passage.document, thresholds)

    def _select_thresholds(self, analysis: PassageAnalysis, featurized: FeaturizedSpan) -> Thresholds:
        """Return the thresholds for a span, which depend on its original word and on the kind of document."""
        form_id = self._forms.ids.get(featurized.span.original_words[0])
        if form_id is not None and not self._forms.word_filter.always_allowed[form_id]:
            return OFFENSIVE_WORD_THRESHOLDS
        document = analysis.passage.document
        decoder_detection = analysis.decoder_detections.get(featurized.token_index)
        if document.has_code and not (decoder_detection and decoder_detection.corrections):
            return CODE_DOCUMENT_THRESHOLDS
        return LOW_OOV_RATE_THRESHOLDS if document.has_low_oov_rate(self._forms.ids) else DEFAULT_THRESHOLDS

    def _iter_vetoed_indices(self, analysis: PassageAnalysis) -> Iterator[int]:
        """Yield the token index of each rule detection for which the model prefers the original text."""
        scorer = self.components.scorer
        tokenize = scorer.masked_lm.tokenize
        requests_by_index = {}
        for index, detection in analysis.fixed_detections.items():
            token_range = analysis.get_token_range(index, detection)
            original_words = [token.spelling for token in analysis.passage.tokens[index : token_range.stop]]
            if self._can_veto(detection, original_words):
                context = analysis.encoded_passage.build_cloze_context(index, len(original_words))
                words = [tokenize(" ".join(original_words)), tokenize(detection.corrections[0][0])]
                requests_by_index[index] = context, words
        requests = list(requests_by_index.values())
        # One mask can compare only single subwords, so longer words are compared by substitution.
        substitution_requests = [(context, words if max(map(len, words)) > 1 else []) for context, words in requests]
        for (index, (_, words)), mask_scores, substitution_scores in zip(
            requests_by_index.items(),
            scorer.score_masks(requests),
            scorer.score_substitutions(substitution_requests),
            strict=True,
        ):
            detection = analysis.fixed_detections[index]
            if substitution_scores:
                original_score, correction_score = (substitution_scores[word].both_neighbors for word in words)
            else:
                original_score, correction_score = mask_scores.log_probabilities
            is_unlikely_name = (
                detection.kind == CAPITALIZATION and mask_scores.proper_noun_probability < MIN_PROPER_NOUN_PROBABILITY
            )
            veto_log_ratio = CONFIDENT_VETO_LOG_RATIO if detection.is_confident else VETO_LOG_RATIO
            if is_unlikely_name or original_score - correction_score > veto_log_ratio:
                yield index

    def _can_veto(self, detection: Detection, original_words: list[str]) -> bool:
        """Return whether the model may veto `detection`, which must be a rule's correction of valid words.

        The model is uncased, but it can predict where a proper noun belongs. So it may veto the capitalization of a
        common content word, unless the detection is confident. It never vetoes the removal of a doubled word.
        """
        if detection.origin != ORIGIN_RULE or not all(map(self._word_validator.is_word, original_words)):
            return False
        if detection.kind == CAPITALIZATION:
            form_id = self._forms.ids.get(original_words[0])
            return (
                not detection.is_confident
                and form_id is not None
                and not self._forms.flags[form_id] & (FormFlag.PROPER_NOUN | FormFlag.FUNCTION_WORD)
            )
        return detection.kind != "doubled"
