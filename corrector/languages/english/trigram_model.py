"""An English trigram language model with a word-level interface."""

from collections.abc import Iterable, Sequence
from itertools import repeat

import numpy as np

from corrector.base.io.data_packages import get_data_file
from corrector.base.numeric import ngram_model
from corrector.base.numeric.arrays import Array

# The model's sentence boundary tokens.
SENTENCE_START = "<s>"
SENTENCE_END = "</s>"


class TrigramLanguageModel:
    """PocketSphinx's trigram model of spoken American English. Words are lowercase, and logarithms are natural."""

    OOV_LOG_PROBABILITY = ngram_model.OOV_LOG_PROBABILITY

    def __init__(self) -> None:
        self.trie, words = ngram_model.read_ngram_trie(get_data_file("trigram model"))
        self.word_ids = dict(zip(words, range(len(words)), strict=True))

    def score_ngram(self, reversed_words: Sequence[str]) -> float:
        """Return the log probability of `reversed_words[0]`, given up to two preceding words, the nearest first."""
        return self.score_words(reversed_words[2::-1], min(len(reversed_words), 3) - 1)

    def has_word(self, word: str) -> bool:
        """Return whether `word` has a unigram probability above that of an out-of-vocabulary word."""
        word_id = self.word_ids.get(word)
        return word_id is not None and self.trie.unigrams.item(word_id, 0) > self.OOV_LOG_PROBABILITY

    def score_words(self, words: Sequence[str], start_index: int = 0) -> float:
        """Return the log probability of `words[start_index:]`, given the words before `start_index`."""
        if len(words) == 1 and not start_index:  # most calls in a build, which are faster without the kernel
            word_id = self.word_ids.get(words[0])
            if word_id is None:
                return self.OOV_LOG_PROBABILITY
            return max(self.trie.unigrams.item(word_id, 0), self.OOV_LOG_PROBABILITY)
        return ngram_model.score_sequence(self.trie, self.encode_words(words), start_index)

    def encode_words(self, words: Iterable[str]) -> Array:
        """Return the int32 id of each word, or -1 for an out-of-vocabulary word."""
        return np.fromiter(map(self.word_ids.get, words, repeat(-1)), np.int32)
