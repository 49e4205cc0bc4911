"""Read the rows of a user's table, for the columns that a command takes.

The layout is inferred from the first lines: the separator, any titles and header, and any columns of counts.
A line that could be data is never skipped without a message.
"""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, takewhile
from typing import NamedTuple

from corrector.base.errors import InputError
from corrector.base.io.delimited import birkbeck, counts
from corrector.base.io.delimited.headers import is_title, parse_header
from corrector.base.io.delimited.records import Record, detect_separator, is_blank, is_comment, is_quoted, parse_record
from corrector.base.io.text_files import get_display_name, open_text

_SAMPLE_LINES = 50
_MAX_TITLE_LINES = 3
_HASHTAG = re.compile(r"#+[^\s#,;]*\w")

type Report = Callable[[str], None]


class Row(NamedTuple):
    """A data row: its 1-based line number, and one field for each requested column."""

    line: int
    fields: list[str]


def format_location(name: str, line: int) -> str:
    """Format the location `file:line` for a message about the file `name`."""
    return f"{get_display_name(name)}:{line}"


def log_notice(message: str) -> None:
    """Log `message` as a warning. Unlike an invalid line, it does not fail the command."""
    logging.getLogger(__name__).warning(message)


def read_rows(name: str, columns: tuple[str, ...], report: Report) -> Iterator[Row]:
    """Yield the data rows of the file `name`, padded to `columns`. Invalid lines go to `report`, and are skipped."""
    with open_text(name) as file:
        yield from Table(name, columns, log_notice).parse(file).iterate_rows(report)


def build_ambiguity_error(name: str, record: Record, first: str, second: str, remedy: str) -> InputError:
    """Return the error that rejects the file `name`, because `record` may mean either `first` or `second`."""
    location = format_location(name, record.line)
    return InputError(f"{location}: ambiguous: {record.text.strip()!r} may be {first}, or {second}. {remedy}")


@dataclass
class Table:
    """The inferred layout of the file `name`, read for `columns`. Notices of skipped lines go to `notify`."""

    name: str
    columns: tuple[str, ...]
    notify: Report
    header: Record | None = None
    roles: list[str] = field(default_factory=list)  # the role of each header field
    count_indexes: set[int] = field(default_factory=set)
    is_birkbeck: bool = False
    sample: list[Record] = field(default_factory=list)  # the first data records, from which the layout is inferred
    _remaining: Iterable[Record] = ()

    def parse(self, texts: Iterable[str], sample_size: int | None = _SAMPLE_LINES) -> Table:
        """Infer the layout from the first `sample_size` of the lines `texts`, or from all for None. Return `self`.

        Raise `InputError` if the layout is ambiguous.
        """
        lines = self._iterate_content(texts)
        first_lines = list(islice(lines, sample_size))
        separator = detect_separator(text for _, text in first_lines)
        allow_arrow = "right" in self.columns
        self.sample = [parse_record(*line, separator, allow_arrow) for line in first_lines]
        self._remaining = (parse_record(*line, separator, allow_arrow) for line in lines)
        while len(self.sample) > 1 and all(len(record.fields) > 1 and not record.fields[0] for record in self.sample):
            self._map_records(_drop_empty_first_field)  # a table that starts in a later column
        if self._accepts_single_field:
            self._read_header()
        if not self.header and self._detect_birkbeck():
            self.sample = list(birkbeck.parse_birkbeck(chain(self.sample, self._remaining), self._skip_title))
            self.is_birkbeck = True
            return self
        if not self._accepts_single_field:
            self._read_header()
        if not self.header:
            self._read_spaced_counts()
            self._skip_titles()
        elif allow_arrow and self._accepts_single_field and "right" not in self.roles:  # `a->b` is then a word
            self._map_records(
                lambda record: (
                    parse_record(record.line, record.text, separator, False) if "->" in record.text else record
                )
            )
        if "right" not in self.roles and counts.ends_with_total(self.sample):
            self.notify(f"{format_location(self.name, self.sample.pop().line)}: taken for a total, and skipped.")
        if len(self.roles) < 2:
            self.count_indexes = counts.find_count_columns(self.sample, self._allows_lengths)
        return self

    def iterate_rows(self, report: Report) -> Iterator[Row]:
        """Yield each data row, padded to `columns`. An invalid line goes to `report` with its number."""
        for record in chain(self.sample, self._remaining):
            if self.header and len(self.roles) > 1 and record.text == self.header.text:
                self.notify(f"{format_location(self.name, record.line)}: taken for a repeated header, and skipped.")
            elif error_message := record.error_message or self._check_field_count(record):
                report(f"{format_location(self.name, record.line)}: {error_message}")
            else:
                fields = self.select_fields(record)
                yield Row(record.line, fields + [""] * (len(self.columns) - len(fields)))

    def select_fields(self, record: Record) -> list[str]:
        """Return the fields of `record` in the order of `columns`, without counts and other metadata."""
        if len(self.roles) > 1:
            by_role = dict(zip(self.roles, record.fields, strict=False))
            return [by_role.get(column, "") for column in self.columns]
        return [
            value
            for index, value in enumerate(record.fields)
            if index not in self.count_indexes or not counts.is_count_or_missing(value)
        ]

    @property
    def _accepts_single_field(self) -> bool:
        """Whether a line of one field is data. It is not for a command that needs pairs."""
        return "right" not in self.columns or "before" in self.columns

    @property
    def _allows_lengths(self) -> bool:
        """Whether the second column may give the length of the word, as `large snake + 6` does in a query."""
        return self.columns[1:] == ("related",)

    def _iterate_content(self, texts: Iterable[str]) -> Iterator[tuple[int, str]]:
        """Yield the number and text of each line that is neither blank nor a comment."""
        for line, raw_text in enumerate(texts, 1):
            text = raw_text.strip("\r\n\x1a\ufeff")
            if is_comment(text):
                if _HASHTAG.match(text.strip().lstrip('"')):
                    self._notify_skipped(line, "a comment")
            elif not is_blank(text):
                yield line, text

    def _map_records(self, transform: Callable[[Record], Record]) -> None:
        """Apply `transform` to the sample now, and to the remaining records as they are read."""
        self.sample = list(map(transform, self.sample))
        self._remaining = map(transform, self._remaining)

    def _notify_skipped(self, line: int, kind: str) -> None:
        location = format_location(self.name, line)
        self.notify(f"{location}: taken for {kind}, and skipped. If it is data, put it in double quotes.")

    def _skip_title(self, record: Record) -> None:
        self._notify_skipped(record.line, "a title")

    def _read_header(self) -> None:
        """Set `header` and `roles` if one of the first records is a header, and skip the titles above it."""
        are_all_quoted = all(is_quoted(record.text) for record in self.sample)
        for index, record in enumerate(self.sample[: _MAX_TITLE_LINES + 1]):
            titles = self.sample[:index]
            data_records = self.sample[index + 1 :]
            if roles := parse_header(record.fields, self.columns, counts.find_count_columns(data_records, False)):
                if len(roles) > 1:
                    break
                is_escaped = is_quoted(record.text) and not are_all_quoted
                if data_records and not is_escaped and all(map(_is_unquoted_title, titles)):
                    break
            if len(record.fields) > 1 and ("\t" in record.text.strip() or not is_title(record.text)):
                return
        else:
            return
        for title in titles:
            self._skip_title(title)
        self.header = record
        self.roles = roles
        self.sample = data_records
        if len(roles) == 1:
            self._notify_skipped(record.line, "a header")
        elif len(set(roles) & set(self.columns)) == 1:
            heading = record.fields[roles.index(self.columns[0])]
            self.notify(
                f"{format_location(self.name, record.line)}: taken for a header. Only the column {heading!r} is read."
            )

    def _detect_birkbeck(self) -> bool:
        """Return whether the sample is in Birkbeck's format. Raise `InputError` if that is ambiguous."""
        target = birkbeck.find_first_target(self.sample) if "right" in self.columns else None
        if not target:
            return False
        if not self._accepts_single_field or birkbeck.has_similar_misspellings(self.sample):
            return True
        if birkbeck.has_empty_target(self.sample):
            return False
        remedy = "Add the header `word` for a list of words, or write each pair as `misspelling,correction`."
        raise build_ambiguity_error(self.name, target, "a word", "the correction of the lines below it", remedy)

    def _read_spaced_counts(self) -> None:
        """Reduce each line such as `word 123` to its word, if the file is a frequency list."""
        if not self._accepts_single_field or not self.sample:
            return
        first = self.sample[0]
        roles = parse_header(first.text.split(), self.columns, ()) or []
        has_header = "metadata" in roles and "unknown" not in roles  # `word count`
        body = self.sample[has_header:]
        pattern = counts.select_spaced_pattern([record.text for record in body])
        matches = {record.line: match for record in body if (match := counts.match_spaced(pattern, record.text))}
        kind = counts.classify_spaced_numbers(list(matches.values()), len(body), self._allows_lengths)
        if has_header and 2 * len(matches) > len(body):
            self._notify_skipped(first.line, "a header")
            self.sample = body
        elif kind is counts.SpacedNumbers.AMBIGUOUS:
            remedy = "Add the header `word count` if the numbers are counts, or `word` if they are not."
            numbered = next(record for record in body if record.line in matches)
            raise build_ambiguity_error(self.name, numbered, "a word and its count", "one phrase", remedy)
        elif kind is counts.SpacedNumbers.PART_OF_PHRASE:
            return

        def drop_count(record: Record) -> Record:
            word_match = counts.match_spaced(pattern, record.text)
            return record._replace(fields=[word_match["word"]]) if word_match else record

        self._map_records(drop_count)

    def _skip_titles(self) -> None:
        """Skip the titles at the top of a file that has no header, unless its other lines look the same."""
        candidates = self.sample[: min(_MAX_TITLE_LINES, len(self.sample) - 1)]
        if self._accepts_single_field:
            titles = list(takewhile(_is_unquoted_title, candidates))
            data_records = self.sample[len(titles) :]
            if 2 * sum(map(_is_unquoted_title, data_records)) >= len(data_records):
                return
        else:
            titles = list(
                takewhile(
                    lambda record: len(record.fields) == 1 and (" " in record.fields[0] or is_title(record.text)),
                    candidates,
                )
            )
        for title in titles:
            self._skip_title(title)
        del self.sample[: len(titles)]

    def _check_field_count(self, record: Record) -> str:
        """Return an error message if `record` has a field that would be lost, or else the empty string."""
        if len(self.roles) > 1:
            extra_fields = record.fields[len(self.roles) :]
            if self.roles[-1] not in self.columns or all(map(counts.is_count_or_missing, extra_fields)):
                return ""
            expected = f"the header has {len(self.roles)}"
        elif len(self.select_fields(record)) <= len(self.columns):
            return ""
        elif len(self.columns) > 1:
            expected = f"at most {len(self.columns)} are expected ({', '.join(self.columns)})"
        else:
            expected = "one is expected"
        return f"{len(record.fields)} fields, but {expected}. Quote a field that holds a comma or a semicolon."


def _drop_empty_first_field(record: Record) -> Record:
    return record if record.fields[0] or len(record.fields) == 1 else record._replace(fields=record.fields[1:])


def _is_unquoted_title(record: Record) -> bool:
    return len(record.fields) == 1 and is_title(record.fields[0]) and not is_quoted(record.text)
