"""The commands that edit the user dictionary: `learn` for words and corrections, and `withhold` for the blocklist."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import click

from corrector import InputError, ensure_built
from corrector.base.paths import resolve_database_path
from corrector.base.text import fold_text
from corrector.cli import user_dictionary_files as files
from corrector.cli.output import InvalidLineReporter, print_line
from corrector.lexicon.user_dictionary import UserDictionary, read_user_dictionary
from corrector.provisioning import open_current_database


class _Section(NamedTuple):
    """The operations on the part of the user dictionary that one command edits."""

    parse_lines: files.Parser
    format_lines: Callable[[UserDictionary], list[str]]
    remove_words: Callable[[set[str], UserDictionary], UserDictionary]  # the words are folded
    describe_change: Callable[[UserDictionary, UserDictionary], str]


@click.command()
@click.argument("file", required=False)
@click.option("--list", "should_list", is_flag=True, help="Print what is stored, in the form that FILE takes.")
@click.option(
    "--remove", "words_to_remove", multiple=True, metavar="WORD", help="Forget a word, and every correction of it."
)
def learn(file: str | None, should_list: bool, words_to_remove: tuple[str, ...]) -> None:
    """Store the corrections and extra words in FILE.

    A line is a word to accept, or a misspelling and its correction. Two more columns may give the words that
    must come before and after it for the correction to hold. Counts are ignored, and an ambiguous file is refused.
    """
    section = _Section(files.parse_entries, files.format_entries, _remove_entries, _describe_entry_change)
    _run_section_command(section, file, should_list, words_to_remove)


@click.command()
@click.argument("file", required=False)
@click.option("--list", "should_list", is_flag=True, help="Print the words that you have added.")
@click.option("--remove", "words_to_remove", multiple=True, metavar="WORD", help="Offer a word that you added again.")
def withhold(file: str | None, should_list: bool, words_to_remove: tuple[str, ...]) -> None:
    """Never suggest or complete the words in FILE (- for standard input), one a line.

    Their inflections, and phrases that hold them, are withheld too. Typed exactly, they still open, with a label.
    """
    section = _Section(files.parse_blocklist, files.format_blocklist, _remove_blocked_words, _describe_blocklist_change)
    _run_section_command(section, file, should_list, words_to_remove)


def _run_section_command(
    section: _Section, file: str | None, should_list: bool, words_to_remove: tuple[str, ...]
) -> None:
    """Add the content of `file` to `section`, list it, or remove words from it. Exactly one must be requested."""
    if [file is not None, should_list, bool(words_to_remove)].count(True) != 1:
        raise click.UsageError("Give one of a file, --list and --remove.")
    database_path = resolve_database_path()
    if should_list:
        with closing(open_current_database(database_path)) as database:
            files.print_listing(section.format_lines(read_user_dictionary(database)))
        return
    from corrector.building.user_dictionary import update_user_dictionary

    with InvalidLineReporter() as report:
        if file is None:
            edit = partial(section.remove_words, set(map(fold_text, words_to_remove)))
        else:
            edit = partial(_merge_dictionaries, files.read_dictionary_file(file, section.parse_lines, report))
        ensure_built(database_path, progress=True, vectors=False)
        old_dictionary, new_dictionary = update_user_dictionary(database_path, edit)
        verb = "Removed" if words_to_remove else "Added"
        print_line(f"{verb}: {section.describe_change(old_dictionary, new_dictionary)}.")


def _merge_dictionaries(first: UserDictionary, second: UserDictionary) -> UserDictionary:
    return UserDictionary(
        first.words | second.words, first.corrections | second.corrections, first.blocklist | second.blocklist
    )


def _remove_entries(folded_words: set[str], dictionary: UserDictionary) -> UserDictionary:
    """Return `dictionary` without `folded_words` and their corrections. Raise `InputError` if any is not stored."""
    misspellings = {correction.misspelling for correction in dictionary.corrections}
    if missing_words := folded_words - set(map(fold_text, dictionary.words)) - misspellings:
        raise _build_removal_error("Not learned", missing_words, "learn")
    return replace(
        dictionary,
        words={word for word in dictionary.words if fold_text(word) not in folded_words},
        corrections={correction for correction in dictionary.corrections if correction.misspelling not in folded_words},
    )


def _remove_blocked_words(folded_words: set[str], dictionary: UserDictionary) -> UserDictionary:
    """Return `dictionary` without `folded_words` in its blocklist. Raise `InputError` if any is not there."""
    if missing_words := folded_words - set(map(fold_text, dictionary.blocklist)):
        raise _build_removal_error("Not among the words that you added", missing_words, "withhold")
    return replace(dictionary, blocklist={word for word in dictionary.blocklist if fold_text(word) not in folded_words})


def _build_removal_error(problem: str, missing_words: set[str], command_name: str) -> InputError:
    return InputError(
        f"{problem}: {', '.join(sorted(missing_words))}. Nothing was removed; see `wordmeant {command_name} --list`."
    )


def _describe_entry_change(old: UserDictionary, new: UserDictionary) -> str:
    return f"words {len(old.words ^ new.words)}, corrections {len(old.corrections ^ new.corrections)}"


def _describe_blocklist_change(old: UserDictionary, new: UserDictionary) -> str:
    return f"words {len(old.blocklist ^ new.blocklist)}"
