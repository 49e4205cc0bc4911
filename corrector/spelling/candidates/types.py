"""The encoded spelling query, and the scored candidates that every correction method returns for it."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.alphabet import encode_spelling
from corrector.base.numeric.arrays import Array
from corrector.base.text import strip_accents
from corrector.languages.english.pronunciation.phonetic_key import compute_phonetic_key, encode_phonetic_key
from corrector.lexicon.word_list import WordList


class CandidateGroup(IntEnum):
    """The source that first proposed a candidate. The member names are public, through `GROUP_NAMES`."""

    CLOSE = 1  # this and the next two are WNSpell's groups: see `wnspell_index`
    PHONETIC = 2
    ENDS = 3
    WIDE = 4  # the fallback scan of the lexicon
    MEANING = 5  # semantic expansion from the related words
    LEARNED = 6  # the user's corrections
    BK_TREE = 8
    TRIGRAM = 9
    MEDOIDS = 10
    IRREGULAR = 11  # the irregular form for an overregularized spelling
    EAR = 12  # the pronunciation index


GROUP_NAMES = {int(group): group.name.lower().replace("_", "-") for group in CandidateGroup}


@dataclass(slots=True, unsafe_hash=True)
class SpellingQuery:
    """A spelling to correct, with the encodings that kernels read. It is hashable, for memoization."""

    spelling: str
    letters: Array = field(compare=False)  # letter codes, with accents removed
    phonetic_key: Array = field(compare=False)  # all its digits, not only the five that are indexed
    form_id: int  # -1 for a non-word. This form is never a candidate


class Candidates(NamedTuple):
    """Parallel arrays of form ids, `CandidateGroup` values and scores. A higher score is better."""

    form_ids: Array
    groups: Array
    scores: Array

    def take(self, rows: Array | slice) -> Candidates:
        """Return the candidates that `rows` selects. It is an array of indices, a boolean mask or a slice."""
        if isinstance(rows, np.ndarray) and rows.dtype == np.int32:  # `ndarray.take` is faster, but needs indices
            return Candidates(self.form_ids.take(rows), self.groups.take(rows), self.scores.take(rows))
        return Candidates(self.form_ids[rows], self.groups[rows], self.scores[rows])

    def sort_by_score(self) -> Candidates:
        """Return the candidates in descending order of score. A tie goes to the lower, more frequent, form id."""
        return self.take(np.lexsort((self.form_ids, -self.scores)))

    def filter_allowed(self, word_list: WordList, query: SpellingQuery) -> Candidates:
        """Return the candidates that the word filter allows as corrections of `query`.

        The scores must be probabilities, in descending order.
        """
        is_allowed = word_list.word_filter.compute_correction_mask(self.form_ids, self.scores, query.form_id)
        return self if np.count_nonzero(is_allowed) == len(is_allowed) else self.take(is_allowed)

    def get_top_form_id(self, min_score: float) -> int | None:
        """Return the first candidate's form id, or None if there is none or its score is below `min_score`."""
        return self.form_ids.item(0) if len(self.form_ids) and self.scores.item(0) >= min_score else None


NO_CANDIDATES = Candidates(np.empty(0, np.int32), np.empty(0, np.uint8), np.empty(0, np.float32))


def concatenate_candidates(*parts: Candidates) -> Candidates:
    """Concatenate `parts` in order, without sorting or removing duplicates."""
    return Candidates(*map(np.concatenate, zip(*parts, strict=True)))


def build_spelling_query(spelling: str, word_list: WordList) -> SpellingQuery:
    """Encode a folded `spelling` as a query, and look up its form id in `word_list`."""
    unaccented = strip_accents(spelling)
    phonetic_key = encode_phonetic_key(compute_phonetic_key(unaccented))
    return SpellingQuery(spelling, encode_spelling(unaccented), phonetic_key, word_list.ids.get(spelling, -1))
