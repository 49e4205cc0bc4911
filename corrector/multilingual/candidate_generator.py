"""Candidate generation for languages other than English, by edit distance on spellings and phonetic spellings."""

import zlib

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters, flatten_record, restore_record
from corrector.base.numeric.string_table import pack_strings
from corrector.base.text import strip_accents
from corrector.languages.language import Language
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.multilingual.ngram_index import SkipBigramIndex, build_skip_bigram_arrays

PREFILTER_SIZE = 300  # the number of forms that each index returns, whose edit distances are then computed
# The number of forms to keep from each index. At equal edit distance, the more frequent form is kept.
MAX_SPELLING_CANDIDATES = 24
MAX_PHONETIC_CANDIDATES = 16


class MultilingualCandidateGenerator:
    """Find the suggestible forms that are nearest to a query in spelling or in sound.

    `form_ids`, `unaccented_spellings` and `phonetic_spellings` have one row for each suggestible form.
    `row_by_form_id` maps a form id to its row, or to -1.
    """

    def __init__(self, forms: Forms, language: Language) -> None:
        rules_digest = f"-{zlib.crc32(repr(language.sounds).encode()):08x}"
        arrays = forms.database.cache.get_or_build_arrays(
            "nearest", lambda: _build_index_arrays(forms, language), rules_digest
        )
        starts = arrays["lines.starts"]
        utf8_bytes = arrays["lines.items"]
        self.unaccented_spellings = str(utf8_bytes[starts[0] : starts[1]].data, "utf-8").split("\n")
        self.phonetic_spellings = str(utf8_bytes[starts[1] : starts[2]].data, "utf-8").split("\n")
        self._spelling_index = restore_record(SkipBigramIndex, "letters", arrays)
        self._phonetic_index = restore_record(SkipBigramIndex, "sounds", arrays)
        self.form_ids = arrays["forms"]
        self.row_by_form_id = np.full(len(forms), -1, np.int32)
        self.row_by_form_id[self.form_ids] = np.arange(len(self.form_ids))

    def generate_candidates(self, unaccented_query: str, phonetic_query: str) -> Array:
        """Return the distinct ids of the forms nearest in spelling, followed by those nearest in sound."""
        spelling_rows = self._spelling_index.find_similar_strings(unaccented_query, PREFILTER_SIZE)
        phonetic_rows = self._phonetic_index.find_similar_strings(phonetic_query, PREFILTER_SIZE)
        rows = _select_nearest_rows(unaccented_query, self.unaccented_spellings, spelling_rows, MAX_SPELLING_CANDIDATES)
        rows += _select_nearest_rows(phonetic_query, self.phonetic_spellings, phonetic_rows, MAX_PHONETIC_CANDIDATES)
        return self.form_ids[list(dict.fromkeys(rows))]

    def select_nearest_forms(self, spelling: str, form_ids: Array, max_count: int) -> Array:
        """Return up to `max_count` suggestible forms among `form_ids` that are nearest to `spelling`."""
        rows = self.row_by_form_id[form_ids]
        nearest_rows = _select_nearest_rows(
            strip_accents(spelling), self.unaccented_spellings, rows[rows >= 0], max_count
        )
        return self.form_ids[nearest_rows]


def _build_index_arrays(forms: Forms, language: Language) -> ModelParameters:
    """Build the arrays to cache: the suggestible form ids, their two spellings, and an index of each spelling."""
    is_excluded = forms.compute_flag_mask(FormFlag.NOT_SUGGESTIBLE | FormFlag.MISSPELLED)
    form_ids = np.flatnonzero(~is_excluded).astype(np.int32)
    spellings = [forms.spellings[form_id] for form_id in form_ids.tolist()]
    unaccented_lines = "\n".join(map(strip_accents, spellings))
    phonetic_lines = language.respell_phonetically("\n".join(spellings))
    return (
        {"forms": form_ids}
        | flatten_record("lines", pack_strings([unaccented_lines, phonetic_lines]))
        | build_skip_bigram_arrays("letters", unaccented_lines.split("\n"))
        | build_skip_bigram_arrays("sounds", phonetic_lines.split("\n"))
    )


def _select_nearest_rows(query: str, strings: list[str], rows: Array, max_count: int) -> list[int]:
    """Return up to `max_count` of `rows`, in order of the edit distance from `query` to `strings[row]`.

    A row is dropped if its distance exceeds both 1 and three fifths of the length of `query`.
    """
    row_list = rows.tolist()
    max_distance = max(len(query) * 3 // 5, 1)
    choices = [strings[row] for row in row_list]
    matches = process.extract(query, choices, scorer=OSA.distance, limit=max_count, score_cutoff=max_distance)
    return [row_list[index] for _, _, index in matches]
