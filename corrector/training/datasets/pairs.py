"""Read misspellings and their corrections, from files of pairs and from prose with annotated errors."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from corrector.base.errors import InputError
from corrector.base.io.delimited.reader import Report, format_location, read_rows
from corrector.base.io.text_files import get_display_name, open_text
from corrector.base.limits import validate_query, validate_related_words
from corrector.base.paths import locate_package_file
from corrector.training.datasets.held_out import is_held_out_key

_HELD_OUT_CODESPELL_MODULUS = 20

type ErrorAnnotations = dict[tuple[int, int], str | None]  # (start offset, end offset) -> correction


class MisspellingPair(NamedTuple):
    """A misspelling, its correction, and optionally a word that is related to the correction."""

    misspelling: str
    correction: str
    related: str = ""


class AnnotatedText(NamedTuple):
    """A text and the correction of each of its errors. The correction is None if the intended word is unknown."""

    text: str
    errors: ErrorAnnotations


def read_pairs(file_name: str, report: Report) -> list[MisspellingPair]:
    """Return the valid rows of a pair file, and pass each invalid row's error to `report`.

    Raise `InputError` if no row is valid.
    """
    pairs = []
    for line_number, fields in read_rows(file_name, ("wrong", "right", "related"), report):
        pair = MisspellingPair(*fields)
        try:
            if not pair.misspelling or not pair.correction:
                raise InputError(
                    "a misspelling and its target are both needed, with a tab, comma or semicolon between."
                )
            validate_query(pair.misspelling)
            validate_query(pair.correction)
            validate_related_words(pair.related)
        except InputError as error:
            report(f"{format_location(file_name, line_number)}: {error}")
        else:
            pairs.append(pair)
    if not pairs:
        raise InputError(f"{get_display_name(file_name)} holds no pair of a misspelling and its target.")
    return pairs


def load_codespell_pairs() -> tuple[list[MisspellingPair], list[MisspellingPair]]:
    """Return codespell's typing errors as a training set, and a held-out set of one in twenty for tuning."""
    path = locate_package_file("codespell", "codespell_lib/data/dictionary.txt")
    pairs = read_pairs(str(path), lambda _: None)  # silently skips the lines that have several corrections
    held_out_pairs = {pair for pair in pairs if is_held_out_key(pair.misspelling, _HELD_OUT_CODESPELL_MODULUS)}
    return [pair for pair in pairs if pair not in held_out_pairs], sorted(held_out_pairs)


def read_annotated_prose(file_name: str, report: Report) -> Iterator[AnnotatedText]:
    """Yield the valid records of a JSON Lines file, and pass each invalid line's error to `report`.

    A record is like `{"text": "My siter", "errors": [{"start": 3, "end": 8, "target": "sister"}]}`.
    """
    with open_text(file_name) as file:
        for line_number, line in enumerate(file, 1):
            if not line.strip():
                continue
            try:
                record = json.loads(line)
                errors = {
                    (int(span["start"]), int(span["end"])): span["target"] and str(span["target"])
                    for span in record["errors"]
                }
                yield AnnotatedText(str(record["text"]), errors)
            except (ValueError, KeyError, TypeError) as error:
                report(
                    f"{format_location(file_name, line_number)}: not a JSON object with `text` and `errors` ({error})."
                )
