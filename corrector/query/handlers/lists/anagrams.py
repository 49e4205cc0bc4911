"""Lists of the words that can be made from given letters."""

from dataclasses import dataclass

import numpy as np

from corrector.base.errors import InputError
from corrector.base.limits import MAX_WILDCARDS
from corrector.base.numeric.arrays import Array
from corrector.base.text import strip_accents
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.query.handlers.lists.listing import Listing, create_listing
from corrector.spelling.candidates.pattern_index import PatternIndex

MIN_SUBANAGRAM_LETTERS = 2


@dataclass(eq=False)
class AnagramLists:
    """Lists words by their letters. In `text`, each `?`, `_` or `*` stands for any one letter."""

    forms: Forms
    pattern_index: PatternIndex

    def list_anagrams(self, text: str) -> Listing:
        """Return the other words that use every letter of `text`."""
        return create_listing("anagram", f"anagrams of “{text}”").set_forms(self._find_words(text, None))

    def list_subanagrams(self, text: str) -> Listing:
        """Return the other words that use some of the letters of `text`."""
        listing = create_listing("anagram", f"words made from the letters of “{text}”")
        return listing.set_forms(self._find_words(text, MIN_SUBANAGRAM_LETTERS), "letters")

    def _find_words(self, text: str, min_length: int | None) -> Array:
        """Return the ids of the forms that use at least `min_length` letters of `text`, or all of them for None.

        The longest come first, and names and rare words last. A name or a phrase must use every letter.
        """
        forms, letters = self.forms, self._parse_letters(text)
        form_ids, lengths = self.pattern_index.find_subanagrams(letters, min_length or len(letters))
        keep_mask = forms.word_filter.compute_listable_mask(form_ids)
        keep_mask &= form_ids != forms.ids.get(forms.fold_text(text), -1)
        keep_mask &= (lengths == len(letters)) | (forms.flags[form_ids] & (FormFlag.PROPER_NOUN | FormFlag.PHRASE) == 0)
        order = np.lexsort((forms.word_filter.compute_name_or_rare_mask(form_ids), -lengths))
        return form_ids[order[keep_mask[order]]]

    def _parse_letters(self, text: str) -> str:
        """Return the unaccented letters of `text`, with `?` for a wildcard.

        Raise `InputError` if there are no letters, or more than `MAX_WILDCARDS` wildcards.
        """
        spelling = strip_accents(self.forms.fold_text(text.replace("_", "?").replace("*", "?")))
        letters = "".join(character for character in spelling if character.isalpha() or character == "?")
        if not letters:
            raise InputError("Give the letters to make words from, as in `anagram of listen`.", "bad_pattern")
        if (count := letters.count("?")) > MAX_WILDCARDS:
            raise InputError(f"The letters have {count} wildcards; the limit is {MAX_WILDCARDS}.", "too_many_wildcards")
        return letters
