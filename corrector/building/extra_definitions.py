"""Add supplementary definitions. Each becomes a one-sense synset, numbered after the wordnet's, with a `source`."""

import re
from collections import Counter

from sqlalchemy import Connection, Table, func, select

from corrector.base.text import fold_text
from corrector.building.database_writer import insert_rows, to_json_array
from corrector.building.importers.records import PRINCETON_LABEL
from corrector.building.resources import EnglishResources
from corrector.building.sense_rows import FIRST_RANK_BY_ROLE
from corrector.languages.english.supplementary_definitions import (
    MODEL_WRITTEN_SOURCE,
    DefinitionRole,
    SupplementaryDefinition,
    iter_bundled_definitions,
    iter_oewn_definitions,
)
from corrector.lexicon import schema


def delete_extra_definitions(connection: Connection) -> None:
    """Delete the synsets and senses that `insert_extra_definitions` added."""
    extra_synset_ids = select(schema.synsets.c.id).where(schema.synsets.c.source.is_not(None))
    connection.execute(schema.senses.delete().where(schema.senses.c.synset.in_(extra_synset_ids)))
    connection.execute(schema.synsets.delete().where(schema.synsets.c.source.is_not(None)))


def insert_extra_definitions(connection: Connection, resources: EnglishResources) -> None:
    """Append a synset and a sense for each supplementary definition that applies to the imported wordnet."""
    first_synset_id = _count_rows(connection, schema.synsets)
    first_sense_id = _count_rows(connection, schema.senses)
    synset_rows, sense_rows = [], []
    definition_counts = Counter[tuple[str, str]]()
    for index, (word, pos, text, example, source, role) in enumerate(_select_definitions(connection, resources)):
        spelling = fold_text(word)
        slug = re.sub(r"[^a-z0-9]", "_", spelling)
        definition_counts[slug, pos] += 1
        sense_number = definition_counts[slug, pos]
        name = f"{'wordmeant' if source == MODEL_WRITTEN_SOURCE else 'oewn2024'}-{slug}-{pos}-{sense_number}"
        rank = sense_number + FIRST_RANK_BY_ROLE[role]
        examples = to_json_array(example) if example else to_json_array()
        synset_id = first_synset_id + index
        sense_id = first_sense_id + index
        synset_rows.append((synset_id, name, pos, to_json_array(word), text, examples, None, None, source, *[None] * 4))
        sense_rows.append((sense_id, synset_id, word, spelling, pos, rank, None, 0, to_json_array(), *[None] * 3))
    insert_rows(connection, schema.synsets, synset_rows)
    insert_rows(connection, schema.senses, sense_rows)


def _count_rows(connection: Connection, table: Table) -> int:
    return connection.scalar(select(func.count()).select_from(table)) or 0


def _select_definitions(connection: Connection, resources: EnglishResources) -> list[SupplementaryDefinition]:
    """Return the bundled definitions to add, followed by Open English WordNet's for words that are still undefined.

    The bundled definitions fill gaps in WordNet 3.0. Another wordnet may have those senses already, so it receives
    only the function words and the entries that it lacks.
    """
    senses = schema.senses.c
    existing_entries = {tuple(row) for row in connection.execute(select(senses.spelling, senses.pos))}
    is_princeton = resources.metadata["wordnet"] == PRINCETON_LABEL
    bundled = [
        definition
        for definition in iter_bundled_definitions()
        if is_princeton
        or definition.role == DefinitionRole.FUNCTION_WORD
        or (
            definition.role == DefinitionRole.ADDITIONAL
            and (fold_text(definition.word), definition.pos) not in existing_entries
        )
    ]
    defined_spellings = {spelling for spelling, _ in existing_entries}
    defined_spellings.update(fold_text(definition.word) for definition in bundled)
    return [*bundled, *iter_oewn_definitions(resources.listed_words, defined_spellings)]
