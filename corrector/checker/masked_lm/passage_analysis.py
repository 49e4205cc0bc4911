"""Find the candidate spans of one passage and compute their features, in an unmasked pass and then a masked pass."""

from collections.abc import Iterator
from itertools import batched, compress, islice
from typing import NamedTuple

import numpy as np

from corrector.base.limits import MAX_SENTENCE_DOUBTS, MAX_WRITTEN_OPTIONS
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPRanker
from corrector.checker.decoder import PassageDecoder
from corrector.checker.document import DocumentContext
from corrector.checker.features.extractor import DEFAULT_FEATURE_FAMILIES, list_feature_names
from corrector.checker.masked_lm.encoding import EncodedPassage
from corrector.checker.masked_lm.extended_confusion_sets import ExtendedConfusionSets
from corrector.checker.masked_lm.masked_features import MASKED_FEATURE_NAMES, compute_masked_features
from corrector.checker.masked_lm.scorer import (
    ClozeContext,
    MaskedLMScorer,
    MaskedOutput,
    MaskScores,
    ScoringRequest,
    SubstitutionScores,
)
from corrector.checker.masked_lm.unmasked_features import (
    UNMASKED_FEATURE_NAMES,
    UnmaskedSpanContext,
    compute_unmasked_features,
    is_preceded_by_be,
)
from corrector.checker.passage import NOISY_TEXT_LOG_RATE, Passage
from corrector.checker.thresholds import compute_candidate_probabilities
from corrector.checker.types import (
    NON_WORD,
    ORIGIN_DECODER,
    REAL_WORD,
    SPLIT_WORD,
    CandidateSpan,
    CorrectionCandidate,
    Detection,
)
from corrector.languages.english.derivation import PosFlag
from corrector.lexicon.flags import FormFlag
from corrector.neural.masked_lm import SubwordIds

# The model tends to copy its input. So a real word stays as typed there, unless its correction is this probable.
MIN_INPUT_CORRECTION_PROBABILITY = 0.9
# The pruning ranker's probability that a span's best candidate needs for the span to be masked, and that any candidate
# needs to be kept.
MIN_SPAN_PROBABILITY = 0.012
MIN_CANDIDATE_PROBABILITY = 0.0002
# The pruning ranker's probability that a candidate needs to be scored by substitution. It is lower if the candidate or
# the original has several subwords, because one mask cannot compare them.
MIN_SUBSTITUTION_PROBABILITY = 0.04
MIN_MULTI_SUBWORD_SUBSTITUTION_PROBABILITY = 0.008
MIN_SUBSTITUTION_LOG_RATIO = -1.0  # in nats; a candidate that the mask puts further behind the original is not scored
_SENTENCE_BATCH_SIZE = 8
_DECODER_SCORE_RANGE = (-12, 8)  # the decoder gives extreme scores to kinds of candidate that it was not trained on
RERANKER_FEATURE_NAMES = [
    *list_feature_names(DEFAULT_FEATURE_FAMILIES),
    "decoder score",
    *UNMASKED_FEATURE_NAMES,
    "pruning ranker score",
    *MASKED_FEATURE_NAMES,
]


class MaskedLMComponents(NamedTuple):
    """The dependencies of `PassageAnalysis`, which checking and training share."""

    decoder: PassageDecoder
    confusion_sets: ExtendedConfusionSets
    scorer: MaskedLMScorer


class _EncodedSpan(NamedTuple):
    """A `FeaturizedSpan` whose features are not yet computed."""

    token_index: int
    span: CandidateSpan
    subword_ids: list[SubwordIds]


class FeaturizedSpan(NamedTuple):
    """A candidate span with the subword ids and the features of its candidates."""

    token_index: int  # of the span's first token
    span: CandidateSpan
    subword_ids: list[SubwordIds]  # of each candidate, and last of the original text
    features: Array  # a row for each candidate

    def select_candidates(self, rows: list[int]) -> FeaturizedSpan:
        """Return a copy that has only the candidates at the indices `rows`, in that order."""
        span = self.span._replace(candidates=[self.span.candidates[row] for row in rows])
        subword_ids = [self.subword_ids[row] for row in (*rows, -1)]
        return FeaturizedSpan(self.token_index, span, subword_ids, self.features[rows])


class PassageAnalysis:
    """The state of the thorough check of one passage. The constructor runs the decoder.

    Attributes:
        decoder_detections: The decoder's detections, by the index of their first token.
        fixed_detections: Those that are not reranked, because they are confident or come from a rule or the user.
        skipped_token_indices: The first tokens of the spans that `run_masked_pass` dropped to keep their sentence
            within `MAX_SENTENCE_DOUBTS`.
    """

    def __init__(
        self, components: MaskedLMComponents, text: str, document: DocumentContext, all_features: bool = False
    ) -> None:
        self._decoder, self._confusion_sets, self._scorer = components
        self._word_validator = self._decoder.word_validator
        self.passage = passage = Passage(self._word_validator, text, document)
        token_index_by_offset = {token.start: index for index, token in enumerate(passage.tokens)}
        self.decoder_detections = {
            token_index_by_offset[detection.start]: detection
            for detection in self._decoder.decode_passage(passage, all_features)
        }
        self.fixed_detections = {
            index: detection
            for index, detection in self.decoder_detections.items()
            if detection.is_confident or detection.origin != ORIGIN_DECODER
        }
        self._fixed_token_indices = self.collect_token_indices(self.fixed_detections)
        for index, detection in self.decoder_detections.items():
            if (
                detection.kind == REAL_WORD
                and index not in self.fixed_detections
                and detection.corrections[0][1] < MIN_INPUT_CORRECTION_PROBABILITY
            ):
                passage.decoded_words[index] = [passage.tokens[index].spelling]
        self.encoded_passage = EncodedPassage(self._scorer.masked_lm, passage)
        self.skipped_token_indices = set[int]()

    def get_token_range(self, first_index: int, detection: Detection) -> range:
        """Return the indices of the tokens that `detection` covers, given the index of the first."""
        tokens = self.passage.tokens
        end = first_index + 1
        while end < len(tokens) and tokens[end].start < detection.end:
            end += 1
        return range(first_index, end)

    def collect_token_indices(self, detections: dict[int, Detection]) -> set[int]:
        """Return the indices of all the tokens that `detections` cover. Its keys are their first token indices."""
        return {index for first, detection in detections.items() for index in self.get_token_range(first, detection)}

    def run_unmasked_pass(self) -> Iterator[list[FeaturizedSpan]]:
        """Yield the spans of each sentence, with all their candidates and the features `UNMASKED_FEATURE_NAMES`."""
        for sentences in batched(self.encoded_passage.sentence_ranges, _SENTENCE_BATCH_SIZE, strict=False):
            spans_by_sentence = list(map(self._encode_spans, sentences))
            requests = list(map(self._build_unmasked_request, sentences, spans_by_sentence, strict=True))
            outputs = self._scorer.score_requests(requests)
            for sentence, spans, output in zip(sentences, spans_by_sentence, outputs, strict=True):
                yield [self._add_unmasked_features(encoded, sentence, output) for encoded in spans]

    def run_masked_pass(self, pruning_ranker: MLPRanker) -> list[FeaturizedSpan]:
        """Return the spans and the candidates that `pruning_ranker` keeps, with the features `RERANKER_FEATURE_NAMES`.

        This runs the unmasked pass first, and fills `skipped_token_indices`.
        """
        spans = []
        for sentence_spans in self.run_unmasked_pass():
            ranked_spans = _prune_spans(sentence_spans, pruning_ranker)
            spans += ranked_spans[:MAX_SENTENCE_DOUBTS]
            self.skipped_token_indices.update(skipped.token_index for skipped in ranked_spans[MAX_SENTENCE_DOUBTS:])
        contexts = [
            self.encoded_passage.build_cloze_context(featurized.token_index, len(featurized.span.tokens))
            for featurized in spans
        ]
        mask_scores = self._scorer.score_masks(
            [(context, featurized.subword_ids) for context, featurized in zip(contexts, spans, strict=True)]
        )
        substitutions = map(self._select_substitutions, spans, mask_scores, strict=True)
        substitution_scores = self._scorer.score_substitutions(list(zip(contexts, substitutions, strict=True)))
        return list(map(self._add_reranker_features, spans, contexts, mask_scores, substitution_scores, strict=True))

    def _encode_spans(self, sentence: range) -> list[_EncodedSpan]:
        """Return the candidate spans that start in `sentence`, a range of token indices, with their subword ids."""
        return [
            _EncodedSpan(token_index, span, self._tokenize_candidates(span))
            for token_index in sentence
            for span in self._iter_candidate_spans(token_index)
        ]

    def _tokenize_candidates(self, span: CandidateSpan) -> list[SubwordIds]:
        """Return the subword ids of each candidate and last of the original text, each with any possessive suffix."""
        tokenize = self._scorer.masked_lm.tokenize
        suffix = span.possessive_suffix
        texts = (*(candidate.word for candidate in span.candidates), " ".join(span.original_words))
        return [tokenize(text + suffix) for text in texts]

    def _build_unmasked_request(self, sentence: range, spans: list[_EncodedSpan]) -> ScoringRequest:
        """Return a request that scores the first subword of each token of `sentence` and of each word of `spans`."""
        input_words = self.encoded_passage.token_subword_ids
        targets = {(index - sentence.start, word[0]) for index, _, words in spans for word in words}
        targets.update((index - sentence.start, input_words[index][0]) for index in sentence if input_words[index])
        return self.encoded_passage.build_unmasked_input(sentence), targets

    def _add_unmasked_features(self, encoded: _EncodedSpan, sentence: range, output: MaskedOutput) -> FeaturizedSpan:
        """Return `encoded` with its unmasked features. `output` is the model's output for the unmasked `sentence`."""
        start, span, subword_ids = encoded
        end = start + len(span.tokens)
        input_words = self.encoded_passage.token_subword_ids

        def get_input_log_probability(token_index: int) -> float:
            if token_index in sentence and input_words[token_index]:
                return output.log_probabilities[token_index - sentence.start, input_words[token_index][0]]
            return 0

        context = UnmaskedSpanContext(
            span,
            input_subword_ids=sum(input_words[start:end], ()),
            get_log_probability=lambda subword_id: output.log_probabilities[start - sentence.start, subword_id],
            neighbor_log_probabilities=(get_input_log_probability(start - 1), get_input_log_probability(end)),
            phrase_rarity=self._confusion_sets.compute_phrase_rarity(
                span.left_context, span.original_words[0], span.right_context
            ),
        )
        features = compute_unmasked_features(self._word_validator, context, subword_ids)
        return FeaturizedSpan(start, span, subword_ids, features)

    def _add_reranker_features(
        self,
        featurized: FeaturizedSpan,
        context: ClozeContext,
        mask_scores: MaskScores,
        substitution_scores: dict[SubwordIds, SubstitutionScores],
    ) -> FeaturizedSpan:
        """Return the pruned span `featurized` with its features extended to `RERANKER_FEATURE_NAMES`."""
        span = featurized.span
        decoder_features = self._decoder.feature_extractor.extract_features(span, DEFAULT_FEATURE_FAMILIES)
        masked_features = compute_masked_features(
            span, featurized.subword_ids, mask_scores, substitution_scores, context.subword_count
        )
        decoder_scores = self._decoder.score_candidates(span, decoder_features).clip(*_DECODER_SCORE_RANGE)
        columns = decoder_features, decoder_scores, featurized.features, masked_features
        return featurized._replace(features=np.column_stack(columns))

    def _iter_candidate_spans(self, token_index: int) -> Iterator[CandidateSpan]:
        """Yield the spans that start at a token: first its join with the next token, and then the token by itself.

        Tokens that a fixed detection covers are in no span.
        """
        if token_index in self._fixed_token_indices:
            return
        passage = self.passage
        spelling = passage.tokens[token_index].spelling
        next_index = token_index + 1
        if passage.can_join_next_token(token_index) and next_index not in self._fixed_token_indices:
            are_words = passage.can_be_real_word_error(token_index) and passage.can_be_real_word_error(next_index)
            candidates = passage.generate_join_candidates(token_index)
            if not candidates and are_words:
                candidates = self._confusion_sets.generate_joins(spelling, passage.tokens[next_index].spelling)
            if candidates:
                yield passage.build_candidate_span(SPLIT_WORD, token_index, candidates)
        may_be_non_word = passage.can_be_non_word_error(token_index)
        if may_be_non_word and (candidates := passage.generate_non_word_candidates(token_index)):
            yield passage.build_candidate_span(NON_WORD, token_index, candidates)
        elif passage.can_be_real_word_error(token_index, relax_capitalization=True):
            span = passage.build_candidate_span(REAL_WORD, token_index, [])
            candidates = [
                candidate
                for candidate in self._confusion_sets.generate_candidates_in_context(
                    span.left_context, spelling, span.right_context
                )
                if self._is_plausible_candidate(candidate, span, token_index)
            ]
            if candidates:
                yield span._replace(candidates=candidates)
        elif passage.is_jargon(token_index) and (candidates := list(self._confusion_sets.generate_splits(spelling))):
            yield passage.build_candidate_span(REAL_WORD, token_index, candidates)  # "to signup"

    def _is_plausible_candidate(self, candidate: CorrectionCandidate, span: CandidateSpan, token_index: int) -> bool:
        """Return whether `candidate` could be a spelling correction of the real word at `token_index`.

        A candidate with an apostrophe is rejected if one already follows the word. A different inflection is a matter
        of grammar and is rejected too, unless the text is noisy enough that its writer may drop suffixes, or the
        candidate is a participle that acts as an adjective.
        """
        next_tokens = self.passage.tokens[token_index + 1 : token_index + 2]
        if "'" in candidate.word and any(token.gap_before.startswith(("'", "’")) for token in next_tokens):
            return False
        if span.log_error_rate > NOISY_TEXT_LOG_RATE or not (candidate.is_inflection or candidate.is_participle):
            return True
        forms = self._word_validator.forms
        next_form_id = self._word_validator.get_form_id(span.right_context[0])
        precedes_noun = (
            next_form_id is not None
            and forms.pos_flags[next_form_id] & PosFlag.NOUN
            and not forms.flags[next_form_id] & FormFlag.FUNCTION_WORD
        )
        return candidate.is_participle and bool(
            is_preceded_by_be(span) or precedes_noun or forms.pos_flags[candidate.form_ids[0]] & PosFlag.ADJECTIVE
        )

    def _select_substitutions(self, featurized: FeaturizedSpan, mask_scores: MaskScores) -> list[SubwordIds]:
        """Return the words to score by substitution: the most probable candidates, and the original if it is valid.

        `featurized` must come from `_prune_spans`. The result is empty if there are not two words to compare.
        """
        *candidates, original = featurized.subword_ids
        *candidate_log_probabilities, original_log_probability = mask_scores.log_probabilities
        is_original_valid = all(map(self._word_validator.is_word, featurized.span.original_words))
        originals = [original] if is_original_valid else []
        min_log_probability = original_log_probability + MIN_SUBSTITUTION_LOG_RATIO

        def should_substitute(candidate: SubwordIds, pruning_probability: float, log_probability: float) -> bool:
            if max(map(len, [candidate, *originals])) > 1:
                return pruning_probability >= MIN_MULTI_SUBWORD_SUBSTITUTION_PROBABILITY
            is_ruled_out = is_original_valid and log_probability < min_log_probability
            return pruning_probability >= MIN_SUBSTITUTION_PROBABILITY and not is_ruled_out

        pruning_probabilities = compute_candidate_probabilities(featurized.features[:, -1])
        keep_mask = map(should_substitute, candidates, pruning_probabilities, candidate_log_probabilities, strict=True)
        words = list(dict.fromkeys([*islice(compress(candidates, keep_mask), MAX_WRITTEN_OPTIONS), *originals]))
        return words if len(words) > 1 else []


def _prune_spans(spans: list[FeaturizedSpan], pruning_ranker: MLPRanker) -> list[FeaturizedSpan]:
    """Drop the improbable spans and candidates, and sort the rest of each by descending probability.

    The score of `pruning_ranker` is appended to each candidate's features as the last column.
    """
    scored_spans = []
    for featurized in spans:
        scores = pruning_ranker.score_rows(featurized.features)
        probabilities = compute_candidate_probabilities(scores)
        max_probability = probabilities.max()
        if max_probability >= MIN_SPAN_PROBABILITY:
            order = np.argsort(-probabilities, kind="stable")
            rows = [row for row in order if probabilities[row] >= MIN_CANDIDATE_PROBABILITY]
            with_scores = featurized._replace(features=np.column_stack([featurized.features, scores]))
            scored_spans.append((max_probability, with_scores.select_candidates(rows)))
    return [featurized for _, featurized in sorted(scored_spans, key=lambda scored_span: -scored_span[0])]
