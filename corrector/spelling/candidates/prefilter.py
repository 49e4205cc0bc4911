"""A linear prefilter over a 32-byte bit signature of each word, which is fast enough to scan the whole lexicon.

A signature is four 64-bit integers:

0. The set of the word's letters, and in the upper half those that occur again. A doubled letter counts once.
1. The set of its letter bigrams, hashed to 64 bits.
2. The set of its ordered pairs of phonetic classes that are at most two apart in the phonetic key.
3. Eight packed bytes, from the lowest: length, length of the phonetic key, first letter, last letter, first phonetic
   class, set of phonetic classes, number of vowel runs, and Zipf frequency times 15.

The score is a weighted sum of the form's frequency and of the differences between its signature and the query's.
"""

import numpy as np

from corrector.base.jit.decorators import jitable, kernel
from corrector.base.jit.intrinsics import int64, popcount
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.types import SpellingQuery
from corrector.spelling.candidates.wnspell_index import WNSpellIndex
from corrector.spelling.syllables import starts_vowel_run

PREFILTER_FEATURE_COUNT = 15
CLOSE_GROUP_BONUS = 100  # added to a prefilter score during pruning, so that WNSpell's close group always passes


class SignaturePrefilter:
    """Scores forms against a query by comparing their signatures. A higher score is better."""

    def __init__(self, word_list: WordList, wnspell_index: WNSpellIndex) -> None:
        def build_arrays() -> dict[str, Array]:
            rows = _compute_signatures(word_list.letter_codes, word_list.phonetic_keys, word_list.written_zipf)
            return {"rows": rows[wnspell_index.by_phonetic_key.items], "columns": np.ascontiguousarray(rows.T)}

        arrays = word_list.array_store.get_or_build_arrays("prefilter_signatures", build_arrays)
        self.signatures = arrays["rows"]  # a row for each key-order index, for random access
        self.key_order_indices = wnspell_index.key_order_indices
        self._signature_columns = arrays["columns"]  # a column for each form id, for sequential scans

    def score_forms(self, query: SpellingQuery, form_ids: Array, weights: Array) -> Array:
        """Return the score of each of `form_ids`. `weights` has `PREFILTER_FEATURE_COUNT` items."""
        key_order_indices = self.key_order_indices.take(form_ids)
        return score_signatures(self.signatures, key_order_indices, query.letters, query.phonetic_key, weights)

    def score_most_frequent_forms(self, query: SpellingQuery, weights: Array, form_count: int) -> Array:
        """Return the scores of the `form_count` most frequent forms, indexed by form id."""
        return _score_signature_columns(self._signature_columns, form_count, query.letters, query.phonetic_key, weights)

    def compute_features(self, query: SpellingQuery, form_ids: Array) -> Array:
        """Return a row for each of `form_ids` with the features that the weights multiply, for training."""
        unit_vectors = np.eye(PREFILTER_FEATURE_COUNT, dtype=np.float32)
        return np.column_stack([self.score_forms(query, form_ids, weights) for weights in unit_vectors])


@jitable
def _compute_signature(letters: Array, key: Array, zipf: float) -> tuple[int, int, int, int]:
    """Return the signature of the word with the letter codes `letters`, which are not empty, and phonetic key `key`."""
    letter_set = bigrams = class_pairs = class_set = vowel_runs = 0
    previous = 0
    for index in range(len(letters)):
        letter = int64(letters[index])
        if letter != previous:  # doubling errors are too common to penalize
            letter_set |= (letter_set & (1 << letter)) << 32 | 1 << letter
            bigrams |= 1 << ((previous * 32 + letter) * 0x9E3779B1 >> 26 & 63)
        vowel_runs += starts_vowel_run(previous, letter)
        previous = letter
    for index in range(len(key)):
        class_set |= 1 << (key[index] - 1)
        for earlier_index in range(max(index - 2, 0), index):
            class_pairs |= 1 << ((key[earlier_index] - 1) * 8 + key[index] - 1)
    first_letter, first_class = int64(letters[0]), int64(key[0] if len(key) else 0)
    packed = min(len(letters), 255) | min(len(key), 255) << 8 | first_letter << 16 | previous << 24 | first_class << 32
    return (
        letter_set,
        bigrams,
        class_pairs,
        packed | class_set << 40 | min(vowel_runs, 255) << 48 | int(zipf * 15) << 56,
    )


@kernel
def _compute_signatures(words: RaggedArray, keys: RaggedArray, zipfs: Array) -> Array:
    """Return the signatures of all forms, with a row for each form id."""
    signatures = np.empty((len(zipfs), 4), np.int64)
    for form_id in range(len(zipfs)):
        word = words.items[words.starts[form_id] : words.starts[form_id + 1]]
        signature = _compute_signature(
            word, keys.items[keys.starts[form_id] : keys.starts[form_id + 1]], np.float64(zipfs[form_id])
        )
        for part in range(4):
            signatures[form_id, part] = signature[part]
    return signatures


@kernel
def _score_signature_columns(columns: Array, count: int, observed: Array, key: Array, weights: Array) -> Array:
    """Score the first `count` signatures of `columns`, whose shape is (4, n), against a query.

    `observed` and `key` are the query's letter codes and phonetic key.
    """
    scores, w = np.empty(count, np.float32), weights
    w0, w1, w2, w3, w4, w5, w6, w7 = w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]
    w8, w9, w10, w11, w12, w13, w14 = w[8], w[9], w[10], w[11], w[12], w[13], w[14]
    query_letter_set, query_bigrams, query_class_pairs, query_packed = _compute_signature(observed, key, 0.0)
    float32 = np.float32
    for i in range(count):
        letter_set, bigrams, class_pairs, packed = columns[0, i], columns[1, i], columns[2, i], columns[3, i]
        length_gap, packed_xor = float32(np.int32(packed & 255)) - float32(query_packed & 255), packed ^ query_packed
        scores[i] = (
            w0 * float32(np.int32(popcount(letter_set & ~query_letter_set)))
            + w1 * float32(np.int32(popcount(query_letter_set & ~letter_set)))
            + w2 * float32(np.int32(popcount(bigrams & ~query_bigrams)))
            + w3 * float32(np.int32(popcount(query_bigrams & ~bigrams)))
            + w4 * float32(np.int32(popcount(class_pairs & ~query_class_pairs)))
            + w5 * float32(np.int32(popcount(query_class_pairs & ~class_pairs)))
            + w6 * length_gap
            + w7 * abs(length_gap)
            + w8 * abs(float32(np.int32(packed >> 8 & 255)) - float32(query_packed >> 8 & 255))  # key length
            + w9 * float32(packed_xor & 255 << 16 == 0)  # same first letter
            + w10 * float32(packed_xor & 255 << 24 == 0)  # same last letter
            + w11 * float32(packed_xor & 255 << 32 == 0)  # same first phonetic class
            + w12 * float32(np.int32(popcount(packed_xor & 255 << 40)))  # phonetic classes in only one of the two
            + w13 * abs(float32(np.int32(packed >> 48 & 255)) - float32(query_packed >> 48 & 255))  # vowel runs
            + w14 * float32(np.int32(packed >> 56))  # frequency
        )
    return scores


@kernel
def score_signatures(signatures: Array, rows: Array, observed: Array, key: Array, weights: Array) -> Array:
    """Score the given `rows` of `signatures` against the query with letter codes `observed` and phonetic key `key`."""
    columns = np.empty((4, len(rows)), np.int64)
    for index in range(len(rows)):
        for part in range(4):
            columns[part, index] = signatures[np.uint32(rows[index]), part]
    return _score_signature_columns(columns, len(rows), observed, key, weights)
