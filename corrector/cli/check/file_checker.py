"""Check one file, and fix it or make a patch for it if that is requested."""

import io
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from typing import IO, NamedTuple

from corrector import Corrector, InputError, Issue, apply_issues
from corrector.base.io.text_files import get_display_name, open_text
from corrector.checker.markup.formats import infer_format
from corrector.cli.check import office
from corrector.cli.check.discovery import InputFile
from corrector.cli.check.fix_policy import get_refusal_reason
from corrector.cli.check.report import print_json_report, print_text_report
from corrector.cli.check.sections import (
    CheckedSection,
    Finding,
    check_sections,
    iter_findings,
    number_by_paragraph,
    split_sections,
)
from corrector.cli.check.settings import Settings
from corrector.cli.check.source_file import SourceFile, describe_unchanged_file


class FileCheckOptions(NamedTuple):
    """The options of `check` that are the same for every file."""

    format: str | None
    all_features: bool
    fix: bool
    diff: bool
    json_output: bool
    include_file_name: bool  # whether each JSON object names its file


class FileTask(NamedTuple):
    """A file to check, with the settings of its project."""

    file: InputFile
    settings: Settings


class FileResult(NamedTuple):
    """The outcome of checking one file, and the output that the caller has yet to print."""

    fails_strict: bool = False  # whether `--strict` applies and something was found
    error_message: str = ""  # why the file could not be read or fixed
    notes: tuple[str, ...] = ()  # for standard error
    buffered_output: str = ""  # for standard output
    patch: bytes = b""


def check_file(options: FileCheckOptions, corrector: Corrector, task: FileTask) -> FileResult:
    """Check the file of `task`, and print its findings. An `InputError` becomes the result's `error_message`."""
    checker = _FileChecker(options, corrector, task)
    try:
        return checker.process_file()._replace(notes=tuple(dict.fromkeys(checker.notes)))
    except InputError as error:
        return FileResult(error_message=str(error))


def check_file_buffered(options: FileCheckOptions, corrector: Corrector, task: FileTask) -> FileResult:
    """Run `check_file`, and return what it prints in the result, because a worker would print out of order."""
    with redirect_stdout(io.StringIO()) as output:
        result = check_file(options, corrector, task)
    return result._replace(buffered_output=output.getvalue())


class _FileChecker:
    """Checks one file, and collects the `notes` about it."""

    def __init__(self, options: FileCheckOptions, corrector: Corrector, task: FileTask) -> None:
        self._options = options
        self._corrector = corrector
        self._file = task.file
        self._name = task.file.name
        self._settings = task.settings
        self._is_office_file = office.is_office_file(self._name)
        self._format = "text" if self._is_office_file else options.format or infer_format(self._name) or "text"
        self.notes: list[str] = []

    def process_file(self) -> FileResult:
        """Report, fix or diff the file, as the options request. Raise `InputError` if it cannot be read."""
        if self._is_office_file:
            return self._process_office_file()
        if self._options.fix or self._options.diff:
            return self._fix_file(SourceFile(self._name, self._file.real_path))
        with open_text(self._name) as stream:
            return self._print_report(self._check_stream(stream))

    def _process_office_file(self) -> FileResult:
        """Report a Word or OpenDocument file by paragraph number. It is never fixed."""
        text = "\n\n".join(office.read_paragraphs(self._name))
        sections = list(number_by_paragraph(self._check_text(text)))
        if (self._options.fix or self._options.diff) and _select_sure_findings(sections):
            self.notes.append(describe_unchanged_file(self._name, "only text files can be fixed"))
        return self._report_unchanged_file(sections)

    def _fix_file(self, source: SourceFile) -> FileResult:
        """Write the sure fixes to `source` and report the remaining issues, or with `--diff` return their patch."""
        sections = list(self._check_text(source.text))
        sure_findings = _select_sure_findings(sections)
        if not sure_findings:
            return self._report_unchanged_file(sections)
        if reason := self._get_refusal_reason(source.text):
            self.notes.append(describe_unchanged_file(self._name, reason))
            return self._report_unchanged_file(sections)
        if self._options.diff and not source.can_be_patched:
            self._add_fix_notes(sure_findings, "no patch can hold its encoding, but --fix would change")
            return FileResult(self._settings.strict)
        fixed_text = apply_issues(source.text, (finding.issue for finding in sure_findings))
        if self._options.diff:
            return FileResult(self._settings.strict, patch=source.build_patch(fixed_text))
        try:
            source.write_text(fixed_text)
        except InputError as error:
            return self._print_report(sections)._replace(error_message=str(error))
        self._add_fix_notes(sure_findings, "fixed")
        return self._print_report(self._check_text(fixed_text))

    def _get_refusal_reason(self, text: str) -> str | None:
        """Return why this file, whose content is `text`, must not be fixed, or None if it may be."""
        path = None if self._name == "-" else self._file.real_path
        if path and not self._file.is_in_scope:
            return f"it resolves through a symbolic link to {path}, which is not among the files that were named"
        return get_refusal_reason(path, text, self._format, self._options.format is not None)

    def _add_fix_notes(self, findings: Iterable[Finding], label: str) -> None:
        """Add the note `name:line:column: label text -> correction` for each of `findings`."""
        for line, column, issue in findings:
            change = " ".join(f"{issue.text} -> {issue.suggestions[0].word}".split())
            self.notes.append(f"{self._name}:{line}:{column}: {label} {change}")

    def _check_text(self, text: str) -> Iterator[CheckedSection]:
        return self._check_stream(io.StringIO(text, newline=""))

    def _check_stream(self, stream: IO[str]) -> Iterator[CheckedSection]:
        return check_sections(self._find_issues, split_sections(stream, self._format), self._name)

    def _find_issues(self, section: str) -> list[Issue]:
        """Return the issues to report in `section`. Text in another language is not an error, and gets only a note."""
        settings = self._settings
        issues = self._corrector.check(
            section,
            format=self._format,
            all_features=self._options.all_features,
            unknown=True,
            words=settings.words,
            thorough=settings.thorough,
            dialect=settings.dialect,
        )
        if any(issue.kind == "foreign" for issue in issues):
            self.notes.append(f"{get_display_name(self._name)} is not in English, so it was not checked.")
            return []
        return [issue for issue in issues if issue.suggestions or settings.unknown]

    def _report_unchanged_file(self, sections: Iterable[CheckedSection]) -> FileResult:
        """Print the findings of a file that gets no fix, except with `--diff`, whose output is only the patch."""
        return FileResult() if self._options.diff else self._print_report(sections)

    def _print_report(self, sections: Iterable[CheckedSection]) -> FileResult:
        """Print the findings of `sections` as text or JSON, and return whether they fail `--strict`."""
        if self._options.json_output:
            finding_count = print_json_report(sections, self._name if self._options.include_file_name else None)
        else:
            finding_count = print_text_report(sections, self._name)
        return FileResult(self._settings.strict and finding_count > 0)


def _select_sure_findings(sections: Iterable[CheckedSection]) -> list[Finding]:
    return [finding for finding in iter_findings(sections) if finding.issue.sure]
