"""Splits a text into passages and tokens, and marks the tokens that are not words, such as numbers, code and URLs."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from corrector.base.text import fold_text

MAX_PASSAGE_CHARS = 8_000  # a passage is one paragraph, or at most this much of a longer one
MAX_WORD_CHARS = 30

_PARAGRAPH_END_PATTERN = re.compile(r"\n[ \t\r]*\n")
# A paragraph that is too long is split after its last sentence that fits, or else after its last space that does.
_FALLBACK_SPLIT_PATTERNS = (re.compile(r".*[.!?]\s", re.DOTALL), re.compile(r".*\s", re.DOTALL))
# Inline code, a tag, or a run of characters between spaces, dashes and ellipses.
_CHUNK_PATTERN = re.compile(r"`[^`\n]{1,200}`|<[a-zA-Z/][^<>\n]{0,200}>|(?:[^\s—–…<]|<(?![a-zA-Z/]))+")
_NON_PROSE_PATTERN = re.compile(r"[\d_/\\@#=<>{}|~^$%&+`\ufffc]|\w[.:()\[]\w|^[(\[\"']*(?:--?|\.|:)[a-z]")
_LETTERS_REGEX = r"[^\W\d_¹²³⁰-⁹](?:[^\W\d_¹²³⁰-⁹]|[\u0300-\u036f\u00ad\u200b-\u200d])*"
_WORD_PATTERN = re.compile(rf"{_LETTERS_REGEX}(?:['’]{_LETTERS_REGEX})*")
# Words with punctuation that also occurs in code: `input/output`, `_stressed_`, `cited[1]`, `name(s)`, `10-year-old`.
_SEGMENT_REGEX = r"(?:[A-Za-z]+(?:['’][a-z]+)?|\d+(?:st|nd|rd|th|s)?)"
_SEGMENT_PATTERN = re.compile(_SEGMENT_REGEX)
_PUNCTUATED_WORDS_PATTERN = re.compile(
    rf"""[("“‘'\[*~_]*(?P<words>{_SEGMENT_REGEX}(?:[/-]{_SEGMENT_REGEX})*)(?:\(e?s\)|/)?"""
    r"""[)"”’'\]*~_.,;:!?]*(?:\[\^?[\d,-]*\d[\],]|\[[a-z]\])*[)"”’.,;:!?]*(?:(?<=[a-z]{4}[.,])\d\d?(?:,\d\d?)*)?"""
)
# A period between words with no space after it: `late.Evryone`, but not `os.path`, `Foo.run()` or `example.com`.
_EXTENSIONS_REGEX = "json|html|yaml|toml|java|info|conf|lock|xlsx|docx|jpeg|wasm|ipynb|proto|local|cmake"
_SHORT_WORDS_REGEX = "i|a|it|in|so|we|he|my|at|on|if|she|the|and|but|you|his|her|our|now"
_MISSING_SPACE_PATTERN = re.compile(
    r"""[("“‘']*(?P<words>[A-Za-z][a-z]+(?:['’][a-z]+)?(?:[.:](?:I|A|[A-Z][a-z]+)"""
    rf"""|(?<=[a-z]{{3}})\.(?:(?!{_EXTENSIONS_REGEX})[a-z]{{4,}}|{_SHORT_WORDS_REGEX}))(?:['’][a-z]+)?)[)"”’'.,;:!?]*"""
)
_CODE_PUNCTUATION_PATTERN = re.compile(r"[/_]|[.,]\d|\w[.:]\w")
# A clitic that is separated from its host word, as in a tokenized corpus: `did n't`.
_CLITIC_PATTERN = re.compile(r"n['’]t|['’](?:s|m|d|ll|re|ve)", re.IGNORECASE)
_OPENING_QUOTE_PATTERN = re.compile(r"(?<!\w)['‘]\w")
# ASCII letters in lowercase, title case or uppercase: not `iPhone`, `café` or `собака`.
_CORRECTABLE_WORD_PATTERN = re.compile(r"(?:[A-Z]?[a-z]*|[A-Z]+)(?:['’](?:[a-z]*|[A-Z]+))?")
_SENTENCE_END_PATTERN = re.compile(r"[.!?]")
# A period that does not end the sentence: `approx. ten`.
_ABBREVIATION_PERIOD_PATTERN = re.compile(r"\.(?:[,;)]| [a-z\d])")
# A hyphenated word whose second part is elsewhere: `distri-`, followed by a page header.
_LINE_END_HYPHEN_PATTERN = re.compile(r"-\s*\n")
# Words whose first letters may be replaced with an apostrophe: `'em`.
_LEADING_ELISIONS = frozenset(["em", "im", "er", "cos", "cause", "bout", "til", "ere", "ave", "ello"])
_TITLES = frozenset(["mr", "mrs", "ms", "dr", "prof", "st", "mt", "vs"])


class Token(NamedTuple):
    """Describes a word or other token of a passage. Punctuation is not a token, but part of the next `gap_before`."""

    start: int
    end: int
    text: str
    spelling: str  # the folded text; empty for a number, a code or an address
    is_correctable: bool
    starts_sentence: bool
    gap_before: str  # the text between the previous token and this one
    may_be_code: bool = False  # it is joined to punctuation that code uses, such as a slash or an underscore
    may_be_abbreviation: bool = False  # it is short, and has a period that no capital follows


def tokenize(passage: str) -> list[Token]:
    """Return the tokens of `passage` in order, with their character offsets."""
    tokens: list[Token] = []

    def append_token(start: int, end: int, is_word: bool, may_be_code: bool = False) -> None:
        """Append `passage[start:end]` to `tokens`, deriving its properties from the surrounding text."""
        text = passage[start:end]
        gap = passage[tokens[-1].end if tokens else 0 : start]
        follows_sentence_end = bool(tokens and _SENTENCE_END_PATTERN.search(gap)) and tokens[-1].spelling not in _TITLES
        starts_sentence = (
            not tokens
            or follows_sentence_end
            or (text[0].isupper() and any(character in gap for character in '\n\u2028"“:'))
        )
        is_truncated = (
            (passage[end : end + 1] in ("'", "’") and text.endswith("in"))  # nothin'
            or (gap.endswith(("'", "’")) and text.lower() in _LEADING_ELISIONS)
            or bool(_LINE_END_HYPHEN_PATTERN.match(passage, end))
        )
        may_be_abbreviation = len(text) <= 6 and bool(_ABBREVIATION_PERIOD_PATTERN.match(passage, end))
        is_correctable = (
            is_word
            and len(text) <= MAX_WORD_CHARS
            and bool(_CORRECTABLE_WORD_PATTERN.fullmatch(text))
            and not is_truncated
            and text.lower() not in _TITLES
        )
        spelling = fold_text(text) if is_word else ""
        tokens.append(
            Token(start, end, text, spelling, is_correctable, starts_sentence, gap, may_be_code, may_be_abbreviation)
        )

    for chunk in _CHUNK_PATTERN.finditer(passage):
        text = chunk.group()
        start, end = chunk.span()
        is_lowercase_word = text.isalpha() and text.islower() and text.isascii() and len(text) <= MAX_WORD_CHARS
        if is_lowercase_word and tokens and tokens[-1].end == start - 1 and passage[start - 1] == " ":
            # The fast path, for most words.
            tokens.append(Token(start, end, text, text, True, False, " "))
        elif tokens and tokens[-1].end == start - 1 and _CLITIC_PATTERN.fullmatch(text):
            # Merge a clitic into its host word. The `'s` after a long word is dropped, so that the word is checked.
            host = tokens[-1]
            if not (text[1:] in "sS" and len(host.text) > 5):
                merged_text = host.text + text
                tokens[-1] = host._replace(
                    end=end, text=merged_text, spelling=fold_text(merged_text), is_correctable=False
                )
        elif not _NON_PROSE_PATTERN.search(text):
            for word in _WORD_PATTERN.finditer(passage, start, end):
                # The apostrophe of `its'` is part of the token, unless it may close a quotation.
                has_stray_apostrophe = (
                    word.group().lower() == "its"
                    and passage[word.end() : word.end() + 2] in ("' ", "’ ")
                    and not _OPENING_QUOTE_PATTERN.search(passage, 0, end)
                )
                append_token(word.start(), word.end() + has_stray_apostrophe, is_word=True)
        elif match := _PUNCTUATED_WORDS_PATTERN.fullmatch(text) or _MISSING_SPACE_PATTERN.fullmatch(text):
            may_be_code = bool(_CODE_PUNCTUATION_PATTERN.search(text))
            for word in _SEGMENT_PATTERN.finditer(passage, start + match.start("words"), start + match.end("words")):
                append_token(*word.span(), is_word=word.group()[0].isalpha(), may_be_code=may_be_code)
        else:
            append_token(start, start + len(text.rstrip(".!?,;:")), is_word=False)
    return tokens


def split_passages(fragments: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Yield the character offset and the text of each passage in a stream of text.

    The passages do not depend on how the stream is divided into `fragments`.
    """
    buffer = ""
    stream_offset = 0
    for fragment in fragments:
        buffer += fragment
        buffer_offset = 0
        while length := _find_passage_length(buffer[buffer_offset : buffer_offset + MAX_PASSAGE_CHARS]):
            yield stream_offset, buffer[buffer_offset : buffer_offset + length]
            buffer_offset += length
            stream_offset += length
        buffer = buffer[buffer_offset:]
    if buffer:
        yield stream_offset, buffer


def _find_passage_length(text: str) -> int:
    """Return the length of the first passage of `text`, or 0 if that depends on text that has not arrived yet."""
    if paragraph_end := _PARAGRAPH_END_PATTERN.search(text):
        return paragraph_end.end()
    if len(text) < MAX_PASSAGE_CHARS:
        return 0
    return next((match.end() for pattern in _FALLBACK_SPLIT_PATTERNS if (match := pattern.match(text))), len(text))


def copy_case_and_apostrophes(original: str, correction: str, use_curly_apostrophes: bool) -> str:
    """Return `correction` in the case of `original`, with curly apostrophes if requested. A name keeps its capital."""
    if use_curly_apostrophes:
        correction = correction.replace("'", "’")
    if original.isupper() and len(original) > 1 and not original.startswith("I "):
        return correction.upper()
    return correction[0].upper() + correction[1:] if original[0].isupper() else correction
