"""Encode a passage for the masked language model: as the decoder corrected it, in subwords, split into sentences."""

import math
from collections.abc import Iterator
from itertools import accumulate, chain, pairwise

from corrector.checker.masked_lm.scorer import ClozeContext
from corrector.checker.passage import UNKNOWN_TOKEN, Passage
from corrector.neural.masked_lm import MaskedInput, MaskedLanguageModel, SubwordIds

MIN_SENTENCE_SUBWORDS = 8  # a shorter sentence is merged with an adjacent one
MAX_SENTENCE_SUBWORDS = 48  # a longer sentence is split into parts of about equal length
MAX_WORD_SUBWORDS = 6
MAX_PUNCTUATION_SUBWORDS = 3


class EncodedPassage:
    """The subword ids of a passage's decoded words, from which model inputs are built.

    `token_subword_ids` has an item for each token of the passage. `sentence_ranges` partitions the token indices into
    the units that the model reads, which are sentences after short ones are merged and long ones are split.
    """

    def __init__(self, masked_lm: MaskedLanguageModel, passage: Passage) -> None:
        self._masked_lm = masked_lm
        tokens = passage.tokens
        self.token_subword_ids = [
            self._encode_token(token.text, words) for token, words in zip(tokens, passage.decoded_words, strict=True)
        ]
        # Each of the next three lists has an item for each token, and a last one for the end of the passage.
        gaps = [*(token.gap_before for token in tokens), passage.trailing_text]
        self._gap_subword_ids = [
            masked_lm.tokenize(gap.strip()[:MAX_PUNCTUATION_SUBWORDS])[:MAX_PUNCTUATION_SUBWORDS] for gap in gaps
        ]
        self._starts_sentence = [token.starts_sentence for token in tokens] + [True]
        words_and_gaps = zip(self.token_subword_ids, self._gap_subword_ids[1:], strict=True)
        self._subword_offsets = [0, *accumulate(len(word) + len(gap) for word, gap in words_and_gaps)]
        self.sentence_ranges = [range(start, end) for start, end in pairwise([0, *self._iter_sentence_ends()])]
        self._sentence_by_token = [sentence for sentence in self.sentence_ranges for _ in sentence]

    def build_unmasked_input(self, sentence: range) -> MaskedInput:
        """Return the model input for one of `sentence_ranges`, with the first subword of each token as a target."""
        offsets = self._subword_offsets
        target_indices = tuple(offsets[token_index] - offsets[sentence.start] for token_index in sentence)
        return MaskedInput(self._concatenate_subwords(sentence.start, sentence.stop, sentence), target_indices)

    def build_cloze_context(self, token_index: int, token_count: int) -> ClozeContext:
        """Return the subwords of the sentence on each side of the `token_count` tokens that start at `token_index`."""
        sentence = self._sentence_by_token[token_index]
        last_index = min(token_index + token_count, sentence.stop) - 1
        from_last_token = self._concatenate_subwords(last_index, sentence.stop, sentence)
        right_subword_ids = from_last_token[len(self.token_subword_ids[last_index]) :]
        return ClozeContext(self._concatenate_subwords(sentence.start, token_index, sentence), right_subword_ids)

    def _encode_token(self, original_text: str, decoded_words: list[str]) -> SubwordIds:
        """Return the subword ids of a token's `decoded_words`, or of `original_text` if it decoded to `UNKNOWN_TOKEN`.

        A token of more than `MAX_WORD_SUBWORDS`, such as an identifier or a URL, tells the model nothing and becomes
        `[UNK]`. The result is empty only if `decoded_words` is, as for the second half of a joined word.
        """
        text = original_text if decoded_words == [UNKNOWN_TOKEN] else " ".join(decoded_words)
        subword_ids = self._masked_lm.tokenize(text)
        if len(subword_ids) <= MAX_WORD_SUBWORDS and (subword_ids or not decoded_words):
            return subword_ids
        return (self._masked_lm.unknown_token_id,)

    def _concatenate_subwords(self, start: int, end: int, sentence: range) -> SubwordIds:
        """Return the subword ids of the tokens [`start`, `end`), each followed by its punctuation.

        A period is added if `sentence` ends at `end` with no punctuation. Otherwise the model would predict a period at
        the position of the last word.
        """
        gaps = self._gap_subword_ids
        subword_ids = tuple(
            chain.from_iterable(self.token_subword_ids[index] + gaps[index + 1] for index in range(start, end))
        )
        return subword_ids + self._masked_lm.tokenize(".") if end == sentence.stop and not gaps[end] else subword_ids

    def _iter_sentence_ends(self) -> Iterator[int]:
        """Yield the token index after each sentence, merging short sentences and splitting long ones."""
        offsets = self._subword_offsets
        start = 0
        for end in range(1, len(self._starts_sentence)):
            length = offsets[end] - offsets[start]
            remaining_length = offsets[-1] - offsets[end]
            is_last = end == len(self.token_subword_ids)
            if is_last or (self._starts_sentence[end] and min(length, remaining_length) >= MIN_SENTENCE_SUBWORDS):
                part_length = length / max(math.ceil(length / MAX_SENTENCE_SUBWORDS), 1)
                part_indices = ((offsets[index] - offsets[start]) // part_length for index in range(start, end))
                for index, (previous_part, part) in enumerate(pairwise(part_indices), start + 1):
                    if part != previous_part:
                        yield index
                yield end
                start = end
