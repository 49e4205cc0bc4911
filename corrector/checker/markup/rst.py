"""Extract the prose of a reStructuredText document, which may use Sphinx's extensions.

Docutils reports no offsets within a paragraph, and rejects unknown directives. So this module parses the blocks by
their indentation, and `rst_inline` handles the markup inside them.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from corrector.base.errors import InputError
from corrector.checker.markup import directives
from corrector.checker.markup.mapped_text import (
    PARAGRAPH_BREAK,
    EditConstraint,
    MappedText,
    concatenate_texts,
    make_unmapped_text,
    normalize_line_endings,
    replace_comment,
)
from corrector.checker.markup.rst_inline import strip_inline_markup

_LINE = re.compile(r"^([ \t]*)(.*)", re.MULTILINE)
_DIRECTIVE = re.compile(r"\.\. +(?:\|[^|]+\| +)?([\w:+.-]+?) ?::(?: +|$)")
_FOOTNOTE = re.compile(r"\.\. +\[[^\] ]+\](?: +|$)")
_COMMENT_OR_TARGET = re.compile(r"(?:\.\.|__)(?: |$)")
_LIST_ITEM = re.compile(r"(?:[-*+•‣⁃]|\(?(?:\d{1,3}|#|[a-zA-Z]|[ivx]{1,5})[.)])(?: +|$)")
_FIELD = re.compile(r":((?:[^:`\\]|\\.)+):(?: +|$)")
_NON_PROSE_FIELD_NAME = re.compile(r"(?:r?type|vartype|meta|keywords|authors?|contact|version|tocdepth)\b", re.I)
_OPTION_LIST_ITEM = re.compile(r"(?:(?:--?|/)\w[\w-]*(?:[ =][\w<][^\s,]*)?(?:, )?)+(?:  +|$)")
_ADORNMENT = re.compile(r"([!-/:-@\[-`{-~])\1+")  # a title's underline or overline, or a transition
_GRID_TABLE_BORDER = re.compile(r"\+[-=+]+\+")
_GRID_TABLE_CELL = re.compile(r"(?<=\|)[^|]+(?=\|)")
_SIMPLE_TABLE_BORDER = re.compile(r"=+(?: +=+)+")
_SIMPLE_TABLE_CELL = re.compile(r"\S+(?: \S+)*")


class RstLine(NamedTuple):
    """One line of the document, split into its indentation and its text."""

    indent: int  # in columns, with tabs expanded
    text: str  # without leading or trailing whitespace, so it is empty for a blank line
    start: int  # the offset of `text` in the document

    def strip_marker(self, marker: re.Match[str]) -> RstLine:
        """Return the rest of the line after `marker`, a match at the start of `text`, which counts as indentation."""
        return RstLine(self.indent + marker.end(), self.text[marker.end() :], self.start + marker.end())


type RstLines = Sequence[RstLine]
type ParsedBlock = tuple[int, Iterable[MappedText]]  # the index of the line after a block, and the block's paragraphs


def read_rst(source: MappedText) -> MappedText:
    """Return the prose of the reStructuredText `source`. Raises `InputError` if its blocks nest too deeply."""
    source = normalize_line_endings(source)
    lines = [
        RstLine(len(match[1].expandtabs()), match[2].rstrip(), match.start(2)) for match in _LINE.finditer(source.text)
    ]
    try:
        paragraphs = _BlockParser(source).iter_paragraphs(lines)
        return concatenate_texts(
            part for paragraph in paragraphs for part in (paragraph, make_unmapped_text(PARAGRAPH_BREAK))
        )
    except RecursionError as error:
        raise InputError("This cannot be read as reStructuredText: its blocks nest too deep.") from error


def _find_indented_end(lines: RstLines, index: int, indent: int) -> int:
    """Return the first index from `index` on of a non-blank line indented by at most `indent`, or `len(lines)`."""
    while index < len(lines) and (not lines[index].text or lines[index].indent > indent):
        index += 1
    return index


def _find_paragraph_end(lines: RstLines, index: int, allow_deeper: bool = False) -> int:
    """Return the index after the run of non-blank lines that starts at `index` and has the indentation of that line.

    With `allow_deeper`, lines that are indented further also continue the run.
    """
    indent = lines[index].indent
    while index < len(lines) and lines[index].text:
        if lines[index].indent < indent or (lines[index].indent > indent and not allow_deeper):
            break
        index += 1
    return index


def _find_simple_table_end(lines: RstLines, start: int) -> int:
    """Return the index after the simple table whose top border is at `start`, or `start + 1` if it is not closed.

    The bottom border is the first one that is followed by a blank line or by the end of `lines`.
    """
    for index in range(start + 1, len(lines)):
        if _SIMPLE_TABLE_BORDER.fullmatch(lines[index].text) and not (index + 1 < len(lines) and lines[index + 1].text):
            return index + 1
    return start + 1


def _find_literal_block_end(lines: RstLines, start: int, indent: int) -> int:
    """Return the index after the literal block at `start`, which follows a paragraph indented by `indent`.

    A literal block is either indented further or quoted, which means that each line starts with the same punctuation.
    """
    end = _find_indented_end(lines, start, indent)
    if any(line.text for line in lines[start:end]) or end == len(lines) or lines[end].text[0] not in ">$#%":
        return end
    return _find_paragraph_end(lines, end)


def _align_first_line(first_line: RstLine, body: RstLines) -> RstLines:
    """Return `first_line`, the text after a marker, and then `body`, dedenting `first_line` if `body` starts left."""
    body_indent = min((line.indent for line in body if line.text), default=first_line.indent)
    return [first_line._replace(indent=min(body_indent, first_line.indent)), *body]


class _BlockParser:
    """Parse the block structure of one document by recursive descent, and yield its paragraphs of prose."""

    def __init__(self, source: MappedText) -> None:
        self._source = source
        self._lowercase_source = source.text.lower()

    def iter_paragraphs(self, lines: RstLines) -> Iterator[MappedText]:
        """Yield the prose of each paragraph, title and table cell in `lines`, including those in nested blocks."""
        index = 0
        while index < len(lines):
            end, paragraphs = self._parse_block(lines, index) if lines[index].text else (index + 1, ())
            yield from paragraphs
            index = end

    def _parse_block(self, lines: RstLines, start: int) -> ParsedBlock:
        """Parse the block of any type that begins at the non-blank line `lines[start]`."""
        line = lines[start]
        next_text = lines[start + 1].text if start + 1 < len(lines) else ""
        if line.text.startswith(">>>"):
            return _find_paragraph_end(lines, start, allow_deeper=True), ()
        if _GRID_TABLE_BORDER.fullmatch(line.text):
            end = _find_paragraph_end(lines, start)
            return end, self._iter_table_cells(lines[start:end], _GRID_TABLE_CELL)
        if _SIMPLE_TABLE_BORDER.fullmatch(line.text):
            end = _find_simple_table_end(lines, start)
            return end, self._iter_table_cells(lines[start:end], _SIMPLE_TABLE_CELL)
        if _ADORNMENT.fullmatch(line.text) and line.text not in ("..", "::", "__"):
            return start + 1, ()
        if _ADORNMENT.fullmatch(next_text) and len(next_text) >= min(len(line.text), 4):  # a section title
            is_referenced = any(f"{line.text.lower()}{suffix}" in self._lowercase_source for suffix in ("_", "`_"))
            constraint = EditConstraint.REFERENCE_TARGET if is_referenced else EditConstraint.FIXED_WIDTH
            return start + 2, [self._extract_inline_prose([line]).add_constraint(constraint)]
        return self._parse_marked_block(lines, start) or self._parse_paragraph(lines, start)

    def _parse_marked_block(self, lines: RstLines, start: int) -> ParsedBlock | None:
        """Parse a directive, field, footnote, list item or comment, together with the lines indented under it.

        Returns None if `lines[start]` does not begin with the marker of one of these.
        """
        line = lines[start]
        end = _find_indented_end(lines, start + 1, line.indent)
        body = lines[start + 1 : end]
        if directive := _DIRECTIVE.match(line.text):
            return end, self._iter_directive_prose(directive[1], line.strip_marker(directive), body)
        if (field := _FIELD.match(line.text)) and _NON_PROSE_FIELD_NAME.match(field[1]):
            return end, ()
        marker = field or _FOOTNOTE.match(line.text) or _LIST_ITEM.match(line.text)
        if marker := marker or _OPTION_LIST_ITEM.match(line.text):
            return end, self.iter_paragraphs(_align_first_line(line.strip_marker(marker), body))
        if line.text == ".." and not (body and body[0].text):  # an empty comment does not include the block under it
            return start + 1, ()
        if _COMMENT_OR_TARGET.match(line.text):
            comment_lines = [line, *(body_line for body_line in body if body_line.text)]
            return end, [replace_comment(self._slice_source(comment_lines))]
        return None

    def _parse_paragraph(self, lines: RstLines, start: int) -> ParsedBlock:
        """Parse a paragraph or a definition list term. If it ends with `::`, skip the literal block that follows."""
        end = _find_paragraph_end(lines, start)
        prose = self._extract_inline_prose(lines[start:end])
        indent = lines[start].indent
        if lines[end - 1].text.endswith("::"):
            return _find_literal_block_end(lines, end, indent), [prose]
        is_term = end == start + 1 < len(lines) and lines[end].indent > indent and lines[end].text
        return end, [prose.add_constraint(EditConstraint.REFERENCE_TARGET) if is_term else prose]

    def _iter_directive_prose(self, name: str, argument: RstLine, body: RstLines) -> Iterator[MappedText]:
        """Yield the prose in the options, the argument and the content of the directive `name`.

        `argument` is the rest of the directive's first line, and `body` is every line that is indented under it.
        """
        header = list(takewhile(lambda line: line.text, body))
        options_start = next((index for index, line in enumerate(header) if _FIELD.match(line.text)), len(header))
        for line in header[options_start:]:
            if (option := _FIELD.match(line.text)) and option[1] in directives.PROSE_OPTIONS:
                yield self._extract_inline_prose([line.strip_marker(option)])
        has_prose_argument = directives.has_prose_argument(name)
        has_prose_header = has_prose_argument or name.startswith(("version", "deprecated"))
        prose_lines = [*(header[:options_start] if has_prose_header else ()), *body[len(header) :]]
        if has_prose_argument:
            yield from self.iter_paragraphs(_align_first_line(argument, prose_lines))
        elif directives.has_prose_body(name):
            yield from self.iter_paragraphs(prose_lines)

    def _iter_table_cells(self, rows: RstLines, cell_pattern: re.Pattern[str]) -> Iterator[MappedText]:
        """Yield each line of each table cell as a separate fixed-width paragraph.

        Inline code can continue on the next line, so a line with unbalanced backticks is skipped.
        """
        for row in rows:
            for cell in cell_pattern.finditer(row.text):
                if cell[0].count("`") % 2 == 0 and cell[0].count("``") % 2 == 0:
                    prose = self._extract_inline_prose([RstLine(0, cell[0], row.start + cell.start())])
                    yield prose.add_constraint(EditConstraint.FIXED_WIDTH)

    def _extract_inline_prose(self, lines: RstLines) -> MappedText:
        """Return the source of `lines` without its inline markup."""
        return strip_inline_markup(self._slice_source(lines))

    def _slice_source(self, lines: RstLines) -> MappedText:
        """Return the source from the start of the first of `lines` to the end of the last."""
        return self._source[lines[0].start : lines[-1].start + len(lines[-1].text)]
