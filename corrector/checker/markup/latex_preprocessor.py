"""Remove the LaTeX that the parser would misinterpret: verbatim text, macro definitions and unmatched `$` signs.

Any of these can contain a `%`, a `$` or an unclosed `\\begin`, which would hide the rest of the document.
"""

import re
import unicodedata
from collections.abc import Iterator

from corrector.checker.markup.mapped_text import (
    PARAGRAPH_BREAK,
    PLACEHOLDER,
    PRAGMA_MARKER,
    MappedText,
    SpanReplacement,
    contains_pragma,
    normalize_line_endings,
)

DISPLAY_MATH_ENVIRONMENTS = "equation|align|eqnarray|gather|multline|displaymath"  # a regex alternation
_MAX_BRACE_DEPTH = 8  # deeper than any definition that people write

_GROUP_CONTENT = r"(?:[^{}\\]|\\.)*+"
for _ in range(_MAX_BRACE_DEPTH):
    _GROUP_CONTENT = rf"(?:[^{{}}\\]|\\.|\{{{_GROUP_CONTENT}\}})*+"
_GROUP = rf"\{{{_GROUP_CONTENT}\}}"
_NON_PROSE = re.compile(
    "|".join([
        r"(?P<escape>\\[\\%$])",
        r"(?P<comment>%[^\n]*)",
        r"\\begin\{(?P<block>\w*[vV]erbatim\*?|lstlisting|minted|comment|alltt|filecontents\*?)\}"
        r".*?(?:\\end\{(?P=block)\}|\Z)",
        r"\\(?:verb\*?|lstinline|mintinline\{\w+\})(?P<delimiter>[^\w\s{\[])[^\n]*?(?P=delimiter)",
        rf"\\(?:url|lstinline(?:\[[^\]]*\])?|mintinline\{{\w+\}}){_GROUP}",
        rf"\{{\\tt(?:family)?\b{_GROUP_CONTENT}\}}",
        r"(?<=\\href\{)[^{}]+",
        r"\\let\s*\\[A-Za-z@]+\s*=?\s*\\[A-Za-z@]+",
        r"\\iffalse\b.*?(?:\\(?:fi|else)\b|\Z)",
        r"[<>]\{\$\}",  # in a table's column specification
        r"\\(?:(?:new|renew|provide)(?:command|environment|columntype)|(?:New|Renew)Document\w+|[gex]?def)\*?"
        rf"(?:\s*\\[A-Za-z@]+[#\d]*)?(?:\s*(?:{_GROUP}|\[[^\]]*\]))+",
    ]),
    re.DOTALL,
)  # fmt: skip
# The definition of a macro that only begins or ends an environment, such as `\be` for `\begin{equation}`.
_ALIAS_DEFINITION = re.compile(r"\\(?:newcommand|def)\{?(\\[A-Za-z]+)\}?\{(\\(?:begin|end)\{[a-z*]+\})\}")
_COMMAND = re.compile(r"\\[A-Za-z]+")
_ESCAPE_OR_DOLLAR = re.compile(r"\\.|\$")
_BEGIN_DISPLAY_MATH = re.compile(rf"\\begin\{{((?:{DISPLAY_MATH_ENVIRONMENTS})\*?)\}}")
_PARAGRAPH = re.compile(r".+?(?:\n\s*\n|\Z)", re.DOTALL)
_COMBINING_ACCENTS = {
    "'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303", "=": "\u0304", ".": "\u0307",
    "c": "\u0327", "v": "\u030c", "u": "\u0306", "H": "\u030b", "r": "\u030a",
}  # fmt: skip
_SPECIAL_LETTERS = {"ss": "ß", "o": "ø", "O": "Ø", "l": "ł", "L": "Ł", "ae": "æ", "oe": "œ", "aa": "å", "AA": "Å"}
_LETTER_COMMAND = re.compile(
    r"""\\\\|\\(['`"^~=.]|[cvuHr](?=[{ ])) ?(?:\{\\?([A-Za-z])\}|\\?([A-Za-z]))"""
    rf"|\\({'|'.join(_SPECIAL_LETTERS)})(?![A-Za-z])(?:\{{\}}| )?"
)


def preprocess_latex(source: MappedText) -> MappedText:
    """Return `source` ready for parsing.

    Verbatim text, definitions and unclosed math are replaced, accent commands are decoded, and aliases of `\\begin` and
    `\\end` are expanded.
    """
    source = normalize_line_endings(source)
    aliases = dict(_ALIAS_DEFINITION.findall(source.text))
    source = source.replace_matches(_NON_PROSE, _replace_non_prose).replace_matches(_LETTER_COMMAND, _decode_letter)
    if aliases:
        alias_uses = (match for match in _COMMAND.finditer(source.text) if match[0] in aliases)
        source = source.apply_edits((*match.span(), aliases[match[0]]) for match in alias_uses)
    source = source.apply_edits(_iter_unclosed_math_edits(source.text))
    return source.apply_edits(_iter_unmatched_dollar_edits(source.text))


def _replace_non_prose(match: re.Match[str]) -> str:
    """Return the replacement for a match of `_NON_PROSE`. An escaped character is unchanged."""
    if match["escape"]:
        return match["escape"]
    if match["comment"]:
        return PRAGMA_MARKER if contains_pragma(match["comment"]) else "%"
    return PARAGRAPH_BREAK if match["block"] else PLACEHOLDER


def _iter_unclosed_math_edits(text: str) -> Iterator[SpanReplacement]:
    """Yield an edit that removes each display math environment with no `\\end`, up to the end of its paragraph.

    The macro that closes it may be defined in another file, but math cannot continue past a paragraph.
    """
    for paragraph in _PARAGRAPH.finditer(text) if "\\begin{" in text else ():
        for begin in _BEGIN_DISPLAY_MATH.finditer(text, *paragraph.span()):
            if text.find(f"\\end{{{begin[1]}}}", begin.end()) < 0:
                yield begin.start(), paragraph.end(), PARAGRAPH_BREAK


def _iter_unmatched_dollar_edits(text: str) -> Iterator[SpanReplacement]:
    """Yield an edit that replaces one `$` by a placeholder in each paragraph that has an odd number of them.

    Math cannot continue past a paragraph. The unmatched sign is taken to be the first opening one that precedes a
    digit, as in a price, or else the last.
    """
    for paragraph in _PARAGRAPH.finditer(text):
        offsets = [match.start() for match in _ESCAPE_OR_DOLLAR.finditer(text, *paragraph.span()) if match[0] == "$"]
        if len(offsets) % 2:
            price_offsets = (offset for offset in offsets[::2] if text[offset + 1 : offset + 2].isdigit())
            unmatched_offset = next(price_offsets, offsets[-1])
            yield unmatched_offset, unmatched_offset + 1, PLACEHOLDER


def _decode_letter(match: re.Match[str]) -> str:
    """Return the letter that a match of `_LETTER_COMMAND` produces. The line break command is returned unchanged."""
    accent, braced_letter, unbraced_letter, letter_name = match.groups()
    if accent:
        return unicodedata.normalize("NFC", (braced_letter or unbraced_letter) + _COMBINING_ACCENTS[accent])
    return _SPECIAL_LETTERS.get(letter_name, match.group())
