"""The state of a document that is open in an editor, independent of the protocol."""

from bisect import bisect_right
from pathlib import Path

from corrector import Issue
from corrector.checker.markup.formats import infer_format
from corrector.checker.options import CheckOptions
from corrector.checker.pipeline import PassageCache, TextChecker
from corrector.cli.check.sections import LINE_END_PATTERN
from corrector.cli.check.settings import Settings, SettingsResolver

_FORMAT_BY_LANGUAGE_ID = {
    "html": "html",
    **dict.fromkeys(("markdown", "quarto", "rmd"), "markdown"),
    **dict.fromkeys(("latex", "tex", "plaintex"), "latex"),
    **dict.fromkeys(("rst", "restructuredtext"), "rst"),
}


class Buffer:
    """An open document's text, its line index, and its issues, which are updated incrementally."""

    def __init__(self, text_checker: TextChecker, path: Path, language_id: str, text: str) -> None:
        """`language_id` is the editor's name for the format. It takes precedence over the extension of `path`."""
        self._text_checker = text_checker
        self.path = path
        self._passage_cache: PassageCache = {}
        self._format = _FORMAT_BY_LANGUAGE_ID.get(language_id) or infer_format(path.name) or "text"
        self.set_text(text)

    def set_text(self, text: str) -> None:
        """Replace the text, and invalidate the issues."""
        self.text = text
        self._issues: list[Issue] | None = None
        self._line_offsets = [0, *(line_end.end() for line_end in LINE_END_PATTERN.finditer(text))]

    def get_issues(self) -> list[Issue]:
        """Return the issues of the text. Raise `InputError` if its markup or its project's settings are invalid.

        The first call after `set_text` rereads the settings, and rechecks only the passages that the edit affects.
        """
        if self._issues is None:
            self._issues = self._find_issues()
        return self._issues

    def _find_issues(self) -> list[Issue]:
        """Check the text with its project's current settings. An excluded document has no issues."""
        resolver = SettingsResolver(Settings())
        settings = resolver.resolve_settings(self.path)
        if resolver.is_excluded(self.path):
            return []
        options = CheckOptions(self._format, unknown=True, words=settings.words, dialect=settings.dialect)
        issues = self._text_checker.check_text(self.text, options, self._passage_cache)
        return [issue for issue in issues if issue.kind != "unknown" or settings.unknown]

    def locate_offset(self, offset: int) -> tuple[int, str]:
        """Return the 0-based index of the line that contains `offset`, and that line's text before `offset`."""
        line_index = bisect_right(self._line_offsets, offset) - 1
        return line_index, self.text[self._line_offsets[line_index] : offset]

    def get_line(self, line_index: int) -> tuple[int, str]:
        """Return the start offset and the text of a line, without its line ending. Past the last line, it is empty."""
        start, end, *_ = *self._line_offsets[line_index : line_index + 2], len(self.text), len(self.text)
        return start, self.text[start:end].rstrip("\r\n")
