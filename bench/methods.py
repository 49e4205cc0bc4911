"""Compare every correction method on one lexicon, and reproduce the metrics that the retrieval papers report."""

import resource
from collections.abc import Iterator, Mapping
from unittest import mock

import numpy as np
from rapidfuzz.distance import Levenshtein

from bench.common import WORD_DATASET_NAMES, format_top_1_and_3, load_pairs, parse_arguments, print_table, time_call
from corrector import METHODS, Corrector
from corrector.base.text import fold_text
from corrector.lexicon.word_list import WordList
from corrector.spelling.baselines.bk_tree import BKTree
from corrector.spelling.baselines.index_store import RETRIEVERS
from corrector.spelling.baselines.medoid_index import compute_levenshtein_distances
from corrector.spelling.baselines.retrieval_ranker import RetrievalRanker
from corrector.spelling.baselines.retriever import RetrievalResult, Retriever
from corrector.spelling.baselines.wnspell import WNSpell
from corrector.spelling.candidates.types import Candidates, SpellingQuery, build_spelling_query
from corrector.spelling.ranker import SpellingRanker
from corrector.training.datasets.pairs import MisspellingPair

type Ranker = SpellingRanker | WNSpell | RetrievalRanker


def measure_query(ranker: Ranker, query: SpellingQuery) -> tuple[Candidates, float, int]:
    """Return the ranked candidates of `query`, the seconds taken, and the number of edit distances computed.

    For the default method that number is of the forms that pass the prefilter, and omits the fallback scan.
    """
    if isinstance(ranker, RetrievalRanker):
        results: list[RetrievalResult] = []
        find_candidates = ranker.retriever.find_candidates

        def record_result(spelling: str) -> RetrievalResult:
            results.append(find_candidates(spelling))
            return results[0]

        with mock.patch.object(ranker.retriever, "find_candidates", record_result):
            candidates, seconds = time_call(ranker.rank_candidates, query)
        return candidates, seconds, results[0].comparison_count + len(results[0].form_ids)
    candidates, seconds = time_call(ranker.rank_candidates, query)
    if isinstance(ranker, SpellingRanker):
        _, prefiltered_ids, _ = ranker.candidate_generator.search_groups(query)
        return candidates, seconds, len(prefiltered_ids)
    with mock.patch.object(ranker, "compute_pruning_features", wraps=ranker.compute_pruning_features) as spy:
        ranker.rank_candidates(query)
    return candidates, seconds, sum(len(call.args[1]) for call in spy.call_args_list)


def iter_method_rows(
    rankers: Mapping[str, Ranker], word_list: WordList, pairs: list[MisspellingPair]
) -> Iterator[list[str]]:
    """Yield a table row for each of `METHODS` on `pairs`. `rankers` is keyed by method.

    A pair is *rescued* if its correction is in the method's top 10 but is not among the default method's candidates.
    """
    queries = [build_spelling_query(fold_text(pair.misspelling), word_list) for pair in pairs]
    default_miss_mask = np.zeros(len(pairs), bool)
    for method in METHODS:
        measure_query(rankers[method], queries[0])  # compiles the kernels
        rankings, is_recalled, measurements = [], [], []
        for query, pair in zip(queries, pairs, strict=True):
            candidates, seconds, distance_count = measure_query(rankers[method], query)
            rankings.append([word_list.spellings[form_id] for form_id in candidates.form_ids[:10]])
            is_recalled.append(word_list.ids.get(pair.correction, -1) in candidates.form_ids)
            measurements.append((len(candidates.form_ids), distance_count, 1000 * seconds))
        if method == "default":
            default_miss_mask = ~np.array(is_recalled)
        rescued_count = sum(
            is_missed and pair.correction in words
            for is_missed, pair, words in zip(default_miss_mask, pairs, rankings, strict=True)
        )
        mean_candidates, mean_distances, mean_milliseconds = np.mean(measurements, axis=0)
        yield [
            method,
            f"{100 * np.mean(is_recalled):.1f}",
            format_top_1_and_3(rankings, pairs),
            f"{mean_candidates:,.0f}",
            f"{mean_distances:,.0f}",
            f"{mean_milliseconds:.1f}",
            f"{100 * rescued_count / len(pairs):.1f}",
        ]


def iter_medoid_rows(retriever: Retriever, word_list: WordList, pairs: list[MisspellingPair]) -> Iterator[list[str]]:
    """Yield Amorim and Zampieri's metrics for the medoid index `retriever`.

    A query succeeds if the nearest words that it retrieves include the correction, or are nearer than the correction.
    As in the paper, a query that is itself a word retrieves itself, and so succeeds.
    """
    spellings = np.array(list(word_list.spellings), object)
    successes, comparison_counts = [], []
    for misspelling, correction, _ in pairs:
        result = retriever.find_candidates(misspelling)
        distances = compute_levenshtein_distances(misspelling, spellings[result.form_ids])
        nearest_words = spellings[result.form_ids[distances == distances.min()]]
        successes.append(distances.min() < Levenshtein.distance(misspelling, correction) or correction in nearest_words)
        comparison_counts.append(result.comparison_count + len(result.form_ids))
    yield ["medoids: success rate", f"{100 * np.mean(successes):.1f}%"]
    yield ["medoids: fraction of the lexicon compared", f"{100 * np.mean(comparison_counts) / len(spellings):.1f}%"]
    yield ["medoids: clusters", f"{result.comparison_count:,}"]  # every query is compared with every medoid


def iter_bk_tree_rows(tree: BKTree, form_count: int, pairs: list[MisspellingPair]) -> Iterator[list[str]]:
    """Yield the percentage of the `form_count` nodes of `tree` that a search visits, for every tenth of `pairs`."""
    for radius in (2, 3):
        mean_visits = np.mean([tree.find_candidates(pair.misspelling, radius).comparison_count for pair in pairs[::10]])
        yield [f"bk-tree: nodes visited at radius {radius}", f"{100 * mean_visits / form_count:.1f}%"]


def main() -> None:
    """Print the cost of the indexes, the comparison of the methods, and the papers' metrics."""
    data_directory = parse_arguments(__doc__).data
    components = Corrector.open()._components
    baselines: dict[str, RetrievalRanker] = {}
    for method in RETRIEVERS:
        baselines[method], seconds = time_call(components.get_retrieval_ranker, method)
        print(f"{method}: index built or loaded in {seconds:.0f} s")
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB")

    forms = components.forms
    rankers: dict[str, Ranker] = {
        "default": components.spelling_ranker,
        "wnspell": components.semantic_wnspell,
        **baselines,
    }
    print_table(
        ["Dataset", "Method", "Recall", "Top-1 / top-3", "Candidates", "Distances", "Mean ms", "Rescued"],
        (
            [name, *row]
            for name in WORD_DATASET_NAMES
            for row in iter_method_rows(rankers, forms, load_pairs(data_directory, name))
        ),
    )

    pairs = load_pairs(data_directory, "birkbeck-dev")
    tree = baselines["bk-tree"].retriever
    assert isinstance(tree, BKTree)
    rows = [
        *iter_medoid_rows(baselines["medoids"].retriever, forms, pairs),
        *iter_bk_tree_rows(tree, len(forms), pairs),
    ]
    print_table(["Metric, on birkbeck-dev", "Value"], rows)


if __name__ == "__main__":
    main()
