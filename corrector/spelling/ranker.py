"""The default spelling method's ranker, which turns a shortlist of candidates into probabilities.

1. The shortlist is pruned, and two substring error models compute a cost for each remaining candidate: one from its
   letters, and one from its phonemes.
2. A linear first-stage ranker combines those costs, and selects the candidates to rerank.
3. The neural edit transducer and a substring model of typos compute further costs for the selected candidates.
4. An MLP reranks them on all features. Its softmax includes a null class ("none of these"), so the scores are
   probabilities.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from corrector.base.jit.array_bundle import ArrayBundle, bundle_arrays
from corrector.base.jit.decorators import jitable, kernel
from corrector.base.jit.intrinsics import INFINITE_COST
from corrector.base.lazy import lazy_property
from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.checksum_table import ChecksumTable
from corrector.base.numeric.edit_distance import EditCosts, compute_edit_costs, make_unit_costs
from corrector.base.numeric.linalg import matvec_kernel
from corrector.base.numeric.mlp import MLPClassifier, MLPRanker, compute_mlp_scores, load_ranker
from corrector.base.numeric.model_files import ModelParameters, restore_record
from corrector.base.numeric.ragged import RaggedArray
from corrector.base.numeric.top_k import select_top_k
from corrector.base.request_cache import memoize_per_request
from corrector.spelling.candidates.generator import (
    CandidateGenerator,
    CandidateGeneratorWeights,
    CandidateIndex,
    take_candidate_rows,
)
from corrector.spelling.candidates.types import Candidates, SpellingQuery
from corrector.spelling.scoring.edit_transducer import compute_transducer_costs, load_edit_transducer
from corrector.spelling.scoring.features import (
    SPELLING_FEATURES,
    assemble_feature_matrix,
    assemble_first_stage_features,
    compute_static_features,
    get_feature_indices,
)
from corrector.spelling.scoring.similarity_features import compute_character_lm_cost, compute_similarity_features
from corrector.spelling.scoring.substring_model import SubstringErrorModel, compute_substring_costs

# Beam widths, in nats. A stage drops each candidate that it finds more than e**margin times less likely than its best.
SHORTLIST_MARGIN = 7.5
RERANK_MARGIN = 7.0
NO_CONTEXT_RERANK_MARGIN = 5.5  # a narrower beam suffices when no context can change the order afterwards
MAX_RERANK_CANDIDATES = 16


class _FirstStageInputs(NamedTuple):
    """The word list's arrays and the error models from which first-stage features are computed."""

    letter_codes: RaggedArray
    phonemes: RaggedArray
    written_zipf: Array
    any_spelling_zipf: Array
    letter_model: SubstringErrorModel
    phoneme_model: SubstringErrorModel


class _RerankInputs(NamedTuple):
    """The word list's arrays and the error models from which the reranker's features are computed."""

    letter_codes: RaggedArray
    phonetic_keys: RaggedArray
    aligned_phonemes: Array  # flattened
    form_features: tuple[Array, Array, Array, Array]  # see `assemble_feature_matrix`
    edit_costs: EditCosts
    unit_costs: EditCosts
    transducer: MLPClassifier
    typo_model: SubstringErrorModel
    trigram_costs: Array


_RankingInputs = tuple[_FirstStageInputs, _RerankInputs, Array, MLPRanker]  # the array is the first stage's weights


class SpellingRanker:
    """Generates and ranks the corrections of a misspelling by the default method."""

    def __init__(self, index: CandidateIndex, parameters: ModelParameters | None = None) -> None:
        """Load the models from `parameters`, or from the model file `speller` if that is None.

        Training fits one stage at a time, so `parameters` may lack the first stage's weights and the reranker. Only
        the methods that use those require them.
        """
        is_training = parameters is not None
        self.parameters = parameters = parameters or model_files.load_parameters("speller")
        self.forms = word_list = index.forms
        # The probability that an overregularized spelling such as `teached` stands for the irregular form.
        self.irregular_probability = float(parameters["irregular_probability"])
        self.candidate_generator = CandidateGenerator(
            index,
            restore_record(CandidateGeneratorWeights, "generator", parameters),
            restore_record(EditCosts, "edits", parameters),
        )
        transducer = load_edit_transducer(parameters)
        parameters["transducer.embeddings"] = transducer.embeddings  # keeps only the aligned copy in memory
        self._reranker = load_ranker(parameters, "ranker", SPELLING_FEATURES) if "ranker.bias" in parameters else None

        trigram_costs = parameters["letter_trigrams"]
        misspelling_counts = restore_record(ChecksumTable, "misspelling_counts", parameters)
        build_static_features = partial(compute_static_features, word_list, misspelling_counts, trigram_costs)
        if is_training:
            static_features = build_static_features()
        else:
            static_features = word_list.array_store.get_or_build_arrays(
                "spelling_static_features", build_static_features, model_files.compute_model_digest("speller")
            )
        static_columns = get_feature_indices(static_features["names"].tolist())

        self._first_stage_inputs = _FirstStageInputs(
            word_list.letter_codes,
            word_list.phonemes,
            word_list.written_zipf,
            word_list.any_spelling_zipf,
            restore_record(SubstringErrorModel, "letter_model", parameters),
            restore_record(SubstringErrorModel, "phoneme_model", parameters),
        )
        self._rerank_inputs = _RerankInputs(
            word_list.letter_codes,
            word_list.phonetic_keys,
            word_list.aligned_phonemes.ravel(),
            (static_features["rows"], static_columns, word_list.flags, word_list.lemma_ids),
            self.candidate_generator.edit_costs,
            make_unit_costs(),
            transducer,
            restore_record(SubstringErrorModel, "typo_model", parameters),
            trigram_costs,
        )

    @memoize_per_request
    def rank_candidates(self, query: SpellingQuery, scan_lexicon: bool | None = None) -> Candidates:
        """Return every shortlisted correction of `query`, best first, with its probability as its score.

        `scan_lexicon` is passed to `CandidateGenerator.generate_shortlist`.
        """
        if scan_lexicon is None:  # omitting the argument gives the same memoization key as other callers use
            shortlist = self.candidate_generator.generate_shortlist(query)
        else:
            shortlist = self.candidate_generator.generate_shortlist(query, scan_lexicon)
        query_zipf = self._get_query_zipf(query)
        return Candidates(*_rank_shortlist(self._inputs, *shortlist, query.letters, query.phonetic_key, query_zipf))

    def compute_first_stage_features(
        self, query: SpellingQuery, shortlist: Candidates, margin: float = INFINITE_COST
    ) -> Array:
        """Return a row of `FIRST_STAGE_FEATURES` for each candidate of `shortlist`. Lower values are better.

        The rows stop at the first candidate whose score is more than `margin` below the first candidate's.
        """
        return _compute_first_stage_features(
            self._first_stage_inputs, shortlist.form_ids, shortlist.scores, query.letters, margin
        )

    def compute_first_stage_scores(self, first_stage_features: Array) -> Array:
        """Return the linear first-stage ranker's score for each row. Higher scores are better."""
        return matvec_kernel(first_stage_features, self.parameters["first_stage"])

    def select_for_reranking(self, first_stage_features: Array, margin: float = RERANK_MARGIN) -> tuple[Array, int]:
        """Return all row indices in descending order of first-stage score, and how many of the first to rerank.

        That count covers the rows within `margin` of the best score, up to `MAX_RERANK_CANDIDATES`.
        """
        return _select_for_reranking(first_stage_features, self.parameters["first_stage"], margin)

    def compute_features(
        self, query: SpellingQuery, candidates: Candidates, first_stage_features: Array, rows: Array | None = None
    ) -> Array:
        """Return a row of `SPELLING_FEATURES` for each of `candidates`, or only for those at the indices `rows`.

        `first_stage_features` is parallel to `candidates`.
        """
        if rows is None:
            rows = np.arange(len(candidates.form_ids), dtype=np.int32)
        return _compute_features(
            self._rerank_inputs,
            self.parameters["first_stage"],
            candidates,
            first_stage_features,
            rows,
            (query.letters, query.phonetic_key),
            self._get_query_zipf(query),
        )

    def compute_logits(self, features: Array) -> Array:
        """Return the reranker's logit for each row of `SPELLING_FEATURES`. The null class has the logit 0."""
        assert self._reranker is not None
        return self._reranker.score_rows(features)

    def compute_character_lm_cost(self, letters: Array) -> float:
        """Return the mean cost per letter of the codes `letters` under the letter trigram model."""
        return compute_character_lm_cost(letters, self.parameters["letter_trigrams"])

    @lazy_property
    def _inputs(self) -> ArrayBundle[_RankingInputs]:
        """All the arrays that `_rank_shortlist` reads, as one kernel argument."""
        assert self._reranker is not None
        return bundle_arrays(
            (self._first_stage_inputs, self._rerank_inputs, self.parameters["first_stage"], self._reranker)
        )

    def _get_query_zipf(self, query: SpellingQuery) -> float:
        """Return the written Zipf frequency of `query`, or 0 if it is not a form."""
        return self.forms.written_zipf.item(query.form_id) if query.form_id >= 0 else 0.0


def prune_shortlist(shortlist: Candidates) -> Candidates:
    """Return the candidates of a sorted `shortlist` whose scores are within `SHORTLIST_MARGIN` of the best."""
    return shortlist.take(slice(_count_within_margin(shortlist.scores, SHORTLIST_MARGIN)))


@kernel
def _rank_shortlist(
    inputs: ArrayBundle[_RankingInputs],
    form_ids: Array,
    groups: Array,
    scores: Array,
    observed: Array,
    key: Array,
    query_zipf: float,
) -> tuple[Array, Array, Array]:
    """Run all four stages on a shortlist, and return its form ids, groups and probabilities, best first.

    `observed` and `key` are the query's letter codes and phonetic key. One kernel call takes a tenth less time than
    the five that the methods of `SpellingRanker` would make.
    """
    first_stage_inputs, rerank_inputs, first_stage_weights, (linear, weights, bias, output) = inputs.arrays
    first_stage = _compute_first_stage_features(first_stage_inputs, form_ids, scores, observed, SHORTLIST_MARGIN)
    order, rerank_count = _select_for_reranking(first_stage, first_stage_weights, NO_CONTEXT_RERANK_MARGIN)
    features = _compute_features(
        rerank_inputs,
        first_stage_weights,
        Candidates(form_ids, groups, scores),
        first_stage,
        order[:rerank_count],
        (observed, key),
        query_zipf,
    )
    return _assign_probabilities(form_ids, groups, order, compute_mlp_scores(features, linear, weights, bias, output))


@kernel
def _count_within_margin(scores: Array, margin: float) -> int:
    """Count the leading `scores`, which are in descending order, that are within `margin` of the first."""
    count = 0
    while count < len(scores) and scores[count] >= scores[0] - margin:
        count += 1
    return count


@kernel
def _compute_first_stage_features(
    inputs: _FirstStageInputs, form_ids: Array, scores: Array, observed: Array, margin: float
) -> Array:
    """Return a row of `FIRST_STAGE_FEATURES` for each leading form whose score is within `margin` of the first."""
    form_ids = form_ids[: _count_within_margin(scores, margin)]
    letter_costs = compute_substring_costs(inputs.letter_codes, form_ids, observed, inputs.letter_model)
    phoneme_costs = compute_substring_costs(inputs.phonemes, form_ids, observed, inputs.phoneme_model)
    return assemble_first_stage_features(
        form_ids, scores, letter_costs, phoneme_costs, inputs.written_zipf, inputs.any_spelling_zipf
    )


@kernel
def _compute_features(
    inputs: _RerankInputs,
    first_stage_weights: Array,
    candidates: Candidates,
    first_stage_features: Array,
    rows: Array,
    query: tuple[Array, Array],
    query_zipf: float,
) -> Array:
    """Return a row of `SPELLING_FEATURES` for the candidate at each index in `rows`.

    `first_stage_features` is parallel to `candidates`. `query` is the query's letter codes and phonetic key.
    """
    (observed, key), selected_features = query, np.empty((len(rows), first_stage_features.shape[1]), np.float32)
    form_ids, groups, _ = take_candidate_rows(candidates.form_ids, candidates.groups, candidates.scores, rows)
    for index in range(len(rows)):
        for column in range(selected_features.shape[1]):
            selected_features[index, column] = first_stage_features[rows[index], column]
    costs = (
        selected_features,
        matvec_kernel(selected_features, first_stage_weights),
        compute_transducer_costs(
            inputs.letter_codes, inputs.aligned_phonemes, form_ids, observed, inputs.edit_costs, inputs.transducer
        ),
        compute_substring_costs(inputs.letter_codes, form_ids, observed, inputs.typo_model),
        compute_edit_costs(inputs.letter_codes, form_ids, observed, inputs.unit_costs),
    )
    similarities, query_lm_cost = (
        compute_similarity_features(inputs.letter_codes, inputs.phonetic_keys, form_ids, observed, key),
        compute_character_lm_cost(observed, inputs.trigram_costs),
    )
    return assemble_feature_matrix(
        form_ids, groups, costs, similarities, inputs.form_features, (len(observed), query_lm_cost, query_zipf)
    )


@kernel
def _select_for_reranking(first_stage_features: Array, weights: Array, margin: float) -> tuple[Array, int]:
    """Return the row indices by descending score, and the number within `margin`, up to `MAX_RERANK_CANDIDATES`."""
    scores = matvec_kernel(first_stage_features, weights)
    order, count = select_top_k(scores, len(scores)), 0
    while count < min(len(order), MAX_RERANK_CANDIDATES) and scores[order[count]] >= scores[order[0]] - margin:
        count += 1
    return order, count


@jitable
def _assign_probabilities(form_ids: Array, groups: Array, order: Array, logits: Array) -> tuple[Array, Array, Array]:
    """Return the shortlist's form ids, groups and probabilities, best first.

    `order` has the unpruned rows in first-stage order, and `logits` is parallel to its start. Those reranked rows get
    a softmax with a null class. The rest of `order` follows, and then the pruned rows. Each of these gets half the
    probability of the row before it or of the null class, whichever is lower.
    """
    reranked = select_top_k(logits, len(logits))
    max_logit = max(np.float64(logits[reranked[0]]) if len(logits) else 0.0, 0.0)
    total = np.exp(-max_logit)
    for logit in logits:
        total += np.exp(logit - max_logit)
    result = np.empty(len(form_ids), np.int32), np.empty(len(form_ids), np.uint8), np.empty(len(form_ids), np.float32)
    probability = 0.0
    for rank in range(len(form_ids)):
        row = order[reranked[rank] if rank < len(reranked) else rank] if rank < len(order) else rank
        probability = (
            np.exp(logits[reranked[rank]] - max_logit) / total
            if rank < len(reranked)
            else min(probability, np.exp(-max_logit) / total) / 2
        )
        result[0][rank], result[1][rank], result[2][rank] = form_ids[row], groups[row], probability
    return result
