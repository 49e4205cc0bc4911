"""Detect the counts and ranks in a frequency list, whether they are in a column or separated only by a space."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import zip_longest

from corrector.base.io.delimited.records import Record

_DIGITS = r"(?:\d+(?:[.,'’]\d+|[ _]\d{3}(?!\d))*|[.,]\d+)(?:[eE][-+]?\d+)?"
_NUMBER = rf"[-+−<>~≈#×]?{_DIGITS}(?: ?[%‰]|[kKmMB×x+])?"
_COUNT = re.compile(rf"[(\[]?[$€£]?{_NUMBER}(?:/\d+)?[.)\]]?")
_MISSING_VALUE = re.compile(r"[-–—?]*|#?n/?a|nan|null|none|inf|#[a-z/0]+[!?]", re.IGNORECASE)
_WORD_LENGTHS = re.compile(r"\(?\d\d?(?:[,\- ]\d\d?)*\)?")
_LEADING_COUNT = rf"(?P<count>{_NUMBER})[.):]? "
_WORD = r'(?P<word>[^\t;,"]+?)(?: ?[:=|] ?| - | |$)'
_SPACED_PATTERNS = [  # those with more numbers come first
    re.compile(rf"{_LEADING_COUNT}{_WORD}{_NUMBER}(?: {_NUMBER})*"),
    re.compile(rf"{_WORD}(?P<count>{_NUMBER})(?: {_NUMBER})+"),
    re.compile(rf"{_WORD}\(?(?P<count>{_NUMBER})\)?"),
    re.compile(rf"{_LEADING_COUNT}{_WORD}"),
]
_LARGE_NUMBER = re.compile(r"\d{5}|\d[, ]\d{3}|\d[eE%]|\b0[.,]\d")  # too large or precise to be part of a name
_TOTAL_LABEL = re.compile(r"(?:grand )?totals?:?|sum", re.IGNORECASE)
_MAX_DIGITS = 18  # `int` raises ValueError for a very long string
_MIN_CERTAIN_ROWS = 10
_MIN_COUNTED_FRACTION = 0.8


class SpacedNumbers(Enum):
    """The interpretation of the number in lines such as `cisplatin 200` or `Apollo 11`."""

    COUNT = auto()
    PART_OF_PHRASE = auto()
    AMBIGUOUS = auto()


def is_count(field: str) -> bool:
    """Return whether `field` is a number in any notation, such as `1,234`, `0.5`, `1e6` or `12%`."""
    return bool(_COUNT.fullmatch(field))


def is_count_or_missing(field: str) -> bool:
    """Return whether `field` is a number, empty, or a placeholder such as `N/A`."""
    return is_count(field) or bool(_MISSING_VALUE.fullmatch(field))


def find_count_columns(records: Sequence[Record], allow_lengths: bool) -> set[int]:
    """Return the indexes of the columns that hold only numbers.

    With `allow_lengths`, a column of crossword lengths such as `6` or `3,4` is data, and is not returned.
    """
    indexes: set[int] = set()
    multi_field_count = sum(len(record.fields) > 1 for record in records)
    for index in range(max((len(record.fields) for record in records), default=0)):
        values = [record.fields[index] for record in records if index < len(record.fields)]
        is_numeric = all(map(is_count_or_missing, values)) and any(map(is_count, values))
        # A number in a few rows may be a context, unless it continues a count, as in an unquoted `1,234`.
        is_sparse = 2 * len(values) <= multi_field_count and index - 1 not in indexes
        if is_sparse or not is_numeric:
            continue
        if index == 0:  # `2,4-D` is a name, and `1984,200` is a word with its count
            remaining_fields = [record.fields[1:] for record in records]
            if all(remaining_fields) and any(field[:1].isalpha() for fields in remaining_fields for field in fields):
                indexes.add(index)
        elif not (
            allow_lengths and index - len(indexes) == 1 and all(map(_WORD_LENGTHS.fullmatch, filter(None, values)))
        ):
            indexes.add(index)
    return indexes


def ends_with_total(records: Sequence[Record]) -> bool:
    """Return whether the last of `records` is a spreadsheet's `Total` row, with the sum of a column above it."""
    if len(records) < 3 or not any(map(_TOTAL_LABEL.fullmatch, records[-1].fields)):
        return False
    for column in zip_longest(*(record.fields for record in records), fillvalue=""):
        *values, total = (int(re.sub(r"\D", "", field)[:_MAX_DIGITS] or 0) for field in column)
        if 0 < total == sum(values):
            return True
    return False


def select_spaced_pattern(texts: Sequence[str]) -> re.Pattern[str]:
    """Return the pattern, such as `word 123` or `1. word`, that matches the most of the lines `texts`."""
    return max(_SPACED_PATTERNS, key=lambda pattern: sum(bool(match_spaced(pattern, text)) for text in texts))


def match_spaced(pattern: re.Pattern[str], text: str) -> re.Match[str] | None:
    """Return the match of the line `text`, with the groups `word` and `count`. A line with a tab has columns."""
    return None if "\t" in text.strip() else pattern.fullmatch(" ".join(text.split()))


def classify_spaced_numbers(matches: Sequence[re.Match[str]], line_count: int, allow_lengths: bool) -> SpacedNumbers:
    """Decide whether the numbers in `matches`, which come from `line_count` lines, are counts.

    With `allow_lengths`, a small number may be the length of the word described, so only large ones are counts.
    """
    if not matches or 2 * len(matches) < line_count:
        return SpacedNumbers.PART_OF_PHRASE
    numbers = [match["count"] for match in matches]
    if any(map(_LARGE_NUMBER.search, numbers)):
        return SpacedNumbers.COUNT
    if allow_lengths or len(matches) < max(2, _MIN_COUNTED_FRACTION * line_count):
        return SpacedNumbers.PART_OF_PHRASE
    words = [match["word"] for match in matches]
    if len(set(words)) < _MIN_COUNTED_FRACTION * len(words):  # `Apollo 11`, `Apollo 13`
        return SpacedNumbers.PART_OF_PHRASE
    values = [int(re.sub(r"\D", "", number)[:_MAX_DIGITS]) for number in numbers]
    is_ranked = all(re.match(rf"{rank}\b", match.string) for rank, match in enumerate(matches, 1))
    evidence = [len(words) > 2, all(map(str.islower, words)), values == sorted(values, reverse=True)]
    if is_ranked or sum(evidence) > 1 or len(words) >= _MIN_CERTAIN_ROWS:
        return SpacedNumbers.COUNT
    return SpacedNumbers.AMBIGUOUS
