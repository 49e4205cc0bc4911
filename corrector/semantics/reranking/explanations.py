"""Selection of the sense of a suggestion that is most related to the query words, and the wording of that relation."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import INFINITE_COST, get_row_view, int64
from corrector.base.numeric.arrays import Array, set_row
from corrector.base.numeric.linalg import EMBEDDING_DIMENSIONS
from corrector.base.numeric.ragged import RaggedArray
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.forms import Forms
from corrector.lexicon.glosses import GlossStore
from corrector.results import Link
from corrector.semantics.embeddings import compute_row_cosine
from corrector.semantics.graph import DISTANCE_OUT_OF_RANGE, Neighborhood, SemanticGraph
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery, compute_query_coverage

MIN_COSINE = 0.45  # 1% of pairs of common words reach this cosine; a lower one is too weak to give as a reason
_COSINE_SCALE = 1_000_000  # stores a cosine in an integer array
_EMPTY_EMBEDDINGS = np.empty((0, EMBEDDING_DIMENSIONS), np.int8)
_SIMPLE_DEFINITION_BONUS = 0.08  # added to the cosine of a sense that has a simple definition
_MIN_NEGATIVE_LOG_COUNT = -10.0  # a shared word as frequent as *person* is too common to give as a reason

# The reason that is shown when the suggestion's synset has this relation to the related word's synset.
_REASON_BY_RELATION = {
    "hypernym": "a kind of {}",
    "instance_hypernym": "an instance of {}",
    "hyponym": "a broader word for {}",
    "instance_hyponym": "what {} is an instance of",
    "antonym": "the opposite of {}",
    "similar": "similar to {}",
    "derivation": "from the same root as {}",
    "holo_part": "a part of {}",
    "holo_member": "a member of {}",
    "holo_substance": "a substance in {}",
    "mero_part": "has {} as a part",
    "mero_member": "has {} as a member",
    "mero_substance": "made of {}",
    "domain_topic": "a term in {}",
    "entails": "involves {}",
    "causes": "causes {}",
    "pertainym": "pertains to {}",
}


class _Evidence(NamedTuple):
    """The evidence that the best sense of one form is related to the query words."""

    synset_id: int  # -1 if the form has no sense that may be shown
    distance: int  # edges to the nearest query sense
    edge_index: int  # the edge that leads to that query sense; valid only if `distance` is 1
    query_word_id: int  # a query word in the sense's definition, or -1
    shared_word_id: int  # a rare word that its definition shares with a query word's definition, or -1
    in_query_definition: int  # nonzero if the form occurs in a definition of a query word
    is_associated: int  # nonzero if a query word is among the sense's associates
    scaled_cosine: int  # the cosine with the query text, times `_COSINE_SCALE`


class RelationExplainer:
    """Explain to the user how each suggestion relates to the query words."""

    def __init__(
        self,
        forms: Forms,
        glosses: GlossStore,
        offensive_labels: OffensiveSenseLabels,
        relatedness: RelatednessFeatures,
    ) -> None:
        self._forms = forms
        self._glosses = glosses
        self._offensive_labels = offensive_labels
        self._relatedness = relatedness
        self._sense_associates = forms.database.load_ragged("plain_associates")
        self._edge_relation_ids = forms.database.load_array("graph.kinds")
        self._relation_names = forms.database.load_array("graph.names").tolist()

    def explain_relations(
        self, semantic_query: SemanticQuery, form_ids: list[int], exclude_offensive: bool = True
    ) -> list[tuple[int, Link] | None]:
        """Return, for each form, the synset id of its most related sense and a `Link` that gives the reason.

        An item is None if the form has no relation that is strong enough to report. `exclude_offensive` skips offensive
        senses, as is required for a word that the user did not type.
        """
        if not semantic_query.form_ids or not form_ids:
            return [None] * len(form_ids)
        excluded_senses = [
            (form_id, synset_id)
            for form_id in form_ids
            if exclude_offensive
            for synset_id in self._offensive_labels.get_offensive_synset_ids(self._forms.headwords[form_id])
        ]
        if semantic_query.embedding_table:
            table = semantic_query.embedding_table.values
            query_embeddings = semantic_query.embeddings
        else:
            table = query_embeddings = _EMPTY_EMBEDDINGS
        evidence_rows = _collect_evidence(
            self._relatedness.graph,
            semantic_query.neighborhood,
            self._sense_associates,
            (table, self._relatedness.form_embedding_rows, self._relatedness.first_simple_definition_row),
            query_embeddings,
            np.array(form_ids, np.int32),
            np.array(excluded_senses, np.int32).reshape(-1, 2),
        )
        format_lemmas = cache(self._format_lemmas)
        explanations: list[tuple[int, Link] | None] = []
        for evidence in map(_Evidence._make, evidence_rows.tolist()):
            synset_id = evidence.synset_id
            if synset_id >= 0 and (reason := self._format_reason(semantic_query, evidence, format_lemmas)):
                explanations.append((synset_id, Link(self._glosses[synset_id][0], reason)))
            else:
                explanations.append(None)
        return explanations

    def _format_reason(
        self, semantic_query: SemanticQuery, evidence: _Evidence, format_lemmas: Callable[..., str]
    ) -> str | None:
        """Return the wording of the strongest relation in `evidence`, or None if all are too weak.

        `format_lemmas` is a memoized `_format_lemmas`.
        """
        query_form_ids = semantic_query.form_ids
        related = format_lemmas(*query_form_ids)
        if evidence.distance < DISTANCE_OUT_OF_RANGE and len(query_form_ids) > 1:
            # Name only the query word that the path leads to.
            neighborhood = semantic_query.neighborhood
            query_synset_id = neighborhood.query_synsets[neighborhood.nearest_sense_indices[evidence.synset_id]]
            form_synsets = self._relatedness.graph.form_synsets
            related = format_lemmas(
                next(form_id for form_id in query_form_ids if query_synset_id in form_synsets.get_row(form_id))
            )
        if evidence.distance == 0:
            return f"can mean the same as {related}"
        if evidence.distance == 1:
            relation_name = self._relation_names[self._edge_relation_ids[evidence.edge_index]]
            return _REASON_BY_RELATION.get(relation_name, "linked to {} in WordNet").format(related)
        if evidence.query_word_id >= 0:
            return f"its definition mentions {format_lemmas(evidence.query_word_id)}"
        if evidence.in_query_definition:
            return f"appears in a definition of {related}"
        if evidence.is_associated and len(query_form_ids) == 1:
            return f"often goes with {related}"
        if evidence.distance == 2:
            return f"two steps from {related} in WordNet"
        if evidence.scaled_cosine >= MIN_COSINE * _COSINE_SCALE:
            return f"close in meaning to {related}"
        if (
            evidence.shared_word_id >= 0
            and self._forms.word_filter.always_allowed[evidence.shared_word_id]
            and evidence.scaled_cosine >= MIN_COSINE / 2 * _COSINE_SCALE
        ):
            return f"defined with the word {format_lemmas(evidence.shared_word_id)}, as is {related}"
        return None

    def _format_lemmas(self, *form_ids: int) -> str:
        """Return the lemmas of `form_ids` in quotation marks, joined by "and"."""
        return " and ".join(f"“{self._forms.display_words[self._forms.lemma_ids[form_id]]}”" for form_id in form_ids)


@jitable_no_refcount
def _find_matching_words(graph: SemanticGraph, neighborhood: Neighborhood, word_ids: Array) -> tuple[int, int]:
    """Return the last query word in `word_ids`, and the last rare word that is also in a query word's definition.

    Each is a form id, or -1 if there is no such word.
    """
    query_word_id, shared_word_id = -1, -1
    for word_id in word_ids:
        if neighborhood.query_word_indices[word_id]:
            query_word_id = int64(word_id)
        elif (
            neighborhood.definition_word_indices[word_id]
            and graph.negative_log_counts[word_id] > _MIN_NEGATIVE_LOG_COUNT
        ):
            shared_word_id = int64(word_id)
    return query_word_id, shared_word_id


@kernel
def _collect_evidence(
    graph: SemanticGraph,
    neighborhood: Neighborhood,
    sense_associates: RaggedArray,
    embeddings: tuple[Array, Array, int],
    query: Array,
    form_ids: Array,
    excluded_senses: Array,
) -> Array:
    """Return, for each form, a row with the `_Evidence` fields of its most related sense, or of -1 if it has none.

    `sense_associates` is indexed by simple definition id. `embeddings` holds `EmbeddingTable.values` (empty if there is
    no table), the row of each form, and the first row of the simple definitions. `query` is `SemanticQuery.embeddings`.
    `excluded_senses` has a (form id, synset id) row for each sense to skip.
    """
    table, form_rows, first_simple_row = embeddings
    evidence, has_table = np.full((len(form_ids), 8), -1, np.int64), len(table) > 0
    for row, form_id in enumerate(form_ids):
        best_score, rank = -INFINITE_COST, 0
        word_cosine = compute_row_cosine(table, int64(form_rows[form_id]), query, 0) if has_table else 0.0
        for sense_index in range(graph.form_synsets.starts[form_id], graph.form_synsets.starts[form_id + 1]):
            synset_id, simple_id, is_allowed = (
                int64(graph.form_synsets.items[sense_index]),
                graph.simple_definition_ids[sense_index],
                True,
            )
            for index in range(len(excluded_senses)):
                is_allowed &= excluded_senses[index, 0] != form_id or excluded_senses[index, 1] != synset_id
            cosine, association = compute_row_cosine(table, synset_id, query, 0) if has_table else 0.0, 0.0
            if simple_id >= 0:
                cosine = max(
                    cosine, compute_row_cosine(table, first_simple_row + simple_id, query, 0) if has_table else 0.0
                )
                association = compute_query_coverage(neighborhood, get_row_view(sense_associates, simple_id))
            definition_word_ids = get_row_view(graph.definition_words, synset_id)
            coverage = compute_query_coverage(neighborhood, definition_word_ids)
            distance = int64(neighborhood.synset_distances[synset_id])
            score = (
                cosine
                + _SIMPLE_DEFINITION_BONUS * (simple_id >= 0)
                + 0.3 * (association + coverage)
                + max(3 - distance, 0) ** 2 / 8
            )
            if is_allowed and score - 0.002 * rank > best_score:
                best_score, edge_index = score - 0.002 * rank, int64(graph.synset_neighbors.starts[synset_id])
                while (
                    distance == 1
                    and graph.synset_neighbors.items[edge_index]
                    != neighborhood.query_synsets[neighborhood.nearest_sense_indices[synset_id]]
                ):
                    edge_index += 1
                query_word_id, shared_word_id = _find_matching_words(graph, neighborhood, definition_word_ids)
                in_query_definition, scaled_cosine = (
                    int64(neighborhood.definition_word_indices[graph.lemma_ids[form_id]]),
                    int(max(cosine, word_cosine) * _COSINE_SCALE),
                )
                set_row(
                    evidence,
                    row,
                    (
                        synset_id,
                        distance,
                        edge_index,
                        query_word_id,
                        shared_word_id,
                        in_query_definition,
                        int(association > 0),
                        scaled_cosine,
                    ),
                )
            rank += is_allowed
    return evidence
