"""Measure the reverse dictionary's accuracy, robustness to misspellings and latency, and query classification."""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from bench.common import load_all_pairs, load_descriptions, load_pairs, parse_arguments, print_table, time_call
from corrector import Corrector
from corrector.semantics.embeddings import EmbeddingStore
from corrector.training.datasets.descriptions import (
    DescriptionExample,
    load_bundled_descriptions,
    normalize_crossword_answer,
)
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.evaluation import evaluate_suggestions
from corrector.training.query_classifier import generate_misspelled_phrases, generate_misspelled_sentences
from corrector.training.synthetic.typos import group_misspellings, inject_misspellings

MAX_RESULTS = 100
MISSPELLED_COPY_COUNT = 5  # of each description
SYNTHETIC_QUERY_COUNT = 1000  # of each kind
TIMING_ROUNDS = 3
BIRKBECK_DATASET_NAMES = ("birkbeck-train", "birkbeck-dev")
UNSEEN_DATASET_NAMES = ("birkbeck-dev", "aspell-hard", "aspell-common")  # no model was trained on these


def measure_accuracy(corrector: Corrector, examples: Sequence[DescriptionExample]) -> str:
    """Return the top-1 / top-10 / top-100 accuracy of `Corrector.find` over all `examples`.

    Answers are compared without spaces or punctuation, because a crossword omits them.
    """
    ranks = np.full(len(examples), MAX_RESULTS)
    for index, example in enumerate(examples):
        suggestions = corrector.find(example.text, example.pattern, MAX_RESULTS).suggestions
        answers = [normalize_crossword_answer(suggestion.word) for suggestion in suggestions]
        if (expected := normalize_crossword_answer(example.word)) in answers:
            ranks[index] = answers.index(expected)
    return " / ".join(f"{100 * np.mean(ranks < k):.1f}" for k in (1, 10, 100))


def open_without_embeddings() -> Corrector:
    """Open the default dictionary as it is before its embeddings have been computed."""

    class EmptyEmbeddingStore(EmbeddingStore):
        """An embedding store whose table never loads."""

        table = None

    corrector = Corrector.open(make_indexes=False)
    corrector._components.embedding_store = EmptyEmbeddingStore(corrector._components.database)
    return corrector


def generate_misspelled_copies(
    examples: Sequence[DescriptionExample], pairs: Iterable[MisspellingPair]
) -> tuple[list[DescriptionExample], float]:
    """Return `MISSPELLED_COPY_COUNT` consecutive copies of each example, and the percentage of words replaced.

    In each copy, up to about one word in five is replaced by one of its misspellings in `pairs`.
    """
    rng = random.Random(0)
    misspellings = group_misspellings(pairs)
    copies = []
    word_count = replaced_count = 0
    for example in examples:
        words = example.text.lower().split()
        for _ in range(MISSPELLED_COPY_COUNT):
            text = inject_misspellings(example.text, misspellings, rng)
            copies.append(example._replace(text=text))
            word_count += len(words)
            replaced_count += (Counter(words) - Counter(text.split())).total()
    return copies, 100 * replaced_count / word_count


def measure_latencies(corrector: Corrector, encode_text: Callable[[str], Any], texts: Sequence[str]) -> list[str]:
    """Return the mean milliseconds of `encode_text`, and the times of `find` and `search` as multiples of that.

    The three are interleaved, so that a change in the machine's speed affects them equally.
    """
    functions: list[Callable[[str], Any]] = [encode_text, corrector.find, corrector.search]
    total_seconds = np.zeros(len(functions))
    for _ in range(TIMING_ROUNDS):
        for index, function in enumerate(functions):
            total_seconds[index] += sum(time_call(function, text)[1] for text in texts)
    encoder_ms, find_ms, search_ms = 1000 * total_seconds / (TIMING_ROUNDS * len(texts))
    return [f"{encoder_ms:.1f}", f"{find_ms / encoder_ms:.1f}", f"{search_ms / encoder_ms:.1f}"]


def measure_classification(corrector: Corrector, texts: Iterable[str], is_description: bool) -> list[Any]:
    """Return the number of multiword `texts`, and three percentages of them. `is_description` is their gold label.

    The percentages are of those misclassified, misclassified with no `Search.other`, and given both interpretations.
    """
    searches = [corrector.search(text) for text in texts if " " in text]
    misclassified = [search for search in searches if (search.kind == "description") != is_description]
    counts = (
        len(misclassified),
        sum(not search.other for search in misclassified),
        sum(bool(search.other) for search in searches),
    )
    return [len(searches), *(f"{100 * count / len(searches):.1f}" for count in counts)]


def print_accuracy_table(
    corrector: Corrector, datasets: dict[str, list[DescriptionExample]], related_pairs: Sequence[MisspellingPair]
) -> None:
    """Print the accuracy on each of `datasets` and on `related_pairs`, with and without embeddings."""
    correctors = (corrector, open_without_embeddings())
    rows = (
        [label, len(examples), *(measure_accuracy(system, examples) for system in correctors)]
        for label, examples in datasets.items()
    )
    print_table(["Top-1 / top-10 / top-100", "Rows", "Wordmeant", "Without embeddings"], rows)
    results = (evaluate_suggestions(system, related_pairs, None) for system in correctors)
    cells = (f"{result['top1']} / {result['top3']} |" for result in results)
    print(f"| birkbeck-dev-related, top-1 / top-3 | {len(related_pairs)} |", *cells)


def main() -> None:
    """Print the tables of accuracy, accuracy with misspellings, latency and query classification."""
    data_directory = parse_arguments(__doc__).data
    corrector = Corrector.open()
    components = corrector._components
    hill_examples = load_descriptions(data_directory, "descriptions-hill")
    bundled_examples = [example for example in load_bundled_descriptions() if example.is_held_out]
    clues = [clue for clue in load_descriptions(data_directory, "crossword-train") if clue.is_held_out]
    datasets = {
        "descriptions-hill": hill_examples,
        "Held-out crossword clues, with their length": [clue.to_crossword_clue() for clue in clues],
        "Held-out model-written queries": bundled_examples,
    }
    print_accuracy_table(corrector, datasets, load_pairs(data_directory, "birkbeck-dev-related"))

    unseen_pairs = load_all_pairs(data_directory, UNSEEN_DATASET_NAMES)
    birkbeck_pairs = load_all_pairs(data_directory, BIRKBECK_DATASET_NAMES)
    copies_by_source = {
        "All of Birkbeck": generate_misspelled_copies(hill_examples, birkbeck_pairs),
        "Only sets that were not trained on": generate_misspelled_copies(hill_examples, unseen_pairs),
    }
    print_table(
        ["descriptions-hill, with misspellings from", "Words replaced, %", "Top-1 / top-10 / top-100"],
        (
            [label, f"{percentage:.1f}", measure_accuracy(corrector, copies)]
            for label, (copies, percentage) in copies_by_source.items()
        ),
    )

    birkbeck_copies, _ = copies_by_source["All of Birkbeck"]
    hill_texts = {
        "descriptions-hill": [example.text for example in hill_examples],
        "descriptions-hill, misspelled": [example.text for example in birkbeck_copies[::MISSPELLED_COPY_COUNT]],
    }
    encode_text = components.embedding_store.encode_text
    print_table(
        ["Latency", "Encoder, ms", "`find` / encoder", "`search` / encoder"],
        ([label, *measure_latencies(corrector, encode_text, texts)] for label, texts in hill_texts.items()),
    )

    rng = random.Random(1)  # training uses another seed
    misspellings = group_misspellings(unseen_pairs)
    phrases = list(generate_misspelled_phrases(components.forms, misspellings, SYNTHETIC_QUERY_COUNT, rng))
    sentences = list(generate_misspelled_sentences(components.forms, misspellings, SYNTHETIC_QUERY_COUNT, rng))
    non_descriptions = {
        "WordNet phrases": [pair.correction for pair in phrases],
        "WordNet phrases, misspelled": [pair.misspelling for pair in phrases],
        "Real misspellings that contain a space": [pair.misspelling for pair in unseen_pairs],
        "Short WordNet examples, misspelled": [pair.misspelling for pair in sentences],
    }
    descriptions = hill_texts | {
        "Held-out crossword clues, without their length": [clue.text for clue in clues if "(anag" not in clue.text],
        "Held-out model-written queries": [example.text for example in bundled_examples],
    }
    rows = [
        [label, *measure_classification(corrector, texts, is_description)]
        for is_description, texts_by_label in ((False, non_descriptions), (True, descriptions))
        for label, texts in texts_by_label.items()
    ]
    header = ["Multiword queries", "Count", "Misclassified, %", "Misclassified with no `other`, %", "Both shown, %"]
    print_table(header, rows)


if __name__ == "__main__":
    main()
