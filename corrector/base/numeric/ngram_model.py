"""Query a memory-mapped back-off trigram model in CMU Sphinx's binary format.

The file is a trie keyed by the words of an n-gram in reverse order. It holds a header, the quantization codebooks, the
unigrams, the bit-packed bigrams and trigrams, and the vocabulary. Scores are natural logarithms, and word id -1 means
an out-of-vocabulary or absent word.
"""

import math
import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

from corrector.base.io.mmap_arrays import map_file
from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import int64
from corrector.base.numeric.arrays import Array

OOV_LOG_PROBABILITY = -20.0  # the score of an out-of-vocabulary word, and the floor of every other score
_NATS_PER_UNIT = math.log(1.0001)  # the file's logarithms have base 1.0001
_HEADER = struct.Struct("<19sB3I4x")
_CODE_COUNT = 1 << 16
# The offset of each table in `NgramTrie.codebook`.
_BIGRAM_CODES = 0
_BACKOFF_CODES = _CODE_COUNT
_TRIGRAM_CODES = 2 * _CODE_COUNT


class NgramTrie(NamedTuple):
    """The arrays of a trigram model, in the form that kernels read."""

    codebook: Array  # the value of each 16-bit code
    unigrams: Array  # per word: its log probability and its log back-off weight
    bigram_starts: Array  # per word: the index of the first bigram that ends in it
    packed_ngrams: Array  # bigram: word, back-off, probability, first trigram index; trigram: word, probability
    bit_layout: Array  # the bit widths of a word id and a trigram index, and the bit offset of the trigrams


def read_ngram_trie(path: Path) -> tuple[NgramTrie, list[str]]:
    """Map the model file at `path`. Return its trie, and its vocabulary in order of word id."""
    data = map_file(path)
    _, _, word_count, bigram_count, trigram_count = _HEADER.unpack(data[: _HEADER.size].tobytes())
    unigrams_offset = _HEADER.size + 4 * 3 * _CODE_COUNT
    ngrams_offset = unigrams_offset + 12 * (word_count + 1)
    word_bits = word_count.bit_length()
    pointer_bits = trigram_count.bit_length()
    section_sizes = [
        ((count + 1) * record_bits + 7) // 8 + 8
        for count, record_bits in ((bigram_count, word_bits + 32 + pointer_bits), (trigram_count, word_bits + 16))
    ]
    unigram_records = data[unigrams_offset:ngrams_offset].view(np.float32).reshape(-1, 3)
    trie = NgramTrie(
        codebook=data[_HEADER.size : unigrams_offset].view(np.float32) * np.float32(_NATS_PER_UNIT),
        unigrams=unigram_records[:, :2] * np.float32(_NATS_PER_UNIT),
        bigram_starts=unigram_records.view(np.int32)[:, 2].copy(),
        packed_ngrams=data[ngrams_offset:],
        bit_layout=np.array([word_bits, pointer_bits, 8 * section_sizes[0]], np.int64),
    )
    vocabulary = data[ngrams_offset + sum(section_sizes) + 4 :].tobytes().decode("latin-1")
    return trie, vocabulary.split("\0")[:word_count]


@jitable_no_refcount
def _read_bits(packed: Array, offset: int, bit_count: int) -> int:
    """Return the little-endian integer of `bit_count` bits, at most 25, at the bit `offset` of `packed`."""
    byte_offset, window = offset >> 3, 0
    for index in range(4):  # the unsigned index lets the compiler merge the four loads into one
        window |= int64(packed[np.uint64(byte_offset + index)]) << 8 * index
    return window >> (offset & 7) & (1 << bit_count) - 1


@jitable_no_refcount
def _find_record(packed: Array, start: int, width: int, word_bits: int, low: int, high: int, word_id: int) -> int:
    """Binary-search the records from `low` up to `high` for `word_id`. Return the bit offset after the id, or -1.

    The records start at the bit `start` of `packed`. Each has `width` bits, of which the first `word_bits` are its word
    id.
    """
    size = high - low
    while size > 1:
        low += size // 2 * (_read_bits(packed, start + (low + size // 2) * width, word_bits) <= word_id)
        size -= size // 2
    return (
        start + low * width + word_bits
        if size > 0 and _read_bits(packed, start + low * width, word_bits) == word_id
        else -1
    )


@jitable_no_refcount
def score_trigram(trie: NgramTrie, word_id: int, previous_id: int, earlier_id: int) -> float:
    """Return the log probability of `word_id` after the words `earlier_id`, `previous_id`, backing off as needed."""
    if word_id < 0:
        return OOV_LOG_PROBABILITY
    codebook, unigrams, starts, packed, layout = trie
    word_bits, pointer_bits, score = layout[0], layout[1], unigrams[word_id, 0]
    width = word_bits + 32 + pointer_bits
    if previous_id < 0:
        return max(score, OOV_LOG_PROBABILITY)
    offset = _find_record(
        packed, int64(0), width, word_bits, int64(starts[word_id]), int64(starts[word_id + 1]), previous_id
    )
    score = (
        score + unigrams[previous_id, 1]
        if offset < 0
        else codebook[_BIGRAM_CODES + _read_bits(packed, offset + 16, int64(16))]
    )
    if earlier_id < 0:
        return max(score, OOV_LOG_PROBABILITY)
    if offset >= 0:
        low, high = _read_bits(packed, offset + 32, pointer_bits), _read_bits(packed, offset + 32 + width, pointer_bits)
        offset = _find_record(packed, layout[2], word_bits + 16, word_bits, low, high, earlier_id)
        if offset >= 0:
            return max(codebook[_TRIGRAM_CODES + _read_bits(packed, offset, int64(16))], OOV_LOG_PROBABILITY)
    offset = _find_record(
        packed, int64(0), width, word_bits, int64(starts[previous_id]), int64(starts[previous_id + 1]), earlier_id
    )
    return max(
        score if offset < 0 else score + codebook[_BACKOFF_CODES + _read_bits(packed, offset, int64(16))],
        OOV_LOG_PROBABILITY,
    )


@kernel
def score_sequence(trie: NgramTrie, word_ids: Array, start: int) -> float:
    """Return the total log probability of `word_ids[start:]`, with the words before `start` as context."""
    score = 0.0
    for index in range(start, len(word_ids)):
        score += score_trigram(
            trie,
            int64(word_ids[index]),
            int64(word_ids[index - 1] if index else -1),
            int64(word_ids[index - 2] if index > 1 else -1),
        )
    return score


@kernel
def compute_bigram_pmi(trie: NgramTrie, word_ids: Array) -> Array:
    """Return the matrix of log P(column word | row word) - log P(column word), for all pairs of `word_ids`."""
    pmi, no_word = np.empty((len(word_ids), len(word_ids))), int64(-1)
    for column in range(len(word_ids)):
        word_id = int64(word_ids[column])
        for row in range(len(word_ids)):
            bigram_score = score_trigram(trie, word_id, int64(word_ids[row]), no_word)
            pmi[row, column] = bigram_score - score_trigram(trie, word_id, no_word, no_word)
    return pmi
