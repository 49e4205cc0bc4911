"""Extract the prose of a reStructuredText paragraph by removing its inline code, role targets and delimiters."""

import re

from corrector.checker.markup.mapped_text import (
    PLACEHOLDER,
    EditConstraint,
    MappedText,
    concatenate_texts,
    make_unmapped_text,
)

_LEFT_BOUNDARY = r"(?<![\w`*\\])"
_RIGHT_BOUNDARY = r"(?![\w`*])"
_INLINE_MARKUP = re.compile(
    "|".join([
        r"(?P<escape>\\[\s\S])",
        rf"{_LEFT_BOUNDARY}``(?=\S)[\s\S]{{1,2000}}?(?<=\S)``(?!`)",  # an inline literal
        rf"{_LEFT_BOUNDARY}(?::(?P<role>[\w:+.-]{{1,40}}):|(?P<target>_))?"
        r"`(?P<text>[^`]{1,2000})`(?P<link>__?)?(?::[\w:+.-]+:)?",
        rf"{_LEFT_BOUNDARY}(?P<stars>\*\*?)(?P<emphasis>[^\s*](?:[^*]{{0,2000}}?[^\s*\\])?)(?P=stars){_RIGHT_BOUNDARY}",
        rf"{_LEFT_BOUNDARY}\|[^\s|](?:[^|\n]{{0,80}}[^\s|])?\|_{{0,2}}",  # a substitution reference
        r"(?P<footnote>\[[\w#*.-]{1,40}\]_)",
        rf"(?<![\w.+-])[^\W_][\w.+-]{{0,80}}(?<!_)__?{_RIGHT_BOUNDARY}",  # a one-word hyperlink reference
        r"(?P<line_block>^ *\|(?= |$))",
    ]),
    re.MULTILINE,
)  # fmt: skip
_MARKUP_CHARACTER = re.compile(r"[\\`*|]|_(?![^\W_])")  # a fast prefilter for `_INLINE_MARKUP`
_TITLE_AND_TARGET = re.compile(r"(\S[\s\S]*?)\s+<[^<>]+>")  # the tutorial <intro>
_PROSE_ROLES = frozenset(["abbr", "dfn", "emphasis", "guilabel", "strong", "title-reference"])
_CODE_ROLES = frozenset(["code", "command", "file", "kbd", "literal", "math", "menuselection", "raw-html", "samp"])


def strip_inline_markup(source: MappedText) -> MappedText:
    """Return the paragraph `source` without inline markup. A construct that has no prose becomes a placeholder."""
    parts = []
    offset = 0
    for match in _INLINE_MARKUP.finditer(source.text) if _MARKUP_CHARACTER.search(source.text) else ():
        parts += [source[offset : match.start()], _render_markup(source, match)]
        offset = match.end()
    return concatenate_texts([*parts, source[offset:]]) if parts else source


def _render_markup(source: MappedText, match: re.Match[str]) -> MappedText:
    """Return the text that replaces `match`, a match of `_INLINE_MARKUP` in `source`."""
    markup = source[match.start() : match.end()]
    if match["escape"]:
        return markup[1:] if match[0][1].strip() else make_unmapped_text("")
    if match["emphasis"]:
        return source[slice(*match.span("emphasis"))]
    if match["footnote"] or match["line_block"]:
        return markup.replace_text(" * " if match["footnote"] else "\u2028")
    prose = _extract_interpreted_prose(source[slice(*match.span("text"))], match) if match["text"] else None
    return markup.replace_text(PLACEHOLDER) if prose is None else prose


def _extract_interpreted_prose(content: MappedText, match: re.Match[str]) -> MappedText | None:
    """Return the prose in `content`, the text between the single backticks of `match`, or None if it has none.

    Interpreted text that has no role and is not a link or a target is nearly always code.
    """
    role = match["role"]
    if role in _CODE_ROLES or not (role or match["link"] or match["target"]) or content.text.startswith("<"):
        return None
    explicit_title = _TITLE_AND_TARGET.fullmatch(content.text)
    prose = content[: explicit_title.end(1)] if explicit_title else content
    if role in _PROSE_ROLES or match["link"] == "__":
        return prose
    if " " not in prose.text.replace("\n", " ") or (role and not explicit_title):
        return None
    return prose if role else prose.add_constraint(EditConstraint.REFERENCE_TARGET)
