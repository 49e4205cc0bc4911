"""The relation graph of the wordnet as arrays, for traversals that would take hundreds of SQL queries."""

from collections.abc import Collection, Iterator
from functools import cache

import numpy as np
from sqlalchemy import select

from corrector.base.lazy import lazy_property
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, group_by_key
from corrector.lexicon import schema
from corrector.lexicon.cache import NamedArrays
from corrector.lexicon.database import Database
from corrector.lexicon.synsets import HYPERNYM_RELATIONS

type RelationNames = tuple[str, ...]  # WN-LMF relation names

_source_sense = schema.senses.alias().c
_target_sense = schema.senses.alias().c
_sense_relations = schema.sense_relations.c
_SELECT_ANTONYM_EDGES = select(_source_sense.synset, _sense_relations.name, _target_sense.synset).where(
    _sense_relations.name == "antonym",
    _source_sense.id == _sense_relations.source,
    _target_sense.id == _sense_relations.target,
)


class RelationGraph:
    """A directed graph over synset ids, which may have cycles. Two synsets are antonyms if any of their lemmas are."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.synset_count = len(database.load_array("synset_parts"))
        self.get_adjacency = cache(self._load_adjacency)

    def _load_adjacency(self, relations: RelationNames) -> RaggedArray:
        """Return a row for each synset, with the ids of the synsets that it points to by any of `relations`."""

        def build_arrays() -> NamedArrays:
            select_edges = select(schema.synset_relations).where(schema.synset_relations.c.name.in_(relations))
            statements = (select_edges, _SELECT_ANTONYM_EDGES) if "antonym" in relations else (select_edges,)
            rows = [row for statement in statements for row in self._database.fetch_rows(statement)]
            sources, targets = np.array([(row[0], row[2]) for row in rows], np.int32).reshape(-1, 2).T
            return flatten_record("adjacency", group_by_key(sources, self.synset_count, targets))

        arrays = self._database.cache.get_or_build_arrays(f"adjacency_{'+'.join(relations)}", build_arrays)
        return restore_record(RaggedArray, "adjacency", arrays)

    def iter_bfs_levels(self, start_ids: Collection[int] | Array, relations: RelationNames) -> Iterator[Array]:
        """Yield the ids of the synsets at distance 1 from `start_ids` along `relations`, then at distance 2, and so on.

        Each synset is yielded at most once, and the start synsets never are.
        """
        adjacency = self.get_adjacency(relations)
        level = np.asarray(start_ids, np.int32)
        visited = np.zeros(self.synset_count, bool)
        while True:
            visited[level] = True
            neighbors = adjacency.concatenate_rows(level)
            level = np.unique(neighbors[~visited[neighbors]])
            if not len(level):
                return
            yield level

    @lazy_property
    def min_max_depths(self) -> tuple[Array, Array]:
        """The lengths of the shortest and the longest hypernym path from each synset to a root.

        For a synset in or below a cycle, both are the length of the shortest path.
        """
        arrays = self._database.cache.get_or_build_arrays("depths", self._compute_depths)
        return arrays["min_depths"], arrays["max_depths"]

    def _compute_depths(self) -> NamedArrays:
        """Compute minimum depths by breadth-first search from the roots, and maximum depths by topological sort."""
        hypernyms = self.get_adjacency(HYPERNYM_RELATIONS)
        hyponyms = group_by_key(hypernyms.items, self.synset_count, hypernyms.get_row_indices())
        pending_parent_counts = np.diff(hypernyms.starts)
        min_depths = np.where(pending_parent_counts == 0, 0, -1)
        max_depths = np.zeros(self.synset_count, np.int32)
        bfs_level = topological_level = np.flatnonzero(pending_parent_counts == 0)
        depth = 0
        while len(bfs_level) or len(topological_level):
            depth += 1
            children = hyponyms.concatenate_rows(bfs_level)
            bfs_level = np.unique(children[min_depths[children] < 0])
            min_depths[bfs_level] = depth

            children = hyponyms.concatenate_rows(topological_level)
            np.subtract.at(pending_parent_counts, children, 1)
            topological_level = np.unique(children[pending_parent_counts[children] == 0])
            max_depths[topological_level] = depth
        return {
            "min_depths": min_depths.clip(0).astype(np.int32),
            "max_depths": np.maximum(min_depths, max_depths).astype(np.int32),
        }
