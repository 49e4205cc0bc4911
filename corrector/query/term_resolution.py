"""Resolve the term that a question is about. It may be misspelled: `rhymes with elefant`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from corrector.base.text import make_match_key
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.lexicon.word_validity import Vocabulary
from corrector.query.suggestion.suggester import Suggester, normalize_spelling
from corrector.results import Reading

MIN_CORRECTION_PROBABILITY = 0.15
_LEADING_ARTICLE = re.compile(r"^(?:an?|the) ", re.IGNORECASE)


class ResolvedTerm(NamedTuple):
    """The word or phrase that a question is about."""

    word: str  # its display form; or its spelling as typed, if it is not a form and has no probable correction
    form_id: int | None
    readings: tuple[Reading, ...] = ()  # its correction, if it was corrected


@dataclass(eq=False)
class TermResolver:
    """Recognizes terms, and corrects misspelled ones."""

    forms: Forms
    entry_matcher: EntryMatcher
    vocabulary: Vocabulary
    get_suggester: Callable[[], Suggester]

    def resolve_term(self, text: str) -> ResolvedTerm:
        """Return the form that `text` spells, or else its correction if one is probable enough."""
        forms, spelling = self.forms, normalize_spelling(self.forms, text)
        form_id = forms.ids.get(spelling)
        if form_id is not None and spelling not in forms.misspelled_lemma_corrections:
            return ResolvedTerm(forms.display_words[form_id], form_id)
        if not spelling:
            return ResolvedTerm(spelling, None)
        if form_id is None and (self.entry_matcher.match_spelling(spelling) or self.vocabulary.is_valid_word(spelling)):
            return ResolvedTerm(spelling, None)
        for correction in self.get_suggester().suggest_words(text, None, 1).suggestions:
            if correction.score >= MIN_CORRECTION_PROBABILITY:
                readings = (Reading(text, correction.word, "corrected"),)
                return ResolvedTerm(correction.word, forms.ids.get(forms.fold_text(correction.word)), readings)
        return ResolvedTerm(spelling, None)

    def extract_term(self, text: str) -> str | None:
        """Return `text` without its leading article, unless that is part of the term; or None if it is not one term."""
        variants = (_LEADING_ARTICLE.sub("", text), text)
        return next((variant for variant in variants if variant and self.is_single_term(variant)), None)

    def is_single_term(self, text: str) -> bool:
        """Return whether `text` is one word, however it is spelled, or a phrase that has an entry."""
        return any(map(str.isalnum, text)) and (" " not in text or self.is_listed_phrase(text))

    def is_listed_phrase(self, text: str) -> bool:
        """Return whether `text` is a phrase that has an entry, as it stands or inflected.

        The word counts must agree, because the matcher also accepts `gave up vs gave in` for a separated *give in*.
        """
        if " " not in text:
            return False
        spelling = self.forms.fold_text(text)
        space_count = make_match_key(spelling).count(" ")
        matches = self.entry_matcher.match_spelling(spelling)
        return any(make_match_key(entry.spelling).count(" ") == space_count for entry, _ in matches)
