"""Append a word to the word list of a document's project."""

from pathlib import Path

from corrector import InputError
from corrector.base.io.text_files import decode_bytes
from corrector.cli.check.settings import WORD_LIST_NAME, find_word_lists


def add_to_word_list(word: str, document: Path, project_directory: Path) -> None:
    """Append `word` to the word list nearest to `document`, or else to a new one in `project_directory`.

    The list keeps its encoding and its line endings. Raise `InputError` if it cannot be decoded or its encoding cannot
    represent `word`, and `OSError` if it cannot be read or written.
    """
    path = next(iter(find_word_lists(document)), project_directory / WORD_LIST_NAME)
    text, encoding, _ = decode_bytes(path.read_bytes() if path.exists() else b"", str(path))
    line_ending = "\r\n" if "\r\n" in text else "\n"
    separator = line_ending if text and not text.endswith("\n") else ""
    try:
        addition = (separator + word + line_ending).encode(encoding)
    except UnicodeEncodeError as error:
        raise InputError(f"the encoding of {path} ({encoding}) cannot represent it. Save it as UTF-8.") from error
    with path.open("ab") as file:
        file.write(addition)
