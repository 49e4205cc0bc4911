"""Compare the accuracy, time and memory of word correction with Aspell, Hunspell and SymSpell.

It also redraws docs/results.png.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import batched
from pathlib import Path

import numpy as np

from bench.baseline_spellers import Aspell, Hunspell, SymSpell
from bench.common import (
    WORD_DATASET_NAMES,
    compute_top_k_accuracy,
    format_top_1_and_3,
    get_rss_megabytes,
    load_pairs,
    parse_arguments,
    print_table,
    run_in_new_process,
    time_call,
)
from corrector import Corrector
from corrector.training.datasets.pairs import MisspellingPair

BASELINE_SPELLERS: dict[str, type[Aspell | Hunspell | SymSpell]] = {
    "Aspell": Aspell,
    "Hunspell": Hunspell,
    "SymSpell": SymSpell,
}
WORDMEANT_METHODS = {"Wordmeant": None, "Wordmeant, wnspell": "wnspell"}
SYSTEM_NAMES = (*WORDMEANT_METHODS, *BASELINE_SPELLERS)
WARM_UP_PAIRS = (
    MisspellingPair("a warm upp", ""),
    MisspellingPair("zarmupp", ""),
    MisspellingPair("zarmupp", "", "hot water"),
)
BATCH_SIZE = 200  # in words

type System = Callable[[MisspellingPair], list[str]]  # returns the suggestions for a pair's misspelling, best first


def load_system(name: str) -> System:
    """Load the system `name`, which is one of `SYSTEM_NAMES`. Only Wordmeant uses a pair's related word."""
    if name in BASELINE_SPELLERS:
        speller = BASELINE_SPELLERS[name]()
        return lambda pair: speller.suggest(pair.misspelling)
    corrector = Corrector.open()
    method = WORDMEANT_METHODS[name]
    return lambda pair: [
        suggestion.word for suggestion in corrector.suggest(pair.misspelling, pair.related, method=method)
    ]


def run_interleaved(
    systems: Mapping[str, System], pairs: list[MisspellingPair]
) -> dict[str, list[tuple[list[str], float]]]:
    """Return the suggestions and the seconds for each of `pairs`, by system name.

    The systems alternate on batches of `BATCH_SIZE`, so that a change in the machine's speed affects them equally.
    """
    results: dict[str, list[tuple[list[str], float]]] = defaultdict(list)
    for batch in batched(pairs, BATCH_SIZE, strict=False):
        for name, suggest in systems.items():
            results[name] += [time_call(suggest, pair) for pair in batch]
    return results


def measure_added_memory(name: str, pairs: list[MisspellingPair]) -> float:
    """Return the megabytes of RSS that loading the system `name` and running it on `pairs` adds to this process.

    Call it in a new process, so that every system starts with the same modules imported and nothing loaded.
    """
    initial_megabytes = get_rss_megabytes()
    suggest = load_system(name)
    for pair in pairs:
        suggest(pair)
    return get_rss_megabytes() - initial_megabytes


def plot_accuracy_by_time(points: dict[tuple[str, str], tuple[float, float]], output_path: Path) -> None:
    """Save a scatter plot for each dataset. `points` maps (dataset, system) to (time / Aspell's, top-1 accuracy)."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.4), layout="constrained")
    for axes, dataset_name in zip(figure.subplots(1, len(WORD_DATASET_NAMES)), WORD_DATASET_NAMES, strict=True):
        for name in SYSTEM_NAMES:
            point = points[dataset_name, name]
            axes.scatter(*point, color="#8a2b1c" if name in WORDMEANT_METHODS else "#625b50")
            axes.annotate(name, point, xytext=(5, 3), textcoords="offset points", fontsize=9)
        axes.set(title=dataset_name, xscale="log", xlim=(0.1, 400), xlabel="mean time / Aspell's", ylabel="top-1, %")
        axes.margins(y=0.12)
    figure.savefig(output_path, dpi=90)


def main() -> None:
    """Print the tables of accuracy and time and of memory, and save the plot."""
    data_directory = parse_arguments(__doc__).data
    systems = {name: load_system(name) for name in SYSTEM_NAMES}
    for suggest in systems.values():
        for pair in WARM_UP_PAIRS:
            suggest(pair)
    related_word_systems = {
        name: systems[name] for name in (*WORDMEANT_METHODS, "Aspell")
    }  # Aspell is the unit of time

    rows = []
    points = {}
    for dataset_name in (*WORD_DATASET_NAMES, "aspell-hard-related", "birkbeck-dev-related"):
        pairs = load_pairs(data_directory, dataset_name)
        results = run_interleaved(related_word_systems if "related" in dataset_name else systems, pairs)
        aspell_mean_seconds = np.mean([seconds for _, seconds in results["Aspell"]])
        for name, system_results in results.items():
            rankings, latencies = zip(*system_results, strict=True)
            mean_seconds = np.mean(latencies)
            time_ratio = float(mean_seconds / aspell_mean_seconds)
            times = [f"{1000 * mean_seconds:.2f}", f"{1000 * np.percentile(latencies, 99):.2f}", f"{time_ratio:.2f}"]
            rows.append([dataset_name, name, format_top_1_and_3(rankings, pairs), *times])
            points[dataset_name, name] = (time_ratio, compute_top_k_accuracy(rankings, pairs, 1))
    print_table(["Dataset", "System", "Top-1 / top-3", "Mean ms", "p99 ms", "Mean time / Aspell's"], rows)

    sample = load_pairs(data_directory, WORD_DATASET_NAMES[0])[:100]
    print_table(
        ["System", "MB added"],
        ([name, f"{run_in_new_process(measure_added_memory, name, sample):.0f}"] for name in SYSTEM_NAMES),
    )
    plot_accuracy_by_time(points, Path(__file__).parent.parent / "docs/results.png")


if __name__ == "__main__":
    main()
