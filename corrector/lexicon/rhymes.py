"""Rhymes, homophones and syllable counts.

A *rime* is the part of a pronunciation that rhymes must share. A *rhyme family* is a set of rimes that have the same
near-rhyme key, and near rhymes are searched for only within it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from corrector.base.lazy import lazy_property
from corrector.base.numeric.arrays import Array, find_first_occurrences
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, group_by_key
from corrector.base.numeric.string_table import StringTable, pack_strings
from corrector.languages.english.pronunciation import rhyme_keys
from corrector.languages.english.pronunciation.cmudict import ARPABET_TO_IPA
from corrector.lexicon.cache import NamedArrays
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms

PERFECT_RHYME, LOOSE_RHYME, NEAR_RHYME = RHYME_GROUPS = ("perfect rhyme", "loose rhyme", "near rhyme")
_PERFECT_INDEX, _LOOSE_INDEX, _NEAR_INDEX = range(len(RHYME_GROUPS))
# Edit distances between rimes that are encoded by `encode_articulatory_features`, in which a consonant counts 3.
MAX_CLOSE_RHYME_DISTANCE = 3
MAX_NEAR_RHYME_DISTANCE = 6
TARGET_NEAR_RHYME_COUNT = 40  # once this many near rhymes are found, those at a greater distance are omitted
_VOWEL_CODES = [code for code, phoneme in enumerate(ARPABET_TO_IPA, 1) if phoneme[0] in "AEIOU"]


class RhymeMatches(NamedTuple):
    """The rhymes of a form, as parallel arrays."""

    form_ids: Array
    group_indices: Array  # indices into `RHYME_GROUPS`
    syllable_counts: Array


class RhymeIndex:
    """An index of pronunciations by form, rime and rhyme family. A *row* is one pronunciation of one form."""

    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        arrays = forms.array_store.get_or_build_arrays("rhymes", lambda: _build_rhyme_arrays(forms))
        # Indexed by row.
        self.form_ids = arrays["form_ids"]
        self._row_syllable_counts = arrays["syllable_counts"]
        self._homophone_key_ids = arrays["homophone_key_ids"]
        self._rime_ids = arrays["rime_ids"]
        self._primary_rime_ids = arrays["primary_rime_ids"]  # of the rime that starts at the primary stress
        # Indexed by rime id.
        self._family_ids = arrays["family_ids"]
        self._rime_features = StringTable(restore_record(RaggedArray, "rime_features", arrays))
        # Inverted indexes.
        self._rows_by_form = restore_record(RaggedArray, "rows_by_form", arrays)
        self._rows_by_rime = restore_record(RaggedArray, "rows_by_rime", arrays)
        self._rows_by_primary_rime = restore_record(RaggedArray, "rows_by_primary_rime", arrays)
        self._rimes_by_family = restore_record(RaggedArray, "rimes_by_family", arrays)

    def has_pronunciation(self, form_id: int) -> bool:
        """Return whether the index has a pronunciation for the form."""
        return len(self._rows_by_form.get_row(form_id)) > 0

    def find_rhymes(self, form_id: int) -> RhymeMatches:
        """Return the perfect, then the loose and then the near rhymes of a form that has a pronunciation.

        Perfect rhymes that match from the primary stress come first. Each group is then sorted by syllable count,
        with close rhymes before distant ones, and then by descending frequency. The form itself and its variant
        spellings are excluded.
        """
        query_rows = self._rows_by_form.get_row(form_id)
        query_rime_ids = self._rime_ids[query_rows]
        rime_ids, rime_distances = self._find_similar_rimes(query_rime_ids)
        primary_rows = self._rows_by_primary_rime.concatenate_rows(self._primary_rime_ids[query_rows])
        rows = np.concatenate([primary_rows, self._rows_by_rime.concatenate_rows(rime_ids)])
        rime_row_counts = np.diff(self._rows_by_rime.starts)[rime_ids]
        distances = np.concatenate([np.zeros(len(primary_rows), int), np.repeat(rime_distances, rime_row_counts)])
        form_ids = self.form_ids[rows]

        is_primary_match = np.arange(len(rows)) < len(primary_rows)
        is_perfect = is_primary_match | np.isin(self._rime_ids[rows], query_rime_ids)
        group_indices = np.where(is_perfect, _PERFECT_INDEX, np.where(distances == 0, _LOOSE_INDEX, _NEAR_INDEX))
        is_distant = distances > MAX_CLOSE_RHYME_DISTANCE
        syllable_counts = self._row_syllable_counts[rows]
        order = np.lexsort((form_ids, is_distant, syllable_counts, ~is_primary_match, group_indices))
        order = order[find_first_occurrences(form_ids[order])]

        # An inflection is not listed as a near rhyme: *cats* for *cat*.
        has_same_lemma = self._forms.lemma_ids[form_ids] == self._forms.lemma_ids[form_id]
        is_query_word = (form_ids == form_id) | ((group_indices == _NEAR_INDEX) & has_same_lemma)
        is_query_word |= self._is_variant_spelling(rows, query_rows, form_id)
        order = order[~is_query_word[order]]
        return RhymeMatches(form_ids[order], group_indices[order], syllable_counts[order])

    def has_multiple_rhyme_families(self, form_id: int) -> bool:
        """Return whether the form has pronunciations that rhyme differently, as *read* does."""
        return len(set(self._family_ids[self._rime_ids[self._rows_by_form.get_row(form_id)]].tolist())) > 1

    def find_homophones(self, form_id: int) -> Array:
        """Return the sorted ids of the other forms that share a pronunciation with it, except variant spellings."""
        query_rows = self._rows_by_form.get_row(form_id)
        rows = np.flatnonzero(np.isin(self._homophone_key_ids, self._homophone_key_ids[query_rows], kind="sort"))
        form_ids = np.unique(self.form_ids[rows[~self._is_variant_spelling(rows, query_rows, form_id)]])
        return form_ids[form_ids != form_id]

    @lazy_property
    def syllable_counts(self) -> Array:
        """The syllable count of each form's usual pronunciation, or of its predicted one if CMUdict has none."""

        def build_arrays() -> NamedArrays:
            forms = self._forms
            vowel_form_ids = forms.phonemes.get_row_indices()[np.isin(forms.phonemes.items, _VOWEL_CODES)]
            counts = np.bincount(vowel_form_ids, minlength=len(forms)).astype(np.uint8)
            for form_id in np.flatnonzero(~forms.compute_flag_mask(FormFlag.IN_CMUDICT)).tolist():
                counts[form_id] = max(counts[form_id], rhyme_keys.estimate_min_syllables(forms.spellings[form_id]))
            return {"counts": counts}

        return self._forms.array_store.get_or_build_arrays("syllables", build_arrays)["counts"]

    def _is_variant_spelling(self, rows: Array, query_rows: Array, query_form_id: int) -> Array:
        """Return a mask of the `rows` that share both a pronunciation and the predominant sense with the query form.

        *Color* is neither a rhyme nor a homophone of *colour*.
        """
        synset_ids = self._forms.predominant_synset_ids
        return (
            np.isin(self._homophone_key_ids[rows], self._homophone_key_ids[query_rows])
            & (synset_ids[self.form_ids[rows]] == synset_ids[query_form_id])
            & (synset_ids[query_form_id] >= 0)
        )

    def _find_similar_rimes(self, query_rime_ids: Array) -> tuple[Array, Array]:
        """Return the ids of the nearest rimes in the query's families, and each one's edit distance from the query.

        The distance limit is the smallest that gives `TARGET_NEAR_RHYME_COUNT` rows at a nonzero distance, up to
        `MAX_NEAR_RHYME_DISTANCE`.
        """
        rime_ids = self._rimes_by_family.concatenate_rows(np.unique(self._family_ids[query_rime_ids]))
        query_features = [self._rime_features[rime_id] for rime_id in query_rime_ids.tolist()]
        candidate_features = [self._rime_features[rime_id] for rime_id in rime_ids.tolist()]
        distances = cdist(
            query_features, candidate_features, scorer=Levenshtein.distance, score_cutoff=MAX_NEAR_RHYME_DISTANCE
        ).min(axis=0)
        counts_by_distance = np.bincount(distances, np.diff(self._rows_by_rime.starts)[rime_ids] * (distances > 0))
        target_distance = int(np.searchsorted(counts_by_distance.cumsum(), TARGET_NEAR_RHYME_COUNT))
        keep_mask = distances <= min(target_distance, MAX_NEAR_RHYME_DISTANCE)
        return rime_ids[keep_mask], distances[keep_mask]


def _build_rhyme_arrays(forms: Forms) -> NamedArrays:
    """Build the arrays of `RhymeIndex` from the stored ARPAbet pronunciations."""
    lines_by_form = enumerate(StringTable(forms.database.load_ragged("sayings")))
    form_ids, pronunciations = zip(
        *((form_id, line) for form_id, lines in lines_by_form for line in lines.splitlines()), strict=True
    )
    rimes, rime_ids = np.unique(list(map(rhyme_keys.extract_rime, pronunciations)), return_inverse=True)
    family_ids = _assign_ids(list(map(rhyme_keys.make_near_rhyme_key, rimes.tolist())))
    primary_rime_ids = _assign_ids(list(map(rhyme_keys.extract_primary_stress_rime, pronunciations)))
    # An abbreviation is pronounced as its expansion, but *tsp* must not rhyme with *moon*. It is recognized by having
    # at least two more phonemes than letters.
    letter_counts = np.diff(forms.letter_codes.starts)[list(form_ids)]
    rhyming_rows = np.flatnonzero(np.char.count(pronunciations, " ") <= letter_counts).astype(np.int32)
    rows_by_primary_rime = group_by_key(primary_rime_ids[rhyming_rows], primary_rime_ids.max() + 1, rhyming_rows)
    return {
        "form_ids": np.array(form_ids, np.int32),
        "syllable_counts": np.array(list(map(rhyme_keys.count_syllables, pronunciations)), np.uint8),
        "homophone_key_ids": _assign_ids(list(map(rhyme_keys.make_homophone_key, pronunciations))),
        "rime_ids": rime_ids.astype(np.int32),
        "primary_rime_ids": primary_rime_ids,
        "family_ids": family_ids,
        **flatten_record("rows_by_form", group_by_key(np.array(form_ids), len(forms))),
        **flatten_record("rows_by_rime", group_by_key(rime_ids[rhyming_rows], len(rimes), rhyming_rows)),
        **flatten_record("rows_by_primary_rime", rows_by_primary_rime),
        **flatten_record("rimes_by_family", group_by_key(family_ids, family_ids.max() + 1)),
        **flatten_record("rime_features", pack_strings(map(rhyme_keys.encode_articulatory_features, rimes.tolist()))),
    }


def _assign_ids(keys: Sequence[str]) -> Array:
    """Return an integer id for each of `keys`, such that equal keys have equal ids."""
    return np.unique(keys, return_inverse=True)[1].astype(np.int32)
