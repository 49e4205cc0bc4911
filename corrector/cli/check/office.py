"""Extract the paragraphs of a Word or OpenDocument file. Both formats are ZIP archives of XML parts."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from corrector import InputError
from corrector.checker.markup.mapped_text import PLACEHOLDER
from corrector.cli.check.filesystem import build_read_error

MAX_XML_BYTES = 100_000_000  # in one uncompressed part
# The name of the main part, and a pattern for the names of the other parts that contain text.
_PARTS_BY_EXTENSION = {
    ".docx": ("word/document.xml", re.compile(r"word/(?:footnotes|endnotes|header\d*|footer\d*)\.xml")),
    ".odt": ("content.xml", re.compile(r"styles\.xml")),  # styles.xml contains the page headers
}
EXTENSIONS = tuple(_PARTS_BY_EXTENSION)

# Tags are local names, without a namespace. The two formats share only `p` and `tab`.
_PARAGRAPH_TAGS = ("p", "h")
_REPLACEMENT_BY_TAG = {
    "tab": "\t",
    "s": " ",
    "noBreakHyphen": "-",
    **dict.fromkeys(("br", "cr", "line-break"), "\u2028"),
    **dict.fromkeys(("drawing", "pict", "object", "oMath", "oMathPara", "sym", "frame"), PLACEHOLDER),
    **dict.fromkeys(("note", "footnoteReference", "endnoteReference"), "*"),
}
# Deleted text, comments, field codes, formatting, and the fallback copy of a text box.
_SKIPPED_TAGS = ("del", "moveFrom", "tracked-changes", "annotation", "instrText", "pPr", "rPr", "Fallback")


def is_office_file(name: str) -> bool:
    """Return whether the file `name` has the extension of a Word or OpenDocument file."""
    return name.lower().endswith(EXTENSIONS)


def read_paragraphs(name: str) -> list[str]:
    """Return the non-empty paragraphs of the office file `name`, each as one line.

    The paragraphs of a text box follow the paragraph that contains it. Raise `InputError` if the file is unreadable,
    damaged or too large.
    """
    extension = next(extension for extension in EXTENSIONS if name.lower().endswith(extension))
    main_part_name, other_parts_pattern = _PARTS_BY_EXTENSION[extension]
    try:
        with zipfile.ZipFile(name) as archive:
            part_names = (main_part_name, *filter(other_parts_pattern.fullmatch, archive.namelist()))
            parts = [archive.getinfo(part_name) for part_name in part_names]
            if any(part.file_size > MAX_XML_BYTES for part in parts):
                raise InputError(f"{name} is too large to check: its text is over {MAX_XML_BYTES:,} bytes.")
            roots = [ElementTree.fromstring(archive.read(part)) for part in parts]
        paragraphs = (paragraph for root in roots for paragraph in _iter_paragraphs(root))
        texts = ("".join(_iter_text(paragraph, extension == ".odt")) for paragraph in paragraphs)
        return [text.replace("\n", " ").replace("\r", " ") for text in texts if text.strip()]
    except OSError as error:
        raise build_read_error(name, error) from error
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ElementTree.ParseError) as error:
        causes = "It may be damaged, locked with a password, or of another kind."
        raise InputError(f"{name} cannot be read as a {extension} file. {causes}") from error


def _get_local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _iter_paragraphs(element: Element) -> Iterator[Element]:
    """Yield the paragraphs under `element` in document order, including nested ones."""
    for child in element:
        tag = _get_local_name(child)
        if tag in _PARAGRAPH_TAGS:
            yield child
        if tag not in _SKIPPED_TAGS:
            yield from _iter_paragraphs(child)


def _iter_text(element: Element, has_mixed_content: bool) -> Iterator[str]:
    """Yield the text fragments of `element`, without those of nested paragraphs.

    OpenDocument `has_mixed_content`, so text can be between any tags. Word has text only in `t` elements.
    """
    if has_mixed_content or _get_local_name(element) == "t":
        yield element.text or ""
    for child in element:
        tag = _get_local_name(child)
        if tag in _REPLACEMENT_BY_TAG:
            yield _REPLACEMENT_BY_TAG[tag]
        elif tag not in (*_SKIPPED_TAGS, *_PARAGRAPH_TAGS):
            yield from _iter_text(child, has_mixed_content)
        if has_mixed_content:
            yield child.tail or ""
