"""Check a file one section at a time, and give each issue its line and column."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import IO, NamedTuple

from corrector import InputError, Issue
from corrector.base.io.text_files import get_display_name
from corrector.checker.markup.mapped_text import contains_pragma
from corrector.checker.tokenizer import MAX_PASSAGE_CHARS, split_passages

# Plain text is checked in sections of about this size. Evidence such as a repeated name counts only within a section.
SECTION_CHARS = 200_000
LINE_END_PATTERN = re.compile(r"\r\n|\r|\n")


class Finding(NamedTuple):
    """An issue with its 1-based line and column. Its offsets are relative to the whole file."""

    line: int
    column: int
    issue: Issue


class CheckedSection(NamedTuple):
    """A section of a file, and its issues."""

    text: str
    issues: list[Issue]  # with offsets relative to `text`
    findings: list[Finding]  # the same issues, located in the file


def split_sections(stream: IO[str], format: str) -> Iterator[str]:
    """Yield the text of `stream` in sections that can be checked independently.

    Markup is one section, because it must be parsed whole. Plain text is split between passages, but never after a
    pragma, which applies to the rest of the file. From a terminal, each paragraph is a section, for a prompt response.
    """
    if format != "text":
        yield stream.read()
        return
    passages = []
    char_count = 0
    has_pragma = False
    for _, passage in split_passages(iter(lambda: stream.readline(MAX_PASSAGE_CHARS), "")):
        passages.append(passage)
        char_count += len(passage)
        has_pragma = has_pragma or contains_pragma(passage)
        if (char_count >= SECTION_CHARS and not has_pragma) or stream.isatty():
            yield "".join(passages)
            passages = []
            char_count = 0
    yield "".join(passages)


def check_sections(
    find_issues: Callable[[str], list[Issue]], sections: Iterable[str], name: str
) -> Iterator[CheckedSection]:
    """Apply `find_issues` to the consecutive `sections` of the file `name`, which is added to any `InputError`."""
    line = 1
    line_offset = 0  # of the start of `line` in the file
    section_offset = 0
    follows_carriage_return = False
    for section in sections:
        try:
            issues = find_issues(section)
        except InputError as error:
            raise InputError(f"{get_display_name(name)}: {error}") from error
        findings = []
        scan_start = int(follows_carriage_return and section.startswith("\n"))  # a CRLF spans the two sections
        line_offset += scan_start
        for issue in [*issues, None]:  # None counts the lines after the last issue
            scan_end = issue.start if issue else len(section)
            for line_end in LINE_END_PATTERN.finditer(section, scan_start, scan_end):
                line += 1
                line_offset = section_offset + line_end.end()
            scan_start = scan_end
            if issue:
                file_issue = replace(issue, start=section_offset + issue.start, end=section_offset + issue.end)
                findings.append(Finding(line, file_issue.start - line_offset + 1, file_issue))
        section_offset += len(section)
        follows_carriage_return = section.endswith("\r")
        yield CheckedSection(section, issues, findings)


def number_by_paragraph(sections: Iterable[CheckedSection]) -> Iterator[CheckedSection]:
    """Replace each line number by a paragraph number, for a text of one-line paragraphs between blank lines."""
    for section in sections:
        findings = [finding._replace(line=(finding.line + 1) // 2) for finding in section.findings]
        yield section._replace(findings=findings)


def iter_findings(sections: Iterable[CheckedSection]) -> Iterator[Finding]:
    """Yield the findings of all `sections`, in order."""
    for section in sections:
        yield from section.findings
