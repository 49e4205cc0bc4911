"""Resolution of the user's related text (a word, a phrase, several words or a short description) to form ids."""

from corrector.base.text import fold_text, is_latin_script, trim_punctuation
from corrector.languages.english.function_words import STOP_WORDS
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.results import Reading
from corrector.spelling.candidates.types import build_spelling_query
from corrector.spelling.ranker import SpellingRanker

MIN_CORRECTION_PROBABILITY = 0.25  # a less probable correction of a related word would mislead more than help
_MAX_WORD_CHARS = 40  # a longer unknown word is not corrected


def resolve_related_words(
    text: str, forms: Forms, matcher: EntryMatcher, spelling_ranker: SpellingRanker
) -> tuple[list[Reading], list[int]]:
    """Return a `Reading` for each distinct word of `text`, and the distinct form ids of the words that were resolved.

    Stop words are dropped. `text` is treated as one word if it is a phrase with an entry, or has only stop words.
    """
    spelling = fold_text(text)
    words = [trim_punctuation(word) for word in spelling.replace(",", " ").replace(";", " ").split()]
    if len(words) > 1 and matcher.match_spelling(spelling):
        words = [spelling]
    words = [word for word in words if word and word not in STOP_WORDS] or [spelling]
    resolved = [_resolve_word(word, forms, matcher, spelling_ranker) for word in dict.fromkeys(words)]
    readings = [reading for reading, _ in resolved]
    form_ids = list(dict.fromkeys(form_id for _, form_id in resolved if form_id is not None))
    return readings, form_ids


def _resolve_word(
    word: str, forms: Forms, matcher: EntryMatcher, spelling_ranker: SpellingRanker
) -> tuple[Reading, int | None]:
    """Return the reading of `word` and its form id, which is None if the word is unknown and cannot be corrected."""
    form_id = forms.ids.get(word)
    if form_id is not None:
        headword = forms.headwords[form_id] or forms.display_words[form_id]
        return Reading(word, headword, "exact" if fold_text(headword) == word else "inflected"), form_id
    for entry, inflection_tags in matcher.match_spelling(word):
        return Reading(word, entry.headword, "inflected" if inflection_tags else "exact"), forms.ids[entry.spelling]
    if is_latin_script(word) and len(word) <= _MAX_WORD_CHARS:
        query = build_spelling_query(word, forms)
        candidates = spelling_ranker.rank_candidates(query).filter_allowed(forms, query)
        correction_id = candidates.get_top_form_id(MIN_CORRECTION_PROBABILITY)
        if correction_id is not None:
            return Reading(word, forms.display_words[correction_id], "corrected"), correction_id
    return Reading(word, None, "unread"), None
