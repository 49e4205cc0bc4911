"""Fit the counts and constants that the WNSpell paper does not publish.

The logarithm of WNSpell's cost is linear in γ, log λ, α and β, so a convex fit finds them, and a second fit tunes them
for accuracy. The three constants inside the cost (k2 / k1, and Lesk's k and a) are found by grid search.
"""

import itertools
import random
from collections.abc import Sequence

import numpy as np

from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import EditCosts
from corrector.base.numeric.model_files import ModelParameters, flatten_record
from corrector.base.progress import track_progress
from corrector.semantics.graph import SemanticGraph, compute_neighborhood
from corrector.semantics.reranking.wnspell import SemanticWNSpell
from corrector.spelling.baselines.wnspell import WNSpell
from corrector.spelling.candidates.generator import CandidateIndex
from corrector.spelling.candidates.types import CandidateGroup, SpellingQuery, build_spelling_query
from corrector.training.alignment import AlignedPairs, ConfusionCounts
from corrector.training.datasets.examples import ErrorCorpus, WeightedPair, compute_balanced_weights, find_gold_index
from corrector.training.optimization import RankingExample, fit_expected_accuracy, fit_linear_ranker

ADDITIVE_SMOOTHING = 0.5  # the paper's add-k
EDIT_OFFSET_GRID = (-2.0, -1.0, 0.0, 1.0, 2.0, 4.0)  # k2, with k1 = 1, since scaling both changes no ranking
LESK_GRID = tuple(itertools.product((8.0, 10.0, 12.0, 15.0), (2.0, 6.0, 20.0)))
# The fraction of each group's gold candidates that pruning must keep. The close group is never pruned.
RECALL_BY_GROUP = {CandidateGroup.PHONETIC: 0.98, CandidateGroup.ENDS: 0.9}
_NO_PRUNING_MARGIN = 1e3
_MAX_QUERIES = 24_000


def estimate_church_gale_costs(counts: ConfusionCounts) -> EditCosts:
    """Return -log of each edit's smoothed count over the count of the letters that it applies to, and at least 1."""
    bigram_counts = counts.bigrams + ADDITIVE_SMOOTHING
    letter_counts = counts.bigrams.sum(axis=0)[:, None] + ADDITIVE_SMOOTHING
    # Without this pseudocount, every edit of a letter that is too rare to have been seen would be cheap.
    pseudocount = counts.bigrams.sum() / 1000

    def estimate_costs(edit_counts: Array, context_counts: Array) -> Array:
        return np.maximum(-np.log((edit_counts + ADDITIVE_SMOOTHING) / context_counts), 1).astype(np.float32)

    return EditCosts(
        estimate_costs(counts.substitutions, letter_counts + pseudocount),
        estimate_costs(counts.deletions, bigram_counts + pseudocount / 20),
        estimate_costs(counts.insertions, letter_counts + pseudocount),
        estimate_costs(counts.transpositions, bigram_counts + pseudocount / 20),
    )


def fit_wnspell(
    index: CandidateIndex,
    graph: SemanticGraph,
    corpus: ErrorCorpus,
    related_pairs: Sequence[WeightedPair],
    prefilter_weights: Array,
    seed: int,
    progress: bool,
) -> ModelParameters:
    """Return the arrays of `wnspell.npz`.

    `prefilter_weights` are those of the default method. `related_pairs` train the semantic extension.
    """
    forms = index.forms
    pairs = corpus.spelling_errors + corpus.typing_errors
    weights = np.concatenate(
        [compute_balanced_weights(corpus.spelling_errors, 4), 0.3 * compute_balanced_weights(corpus.typing_errors, 2)]
    )
    aligned_pairs = AlignedPairs(pairs, weights, forms)
    costs = estimate_church_gale_costs(aligned_pairs.count_edits(aligned_pairs.steps))
    sampled_pairs = random.Random(seed).choices(pairs, weights.tolist(), k=min(len(pairs), _MAX_QUERIES))
    queries = [(build_spelling_query(pair.misspelling, forms), forms.ids[pair.correction]) for pair in sampled_pairs]

    parameters = {
        "prefilter_weights": prefilter_weights,
        "pruning_weights": np.array([1.0, 0.0]),
        "pruning_margins": np.full(3, _NO_PRUNING_MARGIN),
    }

    def build_method(edit_costs: EditCosts) -> WNSpell:
        return WNSpell(index, parameters | flatten_record("edits", edit_costs))

    parameters |= _fit_pruning(build_method(costs), queries)
    method = build_method(costs)
    candidate_lists = [method.generate_candidates(query).form_ids for query, _ in queries]

    grid_results = []
    for offset in track_progress(EDIT_OFFSET_GRID, "Fitting WNSpell's costs", progress):
        shifted_costs = EditCosts(*(np.maximum(table + np.float32(offset), np.float32(0.3)) for table in costs))
        np.fill_diagonal(shifted_costs.substitute, 0)
        method = build_method(shifted_costs)
        examples = [
            RankingExample(method.compute_log_factors(query, form_ids), find_gold_index(form_ids, gold_form_id))
            for (query, gold_form_id), form_ids in zip(queries, candidate_lists, strict=True)
        ]
        exponents, error_rate = _fit_exponents(examples)
        grid_results.append((error_rate, method.parameters | {"exponents": exponents, "k2": np.array(offset)}))
    _, best_parameters = min(grid_results, key=lambda result: result[0])
    semantic_parameters = _fit_semantic_extension(index, graph, best_parameters, related_pairs, progress)
    return best_parameters | flatten_record("confusions", costs) | semantic_parameters


def _fit_pruning(method: WNSpell, queries: Sequence[tuple[SpellingQuery, int]]) -> ModelParameters:
    """Fit the pruning model, and the margins that reach `RECALL_BY_GROUP`. Each query comes with its gold form id."""
    candidate_lists = [method.generate_candidates(query) for query, _ in queries]
    examples = [
        RankingExample(
            method.compute_pruning_features(query, candidates.form_ids),
            find_gold_index(candidates.form_ids, gold_form_id),
        )
        for (query, gold_form_id), candidates in zip(queries, candidate_lists, strict=True)
    ]
    pruning_weights, _ = fit_linear_ranker(examples)
    gaps_to_best: dict[int, list[float]] = {group: [1.0] for group in CandidateGroup}  # by the gold candidate's group
    for (features, gold_index, _), candidates in zip(examples, candidate_lists, strict=True):
        if gold_index >= 0:
            scores = features @ pruning_weights
            gaps_to_best[candidates.groups[gold_index]].append(scores.max() - scores[gold_index])
    quantiles = [np.quantile(gaps_to_best[group], recall) for group, recall in RECALL_BY_GROUP.items()]
    margins = np.append(_NO_PRUNING_MARGIN, np.minimum.accumulate(quantiles))
    return {"pruning_weights": pruning_weights, "pruning_margins": margins}


def _fit_semantic_extension(
    index: CandidateIndex,
    graph: SemanticGraph,
    parameters: ModelParameters,
    related_pairs: Sequence[WeightedPair],
    progress: bool,
) -> ModelParameters:
    """Fit the Lesk constants and the exponents α and β, or keep the present ones if `related_pairs` is empty."""
    if not related_pairs:
        present_parameters = model_files.load_parameters("wnspell")
        return {name: present_parameters[name] for name in ("lesk", "semantic_exponents")}
    forms = index.forms
    methods = [SemanticWNSpell(index, parameters | {"lesk": np.array(constants)}) for constants in LESK_GRID]
    examples_by_method: list[list[RankingExample]] = [[] for _ in methods]
    for pair, weight in track_progress(related_pairs, "Fitting WNSpell's Lesk", progress):
        query = build_spelling_query(pair.misspelling, forms)
        context = (graph, compute_neighborhood(graph, [forms.ids[pair.related]]))
        form_ids = methods[0].generate_expanded_candidates(query, context).form_ids
        log_costs = methods[0].compute_log_factors(query, form_ids) @ parameters["exponents"]
        gold_index = find_gold_index(form_ids, forms.ids[pair.correction])
        for method, examples in zip(methods, examples_by_method, strict=True):
            features = np.column_stack([log_costs, method.compute_semantic_factors(form_ids, context)])
            examples.append(RankingExample(features.astype(np.float32), gold_index, weight))
    grid_results = [
        (*_fit_exponents(examples), constants)
        for examples, constants in zip(examples_by_method, LESK_GRID, strict=True)
    ]
    exponents, _, lesk_constants = min(grid_results, key=lambda result: result[1])
    return {"lesk": np.array(lesk_constants), "semantic_exponents": -exponents[1:]}


def _fit_exponents(examples: Sequence[RankingExample]) -> tuple[Array, float]:
    """Return the weights of the log factors of a cost, scaled so that the first is 1, and their expected error rate."""
    initial_weights, _ = fit_linear_ranker(examples)
    weights, error_rate = fit_expected_accuracy(examples, initial_weights)
    return weights / weights[0], error_rate
