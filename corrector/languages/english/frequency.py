"""English word frequencies on the Zipf scale: the base-10 logarithm of the occurrences per billion words.

Frequency lists contain common misspellings, so they never decide whether a spelling is a valid word.
"""

import math
import re
from collections.abc import Container, Iterator, Sequence
from functools import cache

import numpy as np

from corrector.base.io.data_packages import get_data_file
from corrector.base.numeric import ngram_model
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.checksum_table import ChecksumTable, build_checksum_table
from corrector.languages.english.spelling_tables import load_accented_words
from corrector.languages.english.trigram_model import TrigramLanguageModel
from corrector.languages.english.word_lists import read_gzipped_word_table
from corrector.languages.zipf import convert_frequency_to_zipf, convert_log_probability_to_zipf, iter_frequent_words

UNSEEN_ZIPF = 0.5  # the frequency of a spelling that is not in the corpus
_MIN_NEWS_ZIPF = 1.7  # corresponds to one occurrence in the news corpus
_CAPITALIZED_ZIPF_MARGIN = 1.2  # a word is mostly capitalized if its lowercase form is rarer by more than this
_MAX_ABBREVIATION_FREQUENCY = 1e-6  # the relative frequency cap for an abbreviation that is also a word


class EnglishFrequencies:
    """Frequencies from four corpora: mixed written text (`wordfreq`), news, speech (the trigram model) and books.

    `get_written_zipf(spelling)` and `get_spoken_zipf(spelling)` are cached per instance.
    """

    def __init__(self) -> None:
        from wordfreq import get_frequency_dict

        self._relative_frequencies = frequencies = dict(get_frequency_dict("en"))
        for spelling, (accented_word, _) in load_accented_words().items():
            if accented_word.lower() in frequencies:
                frequencies[spelling] = frequencies.get(spelling, 0) + frequencies[accented_word.lower()]
        self._news_counts = {word: int(count) for word, count in read_gzipped_word_table("news counts").items()}
        self._news_total = sum(self._news_counts.values())
        self.trigram_model = TrigramLanguageModel()
        self.get_written_zipf = cache(self._compute_written_zipf)
        self.get_spoken_zipf = cache(self._compute_spoken_zipf)
        book_rows = re.findall(r"^([a-z]+) (\d+)$", get_data_file("book counts").read_text("utf-8"), re.MULTILINE)
        self._book_counts = {word: int(count) for word, count in book_rows}  # per million words

    def _compute_written_zipf(self, spelling: str) -> float:
        """Return the Zipf frequency of `spelling` in written text, which is at least `UNSEEN_ZIPF`.

        A single word's comes from `wordfreq`. That overestimates phrases, so a phrase's comes from the trigram model.
        It is capped below the frequency of its rarest word, and is 1 lower if the phrase has a hyphen.
        """
        words = _split_words(spelling)
        if len(words) == 1:
            frequency = self._relative_frequencies.get(spelling)
            if not frequency and not spelling.isalpha():
                frequency = self._estimate_token_frequency(spelling)
            return max(round(convert_frequency_to_zipf(frequency), 2), UNSEEN_ZIPF) if frequency else UNSEEN_ZIPF
        max_zipf = min(map(self.get_written_zipf, words)) - 0.5
        phrase_zipf = min(self.get_spoken_zipf(spelling), max_zipf) - ("-" in spelling)
        # The trigram model has some hyphenated words, such as *T-shirt*, as unigrams.
        unigram_zipf = convert_log_probability_to_zipf(self.trigram_model.score_ngram([spelling]))
        return max(phrase_zipf, round(unigram_zipf, 2), UNSEEN_ZIPF)

    def _estimate_token_frequency(self, spelling: str) -> float:
        """Return the relative frequency of a token with digits or punctuation, or 0 if `wordfreq` would split it.

        `wordfreq` stores *U.S.* without its final period, and *10th* under a pattern for numbers.
        """
        from wordfreq import tokenize, word_frequency

        token = spelling.removesuffix(".")
        if tokenize(spelling, "en") != [token]:
            return 0
        frequency = word_frequency(token, "en")
        # The abbreviation `in.` must not get the frequency of *in*.
        is_also_word = len(token) == 1 or self._news_counts.get(token, 0) > self._news_total * frequency / 10
        return min(frequency, _MAX_ABBREVIATION_FREQUENCY) if is_also_word and token != spelling else frequency

    def get_lowercase_zipf(self, spelling: str) -> float:
        """Return the Zipf frequency of `spelling` in lowercase in the news. Only SCOWL's words have counts."""
        if spelling not in self._news_counts:
            return UNSEEN_ZIPF
        return convert_frequency_to_zipf(self._news_counts[spelling] / self._news_total)

    def is_mostly_capitalized(self, spelling: str) -> bool:
        """Return whether `spelling` usually has a capital, like *French* and *Wales*, which are lowercase words too."""
        if not spelling.isalpha():
            return False
        lowercase_zipf = max(self.get_lowercase_zipf(spelling), _MIN_NEWS_ZIPF)
        return self.get_written_zipf(spelling) > lowercase_zipf + _CAPITALIZED_ZIPF_MARGIN

    def compute_bigram_pmi(self, words: Sequence[str]) -> Array:
        """Return the pointwise mutual information of each bigram of `words`, indexed by [first word, second word].

        The values are int8 tenths of a Zipf unit, clipped to [-99, 99].
        """
        pmi = ngram_model.compute_bigram_pmi(self.trigram_model.trie, self.trigram_model.encode_words(words))
        return np.clip(np.rint(10 * pmi / math.log(10)), -99, 99).astype(np.int8)

    def iter_attested_words(self, min_zipf: float) -> Iterator[str]:
        """Yield every corpus word whose written Zipf frequency is at least `min_zipf`, including misspellings."""
        return iter_frequent_words(self._relative_frequencies, min_zipf)

    def _compute_spoken_zipf(self, spelling: str) -> float:
        """Return the Zipf frequency of a word or phrase under the trigram model, which is at least `UNSEEN_ZIPF`."""
        log_probability = self.trigram_model.score_words(_split_words(spelling))
        return max(round(convert_log_probability_to_zipf(log_probability), 2), UNSEEN_ZIPF)

    def get_literary_zipf(self, spelling: str) -> float:
        """Return the Zipf frequency of `spelling` in older books, where spelling-test words are more frequent."""
        return math.log10(self._book_counts[spelling]) + 3 if spelling in self._book_counts else UNSEEN_ZIPF

    def build_oov_zipf_table(self, lexicon: Container[str]) -> ChecksumTable:
        """Build a Zipf frequency table of the corpus words outside `lexicon`: names, new words and misspellings."""
        oov_words = (word for word in self._relative_frequencies if word not in lexicon and word.isalpha())
        return build_checksum_table({word: self.get_written_zipf(word) for word in oov_words})


def _split_words(spelling: str) -> list[str]:
    return spelling.replace("-", " ").split(" ")
