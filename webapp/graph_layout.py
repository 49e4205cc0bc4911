"""Lay out the SVG graphs: a synset's neighborhood, and the paths to two synsets from their common ancestor."""

from itertools import zip_longest
from typing import NamedTuple

from corrector import Comparison, Neighbour, Synset
from webapp.template_helpers import get_relation_label, get_relation_rank, sort_relation_names

# In SVG user units.
GRAPH_WIDTH = 400
NODE_WIDTH = 168
NODE_HEIGHT = 42
ROW_HEIGHT = 52
_ROOT_GAP = 14
_MARGIN = 2
_ROOT_X = (GRAPH_WIDTH - NODE_WIDTH) // 2
_COLUMN_XS = (_MARGIN, GRAPH_WIDTH - NODE_WIDTH - _MARGIN)

MAX_NODES_ABOVE = 6
MAX_NODES_BELOW = 8
_MAX_LABEL_CHARS = 20
_RELATION_PREFIXES_BELOW = ("hyponym", "instance_hyponym", "mero_", "has_domain", "is_exemplified", "similar")


class Node(NamedTuple):
    """A synset's box, whose top left corner is at (`x`, `y`)."""

    id: str
    label: str
    caption: str  # its relation to the root
    x: int
    y: int
    edge_path: str  # the SVG path data of the edge from its parent
    language: str
    width: int = NODE_WIDTH
    height: int = NODE_HEIGHT


class Graph(NamedTuple):
    """A root node, and the other nodes, which the page shows as links."""

    root: Node
    nodes: list[Node]
    width: int = GRAPH_WIDTH

    @property
    def height(self) -> int:
        return max(node.y for node in (self.root, *self.nodes)) + NODE_HEIGHT + _MARGIN


def lay_out_neighborhood(synset: Synset) -> Graph | None:
    """Return `synset` with some of its neighbors in two columns, or None if it has none to show.

    Narrower synsets, such as hyponyms and meronyms, go below it. Broader and lateral ones go above.
    """
    relations = sort_relation_names(synset.relations)
    relations_below = [name for name in relations if name.startswith(_RELATION_PREFIXES_BELOW)]
    above = _select_neighbors(synset, [name for name in relations if name not in relations_below], MAX_NODES_ABOVE)
    below = _select_neighbors(synset, relations_below, MAX_NODES_BELOW)
    if not above and not below:
        return None
    root_y = (len(above) + 1) // 2 * ROW_HEIGHT + (_ROOT_GAP if above else 0) + _MARGIN
    center_x = GRAPH_WIDTH // 2
    nodes = []
    for neighbors, direction in ((above, -1), (below, 1)):
        for index, (relation, neighbor) in enumerate(neighbors):
            row, column = divmod(index, 2)
            x = _COLUMN_XS[column]
            y = root_y + direction * (_ROOT_GAP + (row + 1) * ROW_HEIGHT)
            end_x = x + NODE_WIDTH if column == 0 else x
            end_y = y + NODE_HEIGHT // 2
            edge_path = f"M{center_x} {root_y + NODE_HEIGHT // 2} Q{center_x} {end_y} {end_x} {end_y}"
            label = _format_label((neighbor.to_word,) if neighbor.to_word else neighbor.lemmas)
            language = neighbor.word_language if neighbor.to_word else neighbor.language
            nodes.append(Node(neighbor.id, label, get_relation_label(relation), x, y, edge_path, language))
    return Graph(Node(synset.id, _format_label(synset.lemmas), "", _ROOT_X, root_y, "", synset.language), nodes)


def lay_out_ancestor_paths(comparison: Comparison) -> Graph | None:
    """Return the two paths of `comparison` as columns below their common ancestor, or None if there is no ancestor."""
    if not comparison.paths:
        return None
    ancestor = comparison.paths[0][0]
    root = Node(ancestor.id, _format_inoffensive_label(ancestor), "", _ROOT_X, _MARGIN, "", ancestor.language)
    nodes = []
    for path, x in zip(comparison.paths, _COLUMN_XS, strict=True):
        parent = root
        for depth, synset in enumerate(path[1:], 1):
            y = parent.y + ROW_HEIGHT + _ROOT_GAP
            edge_path = f"M{parent.x + NODE_WIDTH // 2} {parent.y + NODE_HEIGHT} L{x + NODE_WIDTH // 2} {y}"
            caption = "1 step down" if depth == 1 else f"{depth} steps down"
            parent = Node(synset.id, _format_inoffensive_label(synset), caption, x, y, edge_path, synset.language)
            nodes.append(parent)
    return Graph(root, nodes)


def _select_neighbors(synset: Synset, relations: list[str], max_count: int) -> list[tuple[str, Neighbour]]:
    """Return up to `max_count` distinct neighbors of `synset`, each with one of `relations`, in display order.

    The relations are sampled round-robin, so that a hundred hyponyms do not displace two meronyms.
    """
    rankings = (_rank_neighbors(synset, relation) for relation in relations)
    interleaved = [
        (relation, neighbor)
        for neighbors in zip_longest(*rankings)
        for relation, neighbor in zip(relations, neighbors, strict=True)
        if neighbor
    ]
    # A synset that occurs more than once has the relation of its first occurrence, and the rank of its last.
    distinct = {neighbor.id: (relation, neighbor) for relation, neighbor in reversed(interleaved)}
    return sorted(list(reversed(distinct.values()))[:max_count], key=lambda pair: get_relation_rank(pair[0]))


def _rank_neighbors(synset: Synset, relation: str) -> list[Neighbour]:
    """Return the neighbors by `relation`: those in the language of `synset` first, then those with most hyponyms.

    A node has no room for a warning, nor to say that only one word of a synset is a slur. Offensive neighbors and the
    usage labels of single words are therefore excluded.
    """
    neighbors = [
        neighbor
        for neighbor in synset.relations[relation]
        if not neighbor.offensive and not (relation == "exemplifies" and neighbor.from_word)
    ]
    return sorted(neighbors, key=lambda neighbor: (neighbor.language != synset.language, -neighbor.hyponym_count))


def _format_inoffensive_label(synset: Neighbour) -> str:
    """Return a label from the first inoffensive lemma of `synset`, or from its id if it has none."""
    return _format_label(tuple(lemma for lemma in synset.lemmas if lemma not in synset.offensive) or (synset.id,))


def _format_label(words: tuple[str, ...]) -> str:
    """Return the first of `words`, truncated to fit a node."""
    text = words[0] if words else "(no word)"
    return text if len(text) <= _MAX_LABEL_CHARS else f"{text[: _MAX_LABEL_CHARS - 1]}…"
