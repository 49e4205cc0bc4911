"""Parse a description together with what is known of its word's letters: a length, a pattern or a spelling hint."""

from dataclasses import dataclass

from corrector.languages.english.question_patterns import (
    LetterConstraints,
    parse_letter_constraints,
    parse_word_lengths,
)
from corrector.lexicon.forms import Forms
from corrector.lexicon.word_validity import Vocabulary
from corrector.query.parsing.pattern_detection import PatternDetector
from corrector.query.parsing.pattern_syntax import join_clauses, merge_pattern, strip_word_blanks
from corrector.query.requests import DescriptionRequest, MeaningRequest, PatternRequest, SpellingHintRequest


@dataclass(eq=False)
class DescriptionParser:
    """Builds a `MeaningRequest`. In every method, `clue` is a description with its own letter constraints parsed."""

    forms: Forms
    vocabulary: Vocabulary
    pattern_detector: PatternDetector

    def parse_with_related(self, clue: LetterConstraints, related: str) -> MeaningRequest:
        """Return the request for `clue`, where `related` gives letters, is a spelling hint or continues the clue."""
        if request := self.parse_with_letters(clue, related):
            return request
        continued = self._parse_clue(clue, related)
        if self.is_spelling_hint(related) and isinstance(alone := self._parse_clue(clue, ""), DescriptionRequest):
            return SpellingHintRequest(alone, related, continued)
        return continued

    def parse_with_letters(
        self, clue: LetterConstraints, letters: str, expects_pattern: bool = False
    ) -> MeaningRequest | None:
        """Return the request for `clue` if `letters` is a length or a pattern, and otherwise None.

        Text that is also a word, such as `ca?`, counts as a pattern only with `expects_pattern`.
        """
        if word_lengths := parse_word_lengths(letters):
            return self._parse_clue(clue._replace(word_lengths=word_lengths), "")
        given = parse_letter_constraints(letters)  # `p* (6)`
        clue = clue._replace(word_lengths=given.word_lengths or clue.word_lengths)
        if given.has_constraints and not given.remaining_text:  # `starts with m`
            clue = clue._replace(prefix=given.prefix or clue.prefix, suffix=given.suffix or clue.suffix)
            return self._parse_clue(clue, "")
        detected = self.pattern_detector.detect_pattern(given.remaining_text, True)
        if not detected or detected.clue or (detected.is_also_word and not expects_pattern):
            return None
        return _build_request(strip_word_blanks(clue), merge_pattern(clue, detected.pattern), "")

    def is_spelling_hint(self, text: str) -> bool:
        """Return whether `text` is one misspelled word."""
        return text.isalpha() and not self.vocabulary.is_valid_word(self.forms.fold_text(text))

    def _parse_clue(self, clue: LetterConstraints, continuation: str) -> MeaningRequest:
        """Return the request for a clue that may hold its own pattern: `Mona ___ (4)`, `c?b?? snake (5)`."""
        if phrase_pattern := self.pattern_detector.detect_phrase_blank(clue):
            return PatternRequest(phrase_pattern, continuation)
        text, pattern = strip_word_blanks(clue), None
        if (detected := self.pattern_detector.detect_pattern(text, True)) and not detected.is_also_word:
            pattern = detected.pattern if continuation or any(map(str.isalpha, text)) else None
            text = detected.clue
        return _build_request(text, merge_pattern(clue, pattern), continuation)


def _build_request(text: str, pattern: str | None, continuation: str) -> MeaningRequest:
    """Return a pattern request if there is a `pattern` but no `text`, and otherwise a description request."""
    if pattern and not text:
        return PatternRequest(pattern, continuation, is_crossword=True)
    return DescriptionRequest(join_clauses(text, continuation), pattern)
