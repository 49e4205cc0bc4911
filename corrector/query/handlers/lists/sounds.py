"""Lists by pronunciation: rhymes and homophones."""

from dataclasses import dataclass

import numpy as np

from corrector.lexicon.forms import Forms
from corrector.lexicon.rhymes import NEAR_RHYME, PERFECT_RHYME, RHYME_GROUPS, RhymeIndex
from corrector.query.handlers.lists.listing import Listing, create_listing
from corrector.query.term_resolution import ResolvedTerm, TermResolver
from corrector.spelling.candidates.pattern_index import PatternIndex

MIN_TRUE_RHYME_COUNT = 10  # with fewer, near rhymes also compete in a ranking by meaning
MIN_SHARED_SUFFIX_LETTERS = 2
_RHYME_GROUP_TABLE = np.array(RHYME_GROUPS, object)


@dataclass(eq=False)
class SoundLists:
    """Lists words by their sound. In every method, `text` may be misspelled."""

    forms: Forms
    rhyme_index: RhymeIndex
    pattern_index: PatternIndex
    term_resolver: TermResolver

    def list_rhymes(self, text: str) -> Listing:
        """Return the perfect, loose and near rhymes of `text`. An unlisted phrase rhymes by its last word."""
        is_term = text.isalpha() or self.forms.fold_text(text) in self.forms.ids
        term = self.term_resolver.resolve_term(text if is_term else text.split()[-1])
        listing = _create_term_listing(term, "rhyme", f"words that rhyme with “{term.word}”")
        spelling = self._extract_rhyming_spelling(term)
        if (form_id := self._find_pronounced_form(spelling)) is None:
            return listing._replace(note=f"{_describe_unknown_pronunciation(term)}.")
        note = None
        if self.forms.spellings[form_id] != spelling:
            note = (
                f"{_describe_unknown_pronunciation(term)}, so these rhyme with “{self.forms.display_words[form_id]}”."
            )
        elif self.rhyme_index.has_multiple_rhyme_families(form_id):
            note = f"“{term.word}” is said in more than one way, and these rhyme with either."
        form_ids, group_indices, syllable_counts = self.rhyme_index.find_rhymes(form_id)
        groups = _RHYME_GROUP_TABLE[group_indices]
        listing = listing._replace(form_ids=form_ids, groups=groups, syllable_counts=syllable_counts, note=note)
        return listing.take(self.forms.word_filter.compute_listable_mask(form_ids))

    def list_near_rhymes(self, text: str) -> Listing:
        """Return the rhymes of `text` that are not perfect."""
        listing = self.list_rhymes(text)
        title = listing.title.replace("rhyme", "nearly rhyme", 1)
        return listing.take(listing.groups != PERFECT_RHYME)._replace(title=title)

    def list_homophones(self, text: str) -> Listing:
        """Return the other words that are pronounced as `text` is."""
        term = self.term_resolver.resolve_term(text)
        listing = _create_term_listing(term, "homophone", f"words that sound the same as “{term.word}”")
        if term.form_id is None or not self.rhyme_index.has_pronunciation(term.form_id):
            return listing._replace(note=f"{_describe_unknown_pronunciation(term)}.")
        form_ids = self.rhyme_index.find_homophones(term.form_id)
        return listing.set_forms(form_ids[self.forms.word_filter.compute_listable_mask(form_ids)])

    def list_sound_alikes(self, text: str) -> Listing:
        """Return the homophones of `text`, led by its correction if it is misspelled: *phone* for `fone`.

        If there are none, `sounds like thunder` falls back to being a description.
        """
        listing = self.list_homophones(text)
        for reading in listing.readings[:1]:
            if (form_id := self.forms.ids.get(self.forms.fold_text(reading.word or ""))) is not None:
                form_ids = np.append(np.int32(form_id), listing.form_ids)
                return create_listing("homophone", f"words that sound like “{text}”").set_forms(form_ids)
        if len(listing.form_ids):
            return listing
        return listing._replace(
            fallback_description=f"sounds like {text}", note=f"No word sounds the same as “{text}”."
        )

    def describe_rhyme(self, first_word: str, second_word: str) -> str:
        """Return a sentence that says whether the two words rhyme, and how well."""
        listing = self.list_rhymes(first_word)
        form_id = self.forms.ids.get(self.forms.fold_text(second_word))
        if form_id is None or not self.rhyme_index.has_pronunciation(form_id) or not len(listing.form_ids):
            return "We do not know how both are said."
        group = next(iter(listing.groups[listing.form_ids == form_id]), None)
        return f"They make a {group}." if group else "They do not rhyme."

    def _extract_rhyming_spelling(self, term: ResolvedTerm) -> str:
        """Return the spelling of `term` if it has a pronunciation, and otherwise that of its last word."""
        spelling = self.forms.fold_text(term.word)
        if term.form_id is not None and self.rhyme_index.has_pronunciation(term.form_id):
            return spelling
        return spelling.replace("-", " ").rpartition(" ")[2]

    def _find_pronounced_form(self, spelling: str) -> int | None:
        """Return the id of `spelling` if it has a pronunciation.

        Otherwise return the id of the most frequent pronounced word that shares its longest suffix, or None.
        """
        form_id = self.forms.ids.get(spelling)
        if form_id is not None and self.rhyme_index.has_pronunciation(form_id):
            return form_id
        form_ids, best_form_id = self.rhyme_index.form_ids, None
        for suffix_length in range(MIN_SHARED_SUFFIX_LETTERS, len(spelling) + 1) if spelling.isalpha() else ():
            form_ids = form_ids[self.pattern_index.match_forms(form_ids, f"*{spelling[-suffix_length:]}")]
            if not len(form_ids):
                break
            listable_ids = form_ids[self.forms.word_filter.compute_listable_mask(form_ids)]
            best_form_id = next(iter(listable_ids.tolist()), best_form_id)
        return best_form_id


def drop_near_rhymes(listing: Listing) -> Listing:
    """Return `listing` without its near rhymes, unless that leaves fewer than `MIN_TRUE_RHYME_COUNT` words."""
    is_true_rhyme = listing.groups != NEAR_RHYME
    return listing.take(is_true_rhyme) if is_true_rhyme.sum() >= MIN_TRUE_RHYME_COUNT else listing


def _create_term_listing(term: ResolvedTerm, kind: str, title: str) -> Listing:
    """Return an empty listing that records how `term` was resolved."""
    matches = () if term.form_id is None else (term.word,)
    return create_listing(kind, title)._replace(matches=matches, readings=term.readings)


def _describe_unknown_pronunciation(term: ResolvedTerm) -> str:
    return f"We do not know how “{term.word}” is said"
