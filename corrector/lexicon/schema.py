"""The table definitions. The migrations in `migrations/` create the tables, and a test checks that the two agree.

There are three groups of tables: the user dictionary, the imported wordnet, and the tables derived from the wordnet.
"""

from typing import Any

from sqlalchemy import JSON, Column, Integer, LargeBinary, MetaData, Table, Text

metadata = MetaData()


def _make_key(name: str, column_type: Any = Integer) -> Column[Any]:
    """Return a primary key column that does not autoincrement."""
    return Column(name, column_type, primary_key=True, autoincrement=False)


def _make_column(name: str, column_type: Any = Text, **options: Any) -> Column[Any]:
    """Return a NOT NULL column."""
    return Column(name, column_type, nullable=False, **options)


def _make_relation_table(name: str) -> Table:
    """Return a table of directed edges, each labeled with the name of its relation."""
    return Table(
        name, metadata, _make_key("source"), _make_key("name", Text), _make_key("target"), sqlite_with_rowid=False
    )


# The database's metadata, as key-value pairs.
facts = Table("facts", metadata, _make_key("name", Text), _make_column("value"))

# The user dictionary. A correction with an empty `before` and `after` applies in every context.
learned_words = Table("learned_words", metadata, _make_key("word", Text))
learned_corrections = Table(
    "learned_corrections", metadata, *(_make_key(name, Text) for name in ("wrong", "right", "before", "after"))
)
withheld_words = Table("withheld_words", metadata, _make_key("word", Text))

# The wordnet. Ids count from 0 without gaps, so that they also index arrays. The imported synsets are followed by the
# supplementary synsets that derivation adds, each with a `source` and one sense. A language column is NULL for the
# dictionary's primary language.
synsets = Table(
    "synsets",
    metadata,
    _make_key("id"),
    _make_column("name", index=True, unique=True),  # the wordnet's identifier, such as 02084071-n
    _make_column("pos"),
    _make_column("lemmas", JSON),
    _make_column("definition"),
    _make_column("examples", JSON),
    Column("lexfile", Text),
    Column("ili", Text),
    Column("source", Text),
    Column("lexicon", Text),  # NULL if the database has only one lexicon
    Column("lemmas_language", Text),
    Column("definition_language", Text),
    Column("base_definition", Text),  # the pivot wordnet's definition, if this wordnet's has replaced it
)
senses = Table(
    "senses",
    metadata,
    _make_key("id"),
    _make_column("synset", Integer, index=True),
    _make_column("lemma"),
    _make_column("spelling", index=True),
    _make_column("pos"),
    _make_column("rank", Integer),
    Column("key", Text),
    _make_column("tag_count", Integer),
    _make_column("frames", JSON),
    Column("ipa", Text),
    Column("language", Text),
    Column("own_examples", JSON),
)
synset_relations = _make_relation_table("synset_relations")
sense_relations = _make_relation_table("sense_relations")
irregulars = Table(
    "irregulars",
    metadata,
    _make_key("form", Text),
    _make_key("lemma", Text),
    _make_key("pos", Text),
    Column("label", Text),
)

# The derived tables. A form is anything that can be suggested, and the most frequent form has id 0.
forms = Table(
    "forms",
    metadata,
    _make_key("id"),
    _make_column("spelling"),
    _make_column("word"),
    _make_column("match_key", index=True),
    Column("headword", Text),
    _make_column("flags", Integer),  # `FormFlag` bits
    _make_column("tag"),
    _make_column("synset", Integer),  # the predominant sense, or -1
    _make_column("sense_count", Integer),
    _make_column("tag_count", Integer),
    _make_column("sounds", LargeBinary),  # two phoneme codes for each letter
    _make_column("parts", Integer),  # `PosFlag` bits
    _make_column("grade", Integer),
)
phonetic_keys = Table("phonetic_keys", metadata, _make_key("form"), _make_column("key"))
# Frequencies are in hundredths of a Zipf unit. `any_spelling` is the frequency of the word's most frequent variant
# spelling: *color* for *colour*.
frequencies = Table(
    "frequencies",
    metadata,
    _make_key("form"),
    *(_make_column(name, Integer) for name in ("written", "spoken", "literary", "any_spelling", "lower_case")),
)
inflections = Table(
    "inflections",
    metadata,
    _make_key("match_key", Text),
    _make_key("lemma", Text),
    _make_key("tag", Text),
    sqlite_with_rowid=False,
)
function_words = Table("function_words", metadata, _make_key("spelling", Text), _make_column("kind"))
# An entry is one lemma in one part of speech. `entry_matching.StoredEntry` describes the columns.
entries = Table(
    "entries",
    metadata,
    _make_key("spelling", Text),
    _make_key("pos", Text),
    _make_column("headword"),
    *(_make_column(name, Integer) for name in ("standing", "place", "uses", "everyday")),
    _make_column("pronunciations", JSON),
    _make_column("forms", JSON),
    sqlite_with_rowid=False,
)
offensive_senses = Table(
    "offensive_senses", metadata, _make_key("synset", Text), _make_key("lemma", Text), sqlite_with_rowid=False
)
arrays = Table("arrays", metadata, _make_key("name", Text), _make_column("npy", LargeBinary))

DERIVED_TABLES = (forms, phonetic_keys, frequencies, inflections, function_words, entries, offensive_senses, arrays)
