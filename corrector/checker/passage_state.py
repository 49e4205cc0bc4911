"""The state of a passage during decoding: its tokens, which of them are valid words, and the current hypothesis."""

import math
from collections.abc import Sequence
from itertools import accumulate

from corrector.base.numeric.arrays import Array
from corrector.base.text import fold_text
from corrector.checker.document import DocumentContext
from corrector.checker.tokenizer import Token, tokenize
from corrector.checker.types import Detection
from corrector.checker.word_validator import WordValidator, strip_possessive
from corrector.languages.english.trigram_model import SENTENCE_END, SENTENCE_START

UNKNOWN_TOKEN = "<unk>"  # stands for a number, a code or an address in the trigram model's input
RATE_WINDOW_RADIUS = 30  # local rates are estimated over this many tokens on each side
CONTEXT_TOKEN_COUNT = 4  # on each side of a span
MAX_UNKNOWN_WORD_ZIPF = 2.8  # a more frequent spelling is not reported as unknown


def estimate_rate[Count: (float, Array)](event_count: Count, token_count: Count) -> Count:
    """Return the events per token, smoothed with a prior of 0.3 events in 12 tokens. Arrays work elementwise."""
    return (event_count + 0.3) / (token_count + 12)


class PassageState:
    """Holds the tokens of one passage, and the decoder's current hypothesis for each.

    A token is out of vocabulary (OOV) if it is not a valid word, not capitalized and not listed jargon.

    Attributes:
        tokens: The tokens of the passage.
        trailing_text: The text after the last token.
        decoded_words: The lowercase words hypothesized for each token. A token that was split has several, and one that
            was merged into the previous token has none.
    """

    def __init__(self, word_validator: WordValidator, text: str, document: DocumentContext) -> None:
        """Tokenize `text`, and charge the work budget of `document` for each distinct invalid spelling."""
        self._word_validator = word_validator
        self.document = document
        self.tokens = tokens = tokenize(text)
        self.trailing_text = text[tokens[-1].end :] if tokens else ""
        self._valid_mask = [
            not token.is_correctable or word_validator.is_valid_token(token) or self.is_accepted(token.spelling)
            for token in tokens
        ]
        self._accept_phrase_words()
        oov_mask = [
            not is_valid
            and not self._is_capitalized(index)
            and tokens[index].spelling not in word_validator.jargon_words
            for index, is_valid in enumerate(self._valid_mask)
        ]
        invalid_spellings = {
            token.spelling for token, is_valid in zip(tokens, self._valid_mask, strict=True) if not is_valid
        }
        document.charge_budget(len(invalid_spellings))
        typo_probabilities = (
            self._estimate_typo_probability(token) if is_oov else 0
            for token, is_oov in zip(tokens, oov_mask, strict=True)
        )
        self._oov_prefix_sums = [0, *accumulate(oov_mask)]
        self._typo_prefix_sums = [0.0, *accumulate(typo_probabilities)]
        self.decoded_words = [
            self._guess_initial_words(token) if is_oov else [token.spelling or UNKNOWN_TOKEN]
            for token, is_oov in zip(tokens, oov_mask, strict=True)
        ]

    def is_accepted(self, spelling: str) -> bool:
        """Return whether `spelling` is in the user dictionary or the document's word list.

        Its possessive counts too, and so does a plural in -s of a word in the word list.
        """
        if not (self.document.accepted_words or self._word_validator.user_words):
            return False
        stem = strip_possessive(spelling, self._word_validator.forms)
        accepted_words = self.document.accepted_words
        return (
            stem in self._word_validator.user_words
            or stem in accepted_words
            or (stem.endswith("s") and stem[:-1] in accepted_words)
        )

    def suggest_accepted_word(self, token_index: int) -> str | None:
        """Return a word of the document's word list that is one edit from an invalid token, or None.

        The token's possessive ending is kept.
        """
        token = self.tokens[token_index]
        if self._valid_mask[token_index] or token.spelling in self._word_validator.jargon_words:
            return None
        stem = strip_possessive(token.spelling, self._word_validator.forms)
        word = self.document.find_similar_accepted_word(stem)
        return word and word + token.spelling[len(stem) :]

    def is_unknown_word(self, token_index: int) -> bool:
        """Return whether to report the token as unknown if it gets no correction.

        It must be in no word list and rarely written. Acronyms and the document's own names and terms are excluded.
        """
        if self._valid_mask[token_index]:
            return False
        token = self.tokens[token_index]
        word_validator = self._word_validator
        stem = strip_possessive(token.spelling, word_validator.forms)
        if (
            len(stem) < 3
            or token.may_be_code
            or token.may_be_abbreviation
            or stem in word_validator.jargon_words
            or word_validator.get_written_zipf(stem) > MAX_UNKNOWN_WORD_ZIPF
        ):
            return False
        if self._is_capitalized(token_index):
            is_acronym = token.text.isupper() and len(stem) < 6
            if is_acronym or word_validator.trigrams.has_word(stem) or self.document.is_used_as_name(token.text, ""):
                return False
        return not self.document.is_used_as_term(stem)

    def apply_correction(self, token_index: int, detection: Detection) -> int:
        """Make the best correction of `detection`, which starts at `token_index`, the hypothesis for its tokens.

        Return the index of the first token after the detection.
        """
        words = fold_text(detection.corrections[0][0]).split()
        while token_index < len(self.tokens) and self.tokens[token_index].start < detection.end:
            self.decoded_words[token_index] = words
            words = []
            token_index += 1
        return token_index

    def get_context_words(self, token_index: int, token_count: int) -> tuple[list[str], list[str]]:
        """Return the decoded words to the left and to the right of the `token_count` tokens at `token_index`.

        Each side covers up to `CONTEXT_TOKEN_COUNT` tokens, stops at a sentence boundary with `SENTENCE_START` or
        `SENTENCE_END`, and is never empty.
        """
        left_context: list[str] = []
        for index in range(token_index, max(token_index - CONTEXT_TOKEN_COUNT, -1), -1):
            if self.tokens[index].starts_sentence:
                left_context.insert(0, SENTENCE_START)
                break
            left_context[:0] = self.decoded_words[index - 1]
        right_context: list[str] = []
        end_index = token_index + token_count
        for index in range(end_index, end_index + CONTEXT_TOKEN_COUNT):
            if index == len(self.tokens) or self.tokens[index].starts_sentence:
                right_context.append(SENTENCE_END)
                break
            right_context += self.decoded_words[index]
        return left_context or [SENTENCE_START], right_context or [SENTENCE_END]

    def _accept_phrase_words(self) -> None:
        """Mark a token as valid if it forms a lexicon phrase with its neighbors, as *Angeles* and *hoc* do."""
        form_ids = self._word_validator.forms.ids
        spellings = [token.spelling for token in self.tokens]
        for index in (index for index, is_valid in enumerate(self._valid_mask) if not is_valid):
            windows = (
                spellings[max(index - left_count, 0) : index + right_count + 1]
                for left_count in range(3)
                for right_count in range(3)
            )
            self._valid_mask[index] = any(
                separator.join(window) in form_ids for window in windows if len(window) > 1 for separator in " -"
            )

    def _estimate_typo_probability(self, token: Token) -> float:
        """Return the probability that an OOV token is a misspelling of a common word.

        Unlisted jargon is OOV too, but is no evidence of the writer's error rate.
        """
        forms = self._word_validator.forms
        stem = strip_possessive(token.spelling, forms)
        candidates = self._word_validator.correction_generator.generate_candidates(stem)
        if self.document.is_used_as_term(token.spelling):
            return 0
        common_word_probability = sum(
            math.exp(candidate.log_probability)
            for candidate in candidates
            if len(candidate.form_ids) == 1
            and candidate.edit_distance <= 2
            and forms.written_zipf[candidate.form_ids[0]] > 3.7
        )
        return min(common_word_probability, 1)

    def _guess_initial_words(self, token: Token) -> list[str]:
        """Return the hypothesis for an OOV token until the decoder reaches it.

        This is the spelling ranker's best candidate, unless that is improbable or the trigram model has the token.
        """
        word_validator = self._word_validator
        stem = strip_possessive(token.spelling, word_validator.forms)
        candidates = word_validator.correction_generator.generate_candidates(stem)
        if word_validator.trigrams.has_word(token.spelling) or not candidates or candidates[0].log_probability < -1.5:
            return [token.spelling]
        return candidates[0].word.lower().split()

    def _is_capitalized(self, token_index: int) -> bool:
        """Return whether the token starts with a capital, and is not part of a run of uppercase words."""
        text = self.tokens[token_index].text
        is_in_uppercase_run = (
            text.isupper()
            and sum(token.text.isupper() for token in self.tokens[max(token_index - 2, 0) : token_index + 3]) > 2
        )
        return text[0].isupper() and not is_in_uppercase_run

    def _compute_log_oov_rate(self, token_index: int, token_count: int) -> float:
        """Return the log rate of OOV tokens around the `token_count` tokens at `token_index`."""
        return self._compute_log_rate(self._oov_prefix_sums, token_index, token_count)

    def _compute_log_error_rate(self, token_index: int, token_count: int) -> float:
        """Return the log rate of probable typos around the `token_count` tokens at `token_index`."""
        return self._compute_log_rate(self._typo_prefix_sums, token_index, token_count)

    def _compute_log_rate(self, prefix_sums: Sequence[float], token_index: int, token_count: int) -> float:
        """Return the log of the smoothed rate of an event within `RATE_WINDOW_RADIUS` tokens of `token_index`.

        `prefix_sums[i]` is the event count before token `i`. Events in the `token_count` tokens at `token_index` are
        excluded.
        """
        start = max(token_index - RATE_WINDOW_RADIUS, 0)
        end = min(token_index + RATE_WINDOW_RADIUS, len(self.tokens))
        event_count = (
            prefix_sums[end] - prefix_sums[token_index + token_count] + prefix_sums[token_index] - prefix_sums[start]
        )
        return math.log(estimate_rate(event_count, end - start))
