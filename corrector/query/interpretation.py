"""Decide whether a query of several words is a misspelled phrase or a description, from the results of both."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from rapidfuzz.distance import OSA, Hamming

from corrector.base.text import fold_text
from corrector.query.handlers.description import DescriptionHandler
from corrector.query.language_backend import LanguageBackend
from corrector.query.requests import Request, SpellingHintRequest, WordOrMeaningRequest
from corrector.results import Search, Suggestion
from corrector.spelling.candidates.phrase_index import has_same_phonetic_key

MIN_READING_PROBABILITY = 0.04  # a less probable reading is not even offered as the alternative
# Thresholds on the probability of a reading's first suggestion.
MIN_CONVINCING_PROBABILITY = 0.85
MIN_LIKELY_PROBABILITY = 0.4
MIN_ALTERNATIVE_PROBABILITY = 0.15
MIN_MISHEARD_PROBABILITY = 0.92  # for a phrase to precede a description although it does not sound like the query


@dataclass(eq=False)
class QueryInterpreter:
    """Chooses between the two readings of a `WordOrMeaningRequest`."""

    backend: LanguageBackend
    description_handler: DescriptionHandler

    def choose_reading(
        self, request: WordOrMeaningRequest, page: slice, handle_request: Callable[[Request, slice], Search]
    ) -> Search:
        """Return the result of the more probable reading, with the other as its alternative if that is plausible.

        `handle_request` answers one reading, and is called only for those that the decision needs.
        """
        text, meaning, probability = request.word.text, request.meaning, request.description_probability
        if meaning and probability >= 1 - MIN_READING_PROBABILITY and not self.backend.is_misspelled_phrase(text):
            return handle_request(meaning, page)
        as_word = handle_request(request.word, page)
        if not as_word.known and (as_translation := self.description_handler.translate_word(text, page)):
            return _order_word_and_translation(as_word, as_translation)
        if isinstance(meaning, SpellingHintRequest):
            # If the hint's word fits the description, the query does describe it.
            if as_hinted := self.description_handler.handle_spelling_hint(meaning, page):
                is_phrase = as_word.known or as_word.matches or (as_hinted.related and _is_misspelled_entry(as_word))
                return attach_alternative(as_word, as_hinted) if is_phrase else as_hinted
            meaning = meaning.fallback
        if not meaning or not probability or (probability < MIN_READING_PROBABILITY and _is_misspelled_entry(as_word)):
            return as_word
        as_description = handle_request(meaning, page)
        if not as_description.suggestions:
            return as_word if as_description.related or _is_misspelled_entry(as_word) else as_description
        return _order_word_and_description(as_word, as_description, probability)


def attach_alternative(search: Search, alternative: Search) -> Search:
    """Return `search` with `alternative` as its `other` reading, if that has any suggestions."""
    return replace(search, other=alternative) if alternative.suggestions else search


def _order_word_and_translation(as_word: Search, as_translation: Search) -> Search:
    """Return the translation of an English word, unless the query also matches or closely misspells a native word."""
    is_misspelling = any(
        _is_near_query(top) and top.score >= MIN_CONVINCING_PROBABILITY for top in as_word.suggestions[:1]
    )
    if is_misspelling or as_word.matches:
        return attach_alternative(as_word, as_translation)
    return attach_alternative(as_translation, as_word)


def _order_word_and_description(as_word: Search, as_description: Search, description_probability: float) -> Search:
    """Return the more probable of two readings, with the other attached if it has something to offer."""
    description_score, has_corrections = as_description.suggestions[0].score, bool(as_description.related)
    if as_word.suggestions:
        top = as_word.suggestions[0]
        if description_score < MIN_LIKELY_PROBABILITY and _is_misheard_phrase(top):
            return attach_alternative(as_word, as_description)
        # `baby cat` is a convincing description, and not a typo for *babysat*.
        is_convincing = description_score >= MIN_CONVINCING_PROBABILITY and not has_corrections
        is_split_word = fold_text(top.word).replace("-", "") == fold_text(as_word.read_as).replace(" ", "")
        if description_probability < 0.5 and (is_split_word or not is_convincing):
            if _is_misspelled_entry(as_word):
                is_worth_showing = description_score >= MIN_ALTERNATIVE_PROBABILITY
                return attach_alternative(as_word, as_description) if is_worth_showing else as_word
            # With misspellings in it, it may be a garbled phrase, or a sentence, which seldom describes a word.
            if has_corrections and (description_score < MIN_LIKELY_PROBABILITY or top.group != "phrase"):
                return attach_alternative(as_word, as_description)
    near_suggestions = tuple(
        suggestion
        for suggestion in as_word.suggestions
        if _is_near_query(suggestion) and fold_text(suggestion.word) != as_description.read_as
    )
    return attach_alternative(as_description, replace(as_word, suggestions=near_suggestions, more=False))


def _is_misheard_phrase(suggestion: Suggestion) -> bool:
    """Return whether the query is the suggested phrase with one word wrong: `piece of mind` for *peace of mind*."""
    observed, intended = (fold_text(text).replace("-", " ").split() for text in (suggestion.query, suggestion.word))
    if len(observed) != len(intended) or Hamming.distance(observed, intended) != 1 or suggestion.group == "phrase":
        return False
    is_homophone = all(map(has_same_phonetic_key, observed, intended, strict=True))
    return is_homophone or (_is_near_query(suggestion) and suggestion.score >= MIN_MISHEARD_PROBABILITY)


def _is_misspelled_entry(as_word: Search) -> bool:
    """Return whether the first suggestion is an entry near the query.

    Every phrase has some nearest entry, but `a trans person` does not misspell *air transportation*.
    """
    return any(top.group != "phrase" and _is_near_query(top) for top in as_word.suggestions[:1])


def _is_near_query(suggestion: Suggestion) -> bool:
    """Return whether `suggestion` is within one edit of its query for each four letters, ignoring spaces."""
    observed, intended = (fold_text(text).replace(" ", "") for text in (suggestion.query, suggestion.word))
    return OSA.distance(observed, intended) <= max(len(intended) // 4, 1)
