"""Undo the effects of typesetting and string escaping on words, as in text pasted from a PDF or from a program."""

import re
import unicodedata
from collections.abc import Callable

from corrector.checker.markup.mapped_text import MappedText

_LINE_BREAK = r"[ \t]{0,3}(?:\r\n?|\n)[ \t]{0,40}"
# A soft hyphen at a line break, invisible characters, a ligature, or a variant of the hyphen or the apostrophe.
_TYPOGRAPHIC_CHARACTERS = re.compile(
    rf"(?<=[^\W\d_])\u00ad{_LINE_BREAK}(?=[a-z])|[\u00ad\u200b-\u200d\u2060\ufeff]+|[ﬀ-ﬆ]|[‐‑ʼ]"
)
_CHARACTER_REPLACEMENTS = {"‐": "-", "‑": "-", "ʼ": "’"}
# The groups are the first fragment, the hyphen with its whitespace, and the second fragment.
_HYPHENATED_BREAK = re.compile(
    rf"(?<![^\W\d_])([A-Za-z]{{1,30}})(-(?:{_LINE_BREAK}| (?!(?:and|or|to)\b)))(?=([A-Za-z]{{1,30}}))"
)
_HYPHEN_BEFORE_WHITESPACE = re.compile(r"-(?<=[A-Za-z]-)\s")  # a fast prefilter for `_HYPHENATED_BREAK`
_CALL_WITH_STRING_ARGUMENT = re.compile(r'(?<=\w)\("(?=[A-Za-z]+ [A-Za-z])')  # log("Mising file")
_CHUNK_WITH_ESCAPES = re.compile(r"(?<!\S)(?![A-Za-z]:\\)[^\s\\{}]*+(?:\\[nrt][^\s\\{}]*+)+(?!\S)")
_ESCAPES_AND_LETTERS = re.compile(r"((?:\\[nrt])+)([A-Za-z]*)")


def normalize_typesetting(prose: MappedText, is_one_word: Callable[[str, str, bool], bool]) -> MappedText:
    """Return `prose` with typographic characters normalized, and words that are hyphenated across lines rejoined.

    `is_one_word(first, second, is_inline)` decides whether to drop the hyphen: it is true for `govern-` and `ment`, and
    false for `well-` and `known`. `is_inline` means that a space follows the hyphen instead of a line break, in which
    case the hyphen may be a dash.
    """
    if not prose.text.isascii():
        prose = prose.replace_matches(_TYPOGRAPHIC_CHARACTERS, _normalize_characters)
    if not _HYPHEN_BEFORE_WHITESPACE.search(prose.text):
        return prose
    edits = []
    for match in _HYPHENATED_BREAK.finditer(prose.text):
        first, separator, second = match.groups()
        start, end = match.span(2)
        is_inline = separator == "- "
        has_consistent_case = second.islower() or (first + second).isupper()
        if has_consistent_case and is_one_word(first.lower(), second.lower(), is_inline):
            edits.append((start, end, ""))
        elif not is_inline:
            edits.append((start + 1, end, ""))
    return prose.apply_edits(edits)


def replace_escape_sequences(prose: MappedText, is_word: Callable[[str], bool]) -> MappedText:
    """Return `prose` with the words of string literals separated from the program syntax that touches them.

    The escapes `\\n`, `\\r` and `\\t` become line separators, except in a path such as `docs\\theme`, where the letter
    starts a word. The `("` that opens a string argument becomes a space and a quote.
    """
    text = prose.text
    calls = _CALL_WITH_STRING_ARGUMENT.finditer(text) if '("' in text else ()
    edits = [(call.start(), call.end(), ' "') for call in calls]
    for chunk in _CHUNK_WITH_ESCAPES.finditer(text) if "\\" in text else ():
        matches = list(_ESCAPES_AND_LETTERS.finditer(text, *chunk.span()))
        if all(_is_escape_sequence(match, is_word) for match in matches):
            edits += [(*match.span(1), " \u2028") for match in matches]
    return prose.apply_edits(sorted(edits))


def _is_escape_sequence(match: re.Match[str], is_word: Callable[[str], bool]) -> bool:
    """Return whether a match of `_ESCAPES_AND_LETTERS` is an escape, and not a backslash before a word."""
    escapes, letters = match.groups()
    if not letters[:1].islower():
        return True
    previous_character = match.string[match.start() - 1 : match.start()]
    return not is_word(escapes[-1] + letters) and (is_word(letters) or previous_character in tuple('.,:;!?"'))


def _normalize_characters(match: re.Match[str]) -> str:
    """Return the plain equivalent of a match of `_TYPOGRAPHIC_CHARACTERS`, which is empty for invisible ones."""
    text = match.group()
    return unicodedata.normalize("NFKC", text) if "ﬀ" <= text <= "ﬆ" else _CHARACTER_REPLACEMENTS.get(text, "")
