"""Parse a question: for a list of words, about one or two words, or for something that the dictionary lacks.

A query that matches an entry is never a question: `parts of speech`, `nursery rhymes`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from rapidfuzz.distance import OSA

from corrector.base.limits import MAX_QUERY_CHARS
from corrector.languages.english import question_patterns
from corrector.lexicon.database import Database
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.identifiers import resolve_identifier
from corrector.lexicon.rhymes import RhymeIndex
from corrector.query.language_backend import LanguageBackend
from corrector.query.parsing.constraints import ListParser
from corrector.query.parsing.pattern_syntax import join_clauses, split_at_plus
from corrector.query.requests import (
    ComparisonRequest,
    PatternRequest,
    Request,
    SensesRequest,
    SynsetIdRequest,
    WordRequest,
)
from corrector.query.term_resolution import TermResolver

MAX_VARIANT_EDIT_DISTANCE = 2  # between the two spellings in `recieve or receive`
MAX_OPERAND_COUNT = 3
_WORD_AND_POS = re.compile(r"([^\s.#?*]{2,})[.#]([nvar]|noun|verb|adj|adv)(?:ective|erb)?", re.IGNORECASE)
_TWO_IDENTIFIERS = re.compile(r"(\S*\d\S*?),? (?:and )?(\S*\d\S*)")


@dataclass(eq=False)
class QuestionParser:
    """Recognizes the questions of docs/questions.md."""

    database: Database
    forms: Forms
    entry_matcher: EntryMatcher
    backend: LanguageBackend
    term_resolver: TermResolver
    list_parser: ListParser
    get_rhyme_index: Callable[[], RhymeIndex]

    def parse_question(self, query: str, related: str) -> Request | None:
        """Return the request that `query` and `related` make, or None if they are not a question."""
        text, after_plus = split_at_plus(query)
        if text.isalpha() and re.search(rf"\b{text}\b", f"{after_plus} {related}", re.IGNORECASE):
            return None  # a word with its sentence
        is_alone = not after_plus and not related and len(text) <= MAX_QUERY_CHARS
        request: Request | None = None
        if is_alone:
            request = self._parse_senses(text) or self._parse_word_question(text) or self._parse_comparison(text)
        request = request or self.list_parser.parse_list(query, related)
        if request and not isinstance(request, SensesRequest) and self.term_resolver.is_listed_phrase(text):
            return None if is_alone else self.list_parser.parse_list("", join_clauses(after_plus, related), text)
        return request

    def _parse_senses(self, text: str) -> SensesRequest | None:
        """Parse a word with a part of speech in which it has an entry: `cat.n`."""
        if not (match := _WORD_AND_POS.fullmatch(text)):
            return None
        (word, pos_name), fold = match.groups(), self.forms.fold_text
        pos = "r" if pos_name.lower() == "adv" else pos_name[0].lower()
        has_entry = any(entry.pos == pos for entry, _ in self.entry_matcher.match_spelling(fold(word)))
        if not has_entry or fold(text) in self.forms.ids:
            return None
        return SensesRequest(word, pos, PatternRequest(fold(f"{word}?{pos_name}")))

    def _parse_word_question(self, text: str) -> WordRequest | None:
        """Parse a question about a word's syllables, or about a fact that the dictionary lacks. A note answers it."""
        if not self.backend.has_pronunciations:
            return None
        if (word := question_patterns.parse_syllable_question(text.lower())) and self.term_resolver.is_single_term(
            word
        ):
            return WordRequest(word, note=self._describe_syllable_count(word))
        if unsupported := question_patterns.parse_unsupported_question(text.lower()):
            word, note = unsupported
            return WordRequest(word, note=note) if self.term_resolver.is_single_term(word) else None
        return None

    def _describe_syllable_count(self, text: str) -> str | None:
        """Return a sentence that gives the syllable count of `text` or its correction, or None if neither is a form."""
        word, form_id, _ = self.term_resolver.resolve_term(text)
        if form_id is None:
            return None
        count = self.get_rhyme_index().syllable_counts.item(form_id)
        qualifier = "" if self.forms.flags[form_id] & FormFlag.IN_CMUDICT else "probably "
        return f"“{word}” {qualifier}has {count} syllable{'s' * (count != 1)}."

    def _parse_comparison(self, text: str) -> ComparisonRequest | None:
        """Parse `affect vs effect`, `does cat rhyme with hat`, `there or their`, or two synset identifiers."""
        identifiers = _TWO_IDENTIFIERS.fullmatch(text)
        rhyme_words = question_patterns.parse_rhyme_question(text) if self.backend.has_pronunciations else []
        texts = (
            list(identifiers.groups())
            if identifiers
            else rhyme_words or question_patterns.parse_comparison_question(text)
        )
        if (
            not texts
            and (options := question_patterns.parse_either_or_question(text))
            and self._are_confusable(*options)
        ):
            texts = options
        operands = [operand for part in texts[:MAX_OPERAND_COUNT] if (operand := self._parse_operand(part))]
        if not operands or len(operands) < len(texts):
            return None
        if identifiers and not all(isinstance(operand, SynsetIdRequest) for operand in operands):
            return None
        return ComparisonRequest(tuple(operands), bool(rhyme_words))

    def _parse_operand(self, text: str) -> SynsetIdRequest | WordRequest | None:
        """Return the request for `text` as an identifier or a single term, or None if it is neither."""
        if identifier := resolve_identifier(self.database, text):
            return SynsetIdRequest(text, identifier)
        return WordRequest(term) if (term := self.term_resolver.extract_term(text)) else None

    def _are_confusable(self, first_word: str, second_word: str) -> bool:
        """Return whether both are words that writers confuse, or one may be a misspelling of the other."""
        first, second = self.forms.fold_text(first_word), self.forms.fold_text(second_word)
        first_id, second_id = self.forms.ids.get(first), self.forms.ids.get(second)
        if first_id is None or second_id is None:
            return OSA.distance(first, second) <= MAX_VARIANT_EDIT_DISTANCE
        return self.backend.are_confusable(first_id, second_id)
