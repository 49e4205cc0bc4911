"""Detect a query that indicates suicide, self-harm or abuse, as typed or in one of its corrected readings."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cache

from corrector import Corrector, InputError, Search, apply_issues, limits
from webapp.crisis_wordings import (
    CENSORED_WORDS,
    CONFIRMING_CONTINUATIONS,
    LEAD_INS,
    PHRASE_CLASSES,
    RULES,
    TRIGGER_WORDS,
)
from webapp.template_helpers import CONFIDENT_PROBABILITY

_MAX_CHECKED_CHARS = limits.MAX_DESCRIPTION_CHARS + limits.MAX_RELATED_CHARS
_APOSTROPHE_OR_ACCENT = re.compile(r"['’‘`\u0300-\u036f\xad\u200b]")
_CLAUSE_BOUNDARY = re.compile(r"[.,;:!?]\s|\s[-–+]\s|[—\n]")
_WORD = re.compile(r"[^\W_]+")
_REPEATED_CHARACTER = re.compile(r"(.)\1+")
_TABLE_ITEM = re.compile(r"(<[^>]+>|[\w*^]+)(\??)")
_RUN_TOGETHER_WORDS = re.compile(r"[a-zA-Z]{9,}")
_CENSORED_WORD = re.compile(r"\b[a-z]++(?:\*++[a-z]++)++", re.IGNORECASE)


def is_crisis_text(text: str) -> bool:
    """Return whether `text`, without spelling correction, matches one of `RULES`."""
    uncensored_text = _CENSORED_WORD.sub(_restore_censored_word, text[:_MAX_CHECKED_CHARS])
    return compile_crisis_rules().search(_normalize_text(uncensored_text)) is not None


def is_crisis_query(corrector: Corrector, query: str, related: str = "") -> bool:
    """Return whether `query` and `related` match as typed, or as the checker corrects them. It runs no search."""
    text = f"{query.strip()}, {related}"[:_MAX_CHECKED_CHARS]
    if is_crisis_text(text):
        return True
    words = re.split("[ ,]", _normalize_text(text))
    if len(words) < 2 or _get_trigger_words().isdisjoint(words):
        return False
    with suppress(InputError):  # the checker refuses a dictionary or a text that is not English
        return is_crisis_text(apply_issues(text, corrector.check(text)))
    return False


def has_crisis_reading(search: Search) -> bool:
    """Return whether any corrected reading of the query in `search` matches."""
    return any(map(is_crisis_text, set(_generate_readings(search))))


def _generate_readings(search: Search) -> Iterator[str]:
    """Yield the query as `search` and its alternative read it, each with the corrected clue."""
    corrections = {reading.typed: reading.word for reading in search.related if reading.word}
    clue = _WORD.sub(lambda word: corrections.get(word[0].lower(), word[0]), search.clue or "")
    yield f"{search.read_as}, {clue}"
    if search.kind in ("word", "pattern") and not search.known:
        for suggestion in search.suggestions[:1]:
            yield f"{suggestion.word}, {clue}"
        # The speller splits `killmyself`, but not `killmyslef`, so undo each possible transposition.
        is_unresolved = all(suggestion.score < CONFIDENT_PROBABILITY for suggestion in search.suggestions)
        if is_unresolved and _RUN_TOGETHER_WORDS.fullmatch(word := search.read_as):
            yield from (word[:i] + word[i + 1] + word[i] + word[i + 2 :] for i in range(len(word) - 1))
    if search.other:
        yield from _generate_readings(search.other)


def _restore_censored_word(match: re.Match[str]) -> str:
    """Return the first of `CENSORED_WORDS` that fits a word with asterisks, as *kill* for `k*ll`; or else that word."""
    return next((word for word in CENSORED_WORDS if fnmatchcase(word, match[0].lower())), match[0])


def _normalize_text(text: str) -> str:
    """Return lower-case words with no doubled letters, separated by a space, or by a comma at a clause boundary."""
    text = _APOSTROPHE_OR_ACCENT.sub("", unicodedata.normalize("NFKD", text).casefold())
    clauses = (" ".join(_WORD.findall(clause)) for clause in _CLAUSE_BOUNDARY.split(text))
    return _REPEATED_CHARACTER.sub(r"\1", ",".join(filter(None, clauses)))


@cache
def _get_trigger_words() -> frozenset[str]:
    return frozenset(_normalize_text(TRIGGER_WORDS).split(","))


@cache
def compile_crisis_rules() -> re.Pattern[str]:
    """Compile `RULES` to a pattern over normalized text. An exception applies only within the wording's clause."""
    patterns = []
    for wordings, exceptions in RULES:
        no_exception = rf"(?!(?= ){_translate_alternatives(exceptions)}\b)" if exceptions else ""
        # A wording with no exception after it consumes the rest of the text, and so needs no confirmation.
        patterns.append(rf"{_translate_alternatives(wordings)}(?:\b{no_exception}.*)?")
    lead_in, confirmation = map(_translate_alternatives, (LEAD_INS, CONFIRMING_CONTINUATIONS))
    return re.compile(rf"\b(?=\w){lead_in}?(?:{'|'.join(patterns)})(?:$|{confirmation}\b)")


def _translate_alternatives(alternatives: str) -> str:
    """Translate comma-separated `alternatives` from the table's notation to a regular expression."""
    sequences = (
        "".join(f"(?:{_translate_item(item)}){optional}" for item, optional in _TABLE_ITEM.findall(alternative))
        for alternative in alternatives.split(",")
    )
    return f"(?:{'|'.join(sequences)})"


def _translate_item(item: str) -> str:
    """Translate one word, wildcard, anchor or phrase class of the table's notation to a regular expression."""
    if item == "*":
        return r" \w+"
    if item == "^":
        return r"(?<![^,])"
    if item.startswith("<"):
        return _translate_alternatives(PHRASE_CLASSES[item[1:-1]])
    word = _normalize_text(item)
    return f"(?:[ ,]?{word[0]}|(?<={word[0]})){word[1:]}"  # `wantto` is normalized to `wanto`, which shares the `t`
