"""The definition of the `check` command. `runner` implements it."""

import sys

import click

from corrector.checker.markup.formats import FORMAT_EXTENSIONS
from corrector.cli.output import json_option
from corrector.cli.parallel import jobs_option


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--format", type=click.Choice(list(FORMAT_EXTENSIONS)), help="Read every file as this, whatever its extension."
)
@click.option(
    "--words", "word_lists", multiple=True, metavar="FILE", help="Words to take as right, besides any .wordmeant-words."
)
@click.option(
    "--exclude",
    "exclude_globs",
    multiple=True,
    metavar="GLOB",
    help="Files or directories to pass over, as in a .gitignore.",
)
@click.option("--dialect", metavar="[en-US|en-GB]", help="Also report the other one's spellings.")
@click.option("--unknown", is_flag=True, help="Also report unknown words that have no likely correction.")
@click.option("--strict", is_flag=True, help="Exit with status 1 if anything is found.")
@click.option("--fix", is_flag=True, help="Write the sure fixes into the documents, and report what is left.")
@click.option("--diff", is_flag=True, help="Print the sure fixes as a patch, and change nothing.")
@click.option("--thorough", is_flag=True, help="Read whole sentences with a model: slower, and finds more wrong words.")
@click.option("--all-features", is_flag=True, help="Also use the decoder's features that are off by default.")
@click.option("--build", is_flag=True, help="First build the dictionary, if there is none.")
@jobs_option
@json_option
def check(
    files: tuple[str, ...],
    format: str | None,
    word_lists: tuple[str, ...],
    exclude_globs: tuple[str, ...],
    dialect: str | None,
    unknown: bool,
    strict: bool,
    fix: bool,
    diff: bool,
    thorough: bool,
    all_features: bool,
    build: bool,
    jobs: int | None,
    json_output: bool,
) -> None:
    """Check the prose in FILES and directories (- for standard input), printing file:line:column for each issue."""
    if diff and json_output:
        raise click.UsageError("Give either --diff or --json.")
    if fix and not diff and "-" in files:
        raise click.UsageError("--fix cannot write to standard input. Name a file, or use --diff.")
    # These imports are deferred, so that the other commands start without the checker and pathspec.
    from corrector.checker.dialects import validate_dialect
    from corrector.cli.check.file_checker import FileCheckOptions
    from corrector.cli.check.filesystem import is_directory_argument
    from corrector.cli.check.runner import CheckRunner
    from corrector.cli.check.settings import Settings, SettingsResolver, read_word_list

    words = tuple(word for name in word_lists for word in read_word_list(name))
    settings = Settings(words, validate_dialect(dialect), unknown, thorough, strict)
    include_file_name = len(files) > 1 or is_directory_argument(files[0])
    options = FileCheckOptions(format, all_features, fix, diff, json_output, include_file_name)
    runner = CheckRunner(SettingsResolver(settings, exclude_globs), options)
    runner.check_paths(files, jobs, thorough=thorough, should_build=build)
    if runner.has_failed:
        sys.exit(1)
