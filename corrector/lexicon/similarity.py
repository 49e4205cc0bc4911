"""Path, Wu-Palmer and Leacock-Chodorow similarity between synsets, defined so that the values equal NLTK's.

Only the nouns have a single root. For any other pair of synsets, NLTK simulates a virtual root above all the roots.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from corrector.base.numeric.arrays import Array
from corrector.lexicon.graph import RelationGraph
from corrector.lexicon.lexfiles import WORDNET_POS
from corrector.lexicon.synsets import HYPERNYM_RELATIONS

# The shortest path down to a synset from each of its ancestors, and from itself, by ancestor id.
type AncestorPaths = dict[int, tuple[int, ...]]


class TaxonomySimilarity(NamedTuple):
    """The similarity measures of two synsets. A measure is None where it is undefined."""

    ancestor_paths: tuple[tuple[int, ...], ...]  # from the nearest common ancestor down to each; empty if there is none
    path_similarity: float | None
    wu_palmer: float | None
    leacock_chodorow: float | None


def compute_taxonomy_similarity(
    graph: RelationGraph, synset_pos: Array, first_id: int, second_id: int, get_name: Callable[[int], str]
) -> TaxonomySimilarity:
    """Compute the similarity of the synsets `first_id` and `second_id` in the hypernym hierarchy.

    `synset_pos` has each synset's index into `WORDNET_POS`. `get_name` returns a synset's name, by which NLTK breaks a
    tie between common ancestors.
    """
    has_virtual_root = not synset_pos[first_id] == synset_pos[second_id] == WORDNET_POS.index("n")
    min_depths, max_depths = graph.min_max_depths
    first_paths = _find_ancestor_paths(graph, first_id)
    second_paths = _find_ancestor_paths(graph, second_id)
    common_ids = first_paths.keys() & second_paths.keys()
    if not common_ids and not has_virtual_root:
        return TaxonomySimilarity((), None, None, None)
    distance = _compute_distance(first_paths, second_paths, has_virtual_root)

    # Wu-Palmer similarity uses the depth of the least common subsumer, and the two synsets' distances from it.
    deepest_depth = max((min_depths[synset_id] for synset_id in common_ids), default=0)
    deepest_ids = [synset_id for synset_id in common_ids if min_depths[synset_id] == deepest_depth]
    if first_id not in deepest_ids and has_virtual_root and not deepest_depth:
        subsumer_depth = 1
        subsumer_distance = _compute_virtual_root_distance(first_paths) + _compute_virtual_root_distance(second_paths)
    else:
        if first_id in deepest_ids:
            subsumer_id = first_id
        else:
            subsumer_id = deepest_ids[0] if len(deepest_ids) == 1 else min(deepest_ids, key=get_name)
        subsumer_paths = _find_ancestor_paths(graph, subsumer_id)
        subsumer_depth = max_depths.item(subsumer_id) + 1
        subsumer_distance = _compute_distance(first_paths, subsumer_paths, has_virtual_root)
        subsumer_distance += _compute_distance(second_paths, subsumer_paths, has_virtual_root)

    # Leacock-Chodorow similarity is defined only within one part of speech.
    taxonomy_depth = 0
    if synset_pos[first_id] == synset_pos[second_id]:
        taxonomy_depth = int(max_depths[synset_pos == synset_pos[first_id]].max()) + has_virtual_root

    nearest_id = min(
        common_ids,
        key=lambda synset_id: (
            len(first_paths[synset_id] + second_paths[synset_id]),
            -max_depths[synset_id],
            synset_id,
        ),
        default=None,
    )
    return TaxonomySimilarity(
        ancestor_paths=() if nearest_id is None else (first_paths[nearest_id], second_paths[nearest_id]),
        path_similarity=1 / (distance + 1),
        wu_palmer=2 * subsumer_depth / (subsumer_distance + 2 * subsumer_depth),
        leacock_chodorow=math.log(2 * taxonomy_depth / (distance + 1)) if taxonomy_depth else None,
    )


def _find_ancestor_paths(graph: RelationGraph, synset_id: int) -> AncestorPaths:
    """Find the shortest path from each ancestor down to the synset, by breadth-first search over hypernyms."""
    paths: AncestorPaths = {synset_id: (synset_id,)}
    queue = [synset_id]
    hypernyms = graph.get_adjacency(HYPERNYM_RELATIONS)
    for child_id in queue:
        for parent_id in hypernyms.get_row(child_id).tolist():
            if parent_id not in paths:
                paths[parent_id] = (parent_id, *paths[child_id])
                queue.append(parent_id)
    return paths


def _compute_distance(first_paths: AncestorPaths, second_paths: AncestorPaths, has_virtual_root: bool) -> int:
    """Return the number of edges on the shortest path between two synsets through a common ancestor."""
    common_ids = first_paths.keys() & second_paths.keys()
    distances = [len(first_paths[synset_id]) + len(second_paths[synset_id]) - 2 for synset_id in common_ids]
    if has_virtual_root:
        distances.append(_compute_virtual_root_distance(first_paths) + _compute_virtual_root_distance(second_paths))
    return min(distances)


def _compute_virtual_root_distance(paths: AncestorPaths) -> int:
    """Return a synset's distance from the virtual root, which is one edge above its most distant ancestor."""
    return max(map(len, paths.values()))
