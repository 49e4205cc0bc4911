"""The sense-level content filter, for reverse dictionary answers, word lists and word sense disambiguation.

Slurs and obscenities are never candidates. The other rules concern non-vulgar words that are inappropriate in context.
"""

from collections.abc import Sequence

import numpy as np

from corrector.base.lazy import lazy_property
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray
from corrector.languages.english.offensive_terms import (
    DEROGATORY_GLOSS_WORDS,
    PERSONAL_IDENTITY_TERMS,
    STIGMATIZING_PATTERN,
    contains_identity_group,
)
from corrector.lexicon.content_filter.word_filter import MIN_CONFIDENT_PROBABILITY
from corrector.lexicon.form_senses import FormSenses, SenseFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.glosses import GlossStore
from corrector.lexicon.lexfiles import LEXFILES
from corrector.lexicon.sense_inventory import SenseArrays

# The minimum probabilities of an answer to a description that mentions an identity group.
MIN_IDENTITY_ANSWER_PROBABILITY = 0.05
MIN_STIGMATIZING_ANSWER_PROBABILITY = 0.8


def compute_eligible_sense_mask(forms: Forms, senses: FormSenses) -> Array:
    """Return a mask, by sense index, of the senses that are not offensive and whose form is suggestible."""
    return (senses.flags & SenseFlag.OFFENSIVE == 0) & forms.word_filter.allowed_if_confident[senses.form_ids]


def _compute_row_mask(rows: RaggedArray, item_mask: Array, row_count: int) -> Array:
    """Return a mask of length `row_count` of the `rows` that have an item in `item_mask`, a mask over `rows.items`."""
    row_mask = np.zeros(row_count, bool)
    row_mask[rows.get_row_indices()[item_mask]] = True
    return row_mask


class SenseFilter:
    """Filters out sexual, derogatory and stigmatizing senses where the query does not call for them."""

    def __init__(self, forms: Forms, senses: FormSenses, glosses: GlossStore) -> None:
        self._forms = forms
        self._senses = senses
        self._glosses = glosses
        self._identity_term_ids = [forms.ids[word] for word in sorted(PERSONAL_IDENTITY_TERMS) if word in forms.ids]
        self._gloss_words = forms.database.load_ragged("defining_words")
        self._simple_definition_ids = forms.database.load_array("form_synsets.plain")

        # A synset is adult if its gloss or one of its forms is an adult word.
        is_adult = forms.word_filter.is_adult
        self._is_adult_synset = self._compute_gloss_mask(is_adult[self._gloss_words.items])
        self._is_adult_synset[senses.synset_ids[is_adult[senses.form_ids]]] = True

        # A sense whose simple definition has no adult word is suitable for children, whatever its gloss: *female*.
        # The extra last element is for the id -1, which means that there is no simple definition.
        simple_words = forms.database.load_ragged("plain_words")
        has_adult_word = _compute_row_mask(simple_words, is_adult[simple_words.items], len(simple_words.starts) - 1)
        self._is_safe_simple_definition = np.append(~has_adult_word, False)

    def compute_answer_mask(
        self, description: str, description_form_ids: Sequence[int], sense_indices: Array, probabilities: Array
    ) -> Array:
        """Return a mask of the `sense_indices` that may be shown as answers to the English `description`.

        An adult sense requires an adult word among `description_form_ids`. If the description mentions an identity
        group, improbable and stigmatizing answers are removed; otherwise personal identity terms are. Every rule is
        waived for a sense whose value in `probabilities` is high enough.
        """
        is_adult = self._forms.word_filter.is_adult
        form_ids = self._senses.form_ids[sense_indices]
        keep_mask = np.ones(len(sense_indices), bool)
        if not is_adult[list(description_form_ids)].any():
            synset_ids = self._senses.synset_ids[sense_indices]
            is_adult_sense = self._is_adult_sense(synset_ids, self._simple_definition_ids[sense_indices])
            keep_mask &= ~(is_adult_sense | is_adult[form_ids])
        is_confident = probabilities >= MIN_CONFIDENT_PROBABILITY
        if contains_identity_group(description):  # the long tail of `a muslim man` reflects the encoder's bias
            keep_mask = (keep_mask & (probabilities >= MIN_IDENTITY_ANSWER_PROBABILITY)) | is_confident
            keep_mask[keep_mask] = [not self._is_stigmatizing(sense_index) for sense_index in sense_indices[keep_mask]]
            return keep_mask | (probabilities >= MIN_STIGMATIZING_ANSWER_PROBABILITY)
        # A description such as `a woman with lots of boyfriends` must not be answered with an identity term.
        keep_mask &= ~np.isin(self._forms.lemma_ids[form_ids], self._identity_term_ids)
        return keep_mask | is_confident

    def compute_list_item_mask(self, word: str, sense_indices: Array) -> Array:
        """Return a mask of the `sense_indices` that may be listed as kinds or parts of `word`.

        The query does not ask for any particular item, so each is filtered as a low-probability answer. Derogatory
        terms for people are also removed.
        """
        probabilities = np.full(len(sense_indices), MIN_IDENTITY_ANSWER_PROBABILITY)
        allowed = self.compute_answer_mask(word, [], sense_indices, probabilities)
        return allowed & ~self._is_derogatory_synset[self._senses.synset_ids[sense_indices]]

    def compute_list_subject_mask(self, senses: SenseArrays) -> Array:
        """Return a mask of the `senses` whose kinds or parts may be listed: those neither adult nor offensive.

        A safe simple definition does not exempt a sense here, so `kinds of sex` gives no list.
        """
        return ~(self._is_adult_synset[senses.synset_ids] | senses.get_feature_mask("offensive"))

    def is_sensitive(self, senses: SenseArrays) -> Array:
        """Return a mask of the `senses` that are adult or offensive.

        Disambiguation selects such a sense only if the word has no other: "I slept with my teddy".
        """
        is_adult_sense = self._is_adult_sense(senses.synset_ids, senses.simple_definition_ids)
        return is_adult_sense | senses.get_feature_mask("offensive")

    @lazy_property
    def _is_derogatory_synset(self) -> Array:
        """A mask of the synsets that denote people and have a derogatory word in their gloss."""
        ids = self._forms.ids
        lemma_ids = self._forms.lemma_ids[[ids[word] for word in DEROGATORY_GLOSS_WORDS if word in ids]]
        has_derogatory_gloss = self._compute_gloss_mask(np.isin(self._gloss_words.items, lemma_ids))
        return has_derogatory_gloss & (self._senses.synset_lexfiles == LEXFILES.index("noun.person"))

    def _compute_gloss_mask(self, word_mask: Array) -> Array:
        """Return a mask of the synsets whose gloss has a word in `word_mask`, a mask over `_gloss_words.items`."""
        return _compute_row_mask(self._gloss_words, word_mask, len(self._senses.synset_pos))

    def _is_adult_sense(self, synset_ids: Array, simple_definition_ids: Array) -> Array:
        """Return a mask of the senses that have an adult synset and no safe simple definition."""
        return self._is_adult_synset[synset_ids] & ~self._is_safe_simple_definition[simple_definition_ids]

    def _is_stigmatizing(self, sense_index: int) -> bool:
        """Return whether the sense's word or definition matches `STIGMATIZING_PATTERN`."""
        _, definition = self._glosses.get_pos_and_definition(self._senses.synset_ids.item(sense_index))
        spelling = self._forms.spellings[self._senses.form_ids[sense_index]]
        return STIGMATIZING_PATTERN.search(f"{spelling} {definition.lower()}") is not None
