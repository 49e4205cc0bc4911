"""Read prose corpora: sentences with their corrected versions, and edited documents with optional sense tags."""

import json
import lzma
import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from corrector.base.errors import InputError
from corrector.base.io.delimited.reader import Report, format_location
from corrector.base.io.text_files import open_text
from corrector.training.datasets.held_out import is_held_out_key
from corrector.training.datasets.pairs import AnnotatedText, ErrorAnnotations

_HELD_OUT_DOCUMENT_MODULUS = 5
_ALPHABETIC_WORD = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)?")
_ALPHANUMERIC_WORD = re.compile(r"[^\W_]+(?:'[^\W_]+)?")


class CorpusSenseTag(NamedTuple):
    """The sense of the word between the character offsets `start` and `end`."""

    start: int
    end: int
    synsets: list[str]  # the names of the synsets, any of which is correct


class CorpusSentence(NamedTuple):
    """A sentence of an edited document, with its sense tags if it has any."""

    text: str
    tags: list[CorpusSenseTag]


def read_corrected_sentences(file_name: str, report: Report) -> Iterator[AnnotatedText]:
    """Yield the annotated sentences of a file whose lines have a sentence, a tab, and its corrected spelling.

    A nonempty line with no tab is passed to `report` as an error.
    """
    with open_text(file_name) as file:
        for line_number, line in enumerate(file, 1):
            original, separator, corrected = line.strip().partition("\t")
            if separator:
                yield annotate_from_correction(original, corrected)
            elif original:
                location = format_location(file_name, line_number)
                report(f"{location}: a sentence and its correction are both needed, with a tab between.")


def annotate_from_correction(original: str, corrected: str) -> AnnotatedText:
    """Return `original` with an error annotation wherever `corrected` replaces its words.

    Case, punctuation, and inserted or deleted words are ignored. A replacement by a different number of words, such as
    `alot` by `a lot`, is one error.
    """
    original_matches = list(_ALPHANUMERIC_WORD.finditer(original))
    corrected_words = _ALPHANUMERIC_WORD.findall(corrected)
    matcher = SequenceMatcher(
        None,
        [match[0].lower() for match in original_matches],
        [word.lower() for word in corrected_words],
        autojunk=False,
    )
    errors: ErrorAnnotations = {}
    for operation, start, end, corrected_start, corrected_end in matcher.get_opcodes():
        if operation != "replace":
            continue
        matches = original_matches[start:end]
        corrections = corrected_words[corrected_start:corrected_end]
        if len(matches) == len(corrections):
            errors |= {match.span(): correction for match, correction in zip(matches, corrections, strict=True)}
        else:
            errors[matches[0].start(), matches[-1].end()] = " ".join(corrections)
    return AnnotatedText(original, errors)


def read_documents(file_name: str, report: Report) -> dict[str, list[str]]:
    """Return the sentences of each document, without sense tags. See `read_tagged_documents` for the format."""
    documents = read_tagged_documents(file_name, report)
    return {name: [sentence.text for sentence in sentences] for name, sentences in documents.items()}


def read_tagged_documents(file_name: str, report: Report) -> dict[str, list[CorpusSentence]]:
    """Return the sentences of a JSON Lines file by document name, and pass each invalid line's error to `report`.

    A record is like `{"document": "a1", "text": "One sentence."}`. It may also have `senses`, each with a `start`, an
    `end` and the ids of its `synsets`. The file may be compressed with xz. Raise `InputError` if it cannot be read.
    """
    documents = defaultdict[str, list[CorpusSentence]](list)
    for line_number, line in enumerate(_read_lines(file_name), 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            document_name = str(record["document"])
            text = str(record["text"])
            tags = [
                CorpusSenseTag(int(sense["start"]), int(sense["end"]), [*map(str, sense["synsets"])])
                for sense in record.get("senses", ())
            ]
            documents[document_name].append(CorpusSentence(text, [tag for tag in tags if tag.synsets]))
        except (ValueError, KeyError, TypeError) as error:
            report(
                f"{format_location(file_name, line_number)}: not a JSON object with `document` and `text` ({error})."
            )
    return dict(documents)


def make_exclusion_key(text: str) -> str:
    """Return `text` as an exclusion list has it: its alphabetic words in lower case, separated by single spaces."""
    return " ".join(_ALPHABETIC_WORD.findall(text.lower()))


def is_held_out_document(document_name: str) -> bool:
    """Return whether the document is among the one in five that are held out."""
    return is_held_out_key(document_name, _HELD_OUT_DOCUMENT_MODULUS)


def _read_lines(file_name: str) -> list[str]:
    """Return the lines of a text file, decompressing it if `file_name` ends in `.xz`."""
    if not file_name.endswith(".xz"):
        with open_text(file_name) as file:
            return list(file)
    try:
        return lzma.decompress(Path(file_name).read_bytes()).decode("utf-8-sig").split("\n")
    except (OSError, lzma.LZMAError, UnicodeError) as error:
        raise InputError(f"Cannot read {file_name}: {getattr(error, 'strerror', None) or error}.") from error
