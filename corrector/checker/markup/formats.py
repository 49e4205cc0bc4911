"""List the supported formats and dispatch to their parsers. A parser is imported when its format is first used."""

from importlib import import_module

from corrector.base.errors import InputError
from corrector.checker.markup.mapped_text import MappedText
from corrector.checker.markup.pragmas import mark_plain_text_pragmas

# Each format but "text" has a module of the same name in this package, which defines `read_<format>`.
FORMAT_EXTENSIONS = {
    "text": (".txt", ".text"),
    "markdown": (".md", ".markdown", ".mdx", ".mdown", ".mkd", ".rmd", ".qmd"),
    "html": (".html", ".htm", ".xhtml"),
    "latex": (".tex", ".ltx", ".latex"),
    "rst": (".rst", ".rest"),
    "ipynb": (".ipynb",),
}


def extract_prose(source: str, format: str) -> MappedText:
    """Return the prose of `source`, with each character mapped to its offsets in `source`.

    Raises `InputError` if `format` is not a key of `FORMAT_EXTENSIONS`, or if `source` cannot be parsed.
    """
    if not isinstance(format, str) or format not in FORMAT_EXTENSIONS:
        raise InputError(f"There is no such format. Choose one of: {', '.join(FORMAT_EXTENSIONS)}.", "unknown_format")
    if format == "text":
        return mark_plain_text_pragmas(MappedText.from_source(source))
    read_format = getattr(import_module(f"{__package__}.{format}"), f"read_{format}")
    return read_format(MappedText.from_source(source))


def infer_format(name: str) -> str | None:
    """Return the format that the extension of the file `name` implies, or None if the extension is unknown."""
    name = name.lower()
    # Sphinx publishes a copy of `index.rst` as `index.rst.txt`.
    if name.endswith(".rst.txt"):
        name = name.removesuffix(".txt")
    return next((format for format, extensions in FORMAT_EXTENSIONS.items() if name.endswith(extensions)), None)
