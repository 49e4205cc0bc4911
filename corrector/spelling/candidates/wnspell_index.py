"""WNSpell's search space: three groups of candidates, each read from an index.

1. Close: one edit away, one letter moved (`orve`, *over*), or equal but for repeated letters (`llloolllll`, *loll*).
2. Phonetic: the first five digits of the phonetic keys are at most one edit apart (`funetik`, *phonetic*).
3. Ends: the first two and the last two letters are the same (`lignuitic`, *linguistic*).

The indexes identify a form by its *key-order index*, which is its position when the forms are sorted by phonetic key.
The forms that share a key are then contiguous in memory.
"""

from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import jitable, jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import int64
from corrector.base.numeric.alphabet import ALPHABET_SIZE
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, group_by_key
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.types import CandidateGroup, SpellingQuery

KEY_DIGITS = 5
_KEY_BASE = 9  # the digits of a phonetic key are 1 to 8
_HASH_BASE = 0x2545F4914F6CDD1D  # any large odd number
_MAX_MOVE_DISTANCE = 3  # in letters
_CLOSE = int(CandidateGroup.CLOSE)
_PHONETIC = int(CandidateGroup.PHONETIC)
_ENDS = int(CandidateGroup.ENDS)
_HASH_TABLE_NAMES = ("by_spelling", "by_collapsed_spelling", "by_prefix_and_suffix")


class SpellingHashTable(NamedTuple):
    """A multimap from a 64-bit hash of a form's letters to key-order indices. The middle bits select the bucket."""

    bucket_starts: Array
    key_order_indices: Array
    hashes: Array  # parallel to `key_order_indices`
    occupancy_bitmap: Array  # a bit for each nonempty eighth of a bucket. Most lookups need to read nothing else


class WNSpellIndex(NamedTuple):
    """The hash tables and the phonetic index from which WNSpell's three groups are read."""

    by_spelling: SpellingHashTable
    by_collapsed_spelling: SpellingHashTable  # with each run of one letter collapsed to a single letter
    by_prefix_and_suffix: SpellingHashTable
    by_phonetic_key: RaggedArray  # a row of form ids for each key code, so `items` maps key-order indices to form ids
    key_order_indices: Array  # by form id

    def find_candidates(self, query: SpellingQuery) -> tuple[Array, Array]:
        """Return the distinct ids of the forms in any group, except the query's, and the first group of each."""
        indices, groups = find_candidate_indices(self, query.letters, query.phonetic_key, query.form_id)
        return self.by_phonetic_key.items[indices], groups

    def find_close_forms(self, letters: Array) -> Array:
        """Return the ids of the forms in the close group of the codes `letters`, including an exact match."""
        indices, groups = find_candidate_indices(self, letters, letters[:0], -1)
        return self.by_phonetic_key.items[indices[groups == _CLOSE]]


def load_wnspell_index(word_list: WordList) -> WNSpellIndex:
    """Return the index of `word_list` from its array store, building it first if necessary."""
    arrays = word_list.array_store.get_or_build_arrays("groups", lambda: _build_index_arrays(word_list))
    return WNSpellIndex(
        **{name: restore_record(SpellingHashTable, name, arrays) for name in _HASH_TABLE_NAMES},
        by_phonetic_key=restore_record(RaggedArray, "by_phonetic_key", arrays),
        key_order_indices=arrays["key_order_indices"],
    )


def _build_index_arrays(word_list: WordList) -> dict[str, Array]:
    """Return the arrays of a `WNSpellIndex`, under the names of its fields."""
    *table_hashes, key_codes = _hash_forms(word_list.letter_codes, word_list.phonetic_keys)
    by_phonetic_key = group_by_key(key_codes, _KEY_BASE**KEY_DIGITS)
    key_order_indices = np.argsort(by_phonetic_key.items).astype(np.int32)
    arrays = flatten_record("by_phonetic_key", by_phonetic_key) | {"key_order_indices": key_order_indices}
    for name, hashes in zip(_HASH_TABLE_NAMES, table_hashes, strict=True):
        arrays |= flatten_record(name, _build_hash_table(hashes, key_order_indices))
    return arrays


def _build_hash_table(hashes: Array, key_order_indices: Array) -> SpellingHashTable:
    """Return a table that maps each of `hashes` to the parallel item of `key_order_indices`."""
    bucket_count = 1 << len(hashes).bit_length()
    buckets = group_by_key(hashes >> 32 & (bucket_count - 1), bucket_count)
    is_occupied = np.zeros(8 * bucket_count, bool)
    is_occupied[hashes >> 29 & (8 * bucket_count - 1)] = True
    occupancy_bitmap = np.packbits(is_occupied, bitorder="little")
    return SpellingHashTable(buckets.starts, key_order_indices[buckets.items], hashes[buckets.items], occupancy_bitmap)


@jitable_no_refcount
def _hash_letters(letters: Array, collapse_repeats: bool) -> int:
    """Return a polynomial hash of the codes `letters`, skipping immediately repeated letters if `collapse_repeats`.

    It is the sum of each letter times a power of `_HASH_BASE`, so the hash after an edit takes constant time.
    """
    hash_value, power = 0, _HASH_BASE
    for index in range(len(letters)):
        if not (collapse_repeats and index > 0 and letters[index] == letters[index - 1]):
            hash_value, power = hash_value + letters[index] * power, power * _HASH_BASE
    return hash_value


@jitable
def _hash_close_edits(letters: Array) -> Array:
    """Return the hash of every string that is one insertion, substitution, deletion or short move from `letters`."""
    length = len(letters)
    hashes, count = np.empty((length + 1) * (2 * ALPHABET_SIZE + 2 * _MAX_MOVE_DISTANCE), np.int64), 0
    # `suffix_hashes[k]` is the hash of `letters[k:]`, with its powers starting from 0.
    powers, suffix_hashes = np.empty(length + 2, np.int64), np.zeros(length + 2, np.int64)
    powers[0] = _HASH_BASE
    for k in range(length + 1):
        powers[k + 1] = powers[k] * _HASH_BASE
    for k in range(length - 1, -1, -1):
        suffix_hashes[k] = letters[k] + suffix_hashes[k + 1] * _HASH_BASE
    prefix_hash, unedited_hash = 0, suffix_hashes[0] * _HASH_BASE
    for index in range(length + 1):
        for letter in range(1, ALPHABET_SIZE - 1):  # an insertion and a substitution for each letter
            hashes[count] = prefix_hash + letter * powers[index] + suffix_hashes[index] * powers[index + 1]
            hashes[count + 1] = prefix_hash + letter * powers[index] + suffix_hashes[index + 1] * powers[index + 1]
            count += 2
        hashes[count] = prefix_hash + suffix_hashes[index + 1] * powers[index]  # the deletion
        count += 1
        if index < length:
            prefix_hash += letters[index] * powers[index]
            for step in (-1, 1):
                moved_hash, target = unedited_hash, index + step
                while 0 <= target < length and abs(target - index) <= _MAX_MOVE_DISTANCE:  # one transposition a step
                    moved_hash += (int64(letters[target]) - letters[index]) * (powers[target - step] - powers[target])
                    hashes[count] = moved_hash
                    count, target = count + 1, target + step
    return hashes[:count]


@jitable
def _hash_prefix_and_suffix(letters: Array) -> int:
    """Return a hash of the first two and the last two of the codes `letters`."""
    code = 0
    for index in range(min(2, len(letters))):
        code = (code * ALPHABET_SIZE + letters[index]) * ALPHABET_SIZE + letters[len(letters) - 1 - index]
    return code * _HASH_BASE


@jitable_no_refcount
def _encode_key(key: Array, length: int) -> int:
    """Return the key code of the phonetic key `key[:length]`: its first `KEY_DIGITS` digits, as one integer."""
    code = 0
    for index in range(min(length, KEY_DIGITS)):
        code = code * _KEY_BASE + key[index]
    return code


@kernel
def _hash_forms(words: RaggedArray, keys: RaggedArray) -> Array:
    """Return a column for each form, with its hash for each of `_HASH_TABLE_NAMES` and then its key code."""
    hashes = np.empty((4, len(words.starts) - 1), np.int64)
    for form_id in range(hashes.shape[1]):
        word = words.items[words.starts[form_id] : words.starts[form_id + 1]]
        key = keys.items[keys.starts[form_id] : keys.starts[form_id + 1]]
        hashes[0, form_id] = _hash_letters(word, False)
        hashes[1, form_id] = _hash_letters(word, True)
        hashes[2, form_id] = _hash_prefix_and_suffix(word)
        hashes[3, form_id] = _encode_key(key, len(key))
    return hashes


@jitable
def _encode_key_edits(key: Array) -> Array:
    """Return the code of every phonetic key that is at most one edit from `key`, with duplicates.

    Six digits are edited, because the sixth becomes the fifth after a deletion.
    """
    length = min(len(key), KEY_DIGITS + 1)
    codes, edited, count = np.empty((length + 1) * (2 * _KEY_BASE + 1), np.int64), np.empty(length + 1, np.uint8), 0
    for index in range(length + 1):
        for deleted_count in range(min(2, length - index + 1)):
            for digit in range(_KEY_BASE):  # 0 inserts nothing
                inserted_count = int(digit > 0)
                for k in range(index):
                    edited[k] = key[k]
                edited[index] = digit
                for k in range(index + deleted_count, length):
                    edited[k - deleted_count + inserted_count] = key[k]
                codes[count] = _encode_key(edited, length - deleted_count + inserted_count)
                count += 1
        if index + 1 < length:  # the transposition
            for k in range(length):
                edited[k] = key[k + (k == index) - (k == index + 1)]
            codes[count] = _encode_key(edited, length)
            count += 1
    return codes[:count]


@jitable_no_refcount
def _add_to_bitset(bitset: Array, value: int) -> bool:
    """Set the bit for `value` in the packed `bitset`, and return whether it was clear before."""
    old_byte = bitset[value >> 3]
    bitset[value >> 3] = old_byte | 1 << (value & 7)
    return not old_byte >> (value & 7) & 1


@jitable_no_refcount
def _get_occupancy_bit(occupancy_bitmap: Array, hash_value: int) -> int:
    """Return 1 if the hash table with this bitmap may contain `hash_value`, and 0 if it does not."""
    return occupancy_bitmap[hash_value >> 32 & (len(occupancy_bitmap) - 1)] >> (hash_value >> 29 & 7) & 1


@jitable_no_refcount
def _collect_matches(table: SpellingHashTable, hashes: Array, seen: Array, matches: Array, count: int) -> int:
    """Append the key-order indices that `table` has for `hashes` to `matches[:count]`, and return the new count.

    Indices in the bitset `seen` are skipped, and the others are added to it. `hashes` is overwritten.
    """
    bucket_starts, key_order_indices, stored_hashes, occupancy_bitmap = table
    occupied_count = 0
    for hash_value in hashes:  # branchless, so that the processor overlaps the loads from the bitmap
        hashes[occupied_count] = hash_value
        occupied_count += _get_occupancy_bit(occupancy_bitmap, hash_value)
    for index in range(occupied_count):
        bucket = hashes[index] >> 32 & (len(occupancy_bitmap) - 1)
        for entry in range(bucket_starts[bucket], bucket_starts[bucket + 1]):
            if stored_hashes[entry] == hashes[index] and _add_to_bitset(seen, int64(key_order_indices[entry])):
                matches[count] = key_order_indices[entry]
                count += 1
    return count


@kernel
def find_candidate_indices(index: WNSpellIndex, letters: Array, key: Array, query_form_id: int) -> tuple[Array, Array]:
    """Return the distinct key-order indices of the forms in any group, and the first `CandidateGroup` of each.

    `letters` and `key` are the query's letter codes and phonetic key. The form `query_form_id` is excluded, unless
    that is -1.
    """
    form_count, key_starts = len(index.key_order_indices), index.by_phonetic_key.starts
    seen, matches = np.zeros(form_count // 8 + 1, np.uint8), np.empty(form_count + 1, np.int32)
    if query_form_id >= 0:
        _add_to_bitset(seen, int64(index.key_order_indices[query_form_id]))
    count = _collect_matches(index.by_spelling, _hash_close_edits(letters), seen, matches, 0)
    close_end = count = _collect_matches(
        index.by_collapsed_spelling, np.full(1, _hash_letters(letters, True)), seen, matches, count
    )
    seen_keys = np.zeros(len(key_starts) // 8 + 1, np.uint8)
    for key_code in _encode_key_edits(key):
        if _add_to_bitset(seen_keys, key_code):
            for key_order_index in range(key_starts[key_code], key_starts[key_code + 1]):
                matches[count] = key_order_index
                count += _add_to_bitset(seen, int64(key_order_index))
    phonetic_end, count = (
        count,
        _collect_matches(
            index.by_prefix_and_suffix, np.full(1, _hash_prefix_and_suffix(letters)), seen, matches, count
        ),
    )
    indices, groups = np.empty(count, np.int32), np.empty(count, np.uint8)
    for i in range(count):
        indices[i], groups[i] = matches[i], _CLOSE if i < close_end else _PHONETIC if i < phonetic_end else _ENDS
    return indices, groups


@kernel
def prefilter_joined_pairs(occupancy_bitmap: Array, tokens: RaggedArray) -> Array:
    """Return 1 for each row of `tokens` that may be a form when it is joined to the next row, and 0 for the others.

    `tokens` holds letter codes, and its last row has no result. `occupancy_bitmap` is that of
    `WNSpellIndex.by_spelling`. About one pair in ten is a false positive.
    """
    may_be_form = np.zeros(max(len(tokens.starts) - 2, 0), np.uint8)
    for index in range(len(may_be_form)):
        may_be_form[index] = _get_occupancy_bit(
            occupancy_bitmap, _hash_letters(tokens.items[tokens.starts[index] : tokens.starts[index + 2]], False)
        )
    return may_be_form
