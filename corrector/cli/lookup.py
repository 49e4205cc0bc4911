"""The commands that query the dictionary: `suggest`, `find` and `lookup`."""

import json
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import click

from corrector import Corrector, Entry, InputError, as_json, ensure_built, limits
from corrector.base.io.delimited.reader import Report, Row, format_location, read_rows
from corrector.cli.database import ensure_index, method_option
from corrector.cli.output import InvalidLineReporter, json_option, print_json, print_line, print_stderr
from corrector.cli.parallel import get_default_job_count, jobs_option, map_in_processes
from corrector.cli.result_printing import describe_missing_entry, print_entry, print_search

MIN_PARALLEL_ROWS = 2500  # one process finishes fewer rows before a worker could start
ROWS_PER_BATCH = 100

_limit_option = click.option("--limit", default=10, show_default=True, type=click.IntRange(1, limits.MAX_LIMIT))
_offset_option = click.option("--offset", default=0, type=click.IntRange(0, limits.MAX_OFFSET), help="Results to skip.")


class _SuggestOptions(NamedTuple):
    """The options of `suggest` that apply to each query."""

    related: str | None
    limit: int
    offset: int
    method: str | None
    json_output: bool


class _RowResult(NamedTuple):
    """The result of one row of `suggest --file`. Either string may be empty."""

    line_number: int
    error_message: str
    output: str


@click.command()
@click.argument("words", nargs=-1, metavar="[WORD]")
@click.option("--related", help="A related word, or a short description.")
@_limit_option
@_offset_option
@click.option(
    "--file", help="A word a line, each with an optional tab or comma and related word; - for standard input."
)
@method_option
@jobs_option
@json_option
def suggest(
    words: tuple[str, ...],
    related: str | None,
    limit: int,
    offset: int,
    file: str | None,
    method: str | None,
    jobs: int | None,
    json_output: bool,
) -> None:
    """Suggest what WORD was meant to be. It may be anything that the search box takes."""
    if bool(words) == (file is not None):
        raise click.UsageError("Give either a word or --file.")
    options = _SuggestOptions(related, limit, offset, method, json_output)
    with Corrector.open() as corrector, InvalidLineReporter() as report:
        ensure_index(corrector._components, method)
        if file is None:
            _suggest_for_query(corrector, " ".join(words), options)
        else:
            _suggest_for_file(corrector, file, options, jobs, report)


def _suggest_for_query(corrector: Corrector, query: str, options: _SuggestOptions) -> None:
    """Search for `query` and print the result. A question such as `plural of mouse` prints the word's entries."""
    search = corrector.search(query, options.related, options.limit, options.method, offset=options.offset)
    if options.json_output:
        print_json(as_json(search))
        return
    if search.note:
        print_stderr(search.note)
    if search.matches and search.kind == "word" and not search.clue and search.read_as != query.strip():
        for entry in corrector.lookup(search.read_as):
            print_entry(search.read_as, entry)
    else:
        print_search(search)


def _suggest_for_file(
    corrector: Corrector, file: str, options: _SuggestOptions, requested_job_count: int | None, report: Report
) -> None:
    """Print a line for each row of `file`. Invalid rows go to `report`. By default only a long file uses workers."""
    rows = read_rows(file, ("wrong", "related"), report)
    first_rows = list(islice(rows, 0 if requested_job_count else MIN_PARALLEL_ROWS))
    default_job_count = get_default_job_count() if len(first_rows) == MIN_PARALLEL_ROWS else 1
    job_count = requested_job_count or default_job_count
    process_row = partial(_process_row, options)
    for result in map_in_processes(corrector, process_row, chain(first_rows, rows), job_count, ROWS_PER_BATCH):
        if result.error_message:
            report(f"{format_location(file, result.line_number)}: {result.error_message}")
        if result.output:
            print_line(result.output)


def _process_row(options: _SuggestOptions, corrector: Corrector, row: Row) -> _RowResult:
    """Search for the query in `row`, and format the result. The row's related word overrides that of `options`."""
    query, row_related = row.fields
    related = row_related or options.related
    try:
        search = corrector.search(query, related, options.limit, options.method, offset=options.offset)
    except InputError as error:
        output = json.dumps({"query": query} | as_json(error)) if options.json_output else ""
        return _RowResult(row.line, str(error), output)
    words = (suggestion.word for suggestion in search.suggestions)
    output = json.dumps(as_json(search)) if options.json_output else "\t".join([query, *words])
    return _RowResult(row.line, "", output)


@click.command()
@click.argument("description", nargs=-1, required=True)
@click.option("--pattern", help="A pattern such as c?b??, a length, or an attempt at the word.")
@_limit_option
@_offset_option
@json_option
def find(description: tuple[str, ...], pattern: str | None, limit: int, offset: int, json_output: bool) -> None:
    """Find the word that DESCRIPTION means."""
    text = " ".join(description)
    limits.validate_description(text)
    with Corrector.open(make_indexes=False) as corrector:
        if corrector.preparing:
            ensure_built(progress=True)  # the library would build the embeddings too, but without a progress bar
        search = corrector.find(text, pattern, limit, offset=offset)
    if json_output:
        print_json(as_json(search))
    else:
        print_search(replace(search, preparing=False))  # `ensure_built` has logged why any embeddings are missing


@click.command()
@click.argument("word", nargs=-1, required=True)
@json_option
def lookup(word: tuple[str, ...], json_output: bool) -> None:
    """Print the senses of WORD."""
    query = " ".join(word)
    with Corrector.open() as corrector:
        entries = corrector.lookup(query)
        search = None if entries and json_output else corrector.search(query, limit=3)
        if search and search.kind == "id" and search.matches:
            entries = [_filter_senses(entry, search.read_as) for entry in corrector.lookup(search.matches[0])]
            entries = [entry for entry in entries if entry.senses]
    if search and not entries:
        raise click.ClickException(describe_missing_entry(search))
    if json_output:
        print_json({"entries": list(map(as_json, entries))})
        return
    if search and search.doubtful:
        print_stderr(f"Did you mean: {search.suggestions[0].word}?")
    for entry in entries:
        print_entry(query, entry)


def _filter_senses(entry: Entry, synset_id: str) -> Entry:
    """Return `entry` with only its senses in the synset `synset_id`."""
    return replace(entry, senses=tuple(sense for sense in entry.senses if sense.synset == synset_id))
