"""Ranking the lemmas of each synset by their familiarity in that sense.

Word frequency alone is not enough: *boxer* is a frequent word, but seldom means a dog.
"""

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, group_by_key
from corrector.lexicon.cache import NamedArrays
from corrector.lexicon.content_filter.sense_filter import compute_eligible_sense_mask
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.form_senses import FormSenses, SenseFlag, estimate_sense_probability
from corrector.lexicon.forms import Forms

# Adjustments to familiarity, in Zipf units.
_PHRASE_PENALTY = 2.0  # the frequency of a phrase is overestimated
_FIRST_LEMMA_BONUS = 1.0  # a synset is best known by its first lemma
_SIMPLE_DEFINITION_BONUS = 0.7


class LemmaRanking:
    """The lemmas of each synset in order of familiarity. `familiarity_zipf` has the score of each sense index."""

    def __init__(self, forms: Forms, senses: FormSenses) -> None:
        arrays = forms.array_store.get_or_build_arrays("lemma_ranking", lambda: _build_ranking_arrays(forms, senses))
        self._senses_by_synset = restore_record(RaggedArray, "senses_by_synset", arrays)
        self.familiarity_zipf = arrays["familiarity_zipf"]

    def get_ranked_sense_indices(self, synset_ids: Array) -> Array:
        """Return the sense indices of the suggestible lemmas of each synset in turn, most familiar first in each."""
        return self._senses_by_synset.concatenate_rows(synset_ids)


def _build_ranking_arrays(forms: Forms, senses: FormSenses) -> NamedArrays:
    """Score every sense by its estimated Zipf frequency plus adjustments, and group the eligible lemmas by synset."""
    form_ids = senses.form_ids
    sense_ranks = senses.get_sense_ranks(np.arange(len(form_ids)))
    pseudocounts = np.where(sense_ranks == 0, 1, 1 / (1 + sense_ranks) ** 3)
    familiarity_zipf = (
        forms.written_zipf[form_ids]
        + np.log10(estimate_sense_probability(senses.tag_counts, pseudocounts, forms.tag_counts[form_ids]))
        - _PHRASE_PENALTY * forms.compute_flag_mask(FormFlag.PHRASE)[form_ids]
        + _FIRST_LEMMA_BONUS * (senses.flags & SenseFlag.FIRST_IN_SYNSET != 0)
        + _SIMPLE_DEFINITION_BONUS * (forms.database.load_array("form_synsets.plain") >= 0)
    ).astype(np.float32)
    sense_indices = np.flatnonzero(compute_eligible_sense_mask(forms, senses) & senses.is_lemma).astype(np.int32)
    sense_indices = sense_indices[np.argsort(-familiarity_zipf[sense_indices], kind="stable")]
    senses_by_synset = group_by_key(senses.synset_ids[sense_indices], len(senses.synset_pos), sense_indices)
    return {"familiarity_zipf": familiarity_zipf, **flatten_record("senses_by_synset", senses_by_synset)}
