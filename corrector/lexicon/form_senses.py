"""The senses of every form, as parallel arrays.

A *sense index* identifies a (form, synset) pair. It is an index into the items of the ragged array `form_synsets`,
which has a row of synset ids for each form.
"""

from enum import IntFlag
from typing import Any

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray
from corrector.lexicon.forms import Forms


class SenseFlag(IntFlag):
    """The bits of `FormSenses.flags`."""

    LEMMA = 1  # the form is the sense's lemma, and not an inflection of it
    FIRST_IN_SYNSET = 2  # the lemma is the first of its synset
    OFFENSIVE = 4
    PROPER_NOUN = 8  # the lemma contains a capital in this sense


class FormSenses:
    """The attributes of every (form, synset) pair, and of every synset."""

    def __init__(self, forms: Forms) -> None:
        database = forms.database
        form_synsets = forms.load_ragged_by_form("form_synsets")
        self._form_starts = form_synsets.starts
        # Indexed by sense index.
        self.form_ids = form_synsets.get_row_indices()
        self.synset_ids = form_synsets.items
        self.tag_counts = database.load_array("form_synsets.uses")
        self.flags = database.load_array("form_synsets.marks")
        self.is_lemma = self.flags & SenseFlag.LEMMA != 0
        # Indexed by synset id. The values are indices into `LEXFILES` and `WORDNET_POS`.
        self.synset_lexfiles = database.load_array("synset_subjects")
        self.synset_pos = database.load_array("synset_parts")

    def get_sense_ranks(self, sense_indices: Array) -> Array:
        """Return the rank of each sense among the senses of its form. The predominant sense has rank 0."""
        return sense_indices - self._form_starts[self.form_ids[sense_indices]]


def find_sense_index(form_synsets: RaggedArray, form_id: int, synset_id: int) -> int | None:
    """Return the sense index of a (form, synset) pair, or None if the form does not have that sense."""
    if form_id >= len(form_synsets.starts) - 1:  # a user-only form has no row
        return None
    synset_ids = form_synsets.get_row(form_id).tolist()
    return form_synsets.starts.item(form_id) + synset_ids.index(synset_id) if synset_id in synset_ids else None


def estimate_sense_probability(sense_tag_count: Any, pseudocount: Any, form_tag_count: Any) -> Any:
    """Estimate P(sense | form) from counts in sense-tagged text. The arguments are scalars or parallel arrays.

    `pseudocount` is the sense's prior weight, and smooths the estimate for a form that is seldom tagged.
    """
    return (sense_tag_count + pseudocount) / (form_tag_count + 1)
