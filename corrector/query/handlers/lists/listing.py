"""A list of words under construction: one constraint produces it, and the others filter it."""

from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.results import Reading, Suggestion

NO_FORM_IDS = np.empty(0, np.int32)


class Listing(NamedTuple):
    """The words of a list, best first, as parallel arrays; and what to say about the list."""

    kind: str  # becomes `Search.kind`
    title: str  # "words that rhyme with “cat”"
    form_ids: Array
    groups: Array  # each word's `Suggestion.group`
    sense_indices: Array | None = None  # into `FormSenses`, if the list is of senses
    syllable_counts: Array | None = None
    matches: tuple[str, ...] = ()  # the word that the question is about
    readings: tuple[Reading, ...] = ()
    senses: tuple[
        Suggestion, ...
    ] = ()  # of that word: the one that was used, and then the others that have such a list
    note: str | None = None
    fallback_description: str = ""  # to answer instead, because there is no such list

    def take(self, rows: Array | slice) -> Listing:
        """Return the listing with only the words that the indices, the mask or the slice `rows` selects."""
        columns = {name: column[rows] for name, column in self._asdict().items() if isinstance(column, np.ndarray)}
        return self._replace(**columns)  # type: ignore[arg-type]

    def set_forms(self, form_ids: Array, group: str = "") -> Listing:
        """Return the listing with `form_ids` as its words, all in `group`, which defaults to the listing's kind."""
        groups = np.broadcast_to(np.array(group or self.kind, object), len(form_ids))
        return self._replace(form_ids=form_ids, groups=groups)


def create_listing(kind: str, title: str) -> Listing:
    """Return a listing with no words."""
    return Listing(kind, title, NO_FORM_IDS, np.empty(0, object))
