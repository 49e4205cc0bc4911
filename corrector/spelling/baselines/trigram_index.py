"""An inverted index from each character trigram to the words that contain it (Gudipati and Gangal).

As in the paper, word boundaries are not marked. So `abfde` does not find *abcde*, and a two-letter query finds nothing.
"""

from collections import defaultdict

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters, flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, build_ragged_array
from corrector.base.progress import track_progress
from corrector.base.text import extract_char_trigrams
from corrector.spelling.baselines.retriever import RetrievalResult
from corrector.spelling.candidates.types import CandidateGroup


class TrigramIndex:
    """A `Retriever` of all forms that share a character trigram with the query."""

    group = CandidateGroup.TRIGRAM

    def __init__(self, spellings: Array, index: ModelParameters) -> None:
        self._row_by_trigram = {trigram: row for row, trigram in enumerate(index["trigrams"].tolist())}
        self._postings = restore_record(RaggedArray, "words", index)

    @staticmethod
    def build_index(spellings: Array, show_progress: bool) -> ModelParameters:
        """Return the distinct trigrams of `spellings`, and a posting list of form ids for each."""
        form_ids_by_trigram = defaultdict(list)
        for form_id, spelling in enumerate(track_progress(spellings, "Making the trigram index", show_progress)):
            for trigram in sorted(extract_char_trigrams(spelling)):
                form_ids_by_trigram[trigram].append(form_id)
        postings = build_ragged_array(list(form_ids_by_trigram.values()))
        return {"trigrams": np.array(list(form_ids_by_trigram), str)} | flatten_record("words", postings)

    def find_candidates(self, spelling: str) -> RetrievalResult:
        """Return the forms that share a trigram with `spelling`. No edit distance is computed."""
        trigrams = extract_char_trigrams(spelling)
        rows = [self._row_by_trigram[trigram] for trigram in trigrams if trigram in self._row_by_trigram]
        return RetrievalResult(np.unique(self._postings.concatenate_rows(np.array(rows, np.int32))), 0)
