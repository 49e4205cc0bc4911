"""Error detection: finds the spans of a passage that may be errors, and their correction candidates.

As in Sun and Zhao, dictionary lookup comes first. A valid word becomes a candidate span only if the trigram model
prefers one of its confusables. For an invalid word, a character n-gram feature later helps the decoder to distinguish a
misspelling from a word or name that the dictionary lacks.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from corrector.checker.document import DocumentContext
from corrector.checker.passage_state import RATE_WINDOW_RADIUS, UNKNOWN_TOKEN, PassageState, estimate_rate
from corrector.checker.types import NON_WORD, REAL_WORD, SPLIT_WORD, CandidateSpan, CorrectionCandidate, Detection
from corrector.checker.word_validator import WordValidator, strip_possessive
from corrector.languages.english.trigram_model import SENTENCE_END, SENTENCE_START

# An invalid spelling this frequent is either newer than the wordnet, like `app`, or lacks an apostrophe.
MIN_ESTABLISHED_ZIPF = 3.8
# Above this OOV rate the text is not English, and approximate joins are not tried.
NON_ENGLISH_LOG_OOV_RATE = math.log(0.5)
# Above this error rate the text is noisy: `sed` is then a misspelling, and not the command.
NOISY_TEXT_LOG_RATE = math.log(0.06)

_FOREIGN_NAME_PATTERN = re.compile(r"[A-Z][a-z]*['’](?!(?:n?t|[sdm]|ll|[rv]e)$)[a-z]")  # Shi'a
_CLAUSE_BOUNDARY_PATTERN = re.compile("[,;:(—]")
_NEVER_CLAUSE_FINAL_WORDS = ("a", "an", "the", "to", "of", "and", "their", "your", "than")
_MENTION_PREFIXES = (["the", "word"], ["the", "letter"])
_SPACES = (" ", "\u00a0")


class Passage(PassageState):
    """Generates the candidate spans of one passage from its current state.

    Attributes:
        skip_mask: True for each token at which `iter_candidate_spans` is known to yield nothing.
    """

    def __init__(self, word_validator: WordValidator, text: str, document: DocumentContext) -> None:
        super().__init__(word_validator, text, document)
        self._spelling_counts = Counter(token.spelling for token in self.tokens)
        self.skip_mask = self._compute_skip_mask()

    def _compute_skip_mask(self) -> list[bool]:
        """Return, for each token, whether it has no candidate span. Most have none, and one batched test is faster."""
        word_validator = self._word_validator
        tokens = self.tokens
        spellings = [token.spelling for token in tokens]

        words = [SENTENCE_END, SENTENCE_END]
        word_indices = []
        for token in tokens:
            if token.starts_sentence:
                words += (SENTENCE_END, SENTENCE_START)
            word_indices.append(len(words))
            words.append(token.spelling or UNKNOWN_TOKEN)
        word_ids = word_validator.trigrams.encode_words([*words, SENTENCE_END])
        form_ids = np.array(
            [-1 if form_id is None else form_id for form_id in map(word_validator.get_form_id, spellings)], np.int32
        )
        in_lexicon = form_ids >= 0

        token_indices = np.arange(len(tokens))
        oov_sums = np.array(self._oov_prefix_sums)
        window_starts = np.maximum(token_indices - RATE_WINDOW_RADIUS, 0)
        window_ends = np.minimum(token_indices + RATE_WINDOW_RADIUS, len(tokens))
        oov_counts = oov_sums[window_ends] - oov_sums[window_starts]
        log_oov_rates = np.log(estimate_rate(oov_counts, window_ends - window_starts))

        # A token needs a check if it is invalid, is within two tokens of an OOV token, may join the next token, or has
        # a confusable that passes the trigram prefilter.
        needs_check = ~np.array(self._valid_mask, bool)
        needs_check |= oov_sums[np.minimum(token_indices + 3, len(tokens))] > oov_sums[np.maximum(token_indices - 2, 0)]
        needs_check[word_validator.find_joinable_indices(spellings)] = True
        bitmasks = word_validator.confusion_sets.compute_prefilter_bitmasks(
            word_ids, np.array(word_indices, np.int32)[in_lexicon], form_ids[in_lexicon], log_oov_rates[in_lexicon]
        )
        needs_check[in_lexicon] |= bitmasks != 0
        return (~needs_check).tolist()

    def apply_correction(self, token_index: int, detection: Detection) -> int:
        """Apply the best correction of `detection`, and return the index of the first token after it.

        The correction changes the context of the three tokens on each side, so their `skip_mask` is cleared.
        """
        end_index = super().apply_correction(token_index, detection)
        for corrected_index in range(token_index, end_index):
            for index in range(max(corrected_index - 3, 0), min(corrected_index + 4, len(self.tokens))):
                self.skip_mask[index] = False
        return end_index

    def iter_candidate_spans(self, token_index: int, allow_join: bool = True) -> Iterator[CandidateSpan]:
        """Yield the spans that start at a token: first its join with the next token, then the token alone."""
        if (
            allow_join
            and self.can_join_next_token(token_index)
            and (candidates := self.generate_join_candidates(token_index))
        ):
            yield self.build_candidate_span(SPLIT_WORD, token_index, candidates)
        if self.can_be_non_word_error(token_index) and (candidates := self.generate_non_word_candidates(token_index)):
            yield self.build_candidate_span(NON_WORD, token_index, candidates)
        elif self.can_be_real_word_error(token_index) and (
            candidates := self._generate_real_word_candidates(token_index)
        ):
            yield self.build_candidate_span(REAL_WORD, token_index, candidates)

    def can_join_next_token(self, token_index: int) -> bool:
        """Return whether the token and the next are editable, one space apart, and the next is not in title case."""
        if token_index + 1 == len(self.tokens):
            return False
        next_token = self.tokens[token_index + 1]
        return (
            next_token.gap_before in _SPACES
            and not next_token.text.istitle()
            and self._is_editable(token_index)
            and self._is_editable(token_index + 1)
        )

    def can_be_non_word_error(self, token_index: int) -> bool:
        """Return whether the token is invalid and should be corrected.

        Single letters, short parts of hyphenated words and foreign names are excluded. So is listed jargon, unless the
        text is noisy.
        """
        if self._valid_mask[token_index]:
            return False
        token = self.tokens[token_index]
        stem = strip_possessive(token.spelling, self._word_validator.forms)
        is_listed_jargon = stem in self._word_validator.jargon_words
        if is_listed_jargon and self._compute_log_error_rate(token_index, 1) < NOISY_TEXT_LOG_RATE:
            return False
        follows_hyphen, precedes_hyphen = self._find_adjacent_hyphens(token_index)
        min_length = 4 if follows_hyphen or precedes_hyphen else 2
        is_prefix = len(stem) < 5 and precedes_hyphen and not follows_hyphen
        return not (len(stem) < min_length or is_prefix or _FOREIGN_NAME_PATTERN.match(token.text))

    def can_be_real_word_error(self, token_index: int, relax_capitalization: bool = False) -> bool:
        """Return whether the token is a valid word that may be replaced by another.

        Possible code, parts of hyphenated words and mentioned words are excluded. So is a word with a capital in
        mid-sentence, a probable name, unless `relax_capitalization` is set and the text is uppercase or noisy.
        """
        token = self.tokens[token_index]
        has_ordinary_case = token.starts_sentence or token.text.islower()
        if relax_capitalization and not has_ordinary_case:
            has_ordinary_case = (
                not self._is_capitalized(token_index)
                or self._compute_log_error_rate(token_index, 1) > NOISY_TEXT_LOG_RATE
            )
        is_exempt = (
            token.may_be_code or any(self._find_adjacent_hyphens(token_index)) or self._is_mentioned(token_index)
        )
        return self._valid_mask[token_index] and self._is_editable(token_index) and has_ordinary_case and not is_exempt

    def is_jargon(self, token_index: int) -> bool:
        """Return whether the token is only in the jargon list, and is lowercase, unhyphenated and not possible code."""
        token = self.tokens[token_index]
        is_ordinary = token.text.islower() and not (token.may_be_code or any(self._find_adjacent_hyphens(token_index)))
        return is_ordinary and not self._valid_mask[token_index] and token.spelling in self._word_validator.jargon_words

    def generate_join_candidates(self, token_index: int) -> list[CorrectionCandidate]:
        """Return single words to replace the token and the next. Approximate joins need one of the two to be OOV."""
        first = self.tokens[token_index].spelling
        second = self.tokens[token_index + 1].spelling
        has_oov_token = self._oov_prefix_sums[token_index + 2] > self._oov_prefix_sums[token_index]
        if not (has_oov_token or self._word_validator.is_joinable_pair(first, second)):
            return []
        exact_only = not has_oov_token or self._compute_log_oov_rate(token_index, 2) > NON_ENGLISH_LOG_OOV_RATE
        return self._word_validator.correction_generator.generate_joins(first, second, exact_only)

    def generate_non_word_candidates(self, token_index: int) -> list[CorrectionCandidate]:
        """Return the corrections of an invalid token, without its possessive ending.

        A spelling at least as frequent as `MIN_ESTABLISHED_ZIPF` may only gain apostrophes or capitals.
        """
        word_validator = self._word_validator
        spelling = self.tokens[token_index].spelling
        stem = strip_possessive(spelling, word_validator.forms)
        candidates = [
            candidate
            for candidate in word_validator.correction_generator.generate_candidates(stem)
            if stem == spelling or (len(candidate.form_ids) == 1 and "'" not in candidate.word)
        ]
        if word_validator.get_written_zipf(stem) < MIN_ESTABLISHED_ZIPF:
            return candidates
        return [candidate for candidate in candidates if candidate.word.lower().replace("'", "") == stem]

    def _generate_real_word_candidates(self, token_index: int) -> list[CorrectionCandidate]:
        """Return the confusables of a valid token that pass the trigram prefilter in the current context."""
        word_validator = self._word_validator
        spelling = self.tokens[token_index].spelling
        form_id = word_validator.get_form_id(spelling)
        if form_id is None:
            return []
        left_context, right_context = self.get_context_words(token_index, 1)
        prefiltered_ids = word_validator.confusion_sets.prefilter_confusables(
            form_id, left_context, right_context, self._compute_log_oov_rate(token_index, 1)
        )
        if not prefiltered_ids:
            return []
        # The trigram model sees no punctuation, and so would change "a place too: the end" to "a place to: the end".
        next_tokens = self.tokens[token_index + 1 : token_index + 2]
        ends_clause = any(_CLAUSE_BOUNDARY_PATTERN.search(token.gap_before) for token in next_tokens)
        return [
            candidate
            for candidate in word_validator.correction_generator.generate_candidates(spelling)
            if candidate.form_ids[0] in prefiltered_ids
            and not (ends_clause and candidate.word in _NEVER_CLAUSE_FINAL_WORDS)
        ]

    def build_candidate_span(self, kind: str, token_index: int, candidates: list[CorrectionCandidate]) -> CandidateSpan:
        """Return the span at `token_index` with its current context. It has two tokens if `kind` is `SPLIT_WORD`."""
        token_count = 2 if kind == SPLIT_WORD else 1
        end_index = token_index + token_count
        tokens = tuple(self.tokens[token_index:end_index])
        original_words = tuple(token.spelling for token in tokens)
        if kind == NON_WORD:
            original_words = (strip_possessive(original_words[0], self._word_validator.forms),)
        left_context, right_context = self.get_context_words(token_index, token_count)
        next_tokens = self.tokens[end_index : end_index + 1]
        neighbors = [*self.tokens[max(token_index - 1, 0) : token_index], *next_tokens]
        return CandidateSpan(
            kind=kind,
            tokens=tokens,
            original_words=original_words,
            left_context=left_context,
            right_context=right_context,
            candidates=candidates,
            log_oov_rate=self._compute_log_oov_rate(token_index, token_count),
            is_capitalized=self._is_capitalized(token_index),
            is_repeated=self._spelling_counts[self.tokens[token_index].spelling] > 1,
            log_error_rate=self._compute_log_error_rate(token_index, token_count),
            capitalized_neighbor_count=sum(
                token.text[0].isupper() and not token.starts_sentence and token.text != "I" for token in neighbors
            ),
            precedes_punctuation=any(not token.gap_before.isspace() for token in next_tokens),
        )

    def _is_editable(self, token_index: int) -> bool:
        """Return whether the token is correctable, and not a word that the user has accepted."""
        token = self.tokens[token_index]
        return token.is_correctable and not self.is_accepted(token.spelling)

    def _find_adjacent_hyphens(self, token_index: int) -> tuple[bool, bool]:
        """Return whether a hyphen joins the token to the previous token, and whether one joins it to the next."""
        follows_hyphen = self.tokens[token_index].gap_before == "-"
        precedes_hyphen = token_index + 1 < len(self.tokens) and self.tokens[token_index + 1].gap_before == "-"
        return follows_hyphen, precedes_hyphen

    def _is_mentioned(self, token_index: int) -> bool:
        """Return whether the token is mentioned and not used, as in "the word an", where any word fits."""
        return [token.spelling for token in self.tokens[max(token_index - 2, 0) : token_index]] in _MENTION_PREFIXES
