"""Readers for the bundled English tables in `tables/`. A comment at the top of each file describes its columns."""

import hashlib
from pathlib import Path

_TABLE_DIRECTORY = Path(__file__).parent / "tables"


def read_table_rows(file_name: str, separator: str | None = "\t") -> list[list[str]]:
    """Return the rows of a table, without comments and blank lines. A `separator` of None splits on whitespace."""
    lines = (_TABLE_DIRECTORY / file_name).read_text("utf-8").splitlines()
    return [line.split(separator) for line in lines if line and not line.startswith("#")]


def read_irregular_forms(file_name: str) -> list[tuple[str, list[list[str]]]]:
    """Return the rows of a table of irregular inflections, each as a lemma and the variants in each further column.

    The row `be was,were been` gives `("be", [["was", "were"], ["been"]])`. The preferred variant is first.
    Underscores, which stand for spaces, are kept.
    """
    rows = read_table_rows(file_name, None)
    return [(lemma, [column.split(",") for column in columns]) for lemma, *columns in rows]


def compute_tables_digest() -> str:
    """Return a SHA-256 digest of all tables that does not depend on the line endings of the checkout."""
    texts = (path.read_text("utf-8") for path in sorted(_TABLE_DIRECTORY.glob("*.t??")))
    return hashlib.sha256("".join(texts).encode()).hexdigest()
