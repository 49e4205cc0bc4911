"""A skip-bigram index, which finds the strings that are likely to be few edits from a query.

A skip-bigram is an unordered pair of characters that are adjacent or have one character between them. A transposition
or a deletion therefore preserves most of a string's bigrams. The start and the end of a string count as characters.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import jitable, jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import get_row_view, int64
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters, flatten_record
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts, group_by_key
from corrector.base.numeric.top_k import select_approximate_top_k
from corrector.multilingual.code_points import encode_code_points

_BUCKET_COUNT = 1 << 16  # bigrams are hashed into this many posting lists
_START_CODE = 1
_END_CODE = 2
MAX_LENGTH_DIFFERENCE = 4  # a string whose length differs from the query's by more than this is not scored
_BIGRAM_PENALTY = 0.5  # subtracted for each bigram of a string; each bigram that it shares with the query adds 1


class SkipBigramIndex(NamedTuple):
    """An inverted index from hashed skip-bigrams to strings.

    A string's *position* is its index after sorting by length, so strings of similar length form a contiguous range.
    """

    string_ids: Array  # by position: the string's index in the input
    base_scores: Array  # by position: the score with no shared bigrams, in which a lower string id breaks ties
    length_starts: Array  # by length: the first position
    posting_starts: Array  # by bucket: the offset of its posting list in `postings`
    postings: Array  # the ascending positions of the strings that have each bucket's bigrams

    def find_similar_strings(self, text: str, count: int) -> Array:
        """Return the ids, in ascending order, of about `count` strings with the best bigram overlap with `text`."""
        return np.sort(_search_index(self, encode_code_points(text), count))


def build_skip_bigram_arrays(prefix: str, texts: Sequence[str]) -> ModelParameters:
    """Index `texts`, and return the arrays of the `SkipBigramIndex` under `prefix`, for `restore_record`."""
    lengths = np.fromiter(map(len, texts), np.int32, len(texts))
    ids_by_length = group_by_key(lengths, int(lengths.max(initial=0)) + 1)
    string_ids = ids_by_length.items
    code_points = encode_code_points("".join(texts[string_id] for string_id in string_ids.tolist()))
    sorted_texts = RaggedArray(compute_row_starts(lengths[string_ids]), code_points)
    buckets = RaggedArray(*_hash_all_bigrams(sorted_texts))
    base_scores = -_BIGRAM_PENALTY * np.diff(buckets.starts) - 0.4 * string_ids / max(len(string_ids), 1)
    postings = group_by_key(buckets.items, _BUCKET_COUNT, buckets.get_row_indices())
    index = SkipBigramIndex(string_ids, base_scores.astype(np.float32), ids_by_length.starts, *postings)
    return flatten_record(prefix, index)


@jitable_no_refcount
def _get_padded_code(text: Array, offset: int) -> int:
    """Return `text[offset]`, or the code for the start or the end if `offset` is out of range."""
    return _START_CODE if offset < 0 else _END_CODE if offset >= len(text) else int64(text[offset])


@jitable
def _hash_bigrams(text: Array) -> Array:
    """Return the distinct hash buckets of the skip-bigrams of `text`, an array of code points."""
    buckets = np.empty(2 * len(text) + 1, np.int32)
    count = 0
    for gap in (1, 2):
        for offset in range(-1, len(text) + 1 - gap):
            first = _get_padded_code(text, offset)
            second = _get_padded_code(text, offset + gap)
            hash_value = min(first, second) * 0x9E3779B1 + max(first, second) * 0x85EBCA6B + gap * 0xC2B2AE35
            bucket = hash_value >> 12 & (_BUCKET_COUNT - 1)
            buckets[count] = bucket
            is_new = True
            for earlier_index in range(count):
                is_new &= buckets[earlier_index] != bucket
            count += is_new
    return buckets[:count]


@kernel
def _hash_all_bigrams(texts: RaggedArray) -> tuple[Array, Array]:
    """Return the row starts and the items of a ragged array that holds `_hash_bigrams` of each row of `texts`."""
    starts = np.zeros(len(texts.starts), np.int32)
    buckets = np.empty(2 * len(texts.items) + len(texts.starts), np.int32)
    for row in range(len(starts) - 1):
        starts[row + 1] = starts[row]
        for bucket in _hash_bigrams(get_row_view(texts, row)):
            buckets[starts[row + 1]] = bucket
            starts[row + 1] += 1
    return starts, buckets[: starts[-1]]


@kernel
def _search_index(index: SkipBigramIndex, text: Array, count: int) -> Array:
    """Return the ids of about `count` top-scoring strings, among those whose length is close to that of `text`."""
    string_ids, base_scores, length_starts, posting_starts, postings = index
    start = length_starts[min(max(len(text) - MAX_LENGTH_DIFFERENCE, 0), len(length_starts) - 1)]
    end = length_starts[min(len(text) + MAX_LENGTH_DIFFERENCE + 1, len(length_starts) - 1)]
    scores = base_scores[start:end].copy()
    for bucket in _hash_bigrams(text):
        positions = postings[posting_starts[bucket] : posting_starts[bucket + 1]]
        for position in positions[np.searchsorted(positions, start) : np.searchsorted(positions, end)]:
            scores[np.uint32(position - start)] += 1
    top_ids = select_approximate_top_k(scores, count)
    for rank in range(len(top_ids)):
        top_ids[rank] = string_ids[start + top_ids[rank]]
    return top_ids
