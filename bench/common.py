"""Argument parsing, corpus loading, timing and table output for the benchmarks."""

import argparse
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import psutil

from corrector.lexicon.word_list import WordList
from corrector.training.datasets.descriptions import DescriptionExample, read_descriptions
from corrector.training.datasets.examples import filter_trainable_pairs
from corrector.training.datasets.pairs import (
    AnnotatedText,
    MisspellingPair,
    load_codespell_pairs,
    read_annotated_prose,
    read_pairs,
)

WORD_DATASET_NAMES = ("aspell-hard", "aspell-common", "birkbeck-dev")
OEWN_FILE_NAME = "open-english-wordnet.xml.gz"
SEMCOR_FILE_NAME = "senses/semcor.jsonl.xz"
WORDMEANT_EXECUTABLE = Path(sys.executable).with_name("wordmeant")


def parse_arguments(description: str | None, **extra_paths: str) -> argparse.Namespace:
    """Parse the positional path arguments: `data`, and then one for each keyword, whose value is its help text."""
    parser = argparse.ArgumentParser(description=description)
    for name, help_text in {"data": "the directory of corpora; see docs/training.md", **extra_paths}.items():
        parser.add_argument(name, type=Path, help=help_text)
    return parser.parse_args()


def load_pairs(data_directory: Path, name: str) -> list[MisspellingPair]:
    """Return the misspelling pairs in `name`.tsv. Exit at the first malformed row."""
    return read_pairs(str(data_directory / f"{name}.tsv"), sys.exit)


def load_all_pairs(data_directory: Path, names: Iterable[str]) -> list[MisspellingPair]:
    """Return the concatenated pairs of the datasets `names`."""
    return [pair for name in names for pair in load_pairs(data_directory, name)]


def load_descriptions(data_directory: Path, name: str) -> list[DescriptionExample]:
    """Return the descriptions and their answers in `name`.tsv. Print and skip each malformed row."""
    return read_descriptions(str(data_directory / f"{name}.tsv"), print)


def load_holbrook(data_directory: Path) -> list[AnnotatedText]:
    """Return the lines of holbrook-dev, which is children's prose with annotated errors. Exit at a malformed line."""
    return list(read_annotated_prose(str(data_directory / "holbrook-dev.jsonl"), sys.exit))


def join_as_paragraphs(lines: Iterable[AnnotatedText]) -> str:
    """Return the texts of `lines` as one document, with a blank line between them."""
    return "\n\n".join(line.text for line in lines)


def load_training_exclusions(data_directory: Path) -> frozenset[str]:
    """Return the misspellings of the test and tuning sets, which must not be trained on."""
    return frozenset((data_directory / "never-train-on.txt").read_text("utf-8").split())


def load_training_errors(
    data_directory: Path, word_list: WordList
) -> tuple[list[MisspellingPair], list[MisspellingPair]]:
    """Return the trainable spelling errors of birkbeck-train, and the trainable typing errors of codespell."""
    exclusions = load_training_exclusions(data_directory)
    spelling_errors = filter_trainable_pairs(load_pairs(data_directory, "birkbeck-train"), word_list, exclusions)
    typing_errors = filter_trainable_pairs(load_codespell_pairs()[0], word_list, exclusions)
    return spelling_errors, typing_errors


def time_call(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Return the result of `function(*arguments)`, and the seconds that the call took."""
    start_time = time.perf_counter()
    return function(*arguments), time.perf_counter() - start_time


def run_in_new_process[Result](function: Callable[..., Result], *arguments: Any) -> Result:
    """Return the result of `function(*arguments)`, called in a spawned process that shares no memory with this one."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def compute_top_k_accuracy(rankings: Sequence[Sequence[str]], pairs: Sequence[MisspellingPair], k: int) -> float:
    """Return the percentage of `pairs` whose correction is among the first `k` words of its ranking, lowercased."""
    hit_count = sum(pair.correction in map(str.lower, words[:k]) for words, pair in zip(rankings, pairs, strict=True))
    return 100 * hit_count / len(pairs)


def format_top_1_and_3(rankings: Sequence[Sequence[str]], pairs: Sequence[MisspellingPair]) -> str:
    """Return the top-1 and top-3 accuracy of `rankings`, such as "82.8 / 94.8"."""
    return " / ".join(f"{compute_top_k_accuracy(rankings, pairs, k):.1f}" for k in (1, 3))


def format_synset_id(nltk_synset: Any) -> str:
    """Return the id of an NLTK synset in Wordmeant's notation, such as "02084071-n"."""
    return f"{nltk_synset.offset():08d}-{nltk_synset.pos()}"


def get_rss_megabytes(pid: int | None = None) -> float:
    """Return the resident set size of the process `pid`, or of this process if that is None."""
    return psutil.Process(pid).memory_info().rss / 1e6


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a Markdown table, flushing each row as soon as `rows` yields it."""
    print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
