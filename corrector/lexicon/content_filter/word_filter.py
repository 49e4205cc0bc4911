"""The word-level content filter, which divides the forms into three classes.

1. An ordinary word can always be suggested. A *sensitive* one, about death or violence, is dropped from the corrections
   if it is improbable: *suicide* for `sosij`.
2. An *adult* word, a non-vulgar sexual term, is suggested only if it is probably the intended word. Children who look
   up *pens* must not see the words that are spelled like it.
3. A slur, an obscenity, a blocklisted word or a lemma that the wordnet misspells is never suggested, except as the
   replacement in a user-defined correction.
"""

from typing import TYPE_CHECKING

import numpy as np

from corrector.base.lazy import lazy_property
from corrector.base.numeric.arrays import Array
from corrector.base.text import fold_text, trim_punctuation
from corrector.languages.english.offensive_terms import contains_offensive_term, load_sensitive_words
from corrector.languages.english.word_lists import HUNSPELL_ONLY_GRADE
from corrector.lexicon.flags import FormFlag

if TYPE_CHECKING:
    from corrector.lexicon.word_list import WordList

MIN_CONFIDENT_PROBABILITY = 0.4  # a candidate with this probability is taken to be the intended word
MIN_SENSITIVE_WORD_PROBABILITY = 0.05  # as a correction of a non-word
MIN_CONFIDENT_PREFIX_CHARS = 6  # a prefix of this length identifies the intended word, as `pen` and `orga` do not
_MAX_NGRAM_WORDS = 4
_OFFENSIVE_FLAG = int(FormFlag.OFFENSIVE)


def compute_suggestible_mask(flags: Array) -> Array:
    """Return a mask of the `flags` that have no `FormFlag` bit that forbids suggesting the form."""
    return flags & (FormFlag.OFFENSIVE | FormFlag.MISSPELLED | FormFlag.NOT_SUGGESTIBLE) == 0


class WordFilter:
    """Decides which forms may be suggested.

    `always_allowed`, `allowed_if_confident` and `is_adult` are masks over all forms. `allowed_if_confident` is
    `always_allowed` plus the suggestible adult words.
    """

    def __init__(self, forms: WordList) -> None:
        def build_arrays() -> dict[str, Array]:
            is_suggestible = compute_suggestible_mask(forms.flags)
            is_adult = forms.compute_flag_mask(FormFlag.ADULT)
            listed_ids = [forms.ids[word] for word in load_sensitive_words() if word in forms.ids and forms.is_english]
            inflection_ids = np.flatnonzero(np.isin(forms.lemma_ids, listed_ids))
            return {
                "always_allowed": is_suggestible & ~is_adult,
                "allowed_if_confident": is_suggestible,
                "is_adult": is_adult,
                "sensitive_form_ids": np.union1d(listed_ids, inflection_ids).astype(np.int32),
            }

        self._forms = forms
        arrays = forms.array_store.get_or_build_arrays("word_filter", build_arrays)
        self.always_allowed = arrays["always_allowed"]
        self.allowed_if_confident = arrays["allowed_if_confident"]
        self.is_adult = arrays["is_adult"]
        self.sensitive_form_ids = frozenset(arrays["sensitive_form_ids"].tolist())

    def is_unlikely_sensitive_word(self, form_id: int, probability: float, query_form_id: int) -> bool:
        """Return whether a correction is a sensitive word whose `probability` is too low for it to be suggested.

        `query_form_id` is -1 for a non-word. A correctly spelled query is probably intended, so its threshold is
        higher. The result is False if the query is itself a sensitive word.
        """
        return (
            form_id in self.sensitive_form_ids
            and query_form_id not in self.sensitive_form_ids
            and probability < (MIN_SENSITIVE_WORD_PROBABILITY if query_form_id < 0 else MIN_CONFIDENT_PROBABILITY)
        )

    def compute_correction_mask(self, form_ids: Array, probabilities: Array, query_form_id: int) -> Array:
        """Return a mask of the `form_ids` that may be suggested as corrections, by the rule of `allows_correction`.

        `form_ids` is in descending order of `probabilities`, and only the first can be allowed for its probability.
        """
        allowed = self._select_allowed_mask(0.0, query_form_id).take(form_ids)
        if query_form_id < 0 and len(form_ids):
            allowed[0] = self.allows_correction(form_ids.item(0), probabilities.item(0), query_form_id)
        return allowed

    def allows_correction(self, form_id: int, probability: float, query_form_id: int) -> bool:
        """Return whether the form may be suggested as a correction of `query_form_id`, which is -1 for a non-word.

        An adult word may correct another adult word, or a non-word if `probability` is high enough.
        """
        return self._select_allowed_mask(probability, query_form_id).item(form_id)

    def _select_allowed_mask(self, probability: float, query_form_id: int) -> Array:
        """Return the mask over all forms that applies to a correction of `query_form_id` with this `probability`."""
        if query_form_id >= 0:
            allows_adult_words = self.is_adult.item(query_form_id)
        else:
            allows_adult_words = probability >= MIN_CONFIDENT_PROBABILITY
        return self.allowed_if_confident if allows_adult_words else self.always_allowed

    def compute_listable_mask(self, form_ids: Array) -> Array:
        """Return a mask of the `form_ids` that may be listed as rhymes or anagrams.

        Abbreviations, and names and rare words that have no entry, are excluded because they would dominate the list.
        """
        forms = self._forms
        flags = forms.flags[form_ids]
        has_entry = forms.predominant_synset_ids[form_ids] >= 0
        is_user_defined = flags & FormFlag.USER_DEFINED != 0
        is_word = has_entry | is_user_defined | ~self.compute_name_or_rare_mask(form_ids)
        is_abbreviation = forms.flags[forms.lemma_ids[form_ids]] & FormFlag.ALL_CAPS != 0
        return self.always_allowed[form_ids] & is_word & ~is_abbreviation

    def compute_name_or_rare_mask(self, form_ids: Array) -> Array:
        """Return a mask of the `form_ids` that are proper nouns or are in no graded word list, like `sq` and `vs`."""
        forms = self._forms
        is_proper_noun = forms.flags[form_ids] & FormFlag.PROPER_NOUN != 0
        return is_proper_noun | (forms.word_list_grades[form_ids] >= HUNSPELL_ONLY_GRADE)

    @lazy_property
    def word_game_form_ids(self) -> Array:
        """The ids of the listable forms that consist of two or more letters and nothing else.

        They are in descending order of frequency, except that names and rare words come last.
        """

        def build_arrays() -> dict[str, Array]:
            forms = self._forms
            form_ids = np.argsort(-forms.written_zipf, kind="stable").astype(np.int32)
            is_alphabetic = np.array([len(spelling) > 1 and spelling.isalpha() for spelling in forms.spellings])
            form_ids = form_ids[self.compute_listable_mask(form_ids) & is_alphabetic[form_ids]]
            return {"form_ids": form_ids[np.argsort(self.compute_name_or_rare_mask(form_ids), kind="stable")]}

        return self._forms.array_store.get_or_build_arrays("word_game_forms", build_arrays)["form_ids"]

    def is_offensive(self, form_id: int) -> bool:
        """Return whether the form is a slur, an obscenity or blocklisted. `form_id` may be -1, for a non-word."""
        return form_id >= 0 and bool(self._forms.flags[form_id] & _OFFENSIVE_FLAG)

    def is_confident_prefix(self, prefix: str) -> bool:
        """Return whether `prefix` is long enough for its completions to include adult words."""
        return len(prefix) >= MIN_CONFIDENT_PREFIX_CHARS

    def allows_phrase(self, text: str) -> bool:
        """Return whether `text` contains no offensive or blocklisted word or phrase.

        Each n-gram of up to `_MAX_NGRAM_WORDS` words is looked up. A multiword n-gram is also looked up with its first
        word lemmatized, so blocklisting *give up* rejects `gave up`.
        """
        forms = self._forms
        words = [trim_punctuation(word) for word in fold_text(text).split()]
        for start, first_word in enumerate(words):
            first_word_variants = {first_word}
            if first_word in forms.ids:
                first_word_variants.add(forms.spellings[forms.lemma_ids[forms.ids[first_word]]])
            for end in range(start + 1, min(start + _MAX_NGRAM_WORDS, len(words)) + 1):
                remaining_words = words[start + 1 : end]
                for variant in first_word_variants if remaining_words else (first_word,):
                    form_id = forms.ids.get(" ".join([variant, *remaining_words]))
                    if form_id is not None and forms.flags[form_id] & _OFFENSIVE_FLAG:
                        return False
        return not contains_offensive_term(" ".join(words))
