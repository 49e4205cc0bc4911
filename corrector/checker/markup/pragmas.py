"""Interpret the pragmas in a document's comments: `wordmeant: off`, `wordmeant: on` and `wordmeant: ignore WORD...`."""

import re

from corrector.checker.markup.mapped_text import PRAGMA_MARKER, PRAGMA_PREFIX, MappedText, contains_pragma

_PLAIN_TEXT_PRAGMA = re.compile(
    rf"(?:(?<!\S)(?:#|//|%|;|--|/\*|\.\.)|<!--)[ \t]*{PRAGMA_PREFIX}[^\r\n]*?(?:-->|\*/|(?=[\r\n])|\Z)", re.IGNORECASE
)
_PRAGMA = re.compile(rf"{PRAGMA_PREFIX}\s*(off|disable|on|enable|ignore)\b(.*)", re.IGNORECASE | re.DOTALL)
_WORD = re.compile(r"(?<!\\)[^\W_]+(?:['’-][^\W_]+)*")
_MARKER = re.compile(PRAGMA_MARKER)


def mark_plain_text_pragmas(source: MappedText) -> MappedText:
    """Return `source` with each pragma comment replaced by `PRAGMA_MARKER`.

    Plain text has no comment syntax of its own, so that of any common language is accepted.
    """
    if not contains_pragma(source.text):
        return source
    return source.replace_matches(_PLAIN_TEXT_PRAGMA, lambda _: PRAGMA_MARKER)


def apply_pragmas(prose: MappedText, source: str) -> tuple[MappedText, list[str]]:
    """Interpret the comment of `source` that each `PRAGMA_MARKER` in `prose` maps to.

    Returns `prose` without the markers and the disabled regions, and the words to accept throughout the document.
    """
    comment_spans = sorted(prose[match.start() : match.end()].source_span for match in _MARKER.finditer(prose.text))
    prose = prose.replace_matches(_MARKER, lambda _: "")
    accepted_words = []
    disabled_start = None
    for start, end in comment_spans:
        if not (pragma := _PRAGMA.search(source, start, end)):
            continue
        command = pragma[1].lower()
        if command == "ignore":
            accepted_words += _WORD.findall(pragma[2])
        elif command in ("off", "disable"):
            disabled_start = start if disabled_start is None else disabled_start
        elif disabled_start is not None:
            prose = prose.exclude_source_span(disabled_start, end)
            disabled_start = None
    if disabled_start is not None:
        prose = prose.exclude_source_span(disabled_start, len(source))
    return prose, accepted_words
