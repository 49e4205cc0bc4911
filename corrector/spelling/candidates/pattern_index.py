"""Search for forms by prefix, by wildcard pattern, or as subanagrams of some letters.

In a pattern, `?` matches one letter, `[aeiou]` one of the listed letters, `[^aeiou]` any other letter, and `*` any
sequence of characters. Unlike the other kernels of the package, those here read Unicode code points, not letter codes.
"""

import re

import numpy as np

from corrector.base.errors import InputError
from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import int64
from corrector.base.lazy import lazy_property
from corrector.base.limits import MAX_WILDCARDS
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts
from corrector.base.text import strip_accents
from corrector.lexicon.word_list import WordList

_STAR, _QUESTION_MARK, _SPACE, _HYPHEN, _A, _Z = b"*? -az"
# In a compiled pattern, these replace the brackets of a character class.
_CLASS_START = -2
_NEGATED_CLASS_START = -3
_CLASS_END = -4
_FIRST_NON_ASCII = 128
_PATTERN_TOKEN = re.compile(r"\[\^?[^\W\d_]+\]|.", re.DOTALL)
_FUZZY_PREFIX_MIN_LENGTHS = (4, 8)  # the shortest prefixes that may contain one error and two errors


def has_wildcards(spelling: str) -> bool:
    """Return whether `spelling` contains `*` or `?`."""
    return "*" in spelling or "?" in spelling


def tokenize_pattern(pattern: str) -> list[str]:
    """Split `pattern` into character classes and single characters: `cr[ao]ne` has five tokens."""
    return _PATTERN_TOKEN.findall(pattern)


class PatternIndex:
    """Scans the spellings of a word list in descending order of frequency, so that a search can stop early.

    Accents are ignored, as in a crossword. The methods that take a pattern raise `InputError` if it has more than
    `MAX_WILDCARDS` wildcards.
    """

    def __init__(self, word_list: WordList) -> None:
        self._array_store = word_list.array_store
        self._word_filter = word_list.word_filter
        arrays = self._array_store.get_or_build_arrays("patterns", lambda: _build_index_arrays(word_list))
        self._spellings = restore_record(RaggedArray, "spellings", arrays)
        self.always_allowed_form_ids = arrays["always_allowed"]
        self._allowed_if_confident_form_ids = arrays["allowed_if_confident"]

    def find_matches(self, pattern: str, limit: int) -> Array:
        """Return the ids of the `limit` most frequent always-allowed forms that match `pattern`."""
        return _find_matches(self._spellings, self.always_allowed_form_ids, _compile_pattern(pattern), limit)

    def match_forms(self, form_ids: Array, pattern: str, include_separators: bool = True) -> Array:
        """Return a mask of the `form_ids` that match `pattern`.

        Unless `include_separators`, the forms' spaces, hyphens, apostrophes and periods are ignored, as in a crossword.
        """
        spellings = self._spellings if include_separators else self._spellings_without_separators
        return _compute_match_mask(spellings, form_ids, _compile_pattern(pattern), _compute_match_length(pattern))

    def match_all_forms(self, pattern: str, include_separators: bool = True) -> Array:
        """Return the result of `match_forms` for every form, indexed by form id."""
        form_ids = np.arange(len(self._spellings.starts) - 1, dtype=np.int32)
        return self.match_forms(form_ids, pattern, include_separators)

    def find_subanagrams(self, letters: str, min_length: int) -> tuple[Array, Array]:
        """Return the ids and lengths of the always-allowed forms that use at least `min_length` of `letters`.

        Each of `letters` can be used once, and `?` is a blank that stands for any letter. Separators are ignored.
        """
        spellings = self._spellings_without_separators
        form_ids = _find_subanagrams(spellings, self.always_allowed_form_ids, _encode_code_points(letters), min_length)
        return form_ids, spellings.starts[form_ids + 1] - spellings.starts[form_ids]

    @lazy_property
    def _spellings_without_separators(self) -> RaggedArray:
        """The code points of each form, without spaces, hyphens, apostrophes and periods."""

        def build_arrays() -> dict[str, Array]:
            keep_mask = ~np.isin(self._spellings.items, list(b" -'."))
            starts = compute_row_starts(keep_mask)[self._spellings.starts]
            return flatten_record("letters", RaggedArray(starts, self._spellings.items[keep_mask]))

        return restore_record(RaggedArray, "letters", self._array_store.get_or_build_arrays("crossword", build_arrays))

    def find_by_prefix(self, prefix: str, limit: int) -> Array:
        """Return the ids of the `limit` most frequent allowed forms that start with `prefix`.

        The word filter allows more forms if `prefix` is long enough to show that they are intended.
        """
        is_confident = self._word_filter.is_confident_prefix(prefix)
        form_ids = self._allowed_if_confident_form_ids if is_confident else self.always_allowed_form_ids
        return _find_matches(self._spellings, form_ids, _encode_code_points(f"{prefix}*"), limit)

    def find_by_fuzzy_prefix(self, prefix: str, limit: int) -> Array:
        """Return the ids of up to `limit` always-allowed forms that start within one or two edits of `prefix`.

        They are ordered by edit distance and then by frequency. `_FUZZY_PREFIX_MIN_LENGTHS` sets the number of edits,
        and a prefix too short for one edit gives no forms.
        """
        form_ids = self.always_allowed_form_ids
        max_edits = sum(len(prefix) >= min_length for min_length in _FUZZY_PREFIX_MIN_LENGTHS)
        if not max_edits:
            return form_ids[:0]
        distances = _compute_prefix_distances(self._spellings, form_ids, _encode_code_points(prefix), max_edits)
        rows = np.flatnonzero(distances <= max_edits)
        return form_ids[rows[np.argsort(distances[rows], kind="stable")[:limit]]]


def _build_index_arrays(word_list: WordList) -> dict[str, Array]:
    """Return each form's unaccented code points, and the ids in each mask of the word filter, most frequent first."""
    # Form ids are already in this order, except for the user's words.
    form_ids = np.argsort(-word_list.written_zipf, kind="stable").astype(np.int32)
    spellings = list(map(strip_accents, word_list.spellings))
    code_points = _encode_code_points("".join(spellings))
    code_points = code_points.astype(np.min_scalar_type(code_points.max()))
    return flatten_record("spellings", RaggedArray(compute_row_starts(map(len, spellings)), code_points)) | {
        "always_allowed": form_ids[word_list.word_filter.always_allowed[form_ids]],
        "allowed_if_confident": form_ids[word_list.word_filter.allowed_if_confident[form_ids]],
    }


def _compile_pattern(pattern: str) -> Array:
    """Return the code points of `pattern`, with negative markers for the brackets of each character class.

    Raise `InputError` if it has more than `MAX_WILDCARDS` wildcards, counting each class as one.
    """
    tokens = tokenize_pattern(pattern)
    wildcard_count = sum(token in ("*", "?") or len(token) > 1 for token in tokens)
    if wildcard_count > MAX_WILDCARDS:
        message = f"The pattern has {wildcard_count} wildcards; the limit is {MAX_WILDCARDS}."
        raise InputError(message, "too_many_wildcards")
    codes: list[int] = []
    for token in tokens:
        if len(token) > 1:
            class_start = _NEGATED_CLASS_START if "^" in token else _CLASS_START
            codes += [class_start, *_encode_code_points(token.strip("[^]")).tolist(), _CLASS_END]
        else:
            codes += _encode_code_points(token).tolist()
    return np.array(codes, np.int32)


def _compute_match_length(pattern: str) -> int:
    """Return the length of every string that matches `pattern`, or -1 if it has a `*`."""
    return -1 if "*" in pattern else len(tokenize_pattern(pattern))


def _encode_code_points(text: str) -> Array:
    """Return the Unicode code points of `text` as int32."""
    return np.frombuffer(bytearray(text.encode("utf-32-le", "replace")), np.int32)


@jitable_no_refcount
def _matches_pattern(text: Array, start: int, end: int, pattern: Array) -> bool:
    """Return whether all of `text[start:end]` matches the compiled `pattern`. A space in it also matches a hyphen.

    A mismatch backtracks only to the last `*`, so the time is at most the product of the two lengths.
    """
    text_index, pattern_index, star_index, resume_index = start, 0, -1, 0
    while text_index < end:
        actual, expected = int64(text[text_index]), pattern[pattern_index] if pattern_index < len(pattern) else -1
        is_letter, is_in_class = _A <= actual <= _Z or actual >= _FIRST_NON_ASCII, False
        while expected in (_CLASS_START, _NEGATED_CLASS_START) and pattern[pattern_index] != _CLASS_END:
            is_in_class, pattern_index = is_in_class or pattern[pattern_index] == actual, pattern_index + 1
        if expected == _STAR:
            star_index, resume_index, pattern_index = pattern_index, text_index, pattern_index + 1
        elif (
            (expected == _CLASS_START and is_in_class)
            or (expected == _NEGATED_CLASS_START and is_letter and not is_in_class)
            or expected == actual
            or (expected == _QUESTION_MARK and is_letter)
            or (expected == _SPACE and actual == _HYPHEN)
        ):
            text_index, pattern_index = text_index + 1, pattern_index + 1
        elif star_index >= 0:
            resume_index += 1
            text_index, pattern_index = resume_index, star_index + 1
        else:
            return False
    while pattern_index < len(pattern) and pattern[pattern_index] == _STAR:
        pattern_index += 1
    return pattern_index == len(pattern)


@kernel
def _find_matches(spellings: RaggedArray, form_ids: Array, pattern: Array, limit: int) -> Array:
    """Return the first `limit` of `form_ids` whose spellings match the compiled `pattern`, which is not empty."""
    matches, count = np.empty(limit, np.int32), 0
    starts, text = spellings
    starts_with_literal = pattern[0] > 0 and pattern[0] != _STAR and pattern[0] != _QUESTION_MARK
    for form_id in form_ids:
        if count == limit:
            break
        if (not starts_with_literal or text[starts[form_id]] == pattern[0]) and _matches_pattern(
            text, starts[form_id], starts[form_id + 1], pattern
        ):
            matches[count] = form_id
            count += 1
    return matches[:count]


@kernel
def _compute_match_mask(spellings: RaggedArray, form_ids: Array, pattern: Array, length: int) -> Array:
    """Return a mask of the `form_ids` that match the compiled `pattern` and have this `length`, where -1 is any."""
    mask, (starts, text) = np.zeros(len(form_ids), np.bool_), spellings
    for row, form_id in enumerate(form_ids):
        start, end = starts[form_id], starts[form_id + 1]
        mask[row] = (length < 0 or end - start == length) and _matches_pattern(text, start, end, pattern)
    return mask


@kernel
def _find_subanagrams(spellings: RaggedArray, form_ids: Array, letters: Array, min_length: int) -> Array:
    """Return the `form_ids` of at least `min_length` characters that the multiset `letters` can spell.

    A `?` in `letters` is a blank.
    """
    matches, count, (starts, text) = np.empty(len(form_ids), np.int32), 0, spellings
    letter_counts, blank_count = np.zeros(max(letters.max(), _Z) + 1, np.int32), 0
    for available in letters:
        letter_counts[available] += available != _QUESTION_MARK
        blank_count += available == _QUESTION_MARK
    for form_id in form_ids:
        start, end = starts[form_id], starts[form_id + 1]
        if not min_length <= end - start <= len(letters):
            continue
        index, missing_count = start, 0
        while index < end and missing_count <= blank_count:
            letter, index = int64(text[index]), index + 1
            if letter < len(letter_counts):
                letter_counts[letter] -= 1
            if letter >= len(letter_counts) or letter_counts[letter] < 0:
                missing_count += 1 if letter >= _A else blank_count + 1  # a blank cannot stand for a digit
        for used_index in range(start, index):  # restores the counts for the next form
            if text[used_index] < len(letter_counts):
                letter_counts[text[used_index]] += 1
        matches[count] = form_id
        count += missing_count <= blank_count
    return matches[:count]


@kernel
def _compute_prefix_distances(spellings: RaggedArray, form_ids: Array, prefix: Array, max_edits: int) -> Array:
    """Return the minimum edit distance from `prefix` to any prefix of each form, capped at `max_edits` + 1.

    A transposition is one edit. For speed, a form gets the cap unless it has the same first or second letter as
    `prefix`, or starts with the second letter of `prefix`.
    """
    starts, text = spellings
    prefix_length, distances = len(prefix), np.full(len(form_ids), max_edits + 1, np.int8)
    table = np.empty((prefix_length + max_edits + 1, prefix_length + 1), np.int64)
    for j in range(prefix_length + 1):
        table[0, j] = j
    for row in range(len(form_ids)):
        start, length = starts[form_ids[row]], starts[form_ids[row] + 1] - starts[form_ids[row]]
        if length < prefix_length - max_edits or (
            text[start] != prefix[0] and text[start + 1] != prefix[1] and text[start] != prefix[1]
        ):
            continue
        for i in range(1, min(length, prefix_length + max_edits) + 1):
            letter = text[start + i - 1]
            min_cost = table[i, 0] = i
            for j in range(1, prefix_length + 1):
                cost = min(table[i - 1, j - 1] + (letter != prefix[j - 1]), min(table[i - 1, j], table[i, j - 1]) + 1)
                if i > 1 and j > 1 and letter == prefix[j - 2] and text[start + i - 2] == prefix[j - 1]:
                    cost = min(cost, table[i - 2, j - 2] + 1)
                table[i, j], min_cost = cost, min(min_cost, cost)
            distances[row] = min(distances[row], table[i, prefix_length])
            if min_cost > max_edits:
                break
    return distances
