"""The syntax of the search box: `word + related`, and patterns as solvers type them. It uses no dictionary."""

import re
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

from corrector.base.errors import InputError
from corrector.base.text import fold_text
from corrector.languages.english.constraint_patterns import ListConstraint
from corrector.languages.english.question_patterns import LetterConstraints
from corrector.spelling.candidates.pattern_index import tokenize_pattern

_PLUS_SEPARATOR = re.compile(r"(?:^|\s)\+\s*(?=[^\s+])|(?<=[^\W\d]{2}|.[?*_.])\+\s*(?=[^\W\d])|\s\+$")
WORD_BLANK = re.compile(r"(?<!\S)(?:_{2,}|-{3,}|\.{3,}|…)(?!\S)")  # for a whole word: `Mona ___`
CLOSING_PUNCTUATION = re.compile(r"(?:[^?]\?|\w{3}(?:\.\.\.|…))[^\w.?]*$")
_QUOTES = ' \t\r\n"“”‘’«»'
_SPACED_PATTERN = re.compile(r"[\w?.*-](?: +[\w?.*-])+")  # p _ z z _ e
_CHARACTER_CLASS = re.compile(r"\[([!^]?)((?:[^\W\d_](?:-[^\W\d_])?,?){1,26})\]")  # [aeiou], [^a-e]
_SIGNED_LETTERS = re.compile(r"(?<!\S)([-–—−+])([^\W\d_]{1,26})(?=[\s,]|$)")
_ENDS_AS_QUESTION = re.compile(r"[^*?]+\?\??[^\w*?]*")
_MAX_RANGE_LETTERS = 40
_WILDCARD_TABLE = str.maketrans({"_": "?", ".": "?", "…": "???", "？": "?", "＊": "*"})
_DASH_WILDCARD_TABLE = str.maketrans({"-": "?", "–": "??", "—": "??"})  # a phone turns two hyphens into a dash


class NormalizedPattern(NamedTuple):
    """Text whose wildcards have been rewritten as `?`, `*` and character classes."""

    text: str
    is_unambiguous: bool  # if not, it may be a word with punctuation: `zebra?`, `ice_creem`, `wait...`


def split_at_plus(text: str) -> tuple[str, str]:
    """Split `conibation + donation` into the query and its related text. `C++` and `A+` have no related text."""
    first, *rest = _PLUS_SEPARATOR.split(text.strip())
    return first.strip(), join_clauses(*map(str.strip, rest))


def join_clauses(*texts: str) -> str:
    """Join the non-empty `texts` with commas."""
    return ", ".join(filter(None, texts))


def normalize_pattern(text: str) -> NormalizedPattern | None:
    """Rewrite each notation for an unknown letter in `text` as a wildcard, or return None if it has none."""
    text = text.strip(_QUOTES)
    if not any(map(_CHARACTER_CLASS.fullmatch, text.split())) and _CHARACTER_CLASS.search(text):
        expanded = _CHARACTER_CLASS.sub(_expand_character_class, text)
        is_unambiguous = "[^" in expanded or bool(re.search(r"[?*_]", text))
        return NormalizedPattern(fold_text(expanded.translate(_WILDCARD_TABLE)), is_unambiguous)
    if _SPACED_PATTERN.fullmatch(text) and re.search(r"[_?.*]|-.*-", text):
        return NormalizedPattern(
            fold_text(text.replace(" ", "").translate(_WILDCARD_TABLE | _DASH_WILDCARD_TABLE)), True
        )
    if re.search(r"[*?？＊]", text):
        has_period = re.search(r"\.\s*$|\. ", text)  # as in `st. j?hn`
        translated = text if has_period else text.translate(_WILDCARD_TABLE)
        return NormalizedPattern(fold_text(translated), not _ENDS_AS_QUESTION.fullmatch(text))
    if re.search(r"_|…|\.\S", text):
        return NormalizedPattern(fold_text(text.translate(_WILDCARD_TABLE)), False)
    if re.fullmatch(r"[\w–—-]+", text) and re.search(r"-.*-|[–—]|^\w-\w$", text):  # p-zz-e
        return NormalizedPattern(fold_text(text.translate(_DASH_WILDCARD_TABLE)), False)
    return None


def _expand_character_class(match: re.Match[str]) -> str:
    """Return the class with its ranges listed letter by letter: `[^abc]` for `[!a-c]`."""
    ranges = re.findall(r"(\w)(?:-(\w))?", match[2].lower())
    codes = (code for first, last in ranges for code in range(ord(first), ord(last or first) + 1)[:_MAX_RANGE_LETTERS])
    return f"[{'^' * bool(match[1])}{''.join(filter(str.isalpha, map(chr, codes)))}]"


def extract_signed_letters(text: str, is_word: Callable[[str], bool]) -> tuple[list[ListConstraint], str]:
    """Return the constraints for the `-rst +m` of `?a??e -rst +m`, and `text` without them.

    A plus before a word or a long run of letters introduces a clue instead, as in `c?b?? +snake`.
    """
    matches = [match for match in _SIGNED_LETTERS.finditer(text) if match.start()]
    max_letters = 5 if any(match[1] != "+" for match in matches) else 4
    matches = [
        match
        for match in matches
        if match[1] != "+" or len(match[2]) <= 2 or (len(match[2]) <= max_letters and not is_word(match[2]))
    ]
    for match in reversed(matches):
        text = text[: match.start() - 1] + text[match.end() :]
    return [ListConstraint("has" if match[1] == "+" else "lacks", match[2]) for match in matches], text


def split_pattern_and_clue(text: str) -> tuple[str, str] | None:
    """Return the pattern and the clue of `c?b?? snake` or `big cat t___r`; or None unless an end word is a pattern."""
    words = text.split()
    for index in (0, -1) if len(words) > 1 else ():
        pattern = normalize_pattern(words[index].rstrip(",:;"))
        clue = " ".join(words[1:] if index == 0 else words[:-1])
        has_blanks = "_" in words[index] or re.search(r"\w\.\.+\w|--\w|\w--|^-\w-", words[index])
        if pattern and (pattern.is_unambiguous or has_blanks or "[" in pattern.text) and not re.search(r"[*?_]", clue):
            return pattern.text, clue.strip(" ,:;-")
    return None


def merge_pattern(constraints: LetterConstraints, pattern: str | None) -> str | None:
    """Return one pattern for both arguments, or None if they are empty: `(3,5)` and `i*` make `i?? ?????`.

    Raise `InputError` if `pattern` cannot have the given length.
    """
    pattern = pattern or (f"{constraints.prefix}*{constraints.suffix}" if constraints.has_constraints else None)
    lengths = constraints.word_lengths
    if not pattern or not lengths or pattern.count("*") > 1:
        return pattern
    unspaced, total_length = re.sub(r"[ -]", "", pattern), sum(lengths)
    star_length = total_length - len(tokenize_pattern(unspaced)) + 1
    tokens = tokenize_pattern(unspaced.replace("*", "?" * star_length))
    if len(tokens) != total_length:
        message = f"The pattern {pattern} has {len(tokens)} letters, but the length given is {total_length}."
        raise InputError(message, "bad_pattern")
    spans = zip(accumulate(lengths), lengths, strict=True)
    return " ".join("".join(tokens[end - length : end]) for end, length in spans)


def strip_word_blanks(constraints: LetterConstraints) -> str:
    """Return the clue without any `___` if it gives a length: the blank then stands for the answer, however long."""
    text = constraints.remaining_text
    return " ".join(WORD_BLANK.sub("", text).split()) if constraints.word_lengths else text
