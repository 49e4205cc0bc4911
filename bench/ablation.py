"""Measure what each feature group of the default method contributes, on the tuning sets. It takes about 12 minutes.

The error models are refitted once. Each step then refits the reranker with one more group of features. All steps rerank
the same candidates, so a step shows what a model adds to the reranking, and not to the selection of those candidates.
"""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from bench.common import load_pairs, load_training_errors, load_training_exclusions, parse_arguments, print_table
from corrector import Corrector
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPRanker
from corrector.base.text import fold_text
from corrector.lexicon.flags import FormFlag
from corrector.semantics.ranker_weights import TwoStageWeights
from corrector.semantics.relatedness import EMBEDDING_FEATURES, GLOSS_FEATURES, GRAPH_FEATURES
from corrector.semantics.reranking.reranker import RERANKER_FEATURES, REUSED_SPELLING_FEATURES, SemanticReranker
from corrector.spelling.candidates.types import CandidateGroup, build_spelling_query
from corrector.spelling.ranker import SpellingRanker, prune_shortlist
from corrector.spelling.scoring.features import FIRST_STAGE_FEATURES, SPELLING_FEATURES
from corrector.spelling.scoring.similarity_features import SIMILARITY_FEATURES
from corrector.training import semantic_reranker as semantic_training
from corrector.training import spelling_ranker as spelling_training
from corrector.training.datasets.examples import (
    ErrorCorpus,
    filter_trainable_pairs,
    find_gold_index,
    select_related_word_pairs,
)
from corrector.training.datasets.pairs import MisspellingPair, load_codespell_pairs
from corrector.training.optimization import RankingExample, fit_ranker_ensemble

type Hyperparameters = tuple[int, int, float, int]  # hidden units, epochs, weight decay and seed

# Each step's row label, and the prefixes of the feature names that it adds. The empty prefix adds all the rest.
SPELLING_STEPS = {
    "Prefilter, weighted edit distance and frequency": ("shortlist", "written frequency", "edits", "query"),
    "+ substring error models": ("letter substring cost", "typo substring cost"),
    "+ phoneme error model": ("phoneme substring cost",),
    "+ edit transducer": ("transducer",),
    "+ string similarities, such as WNSpell's λ": SIMILARITY_FEATURES,
    "+ other frequencies and static features (all)": ("",),
}
SEMANTIC_STEPS = {
    "Semantic expansion, ranked by spelling": (
        "spelling",
        "several related words",
        *REUSED_SPELLING_FEATURES,
        "is the related word",
    ),
    "+ Lesk and other gloss overlaps": GLOSS_FEATURES,
    "+ graph distance": GRAPH_FEATURES,
    "+ embeddings": EMBEDDING_FEATURES,
    "+ simple definitions and associates (all)": ("",),
}
# Keyword arguments of `build_spelling_example`, by row label.
SPELLING_VARIANTS = {
    "All, never with the fallback scan": {"scan_lexicon": False},
    "All, always with the fallback scan": {"scan_lexicon": True},
    "All, without predicted pronunciations": {"use_predicted_phonemes": False},
}
SPELLING_HYPERPARAMETERS = (
    spelling_training.RANKER_HIDDEN_UNITS,
    spelling_training.RANKER_EPOCHS,
    spelling_training.RANKER_WEIGHT_DECAY,
    0,
)
SEMANTIC_HYPERPARAMETERS = (semantic_training.HIDDEN_UNITS, semantic_training.EPOCHS, semantic_training.WEIGHT_DECAY, 0)

_MISSING_RANK = 99  # of a correction that is not among the candidates
_LETTER_COST_COLUMN = FIRST_STAGE_FEATURES.index("letter substring cost")
_PHONEME_COST_COLUMN = FIRST_STAGE_FEATURES.index("phoneme substring cost")


def measure_accuracy(examples: Sequence[RankingExample], score_rows: Callable[[Array], Array]) -> str:
    """Return the top-1 / top-3 accuracy of ranking each of `examples` by `score_rows`. The gold row wins ties."""
    ranks = np.full(len(examples), _MISSING_RANK)
    for index, example in enumerate(examples):
        if example.gold_index >= 0:
            scores = score_rows(example.features)
            ranks[index] = (scores > scores[example.gold_index]).sum()
    return f"{100 * np.mean(ranks < 1):.1f} / {100 * np.mean(ranks < 3):.1f}"


def iter_step_rows(
    steps: Mapping[str, tuple[str, ...]],
    feature_names: Sequence[str],
    training_examples: Sequence[RankingExample],
    test_sets: Sequence[Sequence[RankingExample]],
    hyperparameters: Hyperparameters,
) -> Iterator[list[str]]:
    """Fit a ranker on the features of each step and all earlier ones. Yield its label and its accuracy on each set."""
    column_mask = np.zeros(len(feature_names), bool)
    for label, prefixes in steps.items():
        column_mask |= [name.startswith(prefixes) for name in feature_names]
        masked_examples = [example._replace(features=example.features[:, column_mask]) for example in training_examples]
        ranker = fit_ranker_ensemble(masked_examples, *hyperparameters)
        masked_test_sets = (
            [example._replace(features=np.ascontiguousarray(example.features[:, column_mask])) for example in examples]
            for examples in test_sets
        )
        yield [label, *(measure_accuracy(examples, ranker.score_rows) for examples in masked_test_sets)]


def build_spelling_example(
    ranker: SpellingRanker, pair: MisspellingPair, scan_lexicon: bool | None = None, use_predicted_phonemes: bool = True
) -> RankingExample:
    """Return the spelling features of the candidates that `ranker` would rerank for `pair`.

    `scan_lexicon` forces the fallback scan on or off. Without `use_predicted_phonemes`, a candidate that is not in
    CMUdict gets its letter cost as its phoneme cost.
    """
    forms = ranker.forms
    query = build_spelling_query(fold_text(pair.misspelling), forms)
    candidates = prune_shortlist(ranker.candidate_generator.generate_shortlist(query, scan_lexicon))
    features = ranker.compute_first_stage_features(query, candidates)
    if not use_predicted_phonemes:
        is_predicted = forms.flags[candidates.form_ids] & FormFlag.IN_CMUDICT == 0
        features[is_predicted, _PHONEME_COST_COLUMN] = features[is_predicted, _LETTER_COST_COLUMN]
    return spelling_training.build_rerank_example(ranker, query, candidates, features, forms.ids[pair.correction], 1)


def build_semantic_example(
    reranker: SemanticReranker, pair: MisspellingPair, use_expansion: bool = True
) -> RankingExample:
    """Return the features of the candidates that `reranker` would rerank for `pair` and its related word.

    Without `use_expansion`, the candidates that only semantic expansion proposed are dropped first.
    """
    forms = reranker.spelling_ranker.forms
    query = build_spelling_query(fold_text(pair.misspelling), forms)
    semantic_query = reranker.relatedness.build_semantic_query([forms.ids[pair.related]])
    candidates, first_stage_features, relatedness_features = reranker.generate_candidates(query, semantic_query)
    order, rerank_count = reranker.select_for_reranking(semantic_query, first_stage_features, relatedness_features)
    if not use_expansion:
        order = order[candidates.groups[order] != CandidateGroup.MEANING]
    rows = order[:rerank_count]
    features = reranker.compute_features(
        query, semantic_query, candidates.take(rows), first_stage_features[rows], relatedness_features[rows]
    )
    return RankingExample(features, find_gold_index(candidates.form_ids[rows], forms.ids[pair.correction]))


def iter_spelling_rows(
    ranker: SpellingRanker, training_examples: Sequence[RankingExample], pair_sets: Sequence[Sequence[MisspellingPair]]
) -> Iterator[list[str]]:
    """Yield a row for each of `SPELLING_STEPS` and `SPELLING_VARIANTS`, with the accuracy on each of `pair_sets`."""
    test_sets = [[build_spelling_example(ranker, pair) for pair in pairs] for pairs in pair_sets]
    yield from iter_step_rows(SPELLING_STEPS, SPELLING_FEATURES, training_examples, test_sets, SPELLING_HYPERPARAMETERS)
    for label, options in SPELLING_VARIANTS.items():
        test_sets = [[build_spelling_example(ranker, pair, **options) for pair in pairs] for pairs in pair_sets]
        yield [label, *(measure_accuracy(examples, ranker.compute_logits) for examples in test_sets)]


def replace_related_words(pairs: Sequence[MisspellingPair], rng: random.Random) -> list[MisspellingPair]:
    """Return `pairs`, each with a different related word that is drawn from those of the other pairs."""
    related_words = sorted({pair.related for pair in pairs})
    return [
        pair._replace(related=rng.choice([word for word in related_words if word != pair.related])) for pair in pairs
    ]


def iter_semantic_rows(
    reranker: SemanticReranker, training_examples: Sequence[RankingExample], test_pairs: Sequence[MisspellingPair]
) -> Iterator[list[str]]:
    """Yield the rows of the semantic ablation, with the accuracy given the true related word and an unrelated one."""
    spelling_ranker = reranker.spelling_ranker
    spelling_examples = [build_spelling_example(spelling_ranker, pair) for pair in test_pairs]
    baseline_accuracy = measure_accuracy(spelling_examples, spelling_ranker.compute_logits)
    yield ["No related word", baseline_accuracy, baseline_accuracy]

    pair_sets = [test_pairs, replace_related_words(test_pairs, random.Random(0))]
    test_sets = [[build_semantic_example(reranker, pair) for pair in pairs] for pairs in pair_sets]
    yield from iter_step_rows(SEMANTIC_STEPS, RERANKER_FEATURES, training_examples, test_sets, SEMANTIC_HYPERPARAMETERS)

    score_rows = fit_ranker_ensemble(training_examples, *SEMANTIC_HYPERPARAMETERS).score_rows
    test_sets = [[build_semantic_example(reranker, pair, use_expansion=False) for pair in pairs] for pairs in pair_sets]
    yield ["All, without semantic expansion", *(measure_accuracy(examples, score_rows) for examples in test_sets)]


def main() -> None:
    """Refit the spelling and semantic models, and print an ablation table for each."""
    data_directory = parse_arguments(__doc__).data
    components = Corrector.open()._components
    forms = components.forms
    exclusions = load_training_exclusions(data_directory)

    corpus = ErrorCorpus(*load_training_errors(data_directory, forms), exclusions)
    training_result = spelling_training.fit_spelling_ranker(components.candidate_indexes, corpus, 0, True)
    ranker = SpellingRanker(components.candidate_indexes, training_result.model_parameters)
    held_out_typos = filter_trainable_pairs(load_codespell_pairs()[1], forms, exclusions)
    pair_sets = [load_pairs(data_directory, "birkbeck-dev"), held_out_typos]
    rows = list(iter_spelling_rows(ranker, training_result.ranking_examples, pair_sets))
    print_table(["Spelling features", "birkbeck-dev", "Held-out typing errors"], rows)

    related_pairs = select_related_word_pairs(load_pairs(data_directory, "birkbeck-train-related"), forms, exclusions)
    related_examples = semantic_training.build_related_word_examples(
        components, related_pairs, training_result.weighted_pairs, random.Random(0)
    )
    first_stage_weights, training_examples = semantic_training.prepare_reranker_training(
        training_result, components.relatedness_features, related_examples, False, True
    )
    weights = TwoStageWeights(first_stage_weights, MLPRanker.create_zeroed(len(RERANKER_FEATURES)))
    reranker = SemanticReranker(ranker, components.relatedness_features, weights)
    rows = list(iter_semantic_rows(reranker, training_examples, load_pairs(data_directory, "birkbeck-dev-related")))
    print_table(["Semantic features", "birkbeck-dev-related", "With an unrelated word"], rows)


if __name__ == "__main__":
    main()
