"""Fit the default spelling method, one stage at a time, each on the candidates that the previous stage passes.

An error model is overconfident on the words that it was fitted on. So the ranker's training features are cross-fitted:
those of each fold come from error models that were fitted on the other folds.
"""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.checksum_table import build_checksum_table
from corrector.base.numeric.edit_distance import EditCosts, compute_edit_costs
from corrector.base.numeric.mlp import serialize_ranker
from corrector.base.numeric.model_files import ModelParameters, flatten_record
from corrector.base.numeric.top_k import select_approximate_top_k
from corrector.base.progress import track_progress, track_step
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.generator import CandidateGenerator, CandidateGeneratorWeights, CandidateIndex
from corrector.spelling.candidates.prefilter import PREFILTER_FEATURE_COUNT
from corrector.spelling.candidates.types import Candidates, SpellingQuery, build_spelling_query
from corrector.spelling.morphology import MorphologicalCandidates
from corrector.spelling.ranker import SpellingRanker, prune_shortlist
from corrector.spelling.scoring.features import SPELLING_FEATURES
from corrector.training.alignment import AlignedPairs, AlignmentSteps
from corrector.training.datasets.examples import (
    FOLD_COUNT,
    ErrorCorpus,
    WeightedPair,
    assign_fold,
    compute_balanced_weights,
    filter_trainable_pairs,
    find_gold_index,
)
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.error_models import fit_edit_transducer, fit_letter_trigrams, fit_substring_model
from corrector.training.optimization import RankingExample, fit_linear_ranker, fit_ranker_ensemble
from corrector.training.synthetic.typos import generate_gibberish, generate_typo_pairs

RANKER_HIDDEN_UNITS = 31
RANKER_EPOCHS = 16
RANKER_WEIGHT_DECAY = 0.12
FALLBACK_RECALL = 0.84  # the gate triggers the fallback scan for this fraction of the queries that need it
_MAX_RANKER_TYPING_ERRORS = 15_000
_MAX_GENERATOR_PAIRS = 8000
_MAX_CORRECT_SPELLINGS = 20_000
_SYNTHETIC_PAIR_WEIGHT = 0.4
_SPELLING_ERROR, _TYPING_ERROR, _CORRECT_SPELLING = range(3)  # the sources of the error models' pairs


class SpellingTrainingResult(NamedTuple):
    """The fitted spelling model, and the intermediate results that later models are trained on."""

    model_parameters: ModelParameters  # the arrays of `speller.npz`
    fold_rankers: list[SpellingRanker]  # each with error models that were fitted without its fold
    weighted_pairs: list[WeightedPair]
    ranking_examples: list[RankingExample]  # the reranker's training set, parallel to `weighted_pairs`


class _LabeledQuery(NamedTuple):
    """A query to train on, with the form id of its correction, or -1 for gibberish."""

    query: SpellingQuery
    gold_form_id: int
    weight: float


def fit_spelling_ranker(
    index: CandidateIndex, corpus: ErrorCorpus, seed: int, progress: bool
) -> SpellingTrainingResult:
    """Fit the candidate generator, the error models, the linear first stage and the reranker, in that order."""
    forms = index.forms
    rng = random.Random(seed)
    weighted_pairs = _build_weighted_pairs(forms, corpus, rng)
    error_model_trainer = _ErrorModelTrainer(forms, corpus)
    edit_costs = error_model_trainer.aligned_pairs.costs

    # These parameters are shared by all folds. Each stage adds its own.
    parameters = flatten_record("edits", edit_costs)
    parameters["letter_trigrams"] = fit_letter_trigrams(forms)
    parameters["irregular_probability"] = np.array(_estimate_irregular_probability(forms, corpus))
    ranker_pairs = {example.pair for example in weighted_pairs}  # counting these would leak the ranker's labels
    misspelling_counts = Counter(pair.correction for pair in corpus.typing_errors if pair not in ranker_pairs)
    parameters |= flatten_record("misspelling_counts", build_checksum_table(misspelling_counts))

    correctable_pairs = [example for example in weighted_pairs if example.pair.correction]
    generator_pairs = rng.sample(correctable_pairs, min(_MAX_GENERATOR_PAIRS, len(correctable_pairs)))
    generator_queries = [_build_labeled_query(example, forms) for example in generator_pairs]
    parameters |= flatten_record("generator", _fit_candidate_generator(index, edit_costs, generator_queries, progress))

    *fold_error_models, final_error_models = (
        error_model_trainer.fit_error_models(held_out_fold, seed)
        for held_out_fold in track_progress([*range(FOLD_COUNT), None], "Fitting error models", progress)
    )

    def build_fold_rankers() -> list[SpellingRanker]:
        """Return a ranker for each fold, with the stages that have been fitted so far."""
        return [SpellingRanker(index, parameters | error_models) for error_models in fold_error_models]

    fold_rankers = build_fold_rankers()
    shortlists = []
    first_stage_examples = []
    for example in track_progress(weighted_pairs, "Scoring shortlists", progress):
        query, gold_form_id, weight = _build_labeled_query(example, forms)
        fold_ranker = fold_rankers[example.fold_index]
        shortlist = prune_shortlist(fold_ranker.candidate_generator.generate_shortlist(query))
        features = fold_ranker.compute_first_stage_features(query, shortlist)
        shortlists.append((query, shortlist, features, gold_form_id))
        first_stage_examples.append(RankingExample(features, find_gold_index(shortlist.form_ids, gold_form_id), weight))
    parameters["first_stage"], _ = fit_linear_ranker(first_stage_examples)

    fold_rankers = build_fold_rankers()
    rerank_examples = [
        build_rerank_example(fold_rankers[example.fold_index], query, shortlist, features, gold_form_id, example.weight)
        for example, (query, shortlist, features, gold_form_id) in zip(
            track_progress(weighted_pairs, "Extracting ranker features", progress), shortlists, strict=True
        )
    ]
    with track_step("Fitting the ranker", progress):
        ranker = fit_ranker_ensemble(rerank_examples, RANKER_HIDDEN_UNITS, RANKER_EPOCHS, RANKER_WEIGHT_DECAY, seed)
    parameters |= serialize_ranker(ranker, "ranker", SPELLING_FEATURES)
    return SpellingTrainingResult(
        parameters | final_error_models, build_fold_rankers(), weighted_pairs, rerank_examples
    )


def build_rerank_example(
    ranker: SpellingRanker,
    query: SpellingQuery,
    shortlist: Candidates,
    first_stage_features: Array,
    gold_form_id: int,
    weight: float,
) -> RankingExample:
    """Return the reranker's training example for the candidates of `shortlist` that the first stage selects."""
    order, rerank_count = ranker.select_for_reranking(first_stage_features)
    rows = order[:rerank_count]
    candidates = shortlist.take(rows)
    features = ranker.compute_features(query, candidates, first_stage_features[rows])
    return RankingExample(features, find_gold_index(candidates.form_ids, gold_form_id), weight)


def _build_weighted_pairs(forms: WordList, corpus: ErrorCorpus, rng: random.Random) -> list[WeightedPair]:
    """Return the ranker's pairs: all spelling errors, a sample of the typing errors, synthetic typos and gibberish."""
    spelling_errors = corpus.spelling_errors
    typing_errors = rng.sample(corpus.typing_errors, min(len(corpus.typing_errors), _MAX_RANKER_TYPING_ERRORS))
    real_pair_count = len(spelling_errors) + len(typing_errors)
    typo_pairs = generate_typo_pairs(forms, real_pair_count // 8, rng)
    synthetic_pairs = filter_trainable_pairs(typo_pairs, forms, corpus.excluded_texts)
    synthetic_pairs += (MisspellingPair(text, "") for text in generate_gibberish(real_pair_count // 30, rng))
    return [
        *map(WeightedPair, spelling_errors, compute_balanced_weights(spelling_errors, exponent=0.6), strict=True),
        *map(WeightedPair, typing_errors, 0.5 * compute_balanced_weights(typing_errors, 2), strict=True),
        *(WeightedPair(pair, _SYNTHETIC_PAIR_WEIGHT) for pair in synthetic_pairs),
    ]


def _build_labeled_query(example: WeightedPair, forms: WordList) -> _LabeledQuery:
    query = build_spelling_query(example.pair.misspelling, forms)
    return _LabeledQuery(query, forms.ids.get(example.pair.correction, -1), example.weight)


def _estimate_irregular_probability(forms: WordList, corpus: ErrorCorpus) -> float:
    """Return the add-one smoothed probability that a spelling such as `teached` stands for the irregular form."""
    find_irregular_forms = MorphologicalCandidates(forms).find_irregular_forms
    outcomes = [
        forms.ids[pair.correction] in irregular_ids
        for pair in corpus.spelling_errors + corpus.typing_errors
        if (irregular_ids := find_irregular_forms(pair.misspelling))
    ]
    return (sum(outcomes) + 1) / (len(outcomes) + 2)


class _ErrorModelTrainer:
    """Align the corpus once, and fit the error models to any of its folds.

    Correct spellings are aligned too, so that the models that use phonemes learn how those are regularly written.
    """

    def __init__(self, forms: WordList, corpus: ErrorCorpus) -> None:
        is_phrase_or_name = forms.compute_flag_mask(FormFlag.PHRASE | FormFlag.PROPER_NOUN)
        correct_ids = np.flatnonzero(forms.compute_flag_mask(FormFlag.IN_CMUDICT) & ~is_phrase_or_name)
        correct_words = (forms.spellings[form_id] for form_id in correct_ids[:_MAX_CORRECT_SPELLINGS])
        correct_pairs = [MisspellingPair(word, word) for word in correct_words]
        error_pairs = corpus.spelling_errors + corpus.typing_errors
        error_weights = np.concatenate(
            [
                compute_balanced_weights(corpus.spelling_errors, exponent=0.5),
                0.4 * compute_balanced_weights(corpus.typing_errors, 4, 0.5),
            ]
        )
        edit_costs = AlignedPairs(error_pairs, error_weights, forms).costs
        pairs = error_pairs + correct_pairs
        weights = np.concatenate([error_weights, np.full(len(correct_pairs), 0.3)])
        self.aligned_pairs = AlignedPairs(pairs, weights, forms, edit_costs)
        self._pair_sources = np.repeat(
            [_SPELLING_ERROR, _TYPING_ERROR, _CORRECT_SPELLING],
            [len(corpus.spelling_errors), len(corpus.typing_errors), len(correct_pairs)],
        )
        self._pair_folds = np.array([assign_fold(pair.correction) for pair in pairs])
        self._typo_source = _TYPING_ERROR if corpus.typing_errors else _SPELLING_ERROR

    def fit_error_models(self, held_out_fold: int | None, seed: int) -> ModelParameters:
        """Fit the three substring models and the transducer without `held_out_fold`, or to all pairs if it is None."""
        aligned_pairs = self.aligned_pairs

        def select_steps(*sources: int) -> AlignmentSteps:
            pair_mask = np.isin(self._pair_sources, sources) & (self._pair_folds != held_out_fold)
            return aligned_pairs.steps.select_pairs(pair_mask)

        error_steps = select_steps(_SPELLING_ERROR, _TYPING_ERROR)
        typo_steps = select_steps(self._typo_source)
        all_steps = select_steps(_SPELLING_ERROR, _TYPING_ERROR, _CORRECT_SPELLING)
        return (
            flatten_record("letter_model", fit_substring_model(aligned_pairs, error_steps, use_phonemes=False))
            | flatten_record("typo_model", fit_substring_model(aligned_pairs, typo_steps, use_phonemes=False))
            | flatten_record("phoneme_model", fit_substring_model(aligned_pairs, all_steps, use_phonemes=True))
            | flatten_record("transducer", fit_edit_transducer(aligned_pairs, all_steps, seed))
        )


def _fit_candidate_generator(
    index: CandidateIndex, edit_costs: EditCosts, queries: Sequence[_LabeledQuery], progress: bool
) -> CandidateGeneratorWeights:
    """Fit the generator's three linear models: the prefilter, the shortlist ranker and the fallback gate."""
    forms = index.forms
    prefilter_weights = np.zeros(PREFILTER_FEATURE_COUNT, np.float32)
    prefilter_weights[[0, 1, 2, 3, 4, 5, 7]] = -1  # initially, every difference between signatures has the same cost
    for _ in track_progress(range(2), "Fitting the prefilter", progress):
        candidate_lists = _sample_candidate_lists(index, queries, prefilter_weights)
        prefilter_weights = _fit_to_candidate_lists(index.prefilter.compute_features, queries, candidate_lists)

    def compute_shortlist_features(query: SpellingQuery, form_ids: Array) -> Array:
        prefilter_scores = index.prefilter.score_forms(query, form_ids, prefilter_weights)
        costs = compute_edit_costs(forms.letter_codes, form_ids, query.letters, edit_costs)
        return np.column_stack([prefilter_scores, costs, forms.written_zipf[form_ids]])

    shortlist_weights = _fit_to_candidate_lists(compute_shortlist_features, queries, candidate_lists)
    weights = CandidateGeneratorWeights(prefilter_weights, shortlist_weights, np.zeros(5))
    generator = CandidateGenerator(index, weights, edit_costs)
    return weights._replace(fallback_weights=_fit_fallback_gate(generator, queries))


def _sample_candidate_lists(
    index: CandidateIndex, queries: Sequence[_LabeledQuery], prefilter_weights: Array
) -> list[Array]:
    """Return form ids for each query: the gold form, the hard negatives under `prefilter_weights`, and random forms."""
    rng = np.random.default_rng(0)
    candidate_lists = []
    for query, gold_form_id, _ in queries:
        scores = index.prefilter.score_most_frequent_forms(query, prefilter_weights, index.common_form_count)
        top_ids = select_approximate_top_k(scores, 200)
        hard_negative_ids = top_ids[(top_ids != gold_form_id) & (top_ids != query.form_id)]
        random_ids = rng.integers(len(index.forms), size=50, dtype=np.int32)
        candidate_lists.append(np.concatenate([[np.int32(gold_form_id)], hard_negative_ids, random_ids]))
    return candidate_lists


def _fit_to_candidate_lists(
    compute_features: Callable[[SpellingQuery, Array], Array],
    queries: Sequence[_LabeledQuery],
    candidate_lists: Sequence[Array],
) -> Array:
    """Return the weights of a linear ranker over `compute_features`. Each list starts with its query's gold form id."""
    examples = [
        RankingExample(compute_features(query, form_ids), 0, weight)
        for (query, _, weight), form_ids in zip(queries, candidate_lists, strict=True)
    ]
    return fit_linear_ranker(examples)[0]


def _fit_fallback_gate(generator: CandidateGenerator, queries: Sequence[_LabeledQuery]) -> Array:
    """Return the weights that predict whether only the fallback scan finds the gold form, at `FALLBACK_RECALL`."""
    examples = []
    for query, gold_form_id, _ in queries:
        shortlist, _, fallback_features = generator.search_groups(query)
        needs_scan = (
            gold_form_id not in shortlist.form_ids
            and gold_form_id in generator.generate_shortlist(query, scan_lexicon=True).form_ids[:10]
        )
        # Row 0 stands for skipping the scan, and always scores 0. Row 1 stands for running it.
        features = np.array([[0] * len(fallback_features), fallback_features], np.float32)
        examples.append(RankingExample(features, int(needs_scan)))
    weights, _ = fit_linear_ranker(examples)
    positive_scores = [example.features[1] @ weights for example in examples if example.gold_index]
    weights[-1] -= np.quantile(positive_scores or [0], 1 - FALLBACK_RECALL)  # the last weight is the bias
    return weights
