"""An index of the word list's phrases by all their words but one.

The missing word is a *slot*, and a word that completes a phrase there is a *filler*. The slot `free _` has the fillers
*rein* and *will*.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from corrector.base.numeric.arrays import Array
from corrector.languages.english.pronunciation.phonetic_key import compute_phonetic_key
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.checksum_index import ChecksumIndex

MAX_PHRASE_WORDS = 5
FILLER_CACHE_SIZE = 2048  # in slots

type PhraseSlot = tuple[tuple[str, ...], tuple[str, ...]]  # the words before the slot, and the words after it

# The numbers of words before and after a slot, for the shortest phrases first.
_CONTEXT_SIZES = [(left, total - left) for total in range(1, MAX_PHRASE_WORDS) for left in range(total + 1)]


class PhraseIndex:
    """Finds the words that complete a phrase. `find_fillers` is `_find_fillers` with an LRU cache."""

    def __init__(self, word_list: WordList) -> None:
        self._word_list = word_list
        arrays = word_list.array_store.get_or_build_arrays("phrases", lambda: _build_index_arrays(word_list))
        self._phrases_by_slot = ChecksumIndex(arrays)
        self.find_fillers = lru_cache(FILLER_CACHE_SIZE)(self._find_fillers)

    def iter_slots(self, left_context: Sequence[str], right_context: Sequence[str]) -> Iterator[PhraseSlot]:
        """Yield the slots between two contexts that may have a filler, shortest first.

        Each consists of the last words of `left_context` and the first words of `right_context`.
        """
        slots = [
            (tuple(left_context[len(left_context) - left_size :]), tuple(right_context[:right_size]))
            for left_size, right_size in _CONTEXT_SIZES
            if left_size <= len(left_context) and right_size <= len(right_context)
        ]
        indexed_mask = self._phrases_by_slot.contains_keys(map(_format_slot, slots))
        return (slot for slot, is_indexed in zip(slots, indexed_mask.tolist(), strict=True) if is_indexed)

    def find_similar_fillers(self, slot: PhraseSlot, spelling: str) -> dict[str, int]:
        """Return the fillers of `slot` that are one edit from `spelling`, or two if they have its phonetic key.

        Each is mapped to the form id of its phrase.
        """
        fillers = self.find_fillers(slot)
        matches = process.extract(spelling, fillers.keys(), scorer=OSA.distance, score_cutoff=2, limit=None)
        return {
            word: fillers[word]
            for word, distance, _ in matches
            if distance == 1 or (distance and has_same_phonetic_key(word, spelling))
        }

    def is_misspelled_phrase(self, spelling: str) -> bool:
        """Return whether `spelling` is an indexed phrase with one word misspelled, as `per say` is."""
        words = spelling.split()
        return len(words) <= MAX_PHRASE_WORDS and any(
            self.find_similar_fillers(_make_slot(words, index), word) for index, word in enumerate(words)
        )

    def _find_fillers(self, slot: PhraseSlot) -> dict[str, int]:
        """Return each filler of `slot`, mapped to the form id of the phrase that it completes."""
        slot_index = len(slot[0])
        fillers = {}
        for form_id in self._phrases_by_slot.find_form_ids(_format_slot(slot)).tolist():
            words = self._word_list.spellings[form_id].split()
            if _make_slot(words, slot_index) == slot:  # rejects checksum collisions
                fillers[words[slot_index]] = form_id
        return fillers


def has_same_phonetic_key(first: str, second: str) -> bool:
    """Return whether two spellings have the same sequence of consonant classes."""
    return compute_phonetic_key(first) == compute_phonetic_key(second)


def _make_slot(words: Sequence[str], index: int) -> PhraseSlot:
    """Return the slot that removing `words[index]` leaves."""
    return tuple(words[:index]), tuple(words[index + 1 :])


def _format_slot(slot: PhraseSlot) -> str:
    """Return the index key of `slot`, such as `free _`."""
    return " ".join([*slot[0], "_", *slot[1]])


def _build_index_arrays(word_list: WordList) -> dict[str, Array]:
    """Return the arrays of a `ChecksumIndex` of every slot of each phrase that is always allowed and is not a name."""
    is_indexed = (
        word_list.compute_flag_mask(FormFlag.PHRASE)
        & word_list.word_filter.always_allowed
        & ~word_list.compute_flag_mask(FormFlag.PROPER_NOUN)
    )
    keys: list[str] = []
    form_ids: list[int] = []
    for form_id in np.flatnonzero(is_indexed).tolist():
        words = word_list.spellings[form_id].split()
        if 1 < len(words) <= MAX_PHRASE_WORDS:
            keys += (_format_slot(_make_slot(words, index)) for index in range(len(words)))
            form_ids += [form_id] * len(words)
    return ChecksumIndex.build_arrays(keys, form_ids)
