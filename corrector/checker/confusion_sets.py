"""Confusion sets for real-word errors, and a fast trigram prefilter over them.

The confusion set of a word holds the words that the writer may have intended instead: its confusables. Every word of a
text is tested here, so the spelling ranker runs only on the few with a confusable that fits the context far better.
"""

import re
import zlib
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import INFINITE_COST, int64
from corrector.base.numeric.alphabet import encode_spelling
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import compute_edit_costs
from corrector.base.numeric.model_files import ModelParameters, flatten_record, restore_record
from corrector.base.numeric.ngram_model import NgramTrie, score_trigram
from corrector.base.numeric.ragged import RaggedArray, group_by_key
from corrector.languages.english.common_errors import get_confusable_words
from corrector.languages.english.dialect_spellings import generate_british_spellings
from corrector.languages.english.trigram_model import SENTENCE_END, SENTENCE_START, TrigramLanguageModel
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.spelling.candidates.generator import CandidateGenerator
from corrector.spelling.candidates.types import build_spelling_query

FORM_CACHE_SIZE = 4096
PRECOMPUTED_FORM_COUNT = 16_000  # the confusion sets of this many most frequent forms are in the array cache
CONFUSION_SET_SIZE = 8
MIN_CONFUSABLE_ZIPF = 3.0  # a real word is only corrected to a word at least this frequent
# A rare, short word also gets confusables that are several edits away. A longer word is seldom typed by accident.
RARE_WORD_ZIPF = 3.5
MAX_RARE_WORD_LETTERS = 6
# Caps on the edit cost of a confusable, however different its spelling is.
MAX_RELATED_FORM_COST = 4.5  # for a homophone or another inflection
MAX_KNOWN_CONFUSABLE_COST = 2.0  # for a word on the list of commonly confused words

# The prefilter's parameters, tuned on holbrook-dev to pass nearly every span that the decoder would report. Log
# probabilities are in nats. A word is not tested if its context raises the log probability of it and the next word by
# more than `MAX_CONTEXT_PMI`. Otherwise a confusable passes if its log ratio to the word is more than
#     BASE_LOG_RATIO - OOV_RATE_WEIGHT * log_oov_rate + EDIT_COST_WEIGHT * edit_cost
MAX_CONTEXT_PMI = 3.0
BASE_LOG_RATIO = -2.8
OOV_RATE_WEIGHT = 1.15
EDIT_COST_WEIGHT = 0.6


class ConfusionSetArrays(NamedTuple):
    """Holds one row per form, with `CONFUSION_SET_SIZE` columns.

    Short rows are padded with the form id -1 and the log ratio `INFINITE_COST`.
    """

    form_ids: Array
    trigram_word_ids: Array  # the same words' ids in the trigram model
    min_log_ratios: Array  # the edit cost's term of the prefilter threshold


class ConfusionSets:
    """Finds the confusables of real words, and prefilters them with the trigram model."""

    def __init__(self, forms: Forms, candidate_generator: CandidateGenerator, trigrams: TrigramLanguageModel) -> None:
        self._candidate_generator = candidate_generator
        self._forms = forms
        self._trigrams = trigrams
        cache = forms.database.cache

        groups = cache.get_or_build_arrays("common_form_groups", lambda: _group_common_forms(forms))
        self._common_mask = groups["common_mask"]
        self._pronunciation_ids = groups["pronunciation_ids"]
        self._forms_by_pronunciation = restore_record(RaggedArray, "by_pronunciation", groups)
        self._forms_by_lemma = restore_record(RaggedArray, "by_lemma", groups)

        self._get_british_form_ids = lru_cache(FORM_CACHE_SIZE)(self._find_british_form_ids)
        self._get_row = lru_cache(FORM_CACHE_SIZE)(self._build_row)
        self._boundary_word_ids = trigrams.encode_words([SENTENCE_START, SENTENCE_END]).tolist()

        # The confusion sets depend on the generator's parameters, so their checksum is part of the cache key.
        generator_parameters = (*candidate_generator.edit_costs, *candidate_generator.weights)
        checksum = zlib.crc32(b"".join(array.tobytes() for array in generator_parameters))
        cached_arrays = cache.get_or_build_arrays("confusion-sets", self._build_precomputed_rows, f"-{checksum:08x}")
        self._precomputed = restore_record(ConfusionSetArrays, "rows", cached_arrays)

    def get_common_homophones(self, form_id: int) -> list[int]:
        """Return the ids of the common forms that are pronounced like `form_id`, including itself if it is common."""
        return self._forms_by_pronunciation.get_row(self._pronunciation_ids[form_id]).tolist()

    def find_rare_homophones(self, form_id: int) -> list[int]:
        """Return the ids of the homophones that `get_common_homophones` omits, by scanning the lexicon."""
        homophone_mask = self._pronunciation_ids == self._pronunciation_ids[form_id]
        return np.flatnonzero(homophone_mask & ~self._common_mask).tolist()

    def are_homophones(self, first_id: int, second_id: int) -> bool:
        """Return whether two forms have the same phonemes."""
        return self._pronunciation_ids.item(first_id) == self._pronunciation_ids.item(second_id)

    def get_confusables(self, form_id: int) -> list[int]:
        """Return the form ids of up to `CONFUSION_SET_SIZE` confusables of `form_id`, most probable first."""
        if form_id < len(self._precomputed.form_ids):
            padded_ids = self._precomputed.form_ids[form_id].tolist()
        else:
            padded_ids = self._get_row(form_id)[0]
        return [confusable_id for confusable_id in padded_ids if confusable_id >= 0]

    def _build_precomputed_rows(self) -> ModelParameters:
        """Return the flattened `ConfusionSetArrays` of the `PRECOMPUTED_FORM_COUNT` most frequent forms."""
        rows = map(self._build_row, range(min(PRECOMPUTED_FORM_COUNT, len(self._forms))))
        form_ids, word_ids, min_log_ratios = zip(*rows, strict=True)
        arrays = ConfusionSetArrays(
            np.array(form_ids, np.int32), np.array(word_ids, np.int32), np.array(min_log_ratios, np.float32)
        )
        return flatten_record("rows", arrays)

    def _build_row(self, form_id: int) -> tuple[list[int], list[int], list[float]]:
        """Return the padded row for `form_id` of each array in `ConfusionSetArrays`."""
        confusables = self._compute_confusables(form_id)
        padding = [(-1, "", INFINITE_COST)] * (CONFUSION_SET_SIZE - len(confusables))
        form_ids, spellings, min_log_ratios = zip(*confusables, *padding, strict=True)
        return list(form_ids), self._trigrams.encode_words(spellings).tolist(), list(min_log_ratios)

    def _compute_confusables(self, form_id: int) -> list[tuple[int, str, float]]:
        """Return the confusion set of `form_id` as (form id, spelling, weighted edit cost) tuples.

        It is drawn from the common forms with a close spelling, the same pronunciation or the same lemma, and from the
        list of commonly confused words. Listed words come first, and then cheap edits to frequent words. Spelling
        variants are excluded.
        """
        forms = self._forms
        generator = self._candidate_generator
        spelling = forms.spellings[form_id]
        letters = encode_spelling(spelling)
        has_vowel = re.search("[aeiouy]", spelling)
        if not has_vowel and len(letters) > 2 and forms.written_zipf[form_id] >= MIN_CONFUSABLE_ZIPF:
            return []  # an abbreviation, such as *tsp*

        known_ids = {forms.ids[word] for word in get_confusable_words().get(spelling, ()) if word in forms.ids}
        inflection_ids = self._forms_by_lemma.get_row(int(forms.lemma_ids[form_id])).tolist()
        related_ids = {*self.get_common_homophones(form_id), *inflection_ids, *known_ids}
        max_costs = dict.fromkeys(related_ids, MAX_RELATED_FORM_COST)
        max_costs |= dict.fromkeys(known_ids, MAX_KNOWN_CONFUSABLE_COST)

        close_ids = generator.index.wnspell_index.find_close_forms(letters)
        if forms.lowercase_zipf[form_id] < RARE_WORD_ZIPF and len(letters) <= MAX_RARE_WORD_LETTERS:
            # `mack` is two edits from *make*.
            shortlist = generator.generate_shortlist(build_spelling_query(spelling, forms))
            close_ids = np.append(close_ids, shortlist.form_ids[:CONFUSION_SET_SIZE])
        common_close_ids = close_ids[self._common_mask[close_ids]].tolist()

        candidate_ids = np.array(sorted(related_ids.union(common_close_ids) - {form_id}), np.int32)
        if not len(candidate_ids):
            return []
        costs = compute_edit_costs(forms.letter_codes, candidate_ids, letters, generator.edit_costs).tolist()
        confusables = [
            (
                candidate_id,
                forms.spellings[candidate_id],
                EDIT_COST_WEIGHT * min(cost, max_costs.get(candidate_id, cost)),
            )
            for candidate_id, cost in zip(candidate_ids.tolist(), costs, strict=True)
        ]
        confusables.sort(key=lambda entry: (entry[0] not in known_ids, entry[2] - forms.written_zipf.item(entry[0])))
        non_variants = (entry for entry in confusables if not self.are_spelling_variants(form_id, entry[0]))
        return list(islice(non_variants, CONFUSION_SET_SIZE))

    def are_spelling_variants(self, first_id: int, second_id: int) -> bool:
        """Return whether two forms spell the same word, as *defence* and *defense* do, or *tsp* and *teaspoon*."""
        forms = self._forms
        get_zipf = forms.any_spelling_zipf.item
        get_synset_id = forms.predominant_synset_ids.item
        get_lemma_id = forms.lemma_ids.item
        if get_synset_id(first_id) == get_synset_id(second_id) >= 0 and (
            get_zipf(first_id) == get_zipf(second_id) or get_lemma_id(first_id) != get_lemma_id(second_id)
        ):
            return True
        has_same_prefix = forms.spellings[first_id][:2] == forms.spellings[second_id][:2]
        return (has_same_prefix or get_synset_id(first_id) == get_synset_id(second_id)) and (
            second_id in self._get_british_form_ids(first_id) or first_id in self._get_british_form_ids(second_id)
        )

    def _find_british_form_ids(self, form_id: int) -> list[int | None]:
        """Return the form id of each possible British spelling of `form_id`, or None for one not in the lexicon."""
        return list(map(self._forms.ids.get, generate_british_spellings(self._forms.spellings[form_id])))

    def prefilter_confusables(
        self, form_id: int, left_context: list[str], right_context: list[str], log_oov_rate: float
    ) -> set[int]:
        """Return the ids of the confusables of `form_id` that the trigram model strongly prefers in this context.

        The lower `log_oov_rate` is, the stronger the preference must be.
        """
        padded_left_context = ["", *left_context][-2:]
        word_ids = self._trigrams.encode_words(
            [*padded_left_context, self._forms.spellings[form_id], *right_context[:2]]
        )
        (bitmask,) = self.compute_prefilter_bitmasks(
            word_ids, np.array([2], np.int32), np.array([form_id], np.int32), np.array([log_oov_rate])
        )
        if not bitmask:
            return set()
        confusable_ids = self.get_confusables(form_id)
        return {confusable_id for column, confusable_id in enumerate(confusable_ids) if bitmask >> column & 1}

    def compute_prefilter_bitmasks(
        self, word_ids: Array, word_indices: Array, form_ids: Array, log_oov_rates: Array
    ) -> Array:
        """Run the prefilter on several words of a text, and return a bitmask for each.

        `word_ids` is the text as trigram model ids. The other three arrays have one item per word to test, and each of
        `word_indices` needs two words before it and one after. Bit k is set if the word's k-th confusable passes.
        """
        trie = self._trigrams.trie
        start_id, end_id = self._boundary_word_ids
        bitmasks = _compute_bitmasks(
            trie,
            word_ids,
            word_indices,
            start_id,
            end_id,
            log_oov_rates,
            form_ids,
            self._precomputed.trigram_word_ids,
            self._precomputed.min_log_ratios,
        )
        # Build the rows of the rare forms that need a test, and run the kernel again on those.
        if len(missing_indices := (bitmasks < 0).nonzero()[0]):
            rows = map(self._get_row, form_ids[missing_indices].tolist())
            _, confusable_word_ids, min_log_ratios = zip(*rows, strict=True)
            bitmasks[missing_indices] = _compute_bitmasks(
                trie,
                word_ids,
                word_indices[missing_indices],
                start_id,
                end_id,
                log_oov_rates[missing_indices],
                np.arange(len(missing_indices), dtype=np.int32),
                np.array(confusable_word_ids, np.int32),
                np.array(min_log_ratios, np.float32),
            )
        return bitmasks


def _group_common_forms(forms: Forms) -> ModelParameters:
    """Return the mask of common forms, each form's pronunciation id, and the common forms by pronunciation and lemma.

    A common form is frequent, always allowed by the word filter, and neither a phrase nor written in capitals.
    """
    common_mask = (
        (forms.written_zipf >= MIN_CONFUSABLE_ZIPF)
        & forms.word_filter.always_allowed
        & ~forms.compute_flag_mask(FormFlag.PHRASE | FormFlag.ALL_CAPS)
    )
    common_ids = np.flatnonzero(common_mask).astype(np.int32)
    phonemes = forms.phonemes.items.tobytes()
    ids_by_phonemes: dict[bytes, int] = {}
    bounds = pairwise(forms.phonemes.starts.tolist())
    pronunciation_ids = np.array(
        [ids_by_phonemes.setdefault(phonemes[start:end], len(ids_by_phonemes)) for start, end in bounds], np.int32
    )
    by_pronunciation = group_by_key(pronunciation_ids[common_ids], len(ids_by_phonemes), common_ids)
    by_lemma = group_by_key(forms.lemma_ids[common_ids], len(forms), common_ids)
    return (
        {"common_mask": common_mask, "pronunciation_ids": pronunciation_ids}
        | flatten_record("by_pronunciation", by_pronunciation)
        | flatten_record("by_lemma", by_lemma)
    )


@jitable_no_refcount
def _score_substitution(
    trie: NgramTrie, word_ids: Array, index: int, word_id: int, start_id: int, end_id: int, cutoff: float
) -> tuple[float, float]:
    """Score `word_ids` with `word_id` substituted at `index`.

    Return the log probability of that word and the next, and the same including the word after those. `start_id` and
    `end_id` are the sentence boundaries. Once the sum is at most `cutoff`, scoring stops and returns the partial sum.
    """
    previous_id, next_id = int64(word_ids[index - 1]), int64(word_ids[index + 1])
    score = score_trigram(trie, word_id, previous_id, int64(-1 if previous_id == start_id else word_ids[index - 2]))
    if score > cutoff:
        score += score_trigram(trie, next_id, word_id, previous_id)
    if score <= cutoff or next_id == end_id or index + 2 == len(word_ids):
        return score, score
    return score, score + score_trigram(trie, int64(word_ids[index + 2]), next_id, word_id)


@kernel
def _compute_bitmasks(
    trie: NgramTrie,
    word_ids: Array,
    word_indices: Array,
    start_id: int,
    end_id: int,
    log_oov_rates: Array,
    rows: Array,
    confusable_word_ids: Array,
    min_log_ratios: Array,
) -> Array:
    """Return, for each of `word_indices`, a bitmask of the confusables that pass the prefilter.

    `rows` gives each word's row in `confusable_word_ids` and `min_log_ratios`. The result is -1 for a word that needs a
    test but whose row is beyond the end of those arrays.
    """
    bitmasks, no_word = np.zeros(len(word_indices), np.int64), int64(-1)
    for item in range(len(word_indices)):
        index, row = int64(word_indices[item]), rows[item]
        if row < len(confusable_word_ids) and min_log_ratios[row, 0] >= INFINITE_COST:
            continue  # the confusion set is empty
        word_id, next_id = int64(word_ids[index]), int64(word_ids[index + 1])
        pair_score, full_score = _score_substitution(trie, word_ids, index, word_id, start_id, end_id, -INFINITE_COST)
        if (
            pair_score - score_trigram(trie, word_id, no_word, no_word) - score_trigram(trie, next_id, no_word, no_word)
            > MAX_CONTEXT_PMI
        ):
            continue
        if row >= len(confusable_word_ids):
            bitmasks[item] = -1
            continue
        for column in range(CONFUSION_SET_SIZE):
            cutoff = full_score + BASE_LOG_RATIO - OOV_RATE_WEIGHT * log_oov_rates[item] + min_log_ratios[row, column]
            if cutoff < 0:  # no log probability is above 0
                bitmasks[item] |= (
                    _score_substitution(
                        trie, word_ids, index, int64(confusable_word_ids[row, column]), start_id, end_id, cutoff
                    )[1]
                    > cutoff
                ) << column
    return bitmasks
