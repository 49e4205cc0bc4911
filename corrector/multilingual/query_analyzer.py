"""Analysis of related words and descriptions for a dictionary in a language other than English.

The text may be in the dictionary's language or, if the wordnet has English as its pivot language, in English.
"""

import re

from corrector.base.text import trim_punctuation
from corrector.languages.english.description_cues import LIGHT_WORDS, find_negated_words
from corrector.languages.english.function_words import STOP_WORDS
from corrector.languages.english.lemmatizer import lemmatize_word
from corrector.languages.english.question_patterns import strip_question_phrasing
from corrector.languages.language import MIN_STOP_WORD_ZIPF
from corrector.lexicon.secondary_lexicons import make_english_pivot_spelling
from corrector.multilingual.entry_matching import MultilingualEntryMatcher
from corrector.multilingual.ranker import MultilingualSpellingRanker
from corrector.results import Reading
from corrector.semantics.reranking.related_words import MIN_CORRECTION_PROBABILITY
from corrector.semantics.reverse_dictionary.description import Description
from corrector.spelling.candidates.types import build_spelling_query

_WORD_SEPARATOR_PATTERN = re.compile(r"[\s,;]+")
# How much more frequent a word must be in English, in Zipf units: `house` is a French word too, but a far rarer one.
_ENGLISH_ZIPF_MARGIN = 1.0
_ENGLISH_STOP_WORD_ZIPF = 6.5  # the frequency that language identification assumes for an English stop word
_MIN_FUNCTION_WORD_ZIPF = 4.5  # a word at least this frequent that has no entry is a function word
_MAX_WORD_CHARS = 40  # a longer word is not corrected


class MultilingualQueryAnalyzer:
    """Identify the language of a text, and resolve its content words to forms, correcting them if necessary."""

    def __init__(self, spelling_ranker: MultilingualSpellingRanker, entry_matcher: MultilingualEntryMatcher) -> None:
        self._spelling_ranker = spelling_ranker
        self._forms = spelling_ranker.forms
        self._entry_matcher = entry_matcher
        self._has_english_pivot = "base" in self._forms.database.metadata
        self._translation_ids = self._forms.database.load_array("translations")

    def analyze_related_words(self, text: str) -> tuple[list[Reading], list[int]]:
        """Return a `Reading` for each content word of `text`, and the distinct ids of the forms that were resolved.

        A phrase that matches an entry is treated as one word.
        """
        spelling = self._forms.fold_text(text)
        words = self._tokenize_text(text)
        if len(words) > 1 and self._entry_matcher.match_spelling(spelling):
            words = [spelling]
        return self._resolve_content_words(words, self._is_english(words))

    def find_english_form_id(self, word: str) -> int | None:
        """Return the form id of the English pivot lemma of `word`, or None if there is none."""

        def get_lemma_zipf(lemma: str) -> float | None:
            form_id = self._forms.ids.get(make_english_pivot_spelling(lemma))
            return None if form_id is None else self._forms.written_zipf.item(form_id)

        lemma = lemmatize_word(word, get_lemma_zipf) if self._has_english_pivot else None
        return self._forms.ids[make_english_pivot_spelling(lemma)] if lemma else None

    def analyze_description(self, text: str) -> Description:
        """Parse `text` as a description. Text in the dictionary's language is translated to the pivot word by word."""
        words = self._tokenize_text(text)
        is_english = self._is_english(words)
        text = self._forms.fold_text(text)
        if is_english:
            text = strip_question_phrasing(text)
            words = self._tokenize_text(text)
        content_words = [word for word in words if not is_english or word not in LIGHT_WORDS] or words
        readings, form_ids = self._resolve_content_words(content_words, is_english)
        readings = [reading for reading in readings if reading.how in ("corrected", "unread")]
        if is_english or not self._has_english_pivot:
            negated_form_ids = filter(None, map(self.find_english_form_id, find_negated_words(text)))
            return Description(text, words, form_ids, readings, list(negated_form_ids))
        expanded_ids = (
            expanded_id for form_id in form_ids for expanded_id in (form_id, *self._find_other_lemma_ids(form_id))
        )
        form_ids = list(dict.fromkeys(expanded_ids))
        english_words = [self._forms.display_words[self._get_translation_id(form_id)].lower() for form_id in form_ids]
        return Description(text, english_words, form_ids, readings, [], " ".join(english_words))

    def _find_other_lemma_ids(self, form_id: int) -> list[int]:
        """Return the other lemmas that the form is an inflection of, unless they are much rarer than it.

        For example, `enseigne` is a shop's sign, but is more often a form of *enseigner*.
        """
        forms = self._forms
        matches = self._entry_matcher.match_spelling(forms.spellings[form_id])
        lemma_ids = (forms.ids[entry.spelling] for entry, tags in matches if tags)
        return [
            lemma_id
            for lemma_id in lemma_ids
            if lemma_id != forms.lemma_ids[form_id] and forms.written_zipf[lemma_id] > forms.written_zipf[form_id] - 0.5
        ]

    def _get_translation_id(self, form_id: int) -> int:
        """Return the form id of the English translation, or `form_id` itself if the table does not cover it."""
        return self._translation_ids.item(form_id) if form_id < len(self._translation_ids) else form_id

    def _tokenize_text(self, text: str) -> list[str]:
        """Split `text` into folded words, without surrounding punctuation or elided prefixes."""
        words = (trim_punctuation(word) for word in _WORD_SEPARATOR_PATTERN.split(self._forms.fold_text(text)))
        return [self._entry_matcher.strip_elision(word) for word in words if word]

    def _is_english(self, words: list[str]) -> bool:
        """Return whether `words` are more frequent in English than in the dictionary's language, by a margin."""
        english_score = sum(
            _ENGLISH_STOP_WORD_ZIPF if word in STOP_WORDS else self._get_floored_zipf(self.find_english_form_id(word))
            for word in words
        )
        native_score = sum(
            self._get_floored_zipf(self._forms.ids.get(word, self._find_entry_form_id(word))) for word in words
        )
        return self._has_english_pivot and english_score > native_score + _ENGLISH_ZIPF_MARGIN / max(len(words), 1)

    def _get_floored_zipf(self, form_id: int | None) -> float:
        """Return 0 for None, or else the form's Zipf frequency, raised so that any known word exceeds the margin."""
        return 0.0 if form_id is None else max(self._forms.written_zipf.item(form_id), _ENGLISH_ZIPF_MARGIN + 0.1)

    def _find_entry_form_id(self, word: str) -> int | None:
        """Return the form id of the first entry that `word` matches in the dictionary's language, or None."""
        matches = self._entry_matcher.match_spelling(word)
        return next((self._forms.ids.get(entry.spelling) for entry, _ in matches), None)

    def _resolve_content_words(self, words: list[str], is_english: bool) -> tuple[list[Reading], list[int]]:
        """Return a `Reading` for each distinct content word, and the distinct ids of the forms that were resolved.

        Stop words are skipped, unless there are no other words.
        """
        content_words = [word for word in words if not self._is_stop_word(word, is_english)] or words
        resolved = [self._resolve_word(word, is_english) for word in dict.fromkeys(content_words)]
        form_ids = dict.fromkeys(form_id for _, form_id in resolved if form_id is not None)
        return [reading for reading, _ in resolved], list(form_ids)

    def _is_stop_word(self, word: str, is_english: bool) -> bool:
        """Return whether `word` is a stop word: by a list in English, and by frequency in other languages."""
        if is_english:
            return word in STOP_WORDS
        forms = self._forms
        form_id = forms.ids.get(word)
        if form_id is None:
            return False
        zipf = max(forms.written_zipf[form_id], forms.written_zipf[forms.lemma_ids[form_id]])
        has_entry = forms.predominant_synset_ids[form_id] >= 0
        return zipf >= (MIN_STOP_WORD_ZIPF if has_entry else _MIN_FUNCTION_WORD_ZIPF)

    def _resolve_word(self, word: str, is_english: bool) -> tuple[Reading, int | None]:
        """Return the `Reading` of `word` and its form id, or None. Only a word that is not English is corrected."""
        forms = self._forms
        form_id = self._find_entry_form_id(word)
        english_form_id = self.find_english_form_id(word)
        if english_form_id is not None and (is_english or form_id is None):
            return Reading(word, forms.display_words[english_form_id], "exact"), english_form_id
        if form_id is None:
            form_id = forms.ids.get(word)  # a word with no entry may still occur in a definition
        if form_id is not None:
            is_exact = forms.spellings[form_id] == word
            return Reading(word, forms.display_words[form_id], "exact" if is_exact else "inflected"), form_id
        if not is_english and len(word) <= _MAX_WORD_CHARS:
            query = build_spelling_query(word, forms)
            candidates = self._spelling_ranker.rank_candidates(query).filter_allowed(forms, query)
            if (correction_id := candidates.get_top_form_id(MIN_CORRECTION_PROBABILITY)) is not None:
                return Reading(word, forms.display_words[correction_id], "corrected"), correction_id
        return Reading(word, None, "unread"), None
