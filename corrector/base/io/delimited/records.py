"""Parse and format one line of a table: separators, quotes, comments and codespell's arrow."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rapidfuzz.distance import OSA

from corrector.base.text import fold_text

SEPARATORS = "\t;,"
MIN_SIMILARITY = 0.5  # `teh` scores 0.67 against `the`, and `kitty` 0.2 against `cat`

_QUOTED_FIELD = re.compile(r'(?:^|(?<=[\t;,])) *"(?:[^"]|"")*"(?= *(?:[\t;,]|$))')
_SPREADSHEET_PADDING = re.compile(r'^\s*"(?:[^"]|"")*"[\t;,]+$|[\t;,]""$')
_DIRECTIVE = re.compile(r"```+ ?\w*|sep=\W?")
_ARROW = re.compile(r"[^\t;,]*->[^\t]*")


class Record(NamedTuple):
    """A line's number, its text, its fields without trailing empty ones, and its syntax error if it has one."""

    line: int
    text: str
    fields: list[str]
    error_message: str = ""


def is_comment(text: str) -> bool:
    """Return whether `text` starts with `#`. Quotes make it data, unless a spreadsheet padded the row."""
    if text.lstrip().startswith('"') and not _SPREADSHEET_PADDING.search(text):
        return False
    return text.strip().lstrip(SEPARATORS + '" ').startswith("#")


def is_blank(text: str) -> bool:
    """Return whether `text` holds only separators, a Markdown code fence or Excel's `sep=` directive."""
    return not text.strip().strip(SEPARATORS + '" ') or bool(_DIRECTIVE.fullmatch(text.strip().strip(SEPARATORS)))


def is_quoted(text: str) -> bool:
    """Return whether `text` is exactly one quoted field."""
    return bool(_QUOTED_FIELD.fullmatch(text.strip()))


def has_arrow(text: str) -> bool:
    """Return whether `text` is in codespell's format, `wrong->right`."""
    return "->" in text and bool(_ARROW.fullmatch(_QUOTED_FIELD.sub("", text.strip())))


def is_similar(first: str, second: str) -> bool:
    """Return whether one string is close enough to the other, by edit distance, to be its misspelling."""
    return OSA.normalized_similarity(fold_text(first), fold_text(second)) >= MIN_SIMILARITY


def quote_field(field: str) -> str:
    """Return `field` quoted as in CSV."""
    return '"{}"'.format(field.replace('"', '""'))


def detect_separator(texts: Iterable[str]) -> str:
    """Return the separator that most of `texts` have outside quotes. Ties go to the tab, then the semicolon."""
    unquoted = [_QUOTED_FIELD.sub("", text) for text in texts]
    return max(SEPARATORS, key=lambda separator: sum(separator in text for text in unquoted))


def parse_record(line: int, text: str, separator: str, allow_arrow: bool) -> Record:
    """Split `text` at `separator`, or at another separator if it lacks that one, or at `->` if `allow_arrow`."""
    if allow_arrow and has_arrow(text):
        misspelling, _, rest = " ".join(text.split()).partition("->")
        correction, *other_corrections = [field.strip() for field in rest.rstrip(",").split(",")]
        error_message = "it is ambiguous which of several corrections is meant. Keep one." if other_corrections else ""
        return Record(line, text, [misspelling.strip(), correction], error_message)
    unquoted = _QUOTED_FIELD.sub("", text)
    separator = next((candidate for candidate in (separator, *SEPARATORS) if candidate in unquoted), separator)
    try:
        fields = next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        fields = text.split(separator)
    if text.count('"') % 2:
        return Record(line, text, fields, "a quote is not closed. Put each row on one line.")
    fields = [
        re.sub(r"\s", " ", field).strip() if quote_field(field) in text else " ".join(field.split()) for field in fields
    ]
    while len(fields) > 1 and not fields[-1]:
        fields.pop()
    return Record(line, text, fields)


def format_record(fields: Sequence[str]) -> str:
    """Return `fields` as a tab-separated line, quoted only if the unquoted line would be parsed as something else."""
    text = "\t".join(fields)
    is_unambiguous = (
        not (is_blank(text) or is_comment(text) or text.startswith("$"))
        and (len(fields) > 1 or '"' not in text)
        and parse_record(0, text, "\t", allow_arrow=True) == Record(0, text, list(fields))
    )
    return text if is_unambiguous else "\t".join(field and quote_field(field) for field in fields)
