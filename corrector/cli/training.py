"""The commands that measure and fit the models: `evaluate`, `train` and `train-senses`."""

import os
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from corrector import Corrector, InputError, ensure_built
from corrector.base.io.delimited.reader import Report, read_rows
from corrector.base.numeric import model_files
from corrector.base.progress import track_progress
from corrector.base.text import fold_text
from corrector.cli.database import ensure_index, method_option
from corrector.cli.output import InvalidLineReporter, json_option, print_json, print_line, print_stderr
from corrector.components import Components
from corrector.training import evaluation
from corrector.training.datasets.pairs import MisspellingPair, load_codespell_pairs, read_annotated_prose, read_pairs
from corrector.training.datasets.prose import read_corrected_sentences, read_documents, read_tagged_documents

_COLUMN_ORDER_SAMPLE_ROWS = 100

_output_option = click.option(
    "--output",
    "output_directory",
    default="wordmeant-model",
    show_default=True,
    type=click.Path(file_okay=False, path_type=Path),
)
_seed_option = click.option("--seed", default=0, show_default=True, type=click.IntRange(0))


def _make_files_option(flag: str, help_text: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Return a repeatable option that takes a file. The names for `--prose` go to the parameter `prose_files`."""
    return click.option(flag, f"{flag.removeprefix('--')}_files", multiple=True, metavar="FILE", help=help_text)


@click.command()
@click.argument("file")
@click.option("--ignore-related", is_flag=True, help="Leave out the third column.")
@method_option
@json_option
def evaluate(file: str, ignore_related: bool, method: str | None, json_output: bool) -> None:
    """Measure accuracy on a FILE of misspellings, targets and, optionally, related words."""
    with InvalidLineReporter() as report:
        pairs = read_pairs(file, report)
        with Corrector.open() as corrector:
            if _has_swapped_columns(corrector, pairs[:_COLUMN_ORDER_SAMPLE_ROWS]):
                print_stderr("The first column has more real words than the second. Are they the wrong way round?")
            ensure_index(corrector._components, method)
            tracked_pairs = track_progress(pairs, "Evaluating", sys.stderr.isatty())
            metrics = evaluation.evaluate_suggestions(corrector, tracked_pairs, method, not ignore_related)
        if json_output:
            print_json(metrics)
        else:
            _print_metrics(metrics)


def _has_swapped_columns(corrector: Corrector, pairs: Sequence[MisspellingPair]) -> bool:
    """Return whether more of the misspellings of `pairs` than of their corrections are in the dictionary."""
    known_misspelling_count = sum(bool(corrector.lookup(pair.misspelling)) for pair in pairs)
    known_correction_count = sum(bool(corrector.lookup(pair.correction)) for pair in pairs)
    return known_misspelling_count > known_correction_count


def _print_metrics(metrics: dict[str, Any]) -> None:
    """Print the result of `evaluate_suggestions`, one metric to a line."""
    print_line(f"rows     {metrics['rows']}")
    for k in evaluation.TOP_K_VALUES:
        print_line(f"top-{k:<4} {metrics[f'top{k}']:.1f}%")
    print_line(f"found    {metrics['found']:.1f}%")
    print_line("space    min {min}, median {median}, max {max}".format(**metrics["space"]))
    if "calibration_error" in metrics:
        print_line(f"calibration error {metrics['calibration_error']:.1f} points")


@click.command()
@click.argument("files", nargs=-1, required=True)
@_make_files_option("--typing", "Pairs that are slips of the fingers.")
@click.option("--codespell", is_flag=True, help="Add codespell's list of typing errors (the `train` extra).")
@_make_files_option("--prose", "JSON lines of text with marked errors.")
@_make_files_option("--descriptions", "Descriptions, each with a tab and its word.")
@_make_files_option("--clues", "Crossword clues, each with a tab and its answer.")
@click.option("--thorough", is_flag=True, help="Refit only the thorough checker, on top of the weights in use.")
@_make_files_option("--edited", "For --thorough: JSON lines of edited sentences.")
@_make_files_option("--corrected", "For --thorough: sentences and their corrections.")
@_make_files_option("--exclude", "Misspellings or descriptions to leave out, one a line.")
@_output_option
@_seed_option
def train(
    files: tuple[str, ...],
    typing_files: tuple[str, ...],
    codespell: bool,
    prose_files: tuple[str, ...],
    descriptions_files: tuple[str, ...],
    clues_files: tuple[str, ...],
    thorough: bool,
    edited_files: tuple[str, ...],
    corrected_files: tuple[str, ...],
    exclude_files: tuple[str, ...],
    output_directory: Path,
    seed: int,
) -> None:
    """Refit the parameters from FILES of spelling errors. Set WORDMEANT_MODEL to the output directory to use them.

    If the dictionary is not English, this refits only the ranker for other languages.
    """
    from corrector.training import pipeline  # deferred, because it imports SciPy's optimizer
    from corrector.training.datasets.descriptions import read_descriptions

    _validate_output_directory(output_directory)
    if (edited_files or corrected_files) and not thorough:
        raise click.UsageError("--edited and --corrected are only for --thorough.")
    files_by_option = {
        "--typing": typing_files,
        "--prose": prose_files,
        "--descriptions": descriptions_files,
        "--clues": clues_files,
        "--edited": edited_files,
        "--corrected": corrected_files,
        "--exclude": exclude_files,
    }
    flags = ["--codespell"] * codespell + ["--thorough"] * thorough
    command_line = _format_command_line("train", files, flags, seed, files_by_option)
    with InvalidLineReporter() as report:
        spelling_errors = _read_all_rows(read_pairs, files, report)
        typing_errors = _read_all_rows(read_pairs, typing_files, report)
        if codespell:
            typing_errors += load_codespell_pairs()[0]
        annotated_prose = _read_all_rows(read_annotated_prose, prose_files, report)
        excluded_texts = _read_excluded_texts(exclude_files, report)
        descriptions = _read_all_rows(read_descriptions, descriptions_files, report)
        clues = _read_all_rows(read_descriptions, clues_files, report)
        data = pipeline.TrainingData(
            spelling_errors, typing_errors, annotated_prose, descriptions, clues, excluded_texts
        )
        with Corrector.open(ensure_built(progress=True, vectors=False)) as corrector:
            is_english = corrector._components.database.is_english
            if not is_english:
                all_pairs = (*spelling_errors, *typing_errors)
                pairs = [pair for pair in all_pairs if fold_text(pair.misspelling) not in excluded_texts]
                _train_multilingual_ranker(corrector._components, pairs, output_directory, seed, command_line)
        if is_english and thorough:
            corrected_sentences = _read_all_rows(read_corrected_sentences, corrected_files, report)
            documents = _read_all_documents(read_documents, edited_files, report)
            data = data._replace(annotated_prose=[*annotated_prose, *corrected_sentences])
            database_path = ensure_built(vectors=False)
            pipeline.train_thorough_checker(database_path, data, documents, output_directory, seed, command_line)
        elif is_english:
            database_path = ensure_built(progress=True)
            pipeline.train_core_models(database_path, data, output_directory, seed, command_line, print_line)
        print_line(f"Wrote the model to {output_directory}.")


@click.command("train-senses")
@click.argument("files", nargs=-1, required=True)
@_make_files_option("--exclude", "Example sentences to leave out, one a line.")
@_output_option
@_seed_option
def train_senses(files: tuple[str, ...], exclude_files: tuple[str, ...], output_directory: Path, seed: int) -> None:
    """Refit what tells a word's sense, from FILES of sentences whose senses are tagged."""
    from corrector.training import pipeline

    _validate_output_directory(output_directory)
    command_line = _format_command_line("train-senses", files, [], seed, {"--exclude": exclude_files})
    with InvalidLineReporter() as report:
        documents = _read_all_documents(read_tagged_documents, files, report)
        excluded_texts = _read_excluded_texts(exclude_files, report)
        database_path = ensure_built(progress=True)
        pipeline.train_sense_disambiguator(
            database_path, documents, excluded_texts, output_directory, seed, command_line
        )
        print_line(f"Wrote the model to {output_directory}.")


def _validate_output_directory(output_directory: Path) -> None:
    """Raise `InputError` unless `output_directory`, or else its nearest existing ancestor, is writable."""
    directories = (output_directory, *output_directory.resolve().parents)
    if not os.access(next(directory for directory in directories if directory.exists()), os.W_OK):
        raise InputError(f"The directory {output_directory} cannot be written. Choose another with --output.")


def _format_command_line(
    command_name: str, files: Iterable[str], flags: list[str], seed: int, files_by_option: Mapping[str, Iterable[str]]
) -> str:
    """Return the command line that the model files record as their origin, with only the base name of each file."""
    arguments = ["wordmeant", command_name, *(Path(name).name for name in files), *flags, "--seed", str(seed)]
    for option, names in files_by_option.items():
        for name in names:
            arguments += [option, Path(name).name]
    return shlex.join(arguments)


def _read_all_rows[Row](
    read: Callable[[str, Report], Iterable[Row]], files: Iterable[str], report: Report
) -> list[Row]:
    """Concatenate the rows that `read` gives for each of `files`."""
    return [row for name in files for row in read(name, report)]


def _read_all_documents[Document](
    read: Callable[[str, Report], Mapping[str, Document]], files: Iterable[str], report: Report
) -> dict[str, Document]:
    """Merge the documents that `read` gives for each of `files`. Of two with the same id, the later one is kept."""
    return {document_id: document for name in files for document_id, document in read(name, report).items()}


def _read_excluded_texts(files: Iterable[str], report: Report) -> frozenset[str]:
    """Return the folded text of each row of `files`."""
    return frozenset(fold_text(row.fields[0]) for name in files for row in read_rows(name, ("wrong",), report))


def _train_multilingual_ranker(
    components: Components, pairs: list[MisspellingPair], output_directory: Path, seed: int, command_line: str
) -> None:
    """Fit the ranker for languages other than English on `pairs`, and save it in `output_directory`."""
    from corrector.languages.language import get_language
    from corrector.training.multilingual import fit_multilingual_ranker

    language = get_language(components.database.language)
    parameters = fit_multilingual_ranker(components.forms, language, pairs, seed, True)
    output_directory.mkdir(parents=True, exist_ok=True)
    model_files.save_parameters(output_directory, "general", parameters, command_line)
