"""The default method's candidate generation: WNSpell's groups, pruned twice, with a scan of the lexicon as a fallback.

1. The WNSpell index returns thousands of forms.
2. The signature prefilter keeps about `PREFILTER_SIZE` of them.
3. A linear model of the prefilter score, weighted edit distance and frequency keeps `SHORTLIST_SIZE`.
4. If a linear gate predicts that the intended word is missing, steps 2 and 3 are repeated on the lexicon, with
   larger limits, and the two shortlists are merged.
"""

from operator import mul
from typing import NamedTuple

import numpy as np

from corrector.base.jit.array_bundle import ArrayBundle, bundle_arrays
from corrector.base.jit.decorators import jitable, kernel
from corrector.base.jit.intrinsics import int64
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import EditCosts, compute_edit_costs
from corrector.base.numeric.ragged import RaggedArray
from corrector.base.numeric.top_k import select_approximate_top_k, select_top_k
from corrector.base.request_cache import memoize_per_request
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.prefilter import CLOSE_GROUP_BONUS, SignaturePrefilter, score_signatures
from corrector.spelling.candidates.types import CandidateGroup, Candidates, SpellingQuery
from corrector.spelling.candidates.wnspell_index import WNSpellIndex, find_candidate_indices, load_wnspell_index

PREFILTER_SIZE = 96
SHORTLIST_SIZE = 32
FALLBACK_PREFILTER_SIZE = 500
FALLBACK_SHORTLIST_SIZE = 80
FALLBACK_MIN_ZIPF = 2.3  # a rarer word outside WNSpell's groups does not rank first, so the scan skips it
_CLOSE = int(CandidateGroup.CLOSE)
_WIDE = int(CandidateGroup.WIDE)
_EXCLUDED_SCORE = -1e31


class CandidateGeneratorWeights(NamedTuple):
    """The weights of the three linear models in candidate generation."""

    prefilter_weights: Array  # of the signature features
    shortlist_weights: Array  # of the prefilter score, the edit cost and the Zipf frequency
    fallback_weights: Array  # of the features from `search_groups`; the lexicon is scanned if the sum is positive


class _GeneratorInputs(NamedTuple):
    """The indexes and weights that this module's kernels read."""

    wnspell_index: WNSpellIndex
    signatures: Array
    letter_codes: RaggedArray
    written_zipf: Array
    prefilter_weights: Array
    shortlist_weights: Array
    edit_costs: EditCosts


class CandidateIndex:
    """The indexes that candidate generation searches. They depend on the word list alone, and on no model."""

    def __init__(self, word_list: WordList) -> None:
        self.forms = word_list
        self.wnspell_index = load_wnspell_index(word_list)
        self.prefilter = SignaturePrefilter(word_list, self.wnspell_index)
        self.common_form_count = int(np.count_nonzero(word_list.written_zipf >= FALLBACK_MIN_ZIPF))


class CandidateGenerator:
    """Produces the shortlist of candidates that the spelling ranker scores."""

    def __init__(self, index: CandidateIndex, weights: CandidateGeneratorWeights, edit_costs: EditCosts) -> None:
        self.index = index
        self.weights = weights
        self.edit_costs = edit_costs
        self._fallback_weights = weights.fallback_weights.tolist()
        self._inputs = bundle_arrays(
            _GeneratorInputs(
                index.wnspell_index,
                index.prefilter.signatures,
                index.forms.letter_codes,
                index.forms.written_zipf,
                weights.prefilter_weights,
                weights.shortlist_weights,
                edit_costs,
            )
        )

    @memoize_per_request
    def generate_shortlist(self, query: SpellingQuery, scan_lexicon: bool | None = None) -> Candidates:
        """Return the shortlist of corrections for `query`, best first.

        `scan_lexicon` forces the fallback scan on or off. If it is None, the linear gate decides.
        """
        shortlist, prefiltered_ids, fallback_features = self.search_groups(query)
        if scan_lexicon is False:
            return shortlist
        if scan_lexicon is None and sum(map(mul, fallback_features, self._fallback_weights, strict=True)) <= 0:
            return shortlist
        # Most phrases are below `FALLBACK_MIN_ZIPF`, so a query with a space is compared with every form.
        form_count = len(self.index.forms) if " " in query.spelling else self.index.common_form_count
        scan_scores = self.index.prefilter.score_most_frequent_forms(query, self.weights.prefilter_weights, form_count)
        return Candidates(
            *_extend_shortlist(self._inputs, query.letters, query.form_id, shortlist, prefiltered_ids, scan_scores)
        )

    def search_groups(self, query: SpellingQuery) -> tuple[Candidates, Array, tuple[float, ...]]:
        """Search WNSpell's groups. Return the shortlist, the ids that passed the prefilter, and the gate's features.

        The features predict whether the intended word is missing. They are the best candidate's score and edit cost,
        the query's length, whether the query is a form, and a constant for the bias.
        """
        shortlist, prefiltered_ids, best_score, best_edit_cost = _search_groups(
            self._inputs, query.letters, query.phonetic_key, query.form_id
        )
        fallback_features = (best_score, best_edit_cost, min(len(query.letters), 12), query.form_id >= 0, 1)
        return Candidates(*shortlist), prefiltered_ids, fallback_features

    def shortlist_forms(self, query: SpellingQuery, form_ids: Array, group: CandidateGroup, count: int) -> Candidates:
        """Return the best `count` of `form_ids`, labeled `group`, with scores comparable to a shortlist's."""
        word_list = self.index.forms
        prefilter_scores = self.index.prefilter.score_forms(query, form_ids, self.weights.prefilter_weights)
        shortlist, _ = _select_shortlist(
            word_list.letter_codes,
            word_list.written_zipf,
            query.letters,
            form_ids,
            np.full(len(form_ids), group, np.uint8),
            prefilter_scores,
            self.edit_costs,
            self.weights.shortlist_weights,
            count,
        )
        return Candidates(*shortlist)


@jitable
def take_candidate_rows(form_ids: Array, groups: Array, scores: Array, rows: Array) -> tuple[Array, Array, Array]:
    """Return the items of three parallel arrays at the indices `rows`. This is `Candidates.take` for kernels."""
    result = np.empty(len(rows), np.int32), np.empty(len(rows), np.uint8), np.empty(len(rows), np.float32)
    for i in range(len(rows)):
        result[0][i], result[1][i], result[2][i] = form_ids[rows[i]], groups[rows[i]], scores[rows[i]]
    return result


@kernel
def _search_groups(
    inputs: ArrayBundle[_GeneratorInputs], observed: Array, key: Array, query_form_id: int
) -> tuple[tuple[Array, Array, Array], Array, float, float]:
    """Search WNSpell's groups for the query with letter codes `observed` and phonetic key `key`, and prune twice.

    Return the shortlist, the form ids that passed the prefilter, and the best candidate's score and edit cost, which
    are -99 and 99 if there is no candidate.
    """
    index, signatures, words, zipfs, prefilter_weights, shortlist_weights, edit_costs = inputs.arrays
    key_order_indices, groups = find_candidate_indices(index, observed, key, query_form_id)
    prefilter_scores = score_signatures(signatures, key_order_indices, observed, key, prefilter_weights)
    form_ids, groups, prefilter_scores = _select_by_prefilter_score(
        index.by_phonetic_key.items, key_order_indices, groups, prefilter_scores, int64(PREFILTER_SIZE)
    )
    shortlist, best_edit_cost = _select_shortlist(
        words, zipfs, observed, form_ids, groups, prefilter_scores, edit_costs, shortlist_weights, int64(SHORTLIST_SIZE)
    )
    return shortlist, form_ids, shortlist[2][0] if len(form_ids) else -99.0, best_edit_cost


@kernel
def _extend_shortlist(
    inputs: ArrayBundle[_GeneratorInputs],
    observed: Array,
    query_form_id: int,
    shortlist: Candidates,
    prefiltered_ids: Array,
    scan_scores: Array,
) -> tuple[Array, Array, Array]:
    """Merge `shortlist` with the best forms of a lexicon scan, and return the best `FALLBACK_SHORTLIST_SIZE`.

    `scan_scores` has the prefilter scores of the most frequent forms, by form id. It is modified to exclude the query
    and `prefiltered_ids`, which have been scored already.
    """
    _, _, words, zipfs, _, weights, edit_costs = inputs.arrays
    for form_id in prefiltered_ids:
        if form_id < len(scan_scores):
            scan_scores[form_id] = _EXCLUDED_SCORE
    if 0 <= query_form_id < len(scan_scores):
        scan_scores[query_form_id] = _EXCLUDED_SCORE
    form_ids, count = select_approximate_top_k(scan_scores, int64(FALLBACK_PREFILTER_SIZE)), 0
    scores = np.empty(len(form_ids), np.float32)
    for form_id in form_ids:
        form_ids[count], scores[count] = form_id, scan_scores[form_id]
        count += scan_scores[form_id] > _EXCLUDED_SCORE / 2
    groups, max_count = np.full(count, _WIDE, np.uint8), int64(FALLBACK_SHORTLIST_SIZE)
    scan_shortlist = _select_shortlist(
        words, zipfs, observed, form_ids[:count], groups, scores[:count], edit_costs, weights, max_count
    )[0]
    scores = _concatenate_arrays(shortlist.scores, scan_shortlist[2])
    return take_candidate_rows(
        _concatenate_arrays(shortlist.form_ids, scan_shortlist[0]),
        _concatenate_arrays(shortlist.groups, scan_shortlist[1]),
        scores,
        select_top_k(scores, max_count),
    )


@jitable
def _concatenate_arrays(first: Array, second: Array) -> Array:
    """Concatenate two vectors. This replaces `np.concatenate`, which takes Numba seconds to compile."""
    result = np.empty(len(first) + len(second), first.dtype)
    for index in range(len(result)):
        result[index] = first[index] if index < len(first) else second[index - len(first)]
    return result


@jitable
def _select_by_prefilter_score(
    form_ids_in_key_order: Array, key_order_indices: Array, groups: Array, scores: Array, count: int
) -> tuple[Array, Array, Array]:
    """Return the form ids, groups and scores of approximately the `count` candidates with the best `scores`.

    The candidates are given by `key_order_indices`. Those in the close group are selected before all others.
    """
    boosted_scores = np.empty(len(key_order_indices), np.float32)
    for row in range(len(key_order_indices)):
        boosted_scores[row] = scores[row] + CLOSE_GROUP_BONUS * (groups[row] == _CLOSE)
    selected = take_candidate_rows(key_order_indices, groups, scores, select_approximate_top_k(boosted_scores, count))
    for row in range(len(selected[0])):
        selected[0][row] = form_ids_in_key_order[selected[0][row]]
    return selected


@kernel
def _select_shortlist(
    words: RaggedArray,
    zipfs: Array,
    observed: Array,
    form_ids: Array,
    groups: Array,
    prefilter_scores: Array,
    edit_costs: EditCosts,
    weights: Array,
    count: int,
) -> tuple[tuple[Array, Array, Array], float]:
    """Score `form_ids` by the weighted sum of prefilter score, edit cost and Zipf frequency.

    Return the form ids, groups and scores of the best `count`, and the edit cost of the best, or 99 if there is none.
    """
    costs = compute_edit_costs(words, form_ids, observed, edit_costs)
    scores = np.empty(len(form_ids), np.float32)
    for row in range(len(form_ids)):
        scores[row] = weights[0] * prefilter_scores[row] + weights[1] * costs[row] + weights[2] * zipfs[form_ids[row]]
    rows = select_top_k(scores, count)
    return take_candidate_rows(form_ids, groups, scores, rows), float(costs[rows[0]]) if len(rows) else 99.0
