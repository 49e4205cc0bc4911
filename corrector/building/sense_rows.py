"""Load the imported senses and synsets into memory for the derivation stages, and identify the offensive senses."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, Table, func, select

from corrector.base.text import make_match_key
from corrector.building.database_writer import insert_rows
from corrector.languages.english import offensive_terms
from corrector.languages.english.supplementary_definitions import DefinitionRole
from corrector.lexicon import schema
from corrector.lexicon.secondary_lexicons import make_english_pivot_spelling

# The rank of a supplementary sense encodes its role. The wordnet's own senses are ranked from 0.
FIRST_RANK_BY_ROLE = {
    DefinitionRole.FUNCTION_WORD: -1000,
    DefinitionRole.PREDOMINANT: 1000,
    DefinitionRole.ADDITIONAL: 2000,
}
_ROLE_BY_FIRST_RANK = {rank: role for role, rank in FIRST_RANK_BY_ROLE.items()}


class SenseRow(NamedTuple):
    """A row of the `senses` table. `read_senses` selects the columns by these field names."""

    id: int
    synset: int
    lemma: str
    spelling: str
    pos: str
    rank: int
    key: str | None
    tag_count: int
    ipa: str | None

    @property
    def role(self) -> DefinitionRole | None:
        """Return the role of a supplementary sense, or None for a sense of the wordnet itself."""
        return _ROLE_BY_FIRST_RANK.get(self.rank // 1000 * 1000)

    @property
    def is_lowercase(self) -> bool:
        """Return whether the lemma has no capital, and so is neither a proper noun nor an acronym."""
        return self.lemma == self.lemma.lower()


class OffensiveUsageLabels(NamedTuple):
    """The synsets, and the individual senses, that the wordnet itself labels as offensive."""

    synset_ids: set[int]
    sense_ids: set[int]


type SensesBySpelling = dict[str, dict[str, list[SenseRow]]]  # by spelling, then by part of speech, in rank order
type SynsetRow = Any  # a SQLAlchemy row with all the columns of the `synsets` table


def read_senses(connection: Connection, language: str | None = None) -> SensesBySpelling:
    """Return the senses whose language tag is `language`. None selects the dictionary's main language."""
    columns = schema.senses.c
    statement = select(*(columns[name] for name in SenseRow._fields)).order_by(columns.rank, columns.id)
    statement = statement.where(columns.language.is_not_distinct_from(language))
    senses: SensesBySpelling = {}
    for sense in map(SenseRow._make, connection.execute(statement)):
        senses.setdefault(sense.spelling, {}).setdefault(sense.pos, []).append(sense)
    return senses


def read_synsets(connection: Connection) -> Sequence[SynsetRow]:
    """Return all rows of the `synsets` table, indexed by synset id."""
    return connection.execute(select(schema.synsets).order_by(schema.synsets.c.id)).all()


def iter_all_senses(senses: SensesBySpelling) -> Iterator[SenseRow]:
    """Yield the senses of every spelling and part of speech."""
    return (sense for senses_by_pos in senses.values() for group in senses_by_pos.values() for sense in group)


def list_senses(senses: SensesBySpelling, spelling: str) -> list[SenseRow]:
    """Return the senses of `spelling` in all parts of speech. The list is empty for an unknown spelling."""
    return [sense for group in senses.get(spelling, {}).values() for sense in group]


def find_instance_synsets(connection: Connection) -> set[int]:
    """Return the ids of the synsets that are instances, such as particular people and places."""
    relations = schema.synset_relations.c
    return set(connection.scalars(select(relations.source).where(relations.name == "instance_hypernym")))


def find_offensive_senses(senses: SensesBySpelling, usage_labels: OffensiveUsageLabels) -> set[int]:
    """Return the ids of the English `senses` that `usage_labels` or the bundled lists mark as offensive.

    A label on one sense does not extend to its synonyms.
    """
    offensive_keys = offensive_terms.load_offensive_sense_keys()
    inoffensive_words = offensive_terms.load_inoffensive_words()
    offensive_sense_ids = {
        sense.id
        for sense in iter_all_senses(senses)
        if sense.id in usage_labels.sense_ids
        or (sense.synset in usage_labels.synset_ids and make_match_key(sense.spelling) not in inoffensive_words)
        or sense.key in offensive_keys
    }
    for word in offensive_terms.load_offensive_words():
        # The bundled keys are WordNet 3.0's, so a listed word's sense that has no key is assumed to be offensive.
        offensive_sense_ids.update(
            sense.id
            for sense in list_senses(senses, word)
            if sense.key is None and sense.role != DefinitionRole.PREDOMINANT
        )
    return offensive_sense_ids


def insert_offensive_senses(connection: Connection, offensive_sense_ids: Collection[int]) -> None:
    """Fill the `offensive_senses` table with the synset name and the lemma of each of `offensive_sense_ids`."""
    senses = schema.senses.c
    synsets = schema.synsets.c
    statement = select(synsets.name, senses.lemma).where(
        senses.id.in_(offensive_sense_ids), synsets.id == senses.synset
    )
    insert_rows(connection, schema.offensive_senses, connection.execute(statement).all())


def read_offensive_usage_labels(connection: Connection) -> OffensiveUsageLabels:
    """Find what the wordnet labels as offensive, by a usage domain relation or at the start of a definition."""

    def find_domain_members(relations: Table, domain_ids: Select[Any]) -> set[int]:
        columns = relations.c
        statement = select(columns.source).where(columns.name == "exemplifies", columns.target.in_(domain_ids))
        return set(connection.scalars(statement))

    senses = schema.senses.c
    synsets = schema.synsets.c
    domains = offensive_terms.OFFENSIVE_USAGE_DOMAINS
    domain_spellings = [*domains, *map(make_english_pivot_spelling, domains)]
    domain_synset_ids = select(senses.synset).where(senses.spelling.in_(domain_spellings))
    domain_sense_ids = select(senses.id).where(senses.synset.in_(domain_synset_ids))
    synset_ids = find_domain_members(schema.synset_relations, domain_synset_ids)
    sense_ids = find_domain_members(schema.sense_relations, domain_sense_ids)
    definitions = connection.execute(select(synsets.id, func.coalesce(synsets.base_definition, synsets.definition)))
    synset_ids.update(
        synset_id for synset_id, text in definitions if offensive_terms.OFFENSIVE_DEFINITION_PATTERN.match(text)
    )
    return OffensiveUsageLabels(synset_ids, sense_ids)
