"""The wordnet graph and its gloss indexes as flat arrays, and the neighborhood of the query words in that graph."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import get_row_view, int64
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters, flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, group_by_key
from corrector.lexicon.forms import Forms

DISTANCE_OUT_OF_RANGE = 9  # the distance recorded for a synset more than two edges away
MAX_QUERY_SENSES = 63  # over all query words; each takes one bit of an int64 mask
MAX_GLOSS_POSTINGS = 1500  # glosses scanned over all query words; a word that occurs in more is uninformative
_MAX_DEFINITION_WORDS = 4096  # distinct words in the definitions of the query words

# The bits of `Neighborhood.association_flags`, which come from the table of simple definitions.
ASSOCIATE_FLAG = 1  # the form is an associate of a query word
TOP_ASSOCIATE_FLAG = 2  # the form is the strongest associate of a query word
REVERSE_ASSOCIATE_FLAG = 4  # a query word is an associate of the form
IN_SIMPLE_DEFINITION_FLAG = 8  # the form occurs in a simple definition of a query word


class SemanticGraph(NamedTuple):
    """The wordnet as arrays that kernels can read.

    Forms, words and synsets are represented by their ids. A word of a gloss (a definition or an example) is stored as
    the form id of its lemma.
    """

    form_synsets: RaggedArray  # form -> synsets, the most common first
    synset_forms: RaggedArray  # synset -> forms, inflections included
    synset_neighbors: RaggedArray  # synset -> synsets one edge away
    definition_words: RaggedArray  # synset -> words of its definition
    example_words: RaggedArray  # synset -> words of its examples
    gloss_postings: RaggedArray  # word -> synsets whose definition or examples contain it
    simple_definition_ids: Array  # sense index -> its simple definition, or -1
    simple_definition_words: RaggedArray  # simple definition -> its words
    simple_definition_postings: RaggedArray  # word -> forms whose simple definition contains it
    associates: RaggedArray  # form -> its free associations, the strongest first
    reverse_associates: RaggedArray  # form -> forms that have it as an associate
    lemma_ids: Array  # form -> what represents it in a gloss: its lemma, or in another language the lemma's translation
    negative_log_counts: Array  # form -> -ln(1 + its count in a corpus of COCA's size)


class Neighborhood(NamedTuple):
    """The relation of every synset and every form to the query words."""

    query_lemma_ids: Array  # the lemmas of the query words
    query_synsets: Array  # the synsets of the query words
    synset_distances: Array  # synset -> edges to the nearest of `query_synsets`, or `DISTANCE_OUT_OF_RANGE`
    nearest_sense_indices: Array  # synset -> index of that nearest synset in `query_synsets`
    query_word_indices: Array  # form -> index in `query_word_weights`; 0 unless it is a query word
    query_word_weights: Array  # fractions of 1, larger for rarer words; the weight at index 0 is 0
    definition_word_indices: Array  # form -> index in `definition_sense_masks`; 0 unless a query definition contains it
    definition_sense_masks: Array  # bit i is set if the definition of `query_synsets[i]` contains the word
    is_in_examples: Array  # form -> whether an example of one of `query_synsets` contains it
    cooccurrence_counts: Array  # form -> number of glosses that it shares with a query word, at most 255
    nearby_synsets: Array  # the synsets within two edges
    cooccurring_forms: Array  # the forms whose co-occurrence count is greater than 1
    association_flags: Array  # form -> a combination of the `*_FLAG` bits


def load_semantic_graph(forms: Forms) -> SemanticGraph:
    """Load the graph from the array cache, building it on first use."""

    def build_arrays() -> ModelParameters:
        arrays: ModelParameters = {}
        for name, value in _build_semantic_graph(forms)._asdict().items():
            arrays |= flatten_record(name, value) if isinstance(value, RaggedArray) else {name: value}
        return arrays

    cached_arrays = forms.database.cache.get_or_build_arrays("semantic_graph", build_arrays)
    return SemanticGraph._make(
        cached_arrays[name] if name in cached_arrays else restore_record(RaggedArray, name, cached_arrays)
        for name in SemanticGraph._fields
    )


def _build_semantic_graph(forms: Forms) -> SemanticGraph:
    """Read the graph's arrays from the database, and compute the inverted indexes."""
    database = forms.database
    form_synsets = forms.load_ragged_by_form("form_synsets")
    associates = forms.load_ragged_by_form("associates")
    synset_neighbors = database.load_ragged("graph")
    definition_words = database.load_ragged("defining_words")
    example_words = database.load_ragged("illustrating_words")
    gloss_postings = group_by_key(
        np.concatenate([definition_words.items, example_words.items]),
        len(forms),
        np.concatenate([definition_words.get_row_indices(), example_words.get_row_indices()]),
    )
    simple_definition_words = database.load_ragged("plain_words")
    defined_form_ids = database.load_array("plain_forms")[simple_definition_words.get_row_indices()]
    return SemanticGraph(
        form_synsets=form_synsets,
        synset_forms=group_by_key(form_synsets.items, len(synset_neighbors.starts) - 1, form_synsets.get_row_indices()),
        synset_neighbors=synset_neighbors,
        definition_words=definition_words,
        example_words=example_words,
        gloss_postings=gloss_postings,
        simple_definition_ids=database.load_array("form_synsets.plain"),
        simple_definition_words=simple_definition_words,
        simple_definition_postings=group_by_key(simple_definition_words.items, len(forms), defined_form_ids),
        associates=associates,
        reverse_associates=group_by_key(associates.items, len(forms), associates.get_row_indices()),
        lemma_ids=forms.lemma_ids if database.is_english else _load_translation_ids(forms),
        negative_log_counts=-np.log1p(0.45 * 10**forms.written_zipf),  # Zipf is per billion words; COCA has 450 million
    )


def _load_translation_ids(forms: Forms) -> Array:
    """Return the form id of each form's translation. A form added after the build maps to its own lemma."""
    translation_ids = forms.database.load_array("translations")
    return np.concatenate([translation_ids, forms.lemma_ids[len(translation_ids) :]])


def compute_neighborhood(graph: SemanticGraph, query_form_ids: Sequence[int]) -> Neighborhood:
    """Compute the neighborhood of the query words, each of which gets an equal part of `MAX_QUERY_SENSES`."""
    senses_per_word = max(MAX_QUERY_SENSES // max(len(query_form_ids), 1), 1)
    synsets_by_word = [graph.form_synsets.get_row(form_id)[:senses_per_word] for form_id in query_form_ids]
    # The empty slice supplies the dtype when there are no query words.
    synset_ids = np.concatenate([graph.form_synsets.items[:0], *synsets_by_word])[:MAX_QUERY_SENSES]
    lemma_ids = graph.lemma_ids[list(query_form_ids)]
    arrays = _compute_neighborhood_arrays(graph, lemma_ids, synset_ids)
    return Neighborhood._make([lemma_ids, synset_ids, *arrays, _compute_association_flags(graph, lemma_ids)])


@kernel
def _compute_neighborhood_arrays(graph: SemanticGraph, lemma_ids: Array, synset_ids: Array) -> tuple[Array, ...]:
    """Return the fields of `Neighborhood` from `synset_distances` to `cooccurring_forms`, in order.

    `lemma_ids` and `synset_ids` are those of the query words. The arrays over all forms have narrow dtypes, because
    zeroing them takes most of the time.
    """
    neighbors, definitions, examples = graph.synset_neighbors, graph.definition_words, graph.example_words
    synset_count, form_count = len(neighbors.starts) - 1, len(graph.lemma_ids)
    distances, origins = np.full(synset_count, DISTANCE_OUT_OF_RANGE, np.uint8), np.zeros(synset_count, np.uint8)
    weight_indices, mask_indices = np.zeros(form_count, np.uint8), np.zeros(form_count, np.uint16)
    is_in_examples, cooccurrence_counts = np.zeros(form_count, np.uint8), np.zeros(form_count, np.uint8)
    nearby, cooccurring = np.empty(synset_count + 1, np.int32), np.empty(form_count + 1, np.int32)
    sense_masks, nearby_count, mask_count, cooccurring_count = np.zeros(_MAX_DEFINITION_WORDS, np.int64), 0, 0, 0
    for index in range(len(synset_ids) - 1, -1, -1):  # in reverse, so that the more common sense wins a tie
        nearby_count = _visit_synset(distances, origins, nearby, nearby_count, int64(synset_ids[index]), 0, index)
        for first_hop in get_row_view(neighbors, synset_ids[index]):
            nearby_count = _visit_synset(distances, origins, nearby, nearby_count, int64(first_hop), 1, index)
            for second_hop in get_row_view(neighbors, first_hop):
                nearby_count = _visit_synset(distances, origins, nearby, nearby_count, int64(second_hop), 2, index)
        for word_id in get_row_view(definitions, synset_ids[index]):
            if mask_indices[word_id] == 0 and mask_count + 1 < _MAX_DEFINITION_WORDS:
                mask_indices[word_id] = mask_count = mask_count + 1
            sense_masks[mask_indices[word_id]] |= (mask_indices[word_id] != 0) << index
        for word_id in get_row_view(examples, synset_ids[index]):
            is_in_examples[word_id] = 1
    weights, total_weight = np.zeros(len(lemma_ids) + 1, np.float32), 0.0
    for word_id in lemma_ids:
        total_weight += 20 + graph.negative_log_counts[word_id]
    for index, word_id in enumerate(lemma_ids[:255]):  # `weight_indices` is uint8
        weight_indices[word_id] = weight_indices[word_id] if weight_indices[word_id] else index + 1
        weights[weight_indices[word_id]] += (20 + graph.negative_log_counts[word_id]) / total_weight
        for synset_id in get_row_view(graph.gloss_postings, word_id)[: MAX_GLOSS_POSTINGS // len(lemma_ids)]:
            for gloss_word_ids in (get_row_view(definitions, synset_id), get_row_view(examples, synset_id)):
                for gloss_word_id in gloss_word_ids:
                    # Append without branching: the slot is kept only on the word's second occurrence.
                    cooccurring[cooccurring_count] = gloss_word_id
                    cooccurring_count += cooccurrence_counts[gloss_word_id] == 1
                    cooccurrence_counts[gloss_word_id] += cooccurrence_counts[gloss_word_id] < 255
    return (
        distances,
        origins,
        weight_indices,
        weights,
        mask_indices,
        sense_masks,
        is_in_examples,
        cooccurrence_counts,
        nearby[:nearby_count],
        cooccurring[:cooccurring_count],
    )


@jitable_no_refcount
def _visit_synset(
    distances: Array, origins: Array, visited: Array, visited_count: int, synset_id: int, distance: int, origin: int
) -> int:
    """Record that `synset_id` is `distance` edges from the query sense `origin`, unless a shorter path is known.

    Append the synset to `visited` on its first visit, and return the new `visited_count`.
    """
    visited[visited_count], is_new = synset_id, distances[synset_id] == DISTANCE_OUT_OF_RANGE
    if distances[synset_id] >= distance:
        distances[synset_id], origins[synset_id] = distance, origin
    return visited_count + is_new


@kernel
def _compute_association_flags(graph: SemanticGraph, lemma_ids: Array) -> Array:
    """Return the `*_FLAG` bits of every form, relative to the query words `lemma_ids`."""
    flags = np.zeros(len(graph.lemma_ids), np.uint8)
    for lemma_id in lemma_ids:
        for rank, word_id in enumerate(get_row_view(graph.associates, lemma_id)):
            flags[word_id] |= ASSOCIATE_FLAG + TOP_ASSOCIATE_FLAG * (rank == 0)
        for word_id in get_row_view(graph.reverse_associates, lemma_id):
            flags[word_id] |= REVERSE_ASSOCIATE_FLAG
        for simple_id in graph.simple_definition_ids[
            graph.form_synsets.starts[lemma_id] : graph.form_synsets.starts[lemma_id + 1]
        ]:
            if simple_id >= 0:
                for word_id in get_row_view(graph.simple_definition_words, simple_id):
                    flags[word_id] |= IN_SIMPLE_DEFINITION_FLAG
    return flags
