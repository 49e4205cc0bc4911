"""Compute Interlingual Index (ILI) ids for WordNet 3.0. Its files have none, but the ILI was numbered from them."""

from sqlalchemy import Connection, bindparam, select

from corrector.lexicon import schema

_POS_ORDER = {"a": 0, "s": 0, "r": 1, "v": 2, "n": 3}


def assign_ili_ids(connection: Connection) -> None:
    """Number the wordnet's own synsets from `i1`: adjectives, adverbs, verbs and then nouns, each by offset."""
    columns = schema.synsets.c
    synsets = connection.execute(select(columns.id, columns.name, columns.pos).where(columns.source.is_(None))).all()
    # A synset's name starts with its zero-padded offset.
    sorted_synsets = sorted(synsets, key=lambda synset: (_POS_ORDER[synset.pos], synset.name))
    connection.execute(
        schema.synsets.update().where(columns.id == bindparam("synset_id")).values(ili=bindparam("ili_id")),
        [{"synset_id": synset.id, "ili_id": f"i{number}"} for number, synset in enumerate(sorted_synsets, 1)],
    )
