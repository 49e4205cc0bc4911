"""Validation of words that have no entry, and lookup of the entry that such a word is derived from."""

from collections.abc import Callable, Iterator

from corrector.languages.english import derivation
from corrector.languages.english.derivation import (
    BOUND_PREFIXES,
    COMPOUND_FIRST_ELEMENTS,
    COMPOUND_LAST_ELEMENTS,
    PosFlag,
)
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms

_MAX_DERIVATION_STEPS = 3  # enough to reduce *nonjudgementally* to *judgemental*
_MIN_STEM_LETTERS = 3  # of a derived word's base, or of a compound's modifier
_MIN_COMPOUND_HEAD_LETTERS = 4
_MIN_COMPOUND_ELEMENT_ZIPF = 3.0
_MISSPELLED_FLAG = int(FormFlag.MISSPELLED)


class Vocabulary:
    """The set of valid words: the forms, and the words that English morphology derives from them."""

    def __init__(self, forms: Forms, is_misspelling: Callable[[str], bool]) -> None:
        """`is_misspelling` can veto a derived word: `relacks` is a misspelling of *relax*, and not *re-* + *lacks*."""
        self._forms = forms
        self._is_english = forms.is_english
        self._is_misspelling = is_misspelling

    def is_valid_word(self, spelling: str) -> bool:
        """Return whether `spelling` is a correctly spelled form, or a possessive or regular derivation of one.

        The possessive of a form that has an entry returns False, because `EntryMatcher` decides it by part of speech.
        """
        form_id = self._forms.ids.get(spelling)
        if form_id is not None:
            return not self._forms.flags[form_id] & _MISSPELLED_FLAG
        if not self._is_english:
            return False
        if spelling.endswith("'s") and "'" not in spelling[:-2]:
            possessor_id = self._forms.ids.get(spelling[:-2])
            has_no_entry = possessor_id is None or self._forms.predominant_synset_ids.item(possessor_id) < 0
            return has_no_entry and self.is_valid_word(spelling[:-2])
        if "-" in spelling:
            first, _, rest = spelling.partition("-")
            is_productive = (
                first in BOUND_PREFIXES
                or first in COMPOUND_FIRST_ELEMENTS
                or (rest in COMPOUND_LAST_ELEMENTS and self.is_valid_word(first))
            )
            return is_productive and len(rest) > 2 and self.is_valid_word(rest)
        return bool(derivation.infer_derived_pos(spelling, self)) and not self._is_misspelling(spelling)

    def find_base_form_id(self, spelling: str) -> int | None:
        """Return the id of the nearest form with an entry that the valid word `spelling` derives from, or None.

        Affixes are removed one at a time. If that finds no entry, the word is analyzed as a compound.
        """
        forms = self._forms
        bases = [spelling.removesuffix("'s")]
        form_id = forms.ids.get(bases[0])
        if not self._is_english:
            return None
        if form_id is not None and forms.flags[form_id] & (FormFlag.PROPER_NOUN | FormFlag.USER_ONLY):
            return None  # *Manning* does not derive from *man*
        if form_id is not None and not forms.word_filter.allowed_if_confident[form_id]:
            return None
        for _ in range(_MAX_DERIVATION_STEPS):
            bases = [
                base
                for word in bases
                for base in derivation.generate_base_candidates(word)
                if len(base) >= _MIN_STEM_LETTERS
            ]
            if base_ids := [forms.ids[base] for base in bases if self._is_valid_base(base)]:
                return base_ids[0]
            bases = [base for base in bases if self.is_valid_word(base)]
        return next(self._iter_compound_head_ids(spelling), None)

    def get_pos_flags(self, spelling: str) -> int:
        """Return the `PosFlag` bits of `spelling`, or 0 if it is not a suggestible form."""
        form_id = self._forms.ids.get(spelling)
        return 0 if form_id is None else int(self._forms.pos_flags[form_id])

    def get_zipf(self, spelling: str) -> float:
        """Return the written Zipf frequency of `spelling`, or 0 if it is not a form."""
        return self._forms.get_zipf(spelling)

    def _is_valid_base(self, spelling: str) -> bool:
        """Return whether `spelling` is a form that has both `PosFlag` bits and an entry."""
        return bool(self.get_pos_flags(spelling) and self._forms.headwords[self._forms.ids[spelling]])

    def _iter_compound_head_ids(self, compound: str) -> Iterator[int]:
        """Yield the head's form id for each split of `compound` into two frequent words, longest head first.

        The head is the last element: a *skatepark* is a park.
        """
        for split_index in range(_MIN_STEM_LETTERS, len(compound) - _MIN_COMPOUND_HEAD_LETTERS + 1):
            modifier = compound[:split_index]
            head = compound[split_index:]
            are_frequent = min(self.get_zipf(modifier), self.get_zipf(head)) >= _MIN_COMPOUND_ELEMENT_ZIPF
            if are_frequent and self.get_pos_flags(modifier) & ~PosFlag.VERB_FORM and self._is_valid_base(head):
                yield self._forms.ids[head]
