"""Extract the prose of a Jupyter notebook from its Markdown cells. Code cells and outputs are skipped."""

import json
import re
from collections.abc import Iterator

from corrector.base.errors import InputError
from corrector.checker.markup.mapped_text import PARAGRAPH_BREAK, MappedText, concatenate_texts, make_unmapped_text
from corrector.checker.markup.markdown import read_markdown

_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"(\s*:)?')  # group 1 matches if the string is an object key
_JSON_ESCAPE = re.compile(r"\\u[dD][89abAB]\w\w\\u\w{4}|\\u\w{4}|\\.")


def read_ipynb(source: MappedText) -> MappedText:
    """Return the prose of the notebook `source`. Raises `InputError` unless it is blank or is JSON in nbformat 4."""
    if not source.text.strip():
        return source
    source = source[source.text.startswith("\ufeff") :]
    try:
        json.loads(source.text)
        cells = list(_iter_markdown_cells(source))
    except json.JSONDecodeError as error:
        raise InputError(
            f"This cannot be read as a notebook: line {error.lineno} is not valid JSON ({error.msg})."
        ) from error
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise InputError("This cannot be read as a notebook: it has no list of cells, as format 4 has.") from error
    return concatenate_texts(
        part for cell in cells for part in (read_markdown(cell), make_unmapped_text(PARAGRAPH_BREAK))
    )


def _iter_markdown_cells(source: MappedText) -> Iterator[MappedText]:
    """Yield the Markdown source of each Markdown cell, with its JSON escapes decoded.

    `json.loads` reports no offsets, so it parses a copy in which each string value is `{"span": [start, end]}`.
    """

    def replace_value_with_span(string: re.Match[str]) -> str:
        return string[0] if string[1] else json.dumps({"span": [string.start() + 1, string.end() - 1]})

    def decode_string(value: dict[str, list[int]]) -> MappedText:
        return source[slice(*value["span"])].replace_matches(_JSON_ESCAPE, lambda escape: json.loads(f'"{escape[0]}"'))

    for cell in json.loads(_JSON_STRING.sub(replace_value_with_span, source.text))["cells"]:
        if decode_string(cell["cell_type"]).text == "markdown":
            lines = cell["source"]
            yield concatenate_texts(map(decode_string, lines if isinstance(lines, list) else [lines]))
