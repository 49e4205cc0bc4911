"""Compare the checker with Aspell on the descriptions of installed packages, and time the editor's recheck."""

import random
import re
import statistics
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import metadata
from pathlib import Path

from docutils import nodes
from docutils.core import publish_doctree

from bench.common import load_holbrook, parse_arguments, print_table, time_call
from bench.error_injection import Substitution, apply_substitutions, generate_non_word
from corrector import Corrector, limits
from corrector.cli.lsp.buffer import Buffer
from corrector.training.datasets.pairs import AnnotatedText
from corrector.training.synthetic.typos import inject_typo

# Nothing was tuned on these. Wordmeant and its `test` and `lint` extras install them all.
PACKAGES_BY_FORMAT = {
    "markdown": """attrs build ftfy httpx langcodes lemminflect locate markdown-it-py ml_dtypes msgpack numpy
        onnx platformdirs RapidFuzz rich ruff threadpoolctl tokenizers wn wordfreq""",
    "rst": """alembic anyio defusedxml docutils grimp h11 joblib jsonschema llvmlite onnxruntime pathspec pluggy psutil
        pylatexenc pytest regex sortedcontainers SQLAlchemy tqdm waitress""",
}
TYPO_PROBABILITY = 0.04  # for each match of `_WORD_PATTERN`; it aims at about one error in 50 words
CORRUPTED_COPY_COUNT = 3  # of each document
TIMED_EDIT_COUNT = 20
_WORD_PATTERN = re.compile(r"(?<= )[a-z]{4,}(?=[ ,\n]|\.\s)")


def load_package_descriptions(format: str) -> list[str]:
    """Return the long description of each installed package in `PACKAGES_BY_FORMAT[format]`."""
    return [str(metadata(name).json["description"]) for name in PACKAGES_BY_FORMAT[format].split()]


def list_aspell_flags(text: str, format: str) -> list[str]:
    """Return the words that Aspell flags in `text`. It has no reStructuredText mode, so there it skips only URLs."""
    mode = "markdown" if format == "markdown" else "url"
    command = ["aspell", f"--mode={mode}", "--lang=en_US", "--encoding=utf-8", "list"]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True).stdout.split()


def find_prose_words(text: str, format: str) -> set[str]:
    """Return a set of words from the prose of `text` that includes all its lowercase non-words, and excludes code.

    Aspell or docutils decides what is prose, so that an error which Wordmeant's parser skips counts as missed.
    """
    if format == "markdown":
        return set(list_aspell_flags(text, format))
    tree = publish_doctree(
        text, settings_overrides={"report_level": 5, "halt_level": 5, "file_insertion_enabled": False}
    )
    non_prose_types = (nodes.literal, nodes.FixedTextElement, nodes.system_message)
    for node in list(tree.findall(lambda node: isinstance(node, non_prose_types))):
        node.parent.remove(node)
    return set(re.findall("[a-z]+", tree.astext()))


def inject_prose_typos(text: str, format: str, is_word: Callable[[str], bool], rng: random.Random) -> AnnotatedText:
    """Return `text` with random words of its prose changed, by one edit each, to non-words that occur nowhere else."""
    matches = [match for match in _WORD_PATTERN.finditer(text) if rng.random() < TYPO_PROBABILITY and is_word(match[0])]
    substitutions: dict[str, Substitution] = {}
    for match in matches:
        if (typo := generate_non_word(match[0], is_word, rng)) and typo not in text:
            substitutions[typo] = (match.start(), match.end(), typo)
    prose_words = find_prose_words(apply_substitutions(text, substitutions.values()).text, format)
    return apply_substitutions(text, [substitutions[typo] for typo in substitutions if typo in prose_words])


def print_detection_table(corrector: Corrector, is_word: Callable[[str], bool], texts: list[str], format: str) -> None:
    """Print the flags in `texts` and the recall of injected typos, with and without `unknown`, and the sure issues."""
    rng = random.Random(0)
    corrupted_copies = [
        inject_prose_typos(text, format, is_word, rng) for text in texts for _ in range(CORRUPTED_COPY_COUNT)
    ]
    error_count = sum(len(copy.errors) for copy in corrupted_copies)
    aspell_flag_count = sum(len(list_aspell_flags(text, format)) for text in texts)
    rows = []
    for unknown in (False, True):
        flags = [issue for text in texts for issue in corrector.check(text, format=format, unknown=unknown)]
        detected_errors = [
            (issue, copy.errors[issue.start, issue.end])
            for copy in corrupted_copies
            for issue in corrector.check(copy.text, format=format, unknown=unknown)
            if (issue.start, issue.end) in copy.errors
        ]
        corrected_count = sum(
            bool(issue.suggestions) and issue.suggestions[0].word == intended for issue, intended in detected_errors
        )
        percentages = (f"{100 * count / error_count:.1f}%" for count in (len(detected_errors), corrected_count))
        rows.append([unknown, len(flags), f"{len(flags) / aspell_flag_count:.3f}", *percentages])
    print(f"\n{len(texts)} documents in {format}; {aspell_flag_count:,} Aspell flags; {error_count:,} injected errors")
    print_table(["With `unknown`", "Flags", "Flags / Aspell's", "Injected errors detected", "Corrected at top-1"], rows)
    print("Sure:", [f"{issue.text} -> {issue.suggestions[0].word}" for issue in flags if issue.sure])


def iter_recheck_rows(corrector: Corrector, texts_by_format: dict[str, list[str]]) -> Iterator[list[str]]:
    """Yield each format's median time for a full check, and the median ratio of a recheck after one typo to that.

    Both checks are of the same text, which is checked once beforehand so that the word caches are equally warm.
    """
    rng = random.Random(0)
    for format, texts in texts_by_format.items():
        text = "\n\n".join(texts)[: limits.MAX_TEXT_CHARS]
        check_text = partial(corrector.check, format=format)
        buffer = Buffer(corrector._components.text_checker, Path("document").absolute(), format, text)
        buffer.get_issues()
        ratios, full_check_times = [], []
        for match in rng.sample(list(_WORD_PATTERN.finditer(text)), TIMED_EDIT_COUNT):
            edited_text = text[: match.start()] + inject_typo(match[0], rng) + text[match.end() :]
            check_text(edited_text)
            buffer.set_text(edited_text)
            issues, recheck_seconds = time_call(buffer.get_issues)
            expected_issues, full_check_seconds = time_call(check_text, edited_text)
            assert issues == expected_issues
            ratios.append(recheck_seconds / full_check_seconds)
            full_check_times.append(full_check_seconds)
            buffer.set_text(text)
            buffer.get_issues()
        yield [format, f"{1000 * statistics.median(full_check_times):.0f}", f"{statistics.median(ratios):.2f}"]


def main() -> None:
    """Print a detection table for each markup format, and the table of recheck times."""
    data_directory = parse_arguments(__doc__).data
    texts_by_format = {format: load_package_descriptions(format) for format in PACKAGES_BY_FORMAT}
    with Corrector.open() as corrector:
        is_word = corrector._components.passage_decoder.word_validator.is_word
        for format, texts in texts_by_format.items():
            print_detection_table(corrector, is_word, texts, format)
        texts_by_format["text"] = [line.text for line in load_holbrook(data_directory)]
        header = ["20,000 characters of", "Full check, ms", "Recheck after an edit / full check"]
        print_table(header, iter_recheck_rows(corrector, texts_by_format))


if __name__ == "__main__":
    main()
