"""Reading a synset and its related synsets from the database. The hierarchy may contain cycles."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from sqlalchemy import Integer, Text, bindparam, func, select

from corrector.base.text import fold_text
from corrector.lexicon import schema
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.database import Database
from corrector.lexicon.identifiers import build_nltk_names, resolve_identifier
from corrector.lexicon.secondary_lexicons import strip_pivot_suffix
from corrector.results import Neighbour, Synset

HYPERNYM_RELATIONS = ("hypernym", "instance_hypernym")
HYPONYM_RELATIONS = ("hyponym", "instance_hyponym")
MAX_HYPERNYM_PATHS = 12
_MAX_PATH_DEPTH = 100

_synsets = schema.synsets.c
_synset_relations = schema.synset_relations.c
_sense_relations = schema.sense_relations.c
_hyponym_edge = schema.synset_relations.alias().c
_hypernym_edge = schema.synset_relations.alias().c
_parent_synset = schema.synsets.alias().c
_source_sense = schema.senses.alias().c
_target_sense = schema.senses.alias().c
_ID_PARAMETER = bindparam("id", type_=Integer)
_NAMES_PARAMETER = bindparam("names", type_=Text, expanding=True)
_IS_RELATION_TARGET = _synsets.id == _synset_relations.target

_HYPONYM_COUNT = (
    select(func.count())
    .where(_hyponym_edge.source == _synsets.id, _hyponym_edge.name.in_(HYPONYM_RELATIONS))
    .scalar_subquery()
)
SYNSET_SUMMARY_COLUMNS = (
    _synsets.name,
    _synsets.pos,
    _synsets.lemmas,
    _synsets.definition,
    _synsets.lemmas_language,
    _synsets.definition_language,
)
_NEIGHBOR_COLUMNS = (*SYNSET_SUMMARY_COLUMNS, _HYPONYM_COUNT)
_NEIGHBOR_DEFAULTS = (*[None] * len(SYNSET_SUMMARY_COLUMNS), 0, None, None, None)  # see `make_neighbor`

_SELECT_SYNSET = select(schema.synsets).where(_synsets.name == bindparam("name", type_=Text))
_SELECT_NEIGHBORS_BY_IDS = select(_synsets.id, *_NEIGHBOR_COLUMNS).where(
    _synsets.id.in_(bindparam("ids", type_=Integer, expanding=True))
)
_SELECT_SENSES = select(schema.senses).where(schema.senses.c.synset == _ID_PARAMETER).order_by(schema.senses.c.id)
_SELECT_SYNSET_RELATIONS = select(_synset_relations.name, *_NEIGHBOR_COLUMNS).where(
    _synset_relations.source == _ID_PARAMETER, _IS_RELATION_TARGET
)
_SELECT_SENSE_RELATIONS = (
    select(_sense_relations.name, *_NEIGHBOR_COLUMNS, _source_sense.lemma, _target_sense.lemma, _target_sense.language)
    .where(
        _source_sense.synset == _ID_PARAMETER,
        _sense_relations.source == _source_sense.id,
        _target_sense.id == _sense_relations.target,
        _synsets.id == _target_sense.synset,
    )
    .order_by(_source_sense.id, _target_sense.id)
)
_SELECT_SIBLINGS = (
    select(*_NEIGHBOR_COLUMNS)
    .where(
        _hypernym_edge.source == _ID_PARAMETER,
        _hypernym_edge.name.in_(HYPERNYM_RELATIONS),
        _synset_relations.source == _hypernym_edge.target,
    )
    .where(_synset_relations.name.in_(HYPONYM_RELATIONS), _IS_RELATION_TARGET, _synsets.id != _ID_PARAMETER)
    .distinct()
)
_SELECT_HYPONYMS = select(_parent_synset.name, *_NEIGHBOR_COLUMNS).where(
    _parent_synset.name.in_(_NAMES_PARAMETER),
    _synset_relations.source == _parent_synset.id,
    _synset_relations.name.in_(HYPONYM_RELATIONS),
    _IS_RELATION_TARGET,
)
# UNION, unlike UNION ALL, discards an edge that it has already produced, so the recursion terminates on a cycle.
_ancestor_edges = (
    select(_synset_relations.source, _synset_relations.target)
    .where(_synset_relations.source == _ID_PARAMETER, _synset_relations.name.in_(HYPERNYM_RELATIONS))
    .cte(recursive=True)
)
_ancestor_edges = _ancestor_edges.union(
    select(_hypernym_edge.source, _hypernym_edge.target).where(
        _hypernym_edge.source == _ancestor_edges.c.target, _hypernym_edge.name.in_(HYPERNYM_RELATIONS)
    )
)
_SELECT_ANCESTORS = select(_ancestor_edges.c.source, _ancestor_edges.c.target, *_NEIGHBOR_COLUMNS).where(
    _synsets.id == _ancestor_edges.c.target
)


def read_synset(database: Database, offensive_labels: OffensiveSenseLabels, identifier: str) -> Synset | None:
    """Return a synset with its relations, hypernym paths and siblings, or None if there is no such synset.

    `identifier` is a synset name, or any identifier that `resolve_identifier` accepts.
    """
    resolved = resolve_identifier(database, identifier)
    synset_name = resolved.synset_name if resolved else identifier.encode(errors="replace").decode()
    rows = database.fetch_rows(_SELECT_SYNSET, name=synset_name)
    if not rows:
        return None
    row = rows[0]
    relations = _read_relations(database, offensive_labels, row.id)
    parents = defaultdict(list)
    for child_id, parent_id, *columns in database.fetch_rows(_SELECT_ANCESTORS, id=row.id):
        parents[child_id].append((parent_id, make_neighbor(database, offensive_labels, columns)))
    sibling_rows = database.fetch_rows(_SELECT_SIBLINGS, id=row.id)
    siblings = (make_neighbor(database, offensive_labels, columns) for columns in sibling_rows)
    senses = database.fetch_rows(_SELECT_SENSES, id=row.id)
    return Synset(
        id=row.name,
        pos=row.pos,
        lemmas=tuple(row.lemmas),
        definition=row.definition,
        examples=tuple(row.examples),
        lexfile=row.lexfile,
        ili=row.ili,
        relations=relations,
        paths=tuple(filter(None, islice(_iter_hypernym_paths(parents, (row.id,)), MAX_HYPERNYM_PATHS))),
        sisters=tuple(sorted(siblings, key=partial(_make_sort_key, database))),
        source=row.source or row.lexicon or database.metadata["wordnet"],
        offensive=offensive_labels.select_offensive_lemmas(row.name, row.lemmas),
        nltk_name=build_nltk_names(database, row.lemmas[:1]).get(row.id),
        language=row.lemmas_language or database.language,
        definition_language=row.definition_language or database.language,
        sense_keys={sense.lemma: sense.key for sense in senses if sense.key},
        frames={sense.lemma: tuple(sense.frames) for sense in senses if sense.frames},
    )


def _read_relations(
    database: Database, offensive_labels: OffensiveSenseLabels, synset_id: int
) -> dict[str, tuple[Neighbour, ...]]:
    """Return a synset's neighbors by relation name: synset relations alphabetically, followed by sense relations."""
    relations = defaultdict(list)
    for relation, *columns in database.fetch_rows(_SELECT_SYNSET_RELATIONS, id=synset_id):
        relations[relation].append(make_neighbor(database, offensive_labels, columns))
    for neighbors in relations.values():
        neighbors.sort(key=partial(_make_sort_key, database))
    # Each row starts with the relation's name and the target synset's name, and ends with the target lemma's language.
    # A relation between pivot lemmas is omitted if it duplicates one in the primary language.
    sense_relation_rows = database.fetch_rows(_SELECT_SENSE_RELATIONS, id=synset_id)
    primary_language_edges = {row[:2] for row in sense_relation_rows if not row[-1]}
    for row in sense_relation_rows:
        if not row[-1] or row[:2] not in primary_language_edges:
            relations[row[0]].append(make_neighbor(database, offensive_labels, row[1:]))
    return {relation: tuple(neighbors) for relation, neighbors in relations.items()}


def lookup_synset_id(database: Database, synset_name: str) -> int:
    """Return the id of the synset whose stored name is `synset_name`. Raise `IndexError` if there is none."""
    return database.fetch_rows(_SELECT_SYNSET, name=synset_name)[0].id


def read_neighbours(
    database: Database, offensive_labels: OffensiveSenseLabels, synset_ids: Collection[int]
) -> dict[int, Neighbour]:
    """Return the `Neighbour` summary of each of `synset_ids`, by id."""
    rows = database.fetch_rows(_SELECT_NEIGHBORS_BY_IDS, ids=list(synset_ids))
    return {synset_id: make_neighbor(database, offensive_labels, columns) for synset_id, *columns in rows}


def read_hyponyms(
    database: Database, offensive_labels: OffensiveSenseLabels, synset_names: Sequence[str]
) -> dict[str, list[Neighbour]]:
    """Return the direct hyponyms of each of `synset_names`, alphabetically. A synset that has none is omitted."""
    encodable_names = [name.encode(errors="replace").decode() for name in synset_names]
    hyponyms_by_name = defaultdict(list)
    for name, *columns in database.fetch_rows(_SELECT_HYPONYMS, names=encodable_names):
        hyponyms_by_name[name].append(make_neighbor(database, offensive_labels, columns))
    return {
        name: sorted(hyponyms, key=partial(_make_sort_key, database)) for name, hyponyms in hyponyms_by_name.items()
    }


def _iter_hypernym_paths(
    parents: dict[int, list[tuple[int, Neighbour]]], visited_ids: tuple[int, ...]
) -> Iterator[tuple[Neighbour, ...]]:
    """Yield each path from a root down to a parent of the synset `visited_ids[-1]`, or an empty path for a root.

    `parents` has the (id, summary) of each synset's hypernyms. A path is cut where it would revisit a synset, or at
    `_MAX_PATH_DEPTH`.
    """
    unvisited = [(parent_id, parent) for parent_id, parent in parents[visited_ids[-1]] if parent_id not in visited_ids]
    if not unvisited or len(visited_ids) > _MAX_PATH_DEPTH:
        yield ()
        return
    for parent_id, parent in unvisited:
        yield from ((*path, parent) for path in _iter_hypernym_paths(parents, (*visited_ids, parent_id)))


def make_neighbor(database: Database, offensive_labels: OffensiveSenseLabels, columns: Sequence[Any]) -> Neighbour:
    """Convert a row to a `Neighbour`.

    `columns` has the values of `SYNSET_SUMMARY_COLUMNS`, then optionally the hyponym count, and then, for a sense
    relation, the source lemma, the target lemma and their language.
    """
    padded: Sequence[Any] = (*columns, *_NEIGHBOR_DEFAULTS[len(columns) :])
    name, pos, lemmas, definition, lemmas_language, definition_language, *optional_columns = padded
    hyponym_count, source_lemma, target_lemma, relation_language = optional_columns
    languages = (
        strip_pivot_suffix(language) if language else database.language
        for language in (lemmas_language, definition_language, relation_language)
    )
    offensive_lemmas = offensive_labels.select_offensive_lemmas(name, lemmas)
    return Neighbour(
        name, pos, tuple(lemmas), definition, hyponym_count, source_lemma, target_lemma, offensive_lemmas, *languages
    )


def _make_sort_key(database: Database, neighbor: Neighbour) -> tuple[bool, str, str]:
    """Return a key that sorts alphabetically by first lemma, with synsets that have only pivot lemmas last."""
    return (
        neighbor.language != database.language,
        fold_text(neighbor.lemmas[0]) if neighbor.lemmas else "",
        neighbor.id,
    )
