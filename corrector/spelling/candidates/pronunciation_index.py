"""An index of forms by pronunciation, which finds words that share few letters with the query: `nollij`, `orderves`.

Pronunciations are compared as strings of phoneme classes, with one character for each phoneme.
"""

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import get_row_view
from corrector.base.numeric import model_files
from corrector.base.numeric.alphabet import encode_spelling
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPClassifier
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray
from corrector.base.numeric.string_table import pack_strings
from corrector.languages.english.pronunciation.g2p import predict_word_phonemes
from corrector.languages.english.pronunciation.phoneme_classes import (
    PHONEME_CLASS_COSTS,
    collapse_vowel_classes,
    respell_for_g2p,
    to_phoneme_classes,
)
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.checksum_index import ChecksumIndex
from corrector.spelling.candidates.types import SpellingQuery

# The frequency that a word or a name needs to be indexed. A phrase needs none.
MIN_ZIPF = 2.0
MIN_NAME_ZIPF = 4.0
MAX_SUBSTITUTION_COST = 1.0  # summed over the phonemes of a match
MIN_PLURAL_PHRASE_PHONEMES = 5
MIN_PREFIX_PHONEMES = 3
COMPLETION_FORM_COUNT = 30_000  # only this many of the most frequent forms are searched for completions
_SEPARATOR = 255  # not a phoneme code


class PronunciationIndex:
    """Finds the forms whose pronunciation is, or starts with, approximately that of a query."""

    def __init__(self, word_list: WordList) -> None:
        arrays = word_list.array_store.get_or_build_arrays(
            "pronunciation_index", lambda: _build_index_arrays(word_list)
        )
        g2p_parameters = model_files.load_parameters("pronouncer")
        self._word_list = word_list
        self._forms_by_pronunciation = ChecksumIndex(arrays)
        self._pronunciations = restore_record(RaggedArray, "pronunciations", arrays)
        self._g2p_network = restore_record(MLPClassifier, "network", g2p_parameters)
        self._g2p_class_phonemes = g2p_parameters["class_phonemes"]

    def find_near_homophones(self, query: SpellingQuery) -> dict[int, float]:
        """Return the ids of the forms with the query's consonants and nearly its vowels, each with the vowels' cost.

        If a long query that ends in the sound of s has no match, it is tried without that sound, because the plural
        of a phrase may not be a form.
        """
        pronunciation = self._pronounce_query(query)
        singular = (
            pronunciation.removesuffix("s") if len(pronunciation) >= MIN_PLURAL_PHRASE_PHONEMES else pronunciation
        )
        for variant in dict.fromkeys([pronunciation, singular]):
            form_ids = self._forms_by_pronunciation.find_form_ids(collapse_vowel_classes(variant))
            if len(form_ids) and (costs := self._match_forms(variant, form_ids, query.form_id)):
                return costs
        return {}

    def find_phonetic_completions(self, query: SpellingQuery) -> list[int]:
        """Return the ids of the frequent forms whose pronunciation starts approximately with the query's.

        They are in descending order of frequency, except that those with dissimilar vowels come last.
        """
        pronunciation = self._pronounce_query(query)
        if len(pronunciation) < MIN_PREFIX_PHONEMES:
            return []
        form_ids = np.arange(min(COMPLETION_FORM_COUNT, len(self._word_list)), dtype=np.int32)
        costs = self._match_forms(pronunciation, form_ids, query.form_id)
        return sorted(costs, key=lambda form_id: costs[form_id] > MAX_SUBSTITUTION_COST * 0.6)

    def _pronounce_query(self, query: SpellingQuery) -> str:
        """Return the phoneme classes of `query`: from the word list if it is a form, else from the G2P network."""
        if query.form_id >= 0:
            phonemes = self._word_list.phonemes.get_row(query.form_id)
        else:
            letters = encode_spelling(respell_for_g2p(query.spelling))
            phonemes = predict_word_phonemes(letters, self._g2p_network, self._g2p_class_phonemes)
        return to_phoneme_classes(phonemes.tobytes())

    def _match_forms(self, prefix: str, form_ids: Array, query_form_id: int) -> dict[int, float]:
        """Return the cost of each of `form_ids` whose phoneme classes start like `prefix`, except `query_form_id`."""
        prefix_codes = np.frombuffer(prefix.encode(), np.uint8)
        matched_ids, costs = _match_prefix(self._pronunciations, form_ids, prefix_codes, PHONEME_CLASS_COSTS)
        matches = zip(matched_ids.tolist(), costs.tolist(), strict=True)
        return {form_id: cost for form_id, cost in matches if form_id != query_form_id}


@kernel
def _match_prefix(
    pronunciations: RaggedArray, form_ids: Array, prefix: Array, substitution_costs: Array
) -> tuple[Array, Array]:
    """Return the `form_ids` whose first phoneme classes are within `MAX_SUBSTITUTION_COST` of `prefix`, with costs."""
    matched_ids, costs, count = np.empty(len(form_ids), np.int32), np.empty(len(form_ids), np.float32), 0
    for form_id in form_ids:
        pronunciation, cost = get_row_view(pronunciations, form_id), 0.0
        if len(pronunciation) >= len(prefix):
            for index in range(len(prefix)):
                cost += substitution_costs[pronunciation[index], prefix[index]]
            matched_ids[count], costs[count] = form_id, cost
            count += cost <= MAX_SUBSTITUTION_COST + 1e-3
    return matched_ids[:count], costs[:count]


def _build_index_arrays(word_list: WordList) -> dict[str, Array]:
    """Return the phoneme classes of every form, and the arrays of a `ChecksumIndex` of the forms that may be suggested.

    The keys of that index have their vowel classes collapsed.
    """
    # The phonemes of all forms are converted in one call, with a separator between forms.
    all_phonemes = np.insert(word_list.phonemes.items, word_list.phonemes.starts[1:-1], _SEPARATOR)
    pronunciations = to_phoneme_classes(all_phonemes.tobytes()).split(chr(_SEPARATOR))
    min_zipfs = np.where(word_list.compute_flag_mask(FormFlag.PHRASE), 0, MIN_ZIPF)
    min_zipfs = np.where(word_list.compute_flag_mask(FormFlag.PROPER_NOUN), MIN_NAME_ZIPF, min_zipfs)
    is_indexed = (
        (word_list.written_zipf >= min_zipfs)
        & ~word_list.compute_flag_mask(FormFlag.ALL_CAPS)
        & word_list.word_filter.allowed_if_confident
    )
    form_ids = np.flatnonzero(is_indexed).tolist()
    keys = (collapse_vowel_classes(pronunciations[form_id]) for form_id in form_ids)
    return flatten_record("pronunciations", pack_strings(pronunciations)) | ChecksumIndex.build_arrays(keys, form_ids)
