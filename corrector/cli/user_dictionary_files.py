"""Parse the files of `learn` and `withhold`, and format a user dictionary so that it parses back exactly.

An entry is an accepted word or a correction. `learn` reads entries, and `withhold` reads a blocklist.
"""

from collections.abc import Callable, Iterable, Sequence

import click

from corrector.base import limits
from corrector.base.errors import InputError
from corrector.base.io.delimited.reader import Report, Table, format_location, log_notice
from corrector.base.io.delimited.records import format_record, quote_field
from corrector.base.io.text_files import decode_text, get_display_name, open_text
from corrector.base.text import fold_keeping_accents, fold_text, trim_punctuation
from corrector.cli.user_dictionary_ambiguity import check_unambiguous
from corrector.lexicon.user_dictionary import UserCorrection, UserDictionary

type Parser = Callable[[Iterable[str], str, Report, Report], UserDictionary]

_ENTRY_COLUMNS = ("wrong", "right", "before", "after")


def read_dictionary_file(name: str, parse: Parser, report: Report) -> UserDictionary:
    """Return what `parse` reads from the file `name`. Invalid lines go to `report`."""
    with open_text(name) as file:
        return parse(file, name, report, log_notice)


def print_listing(lines: Iterable[str]) -> None:
    """Print `lines` in UTF-8, since the locale's encoding may lose characters of a backup."""
    click.echo("".join(f"{line}\n" for line in lines).encode(), nl=False)


def parse_entries(lines: Iterable[str], name: str, report: Report, notify: Report) -> UserDictionary:
    """Return the words and corrections in `lines`, which come from the file `name`.

    Invalid lines go to `report`, and notices of skipped lines to `notify`. Raise `InputError` if the file is ambiguous
    or has no entry.
    """
    table = Table(name, _ENTRY_COLUMNS, notify).parse(lines, sample_size=None)
    check_unambiguous(table)
    dictionary = UserDictionary()
    for line, (word, replacement, left_context, right_context) in table.iterate_rows(report):
        try:
            _validate_word(word.removesuffix("_") or word)  # `_format_correction_fields` may append the underscore
            for field in (replacement or word, *filter(None, (left_context, right_context))):
                _validate_word(field)
            if not replacement and (left_context or right_context):
                raise InputError("there is a context but no correction.")
        except InputError as error:
            report(f"{format_location(name, line)}: {error}")
            continue
        if replacement and replacement != word:
            correction = UserCorrection(fold_text(word), replacement, fold_text(left_context), fold_text(right_context))
            dictionary.corrections.add(correction)
        else:
            dictionary.words.add(word)
    if dictionary.corrections and table.count_indexes:
        notify(
            f"{get_display_name(name)}: numbers were taken for counts. If they are contexts, add a header that says so."
        )
    if dictionary == UserDictionary():
        raise InputError(f"{get_display_name(name)} holds no word and no correction.")
    return dictionary


def parse_blocklist(lines: Iterable[str], name: str, report: Report, notify: Report) -> UserDictionary:
    """Return a dictionary whose blocklist is the words in `lines`. Parameters and errors are as in `parse_entries`."""
    dictionary = UserDictionary()
    for line, (word,) in Table(name, ("wrong",), notify).parse(lines, sample_size=None).iterate_rows(report):
        try:
            _validate_word(word)
        except InputError as error:
            report(f"{format_location(name, line)}: {error}")
        else:
            dictionary.blocklist.add(fold_keeping_accents(word))
    if not dictionary.blocklist:
        raise InputError(f"{get_display_name(name)} holds no word.")
    return dictionary


def format_entries(dictionary: UserDictionary) -> list[str]:
    """Return the lines from which `parse_entries` gives exactly the words and corrections of `dictionary`."""
    rows = [[word] for word in sorted(dictionary.words)]
    rows += map(_format_correction_fields, sorted(dictionary.corrections))
    expected = UserDictionary(dictionary.words, dictionary.corrections)
    return _format_rows(rows, "misspelling\tcorrection\tbefore\tafter", parse_entries, expected)


def format_blocklist(dictionary: UserDictionary) -> list[str]:
    """Return the lines from which `parse_blocklist` gives exactly the blocklist of `dictionary`."""
    rows = [[word] for word in sorted(dictionary.blocklist)]
    return _format_rows(rows, "word\tnote", parse_blocklist, UserDictionary(blocklist=dictionary.blocklist))


def _validate_word(field: str) -> None:
    """Raise `InputError` if `field` is empty, too long, unprintable or only punctuation."""
    limits.validate_query(field)
    folded = fold_text(field)
    if not trim_punctuation(folded) or len(folded) > limits.MAX_QUERY_CHARS or not field.isprintable():
        raise InputError(f'"{field}" is not a word.')


def _format_correction_fields(correction: UserCorrection) -> list[str]:
    """Return the fields of `correction`, without trailing empty ones.

    `Cat<TAB>cat` is stored with two equal fields, which would parse back as a word. Such a misspelling is capitalized,
    or else given a trailing underscore. Folding removes either.
    """
    misspelling = correction.misspelling
    if misspelling == correction.replacement:
        capitalized = misspelling.capitalize()
        can_capitalize = capitalized != misspelling == fold_text(capitalized) and len(capitalized) == len(misspelling)
        correction = correction._replace(misspelling=capitalized if can_capitalize else f"{misspelling}_")
    return "\t".join(correction).rstrip("\t").split("\t")


def _format_rows(rows: Sequence[Sequence[str]], header: str, parse: Parser, expected: UserDictionary) -> list[str]:
    """Return the simplest lines for `rows` that `parse` reads as `expected`.

    The candidates are the plain rows, the rows with the first one quoted, and the rows under `header`.
    """
    if not rows:
        return []
    lines = list(map(format_record, rows))
    first_quoted = [quote_field(rows[0][0]), *lines[1:]] if len(rows[0]) == 1 else lines
    for candidate in (lines, first_quoted):
        if _is_parsed_exactly(candidate, parse, expected):
            return candidate
    return [header, *("\t".join(map(quote_field, line.split("\t"))) if line == header else line for line in lines)]


def _is_parsed_exactly(lines: list[str], parse: Parser, expected: UserDictionary) -> bool:
    """Return whether `parse` reads a file of `lines` as `expected`, with no error and no notice."""
    messages: list[str] = []
    try:
        text = decode_text("\n".join(lines).encode(), "-")  # this rejects a first word of `%PDF`
        return parse(text.split("\n"), "-", messages.append, messages.append) == expected and not messages
    except InputError:
        return False
