"""The reverse dictionary's reranking features for a description and one sense, beyond those of the first stage."""

import numpy as np

from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import get_row_view, int64
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import QUANTIZATION_SCALE, matvec, softmax
from corrector.base.numeric.ragged import RaggedArray
from corrector.languages.english.description_cues import DESCRIPTION_CUE_PATTERNS, classify_suffix
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.form_senses import FormSenses
from corrector.lexicon.forms import Forms
from corrector.lexicon.lexfiles import LEXFILES, WORDNET_POS
from corrector.semantics.embeddings import compute_row_cosine
from corrector.semantics.graph import Neighborhood, SemanticGraph
from corrector.semantics.relatedness import (
    RELATEDNESS_FEATURES,
    RelatednessFeatures,
    SemanticQuery,
    compute_query_coverage,
)
from corrector.semantics.reverse_dictionary.description import Description
from corrector.semantics.reverse_dictionary.negation import NEGATION_FEATURES, NegationFeatures

_INDICATOR_LEXFILES = ("noun.person", "noun.animal", "noun.artifact", "noun.location")  # each is a binary feature
# The relations of the edges, from a candidate's synset to a query synset, that count toward each feature.
_RELATIONS_BY_FEATURE = {
    "hyponym of query word": ("hypernym", "instance_hypernym"),
    "hypernym of query word": ("hyponym", "instance_hyponym"),
    "antonym of query word": ("antonym",),
    "similar to query word": ("similar", "also"),
    "derivation of query word": ("derivation", "pertainym"),
}
_SENSE_FEATURES = (
    "fraction of definition in query",
    "fraction of simple definition in query",
    "example overlap",
    "neighbor definition overlap",
    "synonym overlap",
    *_RELATIONS_BY_FEATURE,
)
_SOFT_MATCH_FEATURES = ("soft query coverage", "min soft query coverage", "soft definition coverage")
_WORD_FEATURES = (
    "spoken frequency",
    "literary frequency",
    "grade",
    "sense count",
    "function word",
    "length",
    "contains query word",
    "shares prefix with query word",
    "has suffix",
    "same suffix as first query word",
    "same suffix as last query word",
)
_CATEGORY_FEATURES = (
    *(f"part of speech {pos}" for pos in WORDNET_POS),
    *_INDICATOR_LEXFILES,
    "same pos as first query word",
    "same pos as last query word",
    "pos vote fraction",
    "lexfile vote fraction",
)
_QUERY_FEATURES = (
    "query word count",
    "query content word count",
    "has pattern",
    "first query word has suffix",
    *DESCRIPTION_CUE_PATTERNS,
)
DESCRIPTION_FEATURES = (
    *RELATEDNESS_FEATURES,
    *_SENSE_FEATURES,
    *_SOFT_MATCH_FEATURES,
    *_WORD_FEATURES,
    *_CATEGORY_FEATURES,
    "pos log probability",
    "lexfile log probability",
    "descendant of first query word",
    "descendant of any query word",
    *NEGATION_FEATURES,
    *_QUERY_FEATURES,
)

# For each lexicographer file, an index that is shared by the files of one part of speech.
_LEXFILE_POS_INDICES = np.unique([lexfile.partition(".")[0] for lexfile in LEXFILES], return_inverse=True)[1]
_PREFIX_LENGTH = 5  # letters that are compared for "shares prefix with query word"
_MAX_ANCESTORS = 40  # synsets that a hypernym search visits
_MAX_NEIGHBORS = 8  # neighbors that are read for "neighbor definition overlap"


class DescriptionFeatures:
    """Compute `DESCRIPTION_FEATURES` for the senses that are reranked."""

    def __init__(
        self, forms: Forms, senses: FormSenses, relatedness: RelatednessFeatures, lexfile_weights: Array
    ) -> None:
        """Prepare the feature tables.

        `lexfile_weights` is a linear classifier that predicts the answer's lexicographer file from the embedding of a
        description. It has a row for each file, and its last column is the bias.
        """
        self._forms = forms
        self._senses = senses
        self._relatedness = relatedness
        self._lexfile_weights = lexfile_weights
        self.negation_features = NegationFeatures(forms, relatedness)
        column_by_relation = {
            relation: column
            for column, relations in enumerate(_RELATIONS_BY_FEATURE.values())
            for relation in relations
        }
        columns = [column_by_relation.get(name, -1) for name in forms.database.load_array("graph.names").tolist()]
        # For each edge of the graph, its index in `_RELATIONS_BY_FEATURE`, or -1.
        self._edge_columns = np.array(columns, np.int8)[forms.database.load_array("graph.kinds")]

    def compute_features(
        self, description: Description, semantic_query: SemanticQuery, sense_indices: Array, has_pattern: bool
    ) -> Array:
        """Return a row of `DESCRIPTION_FEATURES` for each of `sense_indices`, which must be sorted best first."""
        graph = self._relatedness.graph
        neighborhood = semantic_query.neighborhood
        form_ids = self._senses.form_ids[sense_indices]
        synset_ids = self._senses.synset_ids[sense_indices]
        unique_form_ids, form_indices = np.unique(form_ids, return_inverse=True)
        return np.column_stack(
            [
                self._relatedness.compute_features(semantic_query, unique_form_ids)[form_indices],
                _compute_sense_features(graph, neighborhood, self._edge_columns, sense_indices),
                self._compute_soft_match_features(semantic_query, sense_indices),
                self._compute_word_features(description, semantic_query, unique_form_ids)[form_indices],
                *self._compute_category_features(semantic_query, synset_ids),
                *self._predict_category_log_probabilities(semantic_query, self._senses.synset_lexfiles[synset_ids]),
                _compute_descendant_features(graph, neighborhood, self._edge_columns, sense_indices),
                self.negation_features.compute_features(
                    description.negated_form_ids, semantic_query, sense_indices, form_ids
                ),
                np.tile(_compute_query_features(description, semantic_query, has_pattern), (len(sense_indices), 1)),
            ]
        )

    def _compute_soft_match_features(self, semantic_query: SemanticQuery, sense_indices: Array) -> Array:
        """Return a row of `_SOFT_MATCH_FEATURES` for each sense; all 0 if the query has no embeddings or no words."""
        if semantic_query.embedding_table is None or not semantic_query.form_ids:
            return np.zeros((len(sense_indices), len(_SOFT_MATCH_FEATURES)))
        return _compute_soft_overlaps(
            self._relatedness.graph,
            semantic_query.neighborhood,
            semantic_query.embedding_table.values,
            self._relatedness.form_embedding_rows,
            sense_indices,
        )

    def _compute_word_features(self, description: Description, semantic_query: SemanticQuery, form_ids: Array) -> Array:
        """Return a row of `_WORD_FEATURES` for each form."""
        forms = self._forms
        spellings = [forms.spellings[form_id] for form_id in form_ids.tolist()]
        query_word_ids = (*semantic_query.form_ids, *semantic_query.neighborhood.query_lemma_ids)
        query_words = {forms.spellings[form_id] for form_id in query_word_ids}
        query_prefixes = {word[:_PREFIX_LENGTH] for word in query_words if len(word) >= _PREFIX_LENGTH}
        suffixes = np.array(list(map(classify_suffix, spellings)))
        first_suffix, last_suffix = _classify_first_and_last_suffixes(description)
        columns = {
            "spoken frequency": forms.spoken_zipf[form_ids],
            "literary frequency": forms.literary_zipf[form_ids],
            "grade": forms.word_list_grades[form_ids] / 10,
            "sense count": np.log1p(forms.sense_counts[form_ids]),
            "function word": forms.flags[form_ids] & FormFlag.FUNCTION_WORD != 0,
            "length": np.log([len(spelling) for spelling in spellings]),
            "contains query word": [
                not query_words.isdisjoint(spelling.replace("-", " ").split()) for spelling in spellings
            ],
            "shares prefix with query word": [spelling[:_PREFIX_LENGTH] in query_prefixes for spelling in spellings],
            "has suffix": suffixes > 0,
            "same suffix as first query word": (suffixes > 0) & (suffixes == first_suffix),
            "same suffix as last query word": (suffixes > 0) & (suffixes == last_suffix),
        }
        return np.column_stack([columns[name] for name in _WORD_FEATURES])

    def _compute_category_features(self, semantic_query: SemanticQuery, synset_ids: Array) -> list[Array]:
        """Return the columns of `_CATEGORY_FEATURES` for `synset_ids`, which must be sorted best first.

        Each candidate votes for its own part of speech and lexicographer file, with a weight that falls with its rank.
        """
        synset_pos = self._senses.synset_pos
        pos_indices = synset_pos[synset_ids]
        lexfile_indices = self._senses.synset_lexfiles[synset_ids]
        votes = 1 / np.arange(3, len(synset_ids) + 3)
        query_form_ids = semantic_query.form_ids
        first_and_last_synset_ids = [
            self._forms.predominant_synset_ids[query_form_ids[index]] if query_form_ids else -1 for index in (0, -1)
        ]
        return [
            *(pos_indices == pos_index for pos_index in range(len(WORDNET_POS))),
            *(lexfile_indices == LEXFILES.index(lexfile) for lexfile in _INDICATOR_LEXFILES),
            *((pos_indices == synset_pos[synset_id]) & (synset_id >= 0) for synset_id in first_and_last_synset_ids),
            # An unknown part of speech is -1, which `bincount` rejects.
            *(np.bincount(labels, votes)[labels] / votes.sum() for labels in (pos_indices + 1, lexfile_indices)),
        ]

    def _predict_category_log_probabilities(self, semantic_query: SemanticQuery, lexfile_indices: Array) -> list[Array]:
        """Return two columns: the log probability of each candidate's part of speech, and of its lexicographer file.

        Both are predicted from the embedding of the description, and are 0 if there is none.
        """
        if semantic_query.embedding_table is None:
            return [np.zeros(len(lexfile_indices))] * 2
        inputs = np.append(semantic_query.embeddings[0] / np.float32(QUANTIZATION_SCALE), np.float32(1))
        lexfile_probabilities = softmax(matvec(self._lexfile_weights, inputs))
        pos_probabilities = np.bincount(_LEXFILE_POS_INDICES, lexfile_probabilities)[_LEXFILE_POS_INDICES]
        # The appended 1 is for a synset with no known lexicographer file, whose index is `len(LEXFILES)`.
        return [
            np.log(np.append(probabilities, 1) + 1e-3)[lexfile_indices]
            for probabilities in (pos_probabilities, lexfile_probabilities)
        ]


def _classify_first_and_last_suffixes(description: Description) -> tuple[int, int]:
    """Return the suffix classes of the first and last words of `description`, where 0 means no suffix."""
    words = description.words or [""]
    return classify_suffix(words[0]), classify_suffix(words[-1])


def _compute_query_features(description: Description, semantic_query: SemanticQuery, has_pattern: bool) -> list[float]:
    """Return the values of `_QUERY_FEATURES`, which are the same for every candidate."""
    log_word_counts = np.log1p([len(description.words), len(semantic_query.form_ids)])
    first_suffix, _ = _classify_first_and_last_suffixes(description)
    cue_matches = (cue.search(description.english_text) is not None for cue in DESCRIPTION_CUE_PATTERNS.values())
    return [*log_word_counts, has_pattern, first_suffix > 0, *cue_matches]


@jitable_no_refcount
def _compute_fraction_in_query(neighborhood: Neighborhood, word_ids: Array) -> float:
    """Return the smoothed fraction of `word_ids` that are query words."""
    match_count = 0
    for word_id in word_ids:
        match_count += neighborhood.query_word_indices[word_id] > 0
    return match_count / (len(word_ids) + 0.5)


@kernel
def _compute_sense_features(
    graph: SemanticGraph, neighborhood: Neighborhood, edge_columns: Array, sense_indices: Array
) -> Array:
    """Return a row of `_SENSE_FEATURES` for each sense.

    `edge_columns` gives the index of each edge's relation in `_RELATIONS_BY_FEATURE`, or -1.
    """
    features = np.zeros((len(sense_indices), 10), np.float32)
    for row in range(len(sense_indices)):
        synset_id, simple_id = (
            graph.form_synsets.items[sense_indices[row]],
            graph.simple_definition_ids[sense_indices[row]],
        )
        features[row, 0] = _compute_fraction_in_query(neighborhood, get_row_view(graph.definition_words, synset_id))
        features[row, 1] = (
            _compute_fraction_in_query(neighborhood, get_row_view(graph.simple_definition_words, simple_id))
            if simple_id >= 0
            else 0
        )
        features[row, 2] = compute_query_coverage(neighborhood, get_row_view(graph.example_words, synset_id))
        features[row, 4] = compute_query_coverage(neighborhood, get_row_view(graph.synset_forms, synset_id))
        for index, neighbor_id in enumerate(get_row_view(graph.synset_neighbors, synset_id)):
            column = edge_columns[graph.synset_neighbors.starts[synset_id] + index]
            if index < _MAX_NEIGHBORS:
                features[row, 3] = max(
                    features[row, 3],
                    compute_query_coverage(neighborhood, get_row_view(graph.definition_words, neighbor_id)),
                )
            if column >= 0 and neighborhood.synset_distances[neighbor_id] == 0:
                features[row, 5 + column] = max(
                    features[row, 5 + column],
                    compute_query_coverage(neighborhood, get_row_view(graph.synset_forms, neighbor_id)),
                )
    return features


@kernel
def _compute_descendant_features(
    graph: SemanticGraph, neighborhood: Neighborhood, edge_columns: Array, sense_indices: Array
) -> Array:
    """Return two columns: whether each sense is a transitive hyponym of the first query word, and of any query word.

    For example, *zebra* is a descendant of *animal*. `edge_columns` is 0 for the hypernym edges, which are searched
    breadth first.
    """
    features, queue = np.zeros((len(sense_indices), 2), np.float32), np.empty(_MAX_ANCESTORS, np.int64)
    first_word_synsets = (
        get_row_view(graph.form_synsets, neighborhood.query_lemma_ids[0])
        if len(neighborhood.query_lemma_ids)
        else neighborhood.query_synsets
    )
    for row in range(len(sense_indices)):
        queue[0], size, head = graph.form_synsets.items[sense_indices[row]], 1, 0
        while head < size:
            for edge_index in range(
                graph.synset_neighbors.starts[queue[head]], graph.synset_neighbors.starts[queue[head] + 1]
            ):
                if edge_columns[edge_index] == 0 and size < _MAX_ANCESTORS:
                    queue[size], size = graph.synset_neighbors.items[edge_index], size + 1
            if head and neighborhood.synset_distances[queue[head]] == 0:
                features[row, 0], features[row, 1] = features[row, 0] or (first_word_synsets == queue[head]).any(), 1
            head += 1
    return features


@jitable_no_refcount
def _align_definition(
    definitions: RaggedArray, definition_id: int, table: Array, form_rows: Array, query_ids: Array, query_maxima: Array
) -> float:
    """Match the words of one definition with the words `query_ids`, by their embeddings `table[form_rows[word_id]]`.

    Raise each item of `query_maxima`, in place, to that query word's largest cosine with a definition word. Return the
    mean, over the definition words, of the largest cosine with a query word.
    """
    word_ids, total = get_row_view(definitions, definition_id), 0.0
    for word_id in word_ids:
        max_cosine = 0.0
        for index in range(len(query_ids)):
            cosine = compute_row_cosine(table, int64(form_rows[word_id]), table, int64(form_rows[query_ids[index]]))
            query_maxima[index], max_cosine = max(query_maxima[index], cosine), max(max_cosine, cosine)
        total += max_cosine
    return total / max(len(word_ids), 1)


@kernel
def _compute_soft_overlaps(
    graph: SemanticGraph, neighborhood: Neighborhood, table: Array, form_rows: Array, sense_indices: Array
) -> Array:
    """Return a row of `_SOFT_MATCH_FEATURES` for each sense: word overlaps in which *big* nearly matches *large*.

    `table` is `EmbeddingTable.values`, in which `form_rows` gives the row of each form.
    """
    features, query_ids = np.zeros((len(sense_indices), 3), np.float32), neighborhood.query_lemma_ids
    for row in range(len(sense_indices)):
        query_maxima, simple_id = np.zeros(len(query_ids)), graph.simple_definition_ids[sense_indices[row]]
        features[row, 2] = _align_definition(
            graph.definition_words,
            int64(graph.form_synsets.items[sense_indices[row]]),
            table,
            form_rows,
            query_ids,
            query_maxima,
        )
        if simple_id >= 0:
            features[row, 2] = max(
                features[row, 2],
                _align_definition(
                    graph.simple_definition_words, int64(simple_id), table, form_rows, query_ids, query_maxima
                ),
            )
        for index in range(len(query_ids)):
            features[row, 0] += (
                query_maxima[index] * neighborhood.query_word_weights[neighborhood.query_word_indices[query_ids[index]]]
            )
        features[row, 1] = query_maxima.min()
    return features
