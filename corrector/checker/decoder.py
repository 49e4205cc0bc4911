"""A greedy monotone decoder, after Sun and Zhao, with a small neural ranker instead of their log-linear model.

It decodes a passage from left to right. At each candidate span the ranker scores every candidate from its features,
and keeping the original scores 0. An accepted correction becomes the left context of the next span. Corrections from
the user dictionary and from the rule set bypass the ranker: each applies wherever it matches, the user's first.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence

from corrector.base.lazy import lazy_property
from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.request_cache import memoize_per_request
from corrector.base.text import fold_text
from corrector.checker.document import DocumentContext
from corrector.checker.features.extractor import SpanFeatureExtractor
from corrector.checker.passage import Passage
from corrector.checker.passage_state import UNKNOWN_TOKEN
from corrector.checker.rules.matcher import RuleMatcher
from corrector.checker.span_rankers import SpanRankers, load_span_rankers, select_feature_families
from corrector.checker.thresholds import DECODER_THRESHOLDS, apply_thresholds, compute_candidate_probabilities
from corrector.checker.types import (
    NO_CORRECTION,
    NON_WORD,
    ORIGIN_USER,
    REAL_WORD,
    SPLIT_WORD,
    CandidateSpan,
    Detection,
)
from corrector.checker.word_validator import WordValidator
from corrector.lexicon.glosses import GlossStore
from corrector.lexicon.user_dictionary import UserCorrection

# The probability that a non-word one edit from a word of the document's word list is a misspelling of that word.
ACCEPTED_WORD_PROBABILITY = 0.9
# A more probable correction shows that the original was English, so its work is refunded to the document's budget.
MIN_REFUND_PROBABILITY = 0.8
_MAX_USER_CORRECTION_TOKENS = 4
_USER_CONTEXT_TOKEN_COUNT = 9  # on each side, for matching the context of a user correction


class PassageDecoder:
    """Detects and corrects the errors in a passage. This is the quick check."""

    def __init__(
        self,
        word_validator: WordValidator,
        user_corrections: Mapping[str, Sequence[UserCorrection]],
        model_parameters: model_files.ModelParameters | None = None,
    ) -> None:
        """Create a decoder. `user_corrections` is keyed by folded text; `model_parameters` defaults to context.npz."""
        self.word_validator = word_validator
        self.user_corrections = user_corrections
        self.model_parameters = model_parameters or model_files.load_parameters("context")
        self.feature_extractor = SpanFeatureExtractor(word_validator, self.model_parameters)
        # The feature families and the rankers for each value of `all_features`.
        self.ranker_cache: dict[bool, tuple[Collection[str], SpanRankers]] = {}

    @lazy_property
    def rule_matcher(self) -> RuleMatcher:
        """Return the matcher for rules.toml. It is built on first use, since queries do not need it."""
        return RuleMatcher(self.word_validator, GlossStore(self.word_validator.forms.database))

    @memoize_per_request
    def detect_query_errors(self, text: str) -> list[Detection]:
        """Return the correctable errors in a search query.

        The rules are not applied, because a query need not be a sentence or be capitalized like one.
        """
        detections = self._decode(Passage(self.word_validator, text, DocumentContext()), {}, False)
        return [detection for detection in detections if detection.corrections]

    def check_passage(self, text: str, document: DocumentContext, all_features: bool = False) -> Iterator[Detection]:
        """Yield the errors in `text`, a passage of `document`, and its unknown words that have no probable correction.

        Raises `InputError` if the work budget of `document` is exceeded.
        """
        return self.decode_passage(Passage(self.word_validator, text, document), all_features)

    def decode_passage(self, passage: Passage, all_features: bool = False) -> Iterator[Detection]:
        """Yield the same detections as `check_passage`, and apply the best correction of each to `passage`."""
        rule_detections = {}
        for _, token_index, detection in list(self.rule_matcher.find_violations(passage)):
            rule_detections[token_index] = detection
            passage.apply_correction(token_index, detection)
        return self._decode(passage, rule_detections, all_features)

    def _decode(
        self, passage: Passage, rule_detections: dict[int, Detection], all_features: bool
    ) -> Iterator[Detection]:
        """Yield the detections from left to right, updating `passage`. `rule_detections` is keyed by token index."""
        token_index = 0
        while token_index < len(passage.tokens):
            if passage.skip_mask[token_index] and not self.user_corrections:
                token_index += 1
                continue
            if detection := self._detect_error(passage, token_index, rule_detections, all_features):
                yield detection
                token_index = passage.apply_correction(token_index, detection)
                continue
            token = passage.tokens[token_index]
            if passage.is_unknown_word(token_index):
                yield Detection(token.start, token.end, NO_CORRECTION, [])
            passage.decoded_words[token_index] = [token.spelling or UNKNOWN_TOKEN]
            token_index += 1

    def _detect_error(
        self, passage: Passage, token_index: int, rule_detections: dict[int, Detection], all_features: bool
    ) -> Detection | None:
        """Return the error that starts at `token_index`, or None.

        The sources, in order of precedence, are the user's corrections, the rules, the word list and the ranker.
        """
        if self.user_corrections and (detection := self._match_user_correction(passage, token_index)):
            return detection
        if detection := rule_detections.get(token_index):
            return detection
        if accepted_word := passage.suggest_accepted_word(token_index):
            token = passage.tokens[token_index]
            corrections = [(accepted_word, ACCEPTED_WORD_PROBABILITY)]
            return Detection(token.start, token.end, NON_WORD, corrections, origin=ORIGIN_USER)
        for span in passage.iter_candidate_spans(token_index, allow_join=token_index + 1 not in rule_detections):
            if detection := self._check_span(span, passage.document, all_features):
                return detection
        return None

    def _check_span(self, span: CandidateSpan, document: DocumentContext, all_features: bool) -> Detection | None:
        """Rank the candidates of `span`, and return a detection if they pass the thresholds."""
        document.charge_budget()
        families, rankers = self._get_families_and_rankers(all_features)
        features = self.feature_extractor.extract_features(span, families)
        probabilities = compute_candidate_probabilities(rankers[span.kind].score_rows(features))
        if probabilities.max() > MIN_REFUND_PROBABILITY:
            # Refund the charges for the word and for the span: a list of misspellings is English, however long it is.
            document.charge_budget(-2)
        return apply_thresholds(span, probabilities, document, DECODER_THRESHOLDS)

    def score_candidates(self, span: CandidateSpan, features: Array) -> Array:
        """Return the ranker's score for each candidate of `span`. `features` has the default families' columns."""
        _, rankers = self._get_families_and_rankers(False)
        return rankers[span.kind].score_rows(features)

    def _get_families_and_rankers(self, all_features: bool) -> tuple[Collection[str], SpanRankers]:
        """Return the feature families and the rankers that `all_features` selects, loading them on first use."""
        if all_features not in self.ranker_cache:
            self.ranker_cache[all_features] = (
                select_feature_families(all_features),
                load_span_rankers(self.model_parameters, all_features),
            )
        return self.ranker_cache[all_features]

    def _match_user_correction(self, passage: Passage, token_index: int) -> Detection | None:
        """Return the user's corrections of the longest matching text that starts at `token_index`, or None.

        The corrections whose context matches share the probability equally, and the longest context comes first.
        """
        tokens = passage.tokens
        for token_count in range(min(_MAX_USER_CORRECTION_TOKENS, len(tokens) - token_index), 0, -1):
            end_index = token_index + token_count
            first_token, *other_tokens = tokens[token_index:end_index]
            original = first_token.text + "".join(token.gap_before + token.text for token in other_tokens)
            user_corrections = self.user_corrections.get(fold_text(original), ())
            if not user_corrections or "\n" in original:
                continue
            left_tokens = tokens[max(token_index - _USER_CONTEXT_TOKEN_COUNT, 0) : token_index]
            right_tokens = tokens[end_index : end_index + _USER_CONTEXT_TOKEN_COUNT]
            left_text = " ".join(["", *(token.spelling for token in left_tokens)])
            right_text = " ".join([*(token.spelling for token in right_tokens), ""])
            matches = [
                correction
                for correction in user_corrections
                if left_text.endswith(f" {correction.left_context}".rstrip())
                and right_text.startswith(f"{correction.right_context} ".lstrip())
                and correction.replacement != original
            ]
            if not matches:
                continue
            matches.sort(key=lambda correction: -len(correction.left_context + correction.right_context))
            replacements = dict.fromkeys(correction.replacement for correction in matches)
            if other_tokens:
                kind = SPLIT_WORD
            else:
                kind = REAL_WORD if self.word_validator.is_word(first_token.spelling) else NON_WORD
            return Detection(
                start=first_token.start,
                end=first_token.start + len(original),
                kind=kind,
                corrections=[(replacement, 1 / len(replacements)) for replacement in replacements],
                is_confident=len(replacements) == 1,
                origin=ORIGIN_USER,
            )
        return None
