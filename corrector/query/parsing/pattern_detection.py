"""Decide whether the punctuation in a query stands for unknown letters, which depends on the dictionary's words."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from corrector.base.limits import MAX_WILDCARDS
from corrector.base.request_cache import memoize_per_request
from corrector.base.text import fold_text, trim_punctuation
from corrector.languages.english.question_patterns import LetterConstraints
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.query.parsing.pattern_syntax import (
    CLOSING_PUNCTUATION,
    WORD_BLANK,
    merge_pattern,
    normalize_pattern,
    split_pattern_and_clue,
)
from corrector.spelling.candidates.pattern_index import PatternIndex


class DetectedPattern(NamedTuple):
    """A pattern that was found in a query."""

    pattern: str
    clue: str = ""  # the other words, if the pattern was one of several: `c?b?? snake`
    is_also_word: bool = False  # `zebra?`


@dataclass(eq=False)
class PatternDetector:
    """The one component that decides whether text is a pattern. `pattern_syntax` only finds the possible wildcards."""

    forms: Forms
    entry_matcher: EntryMatcher
    get_pattern_index: Callable[[], PatternIndex]

    @memoize_per_request
    def detect_pattern(self, text: str, has_clue: bool) -> DetectedPattern | None:
        """Return the pattern in `text`, or None if its punctuation is only punctuation.

        `c?t` is always a pattern, `ice_creem` and `wait...` are patterns only if some word matches, and `a.m.` is a
        word. With `has_clue`, one word with blanks is a pattern regardless, but several must match a phrase.
        """
        if not (pattern := normalize_pattern(text)):
            return None
        is_one_word = " " not in pattern.text
        if pattern.is_unambiguous and is_one_word:
            return DetectedPattern(pattern.text)
        has_entry = not pattern.is_unambiguous and bool(self.entry_matcher.match_spelling(self.forms.fold_text(text)))
        if has_entry and self._is_punctuation_part_of_word(text):
            return None
        if self._has_match(pattern.text):
            return DetectedPattern(pattern.text, is_also_word=has_entry and bool(CLOSING_PUNCTUATION.search(text)))
        if not has_entry and (pattern_and_clue := split_pattern_and_clue(text)):
            return DetectedPattern(*pattern_and_clue)
        has_blanks = is_one_word and not has_entry and ("_" in text or ".." in text)
        is_pattern = has_blanks if has_clue else pattern.is_unambiguous
        return DetectedPattern(pattern.text) if is_pattern else None

    def detect_phrase_blank(self, constraints: LetterConstraints) -> str | None:
        """Return the pattern for `Mona ___ (4)` or `___ and chips`, if it has one blank and a phrase matches."""
        text = constraints.remaining_text
        if len(WORD_BLANK.findall(text)) != 1 or not re.search(r"[^\W_]", text):
            return None
        pattern = fold_text(WORD_BLANK.sub(merge_pattern(constraints, None) or "?*", text))
        return pattern if self._has_match(pattern) else None

    def _is_punctuation_part_of_word(self, text: str) -> bool:
        """Return True for `a.m.` and `ice_cream`, but not for `ca_`, which is a word only once it is trimmed."""
        spelling = self.forms.fold_text(text).strip("\"'“”(),;:!")
        is_untrimmed = trim_punctuation(spelling) == spelling.removesuffix(".") or spelling in self.forms.ids
        return is_untrimmed and "_" not in (text[0], text[-1]) and "__" not in text

    @memoize_per_request
    def _has_match(self, pattern: str) -> bool:
        return pattern.count("?") <= MAX_WILDCARDS and len(self.get_pattern_index().find_matches(pattern, 1)) > 0
