"""A weighted edit distance for any alphabet, in which each edit has a type, such as accent deletion, with one cost.

Costs that are trained on one language therefore transfer to another, whose `Language` tables assign the edit types.
"""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from corrector.base.jit.decorators import jitable, jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import INFINITE_COST, get_row_view
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts
from corrector.base.text import fold_text
from corrector.languages.language import Language
from corrector.multilingual.code_points import encode_code_points

MULTI_CHARACTER_EDIT_TYPES = (
    "two-letter deletion",
    "three-letter deletion",
    "two-letter insertion",
    "substring repetition",
    "nonadjacent transposition",
)
EDIT_TYPES = (
    "accent deletion", "accent insertion", "accent substitution",
    "phonetic substitution", "vowel substitution", "adjacent key substitution", "other substitution",
    "transposition", "confusion rule", "undoubling", "doubling",
    "silent letter deletion", "silent letter insertion", "separator deletion", "separator insertion",
    "vowel deletion", "vowel insertion", "other deletion", "other insertion",
    "adjacent key insertion", "final letter deletion", "final letter insertion",
    *MULTI_CHARACTER_EDIT_TYPES,
)  # fmt: skip
(
    _ACCENT_DELETION, _ACCENT_INSERTION, _ACCENT_SUBSTITUTION,
    _PHONETIC_SUBSTITUTION, _VOWEL_SUBSTITUTION, _KEY_SUBSTITUTION, _OTHER_SUBSTITUTION,
    _TRANSPOSITION, _CONFUSION_RULE, _UNDOUBLING, _DOUBLING,
    _SILENT_DELETION, _SILENT_INSERTION, _SEPARATOR_DELETION, _SEPARATOR_INSERTION,
    _VOWEL_DELETION, _VOWEL_INSERTION, _OTHER_DELETION, _OTHER_INSERTION,
    _KEY_INSERTION, _FINAL_DELETION, _FINAL_INSERTION,
    _TWO_LETTER_DELETION, _THREE_LETTER_DELETION, _TWO_LETTER_INSERTION, _REPETITION, _NONADJACENT_TRANSPOSITION,
) = range(len(EDIT_TYPES))  # fmt: skip
_MATCH = len(EDIT_TYPES)  # the type of an unchanged character, whose cost is 0

# The columns of the `characters` table, which has one row for each distinct character. `_BASE` is the code point
# without accents, `_CLASSES` is a bit mask of the phonetic classes, and `_TYPE` is one of the character types below.
_CODE, _BASE, _CLASSES, _TYPE, _IS_SILENT, _KEY_X, _KEY_Y = range(7)
_CONSONANT, _VOWEL, _SEPARATOR, _COMBINING_MARK = range(4)
# The cost of a cell and its backpointer: `edit_type << 16 | intended_length << 8 | observed_length`.
_Step = tuple[Any, int]


class EditTypeAligner:
    """Align candidate words with a query, and count the edits of each type, using one language's tables."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._confusion_pairs = sorted(set(language.iter_confusion_pairs()))
        self._get_character_row = lru_cache(8192)(self._compute_character_row)

    def count_edit_types(self, words: Sequence[str], observed: str, costs: Array) -> Array:
        """Count the edits of each type in the minimum-cost alignment of each of `words` with the query `observed`.

        `costs` has one value for each of `EDIT_TYPES`. The result has the shape (len(words), len(EDIT_TYPES)).
        """
        words = list(map(_decompose_hangul, words))
        observed = _decompose_hangul(observed)
        rules = [
            (intended_substring, end_offset, len(observed_substring))
            for intended_substring, observed_substring in self._confusion_pairs
            for end_offset in _find_end_offsets(observed_substring, observed)
        ]
        rules.sort(key=lambda rule: rule[1])
        strings = [observed, *words, *(rule[0] for rule in rules)]
        alphabet, symbols = np.unique(encode_code_points("".join(strings)), return_inverse=True)
        characters = np.array([self._get_character_row(chr(code)) for code in alphabet.tolist()], np.int64)
        texts = RaggedArray(compute_row_starts(map(len, strings)), symbols.astype(np.int32))
        rule_spans = np.array([rule[1:] for rule in rules], np.int64).reshape(-1, 2)
        return _count_edit_types(texts, len(words), rule_spans, characters, np.append(costs, 0).astype(np.float32))

    def _compute_character_row(self, character: str) -> tuple[int, ...]:
        """Return the row of the `characters` table for `character`."""
        language = self._language
        folded = fold_text(character)
        base = folded if len(folded) == 1 else character
        class_mask = sum(
            1 << index
            for index, letters in enumerate(language.classes.split()[:62])
            if character in letters or base in letters
        )
        if character in " -'.":
            character_type = _SEPARATOR
        elif unicodedata.category(character) == "Mn":
            character_type = _COMBINING_MARK
        else:
            character_type = _VOWEL if base in language.vowels else _CONSONANT
        key_positions = [
            (keys.index(character), y) for y, keys in enumerate(language.keyboard.split()) if character in keys
        ]
        # A character that is not on the keyboard gets a position that is adjacent to no other.
        x, y = key_positions[0] if key_positions else (0, 9 + 2 * ord(character))
        return ord(character), ord(base), class_mask, character_type, character in language.silent, x, y


def _decompose_hangul(spelling: str) -> str:
    """Decompose each Korean syllable into its two or three letters. Text in other scripts is returned unchanged."""
    is_hangul = not spelling.isascii() and "\uac00" <= max(spelling) <= "\ud7a3"
    return unicodedata.normalize("NFD", spelling) if is_hangul else spelling


def _find_end_offsets(substring: str, text: str) -> list[int]:
    """Return the end offset of each occurrence of `substring` in `text`, including overlapping ones."""
    if substring not in text:
        return []
    return [start + len(substring) for start in range(len(text)) if text.startswith(substring, start)]


@jitable_no_refcount
def _are_keys_adjacent(characters: Array, first: int, second: int) -> bool:
    """Return whether two rows of `characters` have the same or neighboring keys."""
    return (
        abs(characters[first, _KEY_X] - characters[second, _KEY_X])
        <= 1
        >= abs(characters[first, _KEY_Y] - characters[second, _KEY_Y])
    )


@jitable_no_refcount
def _classify_substitution(characters: Array, intended: int, observed: int) -> int:
    """Return the edit type of typing `observed` for `intended`, which are rows of `characters`."""
    if intended == observed:
        return _MATCH
    if characters[intended, _BASE] == characters[observed, _BASE]:
        if characters[observed, _CODE] == characters[observed, _BASE]:
            return _ACCENT_DELETION
        return _ACCENT_INSERTION if characters[intended, _CODE] == characters[intended, _BASE] else _ACCENT_SUBSTITUTION
    if characters[intended, _CLASSES] & characters[observed, _CLASSES]:
        return _PHONETIC_SUBSTITUTION
    if characters[intended, _TYPE] == characters[observed, _TYPE] != _CONSONANT:
        return _VOWEL_SUBSTITUTION if characters[intended, _TYPE] == _VOWEL else _ACCENT_SUBSTITUTION
    return _KEY_SUBSTITUTION if _are_keys_adjacent(characters, intended, observed) else _OTHER_SUBSTITUTION


@jitable_no_refcount
def _classify_indel(characters: Array, text: Array, index: int, is_insertion: bool) -> int:
    """Return the edit type of inserting or deleting `text[index]`.

    `text` is the query for an insertion, and the candidate word for a deletion.
    """
    symbol, is_last = text[index], index + 1 == len(text)
    if characters[symbol, _TYPE] == _COMBINING_MARK:
        return _ACCENT_INSERTION if is_insertion else _ACCENT_DELETION
    if characters[symbol, _TYPE] == _SEPARATOR:
        return _SEPARATOR_INSERTION if is_insertion else _SEPARATOR_DELETION
    if index > 0 and characters[text[index - 1], _BASE] == characters[symbol, _BASE]:
        return _DOUBLING if is_insertion else _UNDOUBLING
    if characters[symbol, _IS_SILENT]:
        return _SILENT_INSERTION if is_insertion else _SILENT_DELETION
    if is_last:
        return _FINAL_INSERTION if is_insertion else _FINAL_DELETION
    if is_insertion and (
        _are_keys_adjacent(characters, symbol, text[index + 1])
        or (index > 0 and _are_keys_adjacent(characters, symbol, text[index - 1]))
    ):
        return _KEY_INSERTION
    if characters[symbol, _TYPE] == _VOWEL:
        return _VOWEL_INSERTION if is_insertion else _VOWEL_DELETION
    return _OTHER_INSERTION if is_insertion else _OTHER_DELETION


@jitable_no_refcount
def _try_edit(
    best: _Step, table: Array, costs: Array, i: int, j: int, intended_length: int, observed_length: int, edit_type: int
) -> _Step:
    """Return the step that reaches `table[i, j]` by the given edit if it is cheaper than `best`, or else `best`.

    The edit consumes `intended_length` characters of the word and `observed_length` characters of the query.
    """
    cost = table[np.uint32(i - intended_length), np.uint32(j - observed_length)] + costs[np.uint32(edit_type)]
    return (cost, edit_type << 16 | intended_length << 8 | observed_length) if cost < best[0] else best


@jitable_no_refcount
def _try_multi_character_edits(
    best: _Step, table: Array, costs: Array, word: Array, observed: Array, i: int, j: int, repetition_mask: int
) -> _Step:
    """Return the cheapest of `best` and the steps that reach `table[i, j]` by one of `MULTI_CHARACTER_EDIT_TYPES`.

    Inside a word, one error can span several letters: `Geinde` omits a syllable of *Gemeinde*. See
    `_precompute_edit_types` for `repetition_mask`.
    """
    if 2 < i < len(word):
        best = _try_edit(best, table, costs, i, j, 2, 0, _TWO_LETTER_DELETION)
    if 3 < i < len(word):
        best = _try_edit(best, table, costs, i, j, 3, 0, _THREE_LETTER_DELETION)
    if 2 < j < len(observed):
        best = _try_edit(best, table, costs, i, j, 0, 2, _TWO_LETTER_INSERTION)
    for length in range(2, 4 if repetition_mask else 0):
        if repetition_mask >> length & 1:
            best = _try_edit(best, table, costs, i, j, 0, length, _REPETITION)
    if (
        i > 2
        and j > 2
        and word[i - 1] == observed[j - 3]
        and word[i - 2] == observed[j - 2]
        and word[i - 3] == observed[j - 1]
    ):
        best = _try_edit(best, table, costs, i, j, 3, 3, _NONADJACENT_TRANSPOSITION)
    return best


@jitable_no_refcount
def _ends_with(word: Array, end: int, suffix: Array) -> bool:
    """Return whether `word[:end]` ends with `suffix`."""
    is_match = len(suffix) <= end
    for index in range(len(suffix)):
        is_match = is_match and word[end - len(suffix) + index] == suffix[index]
    return is_match


@jitable
def _precompute_edit_types(characters: Array, observed: Array) -> tuple[Array, Array, Array]:
    """Return three arrays that are indexed by each end offset j in the query `observed`.

    `insertion_types[j]` is the edit type of inserting `observed[j - 1]`, and `substitution_types[intended, j]` is that
    of typing it for `intended`. Bit n of `repetition_masks[j]` is set if `observed[:j]` ends in the same n characters
    twice, as occurs in `Vereineinigung`.
    """
    insertion_types = np.zeros(len(observed) + 1, np.int64)
    repetition_masks = np.zeros(len(observed) + 1, np.int64)
    substitution_types = np.zeros((len(characters), len(observed) + 1), np.int64)
    for j in range(1, len(observed) + 1):
        insertion_types[j] = _classify_indel(characters, observed, j - 1, True)
        for intended in range(len(characters)):
            substitution_types[intended, j] = _classify_substitution(characters, intended, observed[j - 1])
        for length in range(2, min(j // 2, 3) + 1):
            repetition_masks[j] |= _ends_with(observed, j - length, observed[j - length : j]) << length
    return insertion_types, substitution_types, repetition_masks


@kernel
def _count_edit_types(texts: RaggedArray, word_count: int, rule_spans: Array, characters: Array, costs: Array) -> Array:
    """Align each word with the query by dynamic programming, and count the edit types on the cheapest path.

    The rows of `texts` are the query, `word_count` words, and the intended substring of each confusion rule, all as
    indices into `characters`. `rule_spans` holds each rule's (end offset, length) in the query, sorted by end offset.
    `costs` ends with a 0 for `_MATCH`.
    """
    observed = get_row_view(texts, 0)
    counts = np.zeros((word_count, _MATCH + 1), np.float32)
    insertion_types, substitution_types, repetition_masks = _precompute_edit_types(characters, observed)
    max_word_length = 0
    for word_index in range(word_count):
        max_word_length = max(max_word_length, len(get_row_view(texts, word_index + 1)))
    table = np.zeros((max_word_length + 1, len(observed) + 1), np.float32)
    backpointers = np.zeros(table.shape, np.int64)
    for word_index in range(word_count):
        word = get_row_view(texts, word_index + 1)
        for i in range(len(word) + 1):
            rule_index = 0
            deletion_type = _classify_indel(characters, word, i - 1, False) if i else 0
            for j in range(0 if i else 1, len(observed) + 1):
                best = np.float32(INFINITE_COST), 0
                if i > 0 and j > 0:
                    best = _try_edit(best, table, costs, i, j, 1, 1, substitution_types[word[i - 1], j])
                if i > 0:
                    best = _try_edit(best, table, costs, i, j, 1, 0, deletion_type)
                if j > 0:
                    best = _try_edit(best, table, costs, i, j, 0, 1, insertion_types[j])
                if i > 1 and j > 1 and word[i - 1] == observed[j - 2] and word[i - 2] == observed[j - 1]:
                    best = _try_edit(best, table, costs, i, j, 2, 2, _TRANSPOSITION)
                best = _try_multi_character_edits(best, table, costs, word, observed, i, j, repetition_masks[j])
                while rule_index < len(rule_spans) and rule_spans[rule_index, 0] == j:
                    intended_substring = get_row_view(texts, 1 + word_count + rule_index)
                    if _ends_with(word, i, intended_substring):
                        best = _try_edit(
                            best,
                            table,
                            costs,
                            i,
                            j,
                            len(intended_substring),
                            rule_spans[rule_index, 1],
                            _CONFUSION_RULE,
                        )
                    rule_index += 1
                table[i, j], backpointers[i, j] = best
        i, j = len(word), len(observed)
        while i > 0 or j > 0:
            backpointer = backpointers[i, j]
            counts[word_index, backpointer >> 16] += 1
            i, j = i - (backpointer >> 8 & 255), j - (backpointer & 255)
    return counts[:, :_MATCH]
