"""Format 1: the wordnet, the tables derived from it, and the user dictionary."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _create_table(name: str, keys: dict[str, Any], values: dict[str, Any], optional: str = "", **options: Any) -> None:
    """Create a table with the primary key columns `keys`. `optional` lists the nullable `values`, space-separated."""
    op.create_table(
        name,
        *(sa.Column(column, kind, primary_key=True, autoincrement=False) for column, kind in keys.items()),
        *(sa.Column(column, kind, nullable=column in optional.split()) for column, kind in values.items()),
        **options,
    )


def upgrade() -> None:
    """Create the initial tables and indexes."""
    text, whole, blob, json = sa.Text, sa.Integer, sa.LargeBinary, sa.JSON
    _create_table("facts", {"name": text}, {"value": text})
    _create_table("learned_words", {"word": text}, {})
    _create_table("learned_corrections", {"wrong": text, "right": text, "before": text, "after": text}, {})

    _create_table(
        "synsets", {"id": whole},
        {"name": text, "pos": text, "lemmas": json, "definition": text, "examples": json, "lexfile": text, "ili": text},
        optional="lexfile ili",
    )  # fmt: skip
    op.create_index("ix_synsets_name", "synsets", ["name"], unique=True)
    _create_table(
        "senses", {"id": whole},
        {"synset": whole, "lemma": text, "spelling": text, "pos": text, "rank": whole, "key": text,
         "tag_count": whole, "frames": json, "ipa": text},
        optional="key ipa",
    )  # fmt: skip
    op.create_index("ix_senses_synset", "senses", ["synset"])
    op.create_index("ix_senses_spelling", "senses", ["spelling"])
    for name in ("synset_relations", "sense_relations"):
        _create_table(name, {"source": whole, "name": text, "target": whole}, {}, sqlite_with_rowid=False)
    _create_table("irregulars", {"form": text, "lemma": text, "pos": text}, {})

    _create_table(
        "forms", {"id": whole},
        {"spelling": text, "word": text, "match_key": text, "headword": text, "flags": whole, "tag": text,
         "synset": whole, "sense_count": whole, "tag_count": whole, "sounds": blob},
        optional="headword",
    )  # fmt: skip
    op.create_index("ix_forms_match_key", "forms", ["match_key"])
    _create_table("phonetic_keys", {"form": whole}, {"key": text})
    _create_table(
        "frequencies", {"form": whole}, {"written": whole, "spoken": whole, "literary": whole, "any_spelling": whole}
    )
    _create_table("inflections", {"match_key": text, "lemma": text, "tag": text}, {}, sqlite_with_rowid=False)
    _create_table("function_words", {"spelling": text}, {"kind": text})
    _create_table("arrays", {"name": text}, {"npy": blob})
