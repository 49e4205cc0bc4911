"""Word segmentation: the best split of a query into common words, and the probability that the split was intended.

Most misspellings that can be segmented should not be: `begining` is not *be gin ing*. So a small MLP weighs how
probable the phrase is against how well the single-word corrections explain the query.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from corrector.base.jit.decorators import kernel
from corrector.base.lazy import lazy_property
from corrector.base.numeric import model_files
from corrector.base.numeric.alphabet import encode_spelling
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPRanker, load_ranker
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.types import Candidates

SEGMENTATION_FEATURES = (
    "phrase frequency",
    "log probability per letter",
    "word count",
    "min word length",
    "last word length",
    "min word frequency",
    "min bigram pmi",
    "phrase has entry",
    "top correction log probability",
    "no correction log probability",
    "top correction edit distance",
    "top correction frequency",
    "length",
)

MAX_SEGMENTS = 8
MAX_SEGMENT_LETTERS = 14
MIN_SEGMENT_ZIPF = 3.0
MAX_SEGMENT_GRADE = 40
# Two-letter segments have stricter limits, which admit *go* and *my*, but not *re* or *ed*.
MIN_SHORT_SEGMENT_ZIPF = 5.0
MAX_SHORT_SEGMENT_GRADE = 10
_ZIPF_OFFSET = 9.0  # a Zipf frequency is the log10 of a probability, plus this
_BLOOM_FILTER_BITS = 1 << 20
_HASH_BASE = 69_069


class Segmentation(NamedTuple):
    """A sequence of forms. Instances compare by frequency first, so `max` returns the most probable."""

    zipf: float  # the estimated Zipf frequency of the whole phrase
    form_ids: tuple[int, ...]


class WordSegmenter:
    """Splits a spelling that has no spaces into common words, which are called segments."""

    def __init__(self, word_list: WordList) -> None:
        def build_arrays() -> dict[str, Array]:
            return {"bloom_filter": _build_bloom_filter(self._segment_form_ids)}

        self._word_list = word_list
        self._bigram_pmi = word_list.bigram_pmi
        self._bloom_filter = word_list.array_store.get_or_build_arrays("segment_filter", build_arrays)["bloom_filter"]

    @lazy_property
    def _segment_form_ids(self) -> dict[str, int]:
        """The form id of each valid segment, by its spelling without apostrophes. The more frequent form wins."""
        word_list = self._word_list
        is_common = (
            word_list.word_filter.always_allowed
            & (word_list.written_zipf >= MIN_SEGMENT_ZIPF)
            & ~word_list.compute_flag_mask(FormFlag.PHRASE | FormFlag.ALL_CAPS)
        )
        is_function_word = word_list.compute_flag_mask(FormFlag.FUNCTION_WORD)
        is_familiar = (word_list.word_list_grades <= MAX_SEGMENT_GRADE) | is_function_word
        form_ids: dict[str, int] = {}
        for form_id in np.flatnonzero(is_common & is_familiar).tolist():
            spelling = word_list.spellings[form_id]
            letters = spelling.replace("'", "")  # `idontknow` must match *don't*
            if (
                len(letters) > 2
                or letters in ("a", "i")
                or (len(letters) == 2 and self._is_valid_short_segment(form_id, spelling))
            ):
                form_ids.setdefault(letters, form_id)
        return form_ids

    def _is_valid_short_segment(self, form_id: int, spelling: str) -> bool:
        """Return whether a two-letter form may be a segment: it must be a very common word or a contraction."""
        is_very_common = (
            self._word_list.word_list_grades[form_id] <= MAX_SHORT_SEGMENT_GRADE
            and self._word_list.written_zipf[form_id] >= MIN_SHORT_SEGMENT_ZIPF
        )
        return is_very_common or "'" in spelling

    def find_best_segmentation(self, spelling: str) -> Segmentation | None:
        """Return the most probable split of `spelling` into two or more segments, by Viterbi search.

        The model is the frequency of each word, adjusted by the PMI of each pair of frequent words. Return None if
        there is no split, or if the best has more than `MAX_SEGMENTS` segments.
        """
        letters = spelling.replace("'", "")
        if not _can_be_segmented(encode_spelling(letters), self._bloom_filter):
            return None
        get_zipf = self._word_list.written_zipf.item
        # The best segmentation of each prefix of `letters`, by the prefix's length and then by its last form id.
        lattice: dict[int, dict[int, Segmentation]] = {0: {-1: Segmentation(_ZIPF_OFFSET, ())}}
        for start in range(len(letters)):
            if start not in lattice:
                continue
            for end in range(start + 1, min(start + MAX_SEGMENT_LETTERS, len(letters)) + 1):
                form_id = self._segment_form_ids.get(letters[start:end])
                if form_id is not None and end - start < len(letters):
                    lattice.setdefault(end, {})[form_id] = max(
                        Segmentation(
                            prefix.zipf + get_zipf(form_id) - _ZIPF_OFFSET + self.get_bigram_pmi(previous_id, form_id),
                            (*prefix.form_ids, form_id),
                        )
                        for previous_id, prefix in lattice[start].items()
                    )
        if not letters or len(letters) not in lattice:
            return None
        best = max(lattice[len(letters)].values())
        return best if len(best.form_ids) <= MAX_SEGMENTS else None

    def find_two_word_splits(self, spelling: str) -> list[tuple[int, ...]]:
        """Return the pair of form ids for every split of `spelling` into two segments."""
        form_ids = self._segment_form_ids
        splits = ((spelling[:offset], spelling[offset:]) for offset in range(1, len(spelling)))
        return [(form_ids[left], form_ids[right]) for left, right in splits if left in form_ids and right in form_ids]

    def is_valid_segment(self, letters: str) -> bool:
        """Return whether `letters`, a spelling without apostrophes, may be one word of a segmentation."""
        return letters in self._segment_form_ids

    def get_bigram_pmi(self, first_id: int, second_id: int) -> float:
        """Return the PMI of two adjacent forms in Zipf units, or 0 if `first_id` is -1 or either is not tabulated."""
        is_tabulated = 0 <= first_id < len(self._bigram_pmi) and second_id < len(self._bigram_pmi)
        return self._bigram_pmi.item(first_id, second_id) / 10 if is_tabulated else 0.0

    def format_phrase(self, segmentation: Segmentation) -> str:
        """Return the folded spellings of the segments, joined by spaces."""
        return " ".join(self._word_list.spellings[form_id] for form_id in segmentation.form_ids)

    def predict_probability(self, spelling: str, segmentation: Segmentation, corrections: Candidates) -> float:
        """Return the probability that `spelling` stands for `segmentation`, and not one of `corrections` or nothing."""
        logit = float(self._ranker.score_rows(self.compute_features(spelling, segmentation, corrections))[0])
        return 1 / (1 + math.exp(min(-logit, 50)))

    def compute_features(self, spelling: str, segmentation: Segmentation, corrections: Candidates) -> Array:
        """Return a matrix with one row of `SEGMENTATION_FEATURES`.

        `corrections` is the spelling ranker's result for `spelling`. The "top correction" is the best of them other
        than the segmented phrase, which may itself be a form.
        """
        word_list = self._word_list
        segment_ids = segmentation.form_ids
        phrase = self.format_phrase(segmentation)
        phrase_id = word_list.ids.get(phrase, -1)
        word_lengths = list(map(len, phrase.split()))
        probabilities = corrections.scores.tolist()
        leading_ids = corrections.form_ids[:2].tolist()
        top_rank = next((rank for rank, form_id in enumerate(leading_ids) if form_id != phrase_id), None)
        top_spelling = "" if top_rank is None else word_list.spellings[leading_ids[top_rank]]
        top_probability = 0 if top_rank is None else probabilities[top_rank]
        features = {
            "phrase frequency": max(segmentation.zipf, -8),
            "log probability per letter": (segmentation.zipf - _ZIPF_OFFSET) / len(spelling),
            "word count": len(segment_ids),
            "min word length": min(word_lengths),
            "last word length": min(word_lengths[-1], 5),
            "min word frequency": min(map(word_list.written_zipf.item, segment_ids)),
            "min bigram pmi": min(map(self.get_bigram_pmi, segment_ids, segment_ids[1:], strict=False)),
            "phrase has entry": phrase_id >= 0,
            "top correction log probability": math.log(1e-4 + top_probability),
            "no correction log probability": math.log(1e-4 + max(1 - sum(probabilities), 0)),
            "top correction edit distance": min(OSA.distance(spelling, top_spelling), 5),
            "top correction frequency": word_list.get_zipf(top_spelling),
            "length": min(len(spelling), 16),
        }
        return np.array([[features[name] for name in SEGMENTATION_FEATURES]], np.float32)

    @lazy_property
    def _ranker(self) -> MLPRanker:
        """The MLP whose score is the logit of a segmentation's probability."""
        return load_ranker(model_files.load_parameters("splits"), "ranker", SEGMENTATION_FEATURES)


def _build_bloom_filter(segments: Iterable[str]) -> Array:
    """Return a packed Bloom filter of `segments`. Its one hash function is the same as in `_can_be_segmented`."""
    bits = np.zeros(_BLOOM_FILTER_BITS, bool)
    for segment in segments:
        hash_value = 0
        for letter in encode_spelling(segment).tolist():
            hash_value = (hash_value * _HASH_BASE + letter) % _BLOOM_FILTER_BITS
        bits[hash_value] = True
    return np.packbits(bits, bitorder="little")


@kernel
def _can_be_segmented(letters: Array, bloom_filter: Array) -> bool:
    """Return whether the codes `letters` are a concatenation of strings in `bloom_filter`.

    False positives are possible. The test spares nine misspellings in ten the Viterbi search.
    """
    is_reachable = np.zeros(len(letters) + 1, np.uint8)
    is_reachable[0] = 1
    for start in range(len(letters)):
        hash_value = 0
        for end in range(start, min(start + MAX_SEGMENT_LETTERS, len(letters)) if is_reachable[start] else 0):
            hash_value = (hash_value * _HASH_BASE + letters[end]) & _BLOOM_FILTER_BITS - 1
            is_reachable[end + 1] |= bloom_filter[hash_value >> 3] >> (hash_value & 7) & 1
    return is_reachable[len(letters)] != 0
