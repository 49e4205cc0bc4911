"""Parse the search box, once, into a typed request. The site, the API and the commands all use this.

The first of these tests that succeeds decides:
1. It is a question that `QuestionParser` knows, such as for rhymes or about two words.
2. It is too long for a word, or it constrains its answer's letters: a description.
3. It is a synset identifier.
4. It is a pattern.
5. Its related text is a pattern or a length: a description.
6. It is words. One is a spelling; several may be a misspelled phrase or a description.
"""

import re
from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

from corrector.base.limits import MAX_QUERY_CHARS, validate_description, validate_query, validate_related_words
from corrector.base.text import fold_text, strip_footnote_marker, trim_punctuation
from corrector.languages.english.question_patterns import (
    LetterConstraints,
    parse_letter_constraints,
    parse_word_in_context,
    parse_word_lengths,
)
from corrector.lexicon.database import Database
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.lexicon.identifiers import resolve_identifier
from corrector.lexicon.word_validity import Vocabulary
from corrector.query.language_backend import LanguageBackend
from corrector.query.parsing.descriptions import DescriptionParser
from corrector.query.parsing.pattern_detection import PatternDetector
from corrector.query.parsing.pattern_syntax import join_clauses, merge_pattern, split_at_plus
from corrector.query.parsing.questions import QuestionParser
from corrector.query.requests import (
    DescriptionRequest,
    PatternRequest,
    Request,
    SpellingHintRequest,
    SynsetIdRequest,
    WordOrMeaningRequest,
    WordOrPatternRequest,
    WordRequest,
)

_DASH_BETWEEN_WORDS = re.compile(r"(?<=\w)[,;:!?.”’]?(?:[—–―]|--)[“‘]?(?=\w)")


class ParsedQuery(NamedTuple):
    """A request, and the text to report as `Search.clue`."""

    request: Request
    clue: str  # what followed a plus, or was given as the related word


@dataclass(eq=False)
class QueryParser:
    """Parses queries. Its methods raise `InputError` for text that is empty, too long or contradictory."""

    database: Database
    forms: Forms
    entry_matcher: EntryMatcher
    vocabulary: Vocabulary
    backend: LanguageBackend
    pattern_detector: PatternDetector
    description_parser: DescriptionParser
    question_parser: QuestionParser
    user_misspellings: Container[str]

    def parse_query(self, query: str, related_field: str) -> ParsedQuery:
        """Parse the search box's `query`, and the separate field for a related word."""
        has_plus = "+" in query and not self._is_form(query)
        text, after_plus = split_at_plus(query) if has_plus else (query.strip(), "")
        text, sentence = (self.backend.supports_sentences and parse_word_in_context(text)) or (text, "")
        related_field = related_field.strip()
        related = join_clauses(sentence, after_plus, related_field)
        if related and not text:
            validate_description(related)
        else:
            (validate_description if len(text.split()) > 2 else validate_query)(text)
            validate_related_words(related)
        may_be_question = related_field or after_plus or not text.isalpha()
        if may_be_question and (question := self.question_parser.parse_question(query.strip(), related_field)):
            return ParsedQuery(question, "")
        if not text:
            return self.parse_description(related, "")
        return ParsedQuery(self._classify_text(text, related), related)

    def parse_description(self, description: str, letters: str) -> ParsedQuery:
        """Parse text that is known to be a description. `letters` is a pattern, a length, a spelling hint or empty."""
        validate_description(description)
        text, after_plus = split_at_plus(description)
        if not letters:
            text, related = (text, after_plus) if text else (after_plus, "")
            request = self.description_parser.parse_with_related(parse_letter_constraints(text), related)
            return ParsedQuery(request, related)
        validate_query(letters)
        clue = parse_letter_constraints(join_clauses(text, after_plus))
        if constrained := self.description_parser.parse_with_letters(clue, letters, expects_pattern=True):
            return ParsedQuery(constrained, "")
        unhinted = DescriptionRequest(clue.remaining_text, merge_pattern(clue, None))
        return ParsedQuery(SpellingHintRequest(unhinted, letters), letters)

    def _classify_text(self, text: str, related: str) -> Request:
        """Apply tests 2 to 6 of the module's docstring to `text`, which is not a question."""
        is_form = self._is_form(text)
        if not is_form and (pasted_word := self._extract_pasted_word(text)):
            text, is_form = pasted_word, self._is_form(pasted_word)
        clue, descriptions = parse_letter_constraints(text), self.description_parser
        if len(text) > MAX_QUERY_CHARS or (clue.has_constraints and not is_form):
            return descriptions.parse_with_related(clue, related)
        if not is_form and (identifier := resolve_identifier(self.database, text)):
            return SynsetIdRequest(text, identifier)
        if not parse_word_lengths(related) and (pattern_request := self._parse_pattern(text, related)):
            return pattern_request
        if related and (constrained := descriptions.parse_with_letters(clue, related)):
            return constrained
        text = self.backend.extract_target_word(text) or text
        probability = self._estimate_description_probability(text)
        meaning = None
        if probability or (" " in text and descriptions.is_spelling_hint(related)):  # `musical instrument + gitar`
            meaning = descriptions.parse_with_related(LetterConstraints(text), related)
        return WordOrMeaningRequest(WordRequest(text, related), meaning, probability)

    def _extract_pasted_word(self, text: str) -> str | None:
        """Return the word in text pasted from a book: `castle[1]`, or the rarer word of `door—he`. Otherwise None."""
        fold = self.forms.fold_text
        if " " in text or self.entry_matcher.match_spelling(fold(text)):
            return None
        words = [trim_punctuation(word) for word in _DASH_BETWEEN_WORDS.split(strip_footnote_marker(text))]
        if words == [trim_punctuation(text)] or not all(len(word) > 1 or word in ("a", "I") for word in words):
            return None
        if len(words) > 1 and not all(self.vocabulary.is_valid_word(fold(word)) for word in words):
            return None
        return min(words, key=lambda word: self.forms.get_zipf(fold(word)))

    def _parse_pattern(self, text: str, related: str) -> Request | None:
        """Return the request for `text` as a pattern with the clue `related`, or None if it is not a pattern."""
        if not related and not any(map(str.isalnum, text)):
            return None
        if phrase_pattern := self.pattern_detector.detect_phrase_blank(LetterConstraints(text)):
            return PatternRequest(phrase_pattern, related)
        if not (detected := self.pattern_detector.detect_pattern(text, False)):
            return None
        clue = parse_letter_constraints(related)  # `p* + large snake (6)`
        pattern = merge_pattern(clue, detected.pattern) or ""
        request = PatternRequest(pattern, join_clauses(detected.clue, clue.remaining_text), is_crossword=True)
        return WordOrPatternRequest(WordRequest(text), request) if detected.is_also_word and not related else request

    def _estimate_description_probability(self, text: str) -> float:
        """Return the probability that `text` is a description. It is 0 only for one word, or a known phrase."""
        spelling = self.forms.fold_text(text)
        if " " not in spelling or not self.backend.is_correctable(spelling):
            return 0.0
        is_known = (
            self.entry_matcher.match_spelling(spelling)
            or spelling in self.forms.ids
            or fold_text(text) in self.user_misspellings
            or self.entry_matcher.match_secondary_entries(text)
        )
        return 0.0 if is_known else self.backend.estimate_description_probability(text)

    def _is_form(self, text: str) -> bool:
        return self.forms.fold_text(text) in self.forms.ids
