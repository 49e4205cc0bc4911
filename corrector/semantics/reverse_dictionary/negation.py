"""Negation features for the reverse dictionary.

The sentence encoder largely ignores negation: it embeds `an animal with no backbone` near `an animal with a backbone`.
"""

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray
from corrector.languages.english.description_cues import has_negative_affix
from corrector.lexicon.forms import Forms
from corrector.semantics.embeddings import compute_cosine_matrix
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery

NEGATION_FEATURES = (
    "has negative affix",
    "definition has negation",
    "definition negates similar word",
    "definition affirms similar word",
    "word similarity to negated word",
    "synset similarity to negated word",
)
_MAX_SENSES_PER_WORD = 4  # senses of a negated word that are expanded
_MIN_COSINE = 0.5  # a lower cosine counts as no similarity


class NegationFeatures:
    """Compare candidate senses with the words that a description negates, whose form ids are called `negated_ids`."""

    def __init__(self, forms: Forms, relatedness: RelatednessFeatures) -> None:
        self._forms = forms
        self._relatedness = relatedness
        # The words that each definition negates, by row of the embedding table: synsets, then simple definitions.
        self._negated_words = forms.database.load_ragged("negated_words")
        relation_names = forms.database.load_array("graph.names")
        edge_relation_ids = forms.database.load_array("graph.kinds")
        self._is_antonym_edge = (relation_names == "antonym")[edge_relation_ids]
        self._is_similar_edge = (relation_names == "similar")[edge_relation_ids]

    def compute_features(
        self, negated_ids: list[int], semantic_query: SemanticQuery, sense_indices: Array, form_ids: Array
    ) -> Array:
        """Return a row of `NEGATION_FEATURES` for each sense, whose form is the same item of `form_ids`.

        All are 0 if the description negates nothing, so that `negated_ids` is empty.
        """
        if not negated_ids:
            return np.zeros((len(sense_indices), len(NEGATION_FEATURES)), np.float32)
        graph = self._relatedness.graph
        synset_ids = graph.form_synsets.items[sense_indices]
        simple_ids = graph.simple_definition_ids[sense_indices]
        has_simple = simple_ids >= 0
        simple_rows = np.where(has_simple, self._relatedness.first_simple_definition_row + simple_ids, synset_ids)

        def compute_max_similarities(word_lists: RaggedArray, rows: Array) -> Array:
            """Return, for each of `rows` of `word_lists`, the largest similarity of its words to a negated word."""
            maxima = np.zeros(len(rows))
            row_indices = np.repeat(np.arange(len(rows)), word_lists.starts[rows + 1] - word_lists.starts[rows])
            similarities = self._compute_similarities(word_lists.concatenate_rows(rows), negated_ids, semantic_query)
            np.maximum.at(maxima, row_indices, similarities)
            return maxima

        negated_similarities = np.maximum(
            compute_max_similarities(self._negated_words, synset_ids),
            compute_max_similarities(self._negated_words, simple_rows),
        )
        word_similarities = compute_max_similarities(graph.definition_words, synset_ids)
        word_similarities[has_simple] = compute_max_similarities(graph.simple_definition_words, simple_ids[has_simple])
        _, similar_scores = self._score_antonyms_and_similar(negated_ids)
        negated_counts = np.diff(self._negated_words.starts)
        columns = {
            "has negative affix": [has_negative_affix(self._forms.spellings[form_id]) for form_id in form_ids.tolist()],
            "definition has negation": negated_counts[synset_ids] + negated_counts[simple_rows] > 0,
            "definition negates similar word": negated_similarities,
            "definition affirms similar word": np.maximum(word_similarities - negated_similarities, 0),
            "word similarity to negated word": self._compute_similarities(form_ids, negated_ids, semantic_query),
            "synset similarity to negated word": [
                similar_scores.get(synset_id, 0) for synset_id in synset_ids.tolist()
            ],
        }
        return np.column_stack([columns[name] for name in NEGATION_FEATURES])

    def compute_antonym_scores(self, negated_ids: list[int]) -> Array:
        """Return, for every synset, a score in [0, 1] for how directly it is an antonym of a negated word.

        The first stage needs this, because no cosine would retrieve *stingy* for `not generous`.
        """
        score_by_synset, _ = self._score_antonyms_and_similar(negated_ids)
        scores = np.zeros(self._relatedness.first_simple_definition_row, np.float32)
        scores[list(score_by_synset)] = list(score_by_synset.values())
        return scores

    def _compute_similarities(self, word_ids: Array, negated_ids: list[int], semantic_query: SemanticQuery) -> Array:
        """Return the similarity, in [0, 1], of each word to the nearest negated word.

        Without embeddings, it is 1 for the same lemma and otherwise 0.
        """
        if semantic_query.embedding_table is None:
            lemma_ids = self._forms.lemma_ids
            return np.isin(lemma_ids[word_ids], lemma_ids[negated_ids]).astype(np.float32)
        table = semantic_query.embedding_table.values
        form_rows = self._relatedness.form_embedding_rows
        cosines = compute_cosine_matrix(table, form_rows[word_ids], table[form_rows[negated_ids]]).max(axis=1)
        return np.maximum(cosines - _MIN_COSINE, 0) / (1 - _MIN_COSINE)

    def _score_antonyms_and_similar(self, negated_ids: list[int]) -> tuple[dict[int, float], dict[int, float]]:
        """Return scores by synset id for the antonyms of the negated words, and for their own and similar synsets.

        A score starts at 1 / sqrt(sense rank), counting from 1, and is halved by each `similar` edge on the path.
        """
        antonym_scores: dict[int, float] = {}
        similar_scores: dict[int, float] = {}
        for form_id in negated_ids:
            synset_ids = self._relatedness.graph.form_synsets.get_row(form_id)[:_MAX_SENSES_PER_WORD]
            for rank, synset_id in enumerate(synset_ids.tolist(), 1):
                for similar_id, similar_score in self._expand_to_similar(synset_id, rank**-0.5):
                    similar_scores[similar_id] = max(similar_scores.get(similar_id, 0), similar_score)
                    for direct_antonym_id in self._get_neighbors(similar_id, self._is_antonym_edge):
                        for antonym_id, antonym_score in self._expand_to_similar(direct_antonym_id, similar_score):
                            antonym_scores[antonym_id] = max(antonym_scores.get(antonym_id, 0), antonym_score)
        return antonym_scores, similar_scores

    def _expand_to_similar(self, synset_id: int, score: float) -> list[tuple[int, float]]:
        """Return (synset id, score) pairs: this synset with `score`, and each `similar` neighbor with half of it."""
        neighbor_ids = self._get_neighbors(synset_id, self._is_similar_edge)
        return [(synset_id, score), *((neighbor_id, score / 2) for neighbor_id in neighbor_ids)]

    def _get_neighbors(self, synset_id: int, edge_mask: Array) -> list[int]:
        """Return the neighbors of `synset_id` along the edges selected by `edge_mask`, a mask over all edges."""
        neighbors = self._relatedness.graph.synset_neighbors
        is_selected = edge_mask[neighbors.starts[synset_id] : neighbors.starts[synset_id + 1]]
        return neighbors.get_row(synset_id)[is_selected].tolist()
