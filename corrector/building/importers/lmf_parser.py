"""Parse a WN-LMF file with the `wn` package, and report what is wrong with a malformed one."""

import re
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any
from xml.parsers import expat

import wn.lmf
from wn.util import ProgressBar

from corrector.base.errors import InputError
from corrector.base.io.text_files import open_text
from corrector.building.importers.download import SourceFile

type Element = Any  # an XML element as `wn.lmf` represents it: a dictionary of its attributes and children

_HEADER_TEMPLATE = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE LexicalResource SYSTEM "http://globalwordnet.github.io/schemas/WN-LMF-{}.dtd">
"""

# `wn` asserts that each element has these attributes, but does not say which is missing. `|` separates alternatives.
_REQUIRED_ATTRIBUTES = {
    "Lexicon": "id version label language email license",
    "LexiconExtension": "id version label language email license",
    "Extends": "id|ref version",
    "Requires": "id|ref version",
    "LexicalEntry": "id",
    "Lemma": "writtenForm partOfSpeech",
    "Form": "writtenForm",
    "Tag": "category",
    "Sense": "id synset",
    "Synset": "id ili",
    "ExternalForm": "id",
    "SenseRelation": "target relType",
    "SynsetRelation": "target relType",
    "SyntacticBehaviour": "subcategorizationFrame",
    "ExternalLexicalEntry": "id",
    "ExternalSense": "id",
    "ExternalSynset": "id",
}


def parse_lmf_lexicons(file: SourceFile, work_directory: Path, progress: bool) -> list[Element]:
    """Return the lexicons in `file`, which is copied to `work_directory`. Raise `InputError` if it is malformed."""
    copy_path = work_directory / "wordnet.xml"
    # The default stream of `ProgressBar` is whatever `sys.stderr` was when `wn` was imported.
    progress_bar: Any = partial(ProgressBar, file=sys.stderr)
    try:
        _write_normalized_copy(file, copy_path)
        return wn.lmf.load(copy_path, progress_bar if progress else None)["lexicons"]
    except (AssertionError, KeyError) as error:
        cause = _describe_missing_content(copy_path)
        raise InputError(f"{file.display_name} is not a well-formed WN-LMF file: {cause}") from error
    except OSError:  # the copy could not be written, which is not an error in the file
        raise
    except Exception as error:  # `wn` raises many exception types for other errors in a file
        cause = f"{error}: {error.__cause__}" if error.__cause__ else str(error)
        raise InputError(f"{file.display_name} is not a well-formed WN-LMF file: {cause}") from error


def _describe_missing_content(path: Path) -> str:
    """Return a message that locates the first missing required attribute in `path`, or else a missing `Lemma`."""
    parser = expat.ParserCreate()
    error_messages: list[str] = []
    lines_without_lemma: list[int] = []  # the line numbers of the entries whose `Lemma` has not been seen

    def check_element(element: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber
        if element == "LexicalEntry":
            lines_without_lemma.append(line)
        elif element == "Lemma" and lines_without_lemma:
            lines_without_lemma.pop()
        for requirement in _REQUIRED_ATTRIBUTES.get(element, "").split():
            names = requirement.split("|")
            if attributes.keys().isdisjoint(names):
                error_messages.append(f"at line {line}, an attribute of {element} is missing: {' or '.join(names)}")

    parser.StartElementHandler = check_element
    with path.open("rb") as file, suppress(expat.ExpatError):
        parser.ParseFile(file)
    error_messages += [f"at line {line}, an element of LexicalEntry is missing: Lemma" for line in lines_without_lemma]
    return error_messages[0] if error_messages else "an element is missing, or is where it may not be"


def _write_normalized_copy(file: SourceFile, copy_path: Path) -> None:
    """Copy `file` to `copy_path` as `wn` requires it: in UTF-8, with an exact XML declaration and DOCTYPE.

    Raise `ValueError` if it has no `LexicalResource` element.
    """
    text = _read_xml_text(file)
    root_offset = text.find("<LexicalResource")
    if root_offset < 0:
        raise ValueError("it has no LexicalResource element, nor the rows of a tab file")
    version_match = re.search(r"WN-LMF-(1\.\d)\.dtd", text[:root_offset])
    header = _HEADER_TEMPLATE.format(version_match[1] if version_match else "1.4")
    padding = "\n" * (text.count("\n", 0, root_offset) - header.count("\n"))  # preserves line numbers for errors
    copy_path.write_text(header + padding + text[root_offset:], "utf-8", newline="")


def _read_xml_text(file: SourceFile) -> str:
    """Decode `file` in the encoding that it declares, unless an editor has since saved it as Unicode."""
    content = file.path.read_bytes()
    encoding_match = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", content)
    if encoding_match and not encoding_match[1].lower().startswith(b"utf"):
        try:
            return content.decode()
        except UnicodeDecodeError:
            return content.decode(encoding_match[1].decode())
    with open_text(str(file.path), file.display_name) as stream:
        return stream.read()
