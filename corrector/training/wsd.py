"""Fit the word sense disambiguator.

The projection and the sense counts are overconfident on their own training text. So they are first fitted without the
held-out sentences, and the rankers are trained on those. The model's own projection and counts use every sentence.
"""

from collections.abc import Iterator, Sequence
from itertools import batched
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import normalize_l2
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts
from corrector.base.progress import map_in_threads, track_step
from corrector.lexicon.forms import Forms
from corrector.lexicon.sense_inventory import concatenate_senses
from corrector.semantics.graph import SemanticGraph
from corrector.semantics.wsd.disambiguator import DisambiguatorWeights
from corrector.semantics.wsd.embeddings import BilinearProjection, ContextSenseEmbedder
from corrector.semantics.wsd.features import LEXICAL_FEATURES, compute_embedding_features, compute_lexical_features
from corrector.semantics.wsd.sense_counts import SenseCounts
from corrector.training.datasets.sense_tagged import SentenceSource, TaggedSentence
from corrector.training.optimization import RankingExample, fit_ranker_ensemble
from corrector.training.wsd_projection import ProjectionDataset, fit_projection

# The weights of the rankers' examples. The wordnet's examples cover rare senses as often as common ones, while the
# bundled examples resemble what users type.
WEIGHT_BY_SOURCE = {
    SentenceSource.FULLY_TAGGED_CORPUS: 1.0,
    SentenceSource.WORDNET_EXAMPLE: 1.0,
    SentenceSource.BUNDLED_EXAMPLE: 2.0,
}
HIDDEN_UNITS = 24
EPOCHS = 8
WEIGHT_DECAY = 0.3
# The quantization levels per standard deviation of a centroid. Coarse centroids compress well, and lose no accuracy.
CENTROID_LEVELS_PER_STD = 2.5
_CORPUS_SOURCES = (SentenceSource.FULLY_TAGGED_CORPUS, SentenceSource.VERB_TAGGED_CORPUS)
_SENTENCE_BATCH_SIZE = 64
_PROJECTION_BATCH_SIZE = 4096


class AnnotationArrays(NamedTuple):
    """The annotations of all sentences, concatenated. Each field has a row for each annotation."""

    context_embeddings: Array
    candidate_keys: RaggedArray  # the checksums of the candidates' sense keys
    gold_indices: Array
    weights: Array
    is_from_corpus: Array  # false for an example sentence
    is_held_out: Array

    @property
    def gold_keys(self) -> Array:
        """The key checksum of each gold sense. It is meaningless where the gold index is -1."""
        return self.candidate_keys.items[self.candidate_keys.starts[:-1] + self.gold_indices]


def fit_sense_disambiguator(
    forms: Forms, graph: SemanticGraph, embedder: ContextSenseEmbedder, sentences: Sequence[TaggedSentence], seed: int
) -> DisambiguatorWeights:
    """Fit the projection, the sense counts, and one ranker with the embedding features and one without."""
    annotations = _concatenate_annotations(sentences, _compute_context_embeddings(embedder, sentences))
    dataset = _build_projection_dataset(embedder, sentences, annotations)

    def fit_feature_models(rows: Array) -> tuple[BilinearProjection, SenseCounts]:
        projection = fit_projection(dataset, rows, _compute_sampling_probabilities(annotations, rows), seed)
        return projection, _count_senses(projection, annotations, rows)

    has_gold_sense = annotations.gold_indices >= 0
    row_sets = [np.flatnonzero(has_gold_sense & ~annotations.is_held_out), np.flatnonzero(has_gold_sense)]
    held_out_models, final_models = map_in_threads(fit_feature_models, row_sets, "Fitting the projection", show=True)
    with track_step("Fitting the sense rankers", show=True):
        examples = list(_iter_held_out_examples(forms, graph, embedder, sentences, annotations, *held_out_models))
        lexical_examples = [
            example._replace(features=example.features[:, : len(LEXICAL_FEATURES)]) for example in examples
        ]
        ranker = fit_ranker_ensemble(examples, HIDDEN_UNITS, EPOCHS, WEIGHT_DECAY, seed)
        lexical_ranker = fit_ranker_ensemble(lexical_examples, HIDDEN_UNITS, EPOCHS, WEIGHT_DECAY, seed)
    return DisambiguatorWeights(*final_models, ranker, lexical_ranker)


def _compute_context_embeddings(embedder: ContextSenseEmbedder, sentences: Sequence[TaggedSentence]) -> Array:
    """Return a float16 row for each annotation. Threads help, since the pretrained models take nearly all the time."""

    def embed_batch(batch: Sequence[TaggedSentence]) -> Array:
        sentence_embeddings = embedder.embed_contexts([sentence.candidates.sentence for sentence in batch])
        head_embeddings = [
            token_embeddings[[annotation.head_index for annotation in sentence.annotations]]
            for sentence, token_embeddings in zip(batch, sentence_embeddings, strict=True)
        ]
        return np.vstack(head_embeddings, dtype=np.float16)

    batches = list(batched(sentences, _SENTENCE_BATCH_SIZE, strict=False))
    return np.vstack(list(map_in_threads(embed_batch, batches, "Embedding tagged sentences", show=True)))


def _concatenate_annotations(sentences: Sequence[TaggedSentence], context_embeddings: Array) -> AnnotationArrays:
    """Concatenate the annotations of `sentences`. `context_embeddings` already has a row for each."""
    candidate_counts = np.concatenate(
        [np.unique(sentence.candidates.head_indices, return_counts=True)[1] for sentence in sentences]
    )
    candidate_keys = RaggedArray(
        compute_row_starts(candidate_counts),
        np.concatenate([sentence.candidates.senses.key_checksums for sentence in sentences]),
    )
    rows = [
        (annotation.gold_index, annotation.weight, sentence.source in _CORPUS_SOURCES, sentence.is_held_out)
        for sentence in sentences
        for annotation in sentence.annotations
    ]
    return AnnotationArrays(context_embeddings, candidate_keys, *map(np.array, zip(*rows, strict=True)))


def _build_projection_dataset(
    embedder: ContextSenseEmbedder, sentences: Sequence[TaggedSentence], annotations: AnnotationArrays
) -> ProjectionDataset:
    """Embed each distinct candidate sense once, and return the dataset whose candidates index those embeddings."""
    senses = concatenate_senses([sentence.candidates.senses for sentence in sentences])
    _, first_rows, sense_indices = np.unique(senses.key_checksums, return_index=True, return_inverse=True)
    sense_embeddings = embedder.embed_senses(senses.synset_ids[first_rows], senses.simple_definition_ids[first_rows])
    candidate_senses = RaggedArray(annotations.candidate_keys.starts, sense_indices)
    return ProjectionDataset(
        annotations.context_embeddings, sense_embeddings, candidate_senses, annotations.gold_indices
    )


def _compute_sampling_probabilities(annotations: AnnotationArrays, rows: Array) -> Array:
    """Return the probability that an epoch of the projection's training includes each of the annotations `rows`.

    Frequent senses are subsampled, since the sense counts model frequency. A word with one candidate gets 0.
    """
    _, sense_indices, counts = np.unique(annotations.gold_keys[rows], return_inverse=True, return_counts=True)
    is_ambiguous = np.diff(annotations.candidate_keys.starts)[rows] > 1
    return np.minimum(np.sqrt(10 / counts[sense_indices]), 1) * is_ambiguous


def _count_senses(projection: BilinearProjection, annotations: AnnotationArrays, rows: Array) -> SenseCounts:
    """Return the counts and the context centroid of each sense, from the annotations `rows`.

    Example sentences show what a sense's contexts are like but not how frequent it is, so only the centroids use them.
    """
    candidate_keys = annotations.candidate_keys.concatenate_rows(rows)
    keys = np.unique(candidate_keys)
    list_lengths = np.diff(annotations.candidate_keys.starts)[rows]
    weights = (annotations.weights * annotations.is_from_corpus)[rows]
    gold_key_indices = np.searchsorted(keys, annotations.gold_keys[rows])
    # Each array has an extra last row for the senses that are unseen in training.
    table_size = len(keys) + 1
    candidate_counts = np.bincount(np.searchsorted(keys, candidate_keys), np.repeat(weights, list_lengths), table_size)
    gold_counts = np.bincount(gold_key_indices, weights, table_size)

    is_ambiguous = list_lengths > 1
    ambiguous_rows = rows[is_ambiguous]
    centroid_key_indices, centroid_indices = np.unique(gold_key_indices[is_ambiguous], return_inverse=True)
    centroid_rows = np.full(table_size, -1, np.int32)
    centroid_rows[centroid_key_indices] = np.arange(len(centroid_key_indices))
    sums = np.zeros((len(centroid_key_indices) + 1, len(projection.context_bias)), np.float32)
    for batch in np.array_split(np.arange(len(ambiguous_rows)), len(ambiguous_rows) // _PROJECTION_BATCH_SIZE + 1):
        contexts = annotations.context_embeddings[ambiguous_rows[batch]].astype(np.float32)
        np.add.at(sums, centroid_indices[batch], normalize_l2(projection.project_contexts(contexts)))
    centroids = np.rint(normalize_l2(sums) * CENTROID_LEVELS_PER_STD * np.sqrt(sums.shape[1])).astype(np.int8)
    return SenseCounts(
        np.append(keys, np.uint32(0)),
        candidate_counts.astype(np.float32),
        gold_counts.astype(np.float32),
        centroid_rows,
        centroids,
    )


def _iter_held_out_examples(
    forms: Forms,
    graph: SemanticGraph,
    embedder: ContextSenseEmbedder,
    sentences: Sequence[TaggedSentence],
    annotations: AnnotationArrays,
    projection: BilinearProjection,
    sense_counts: SenseCounts,
) -> Iterator[RankingExample]:
    """Yield a ranking example for each annotation of the held-out `sentences`.

    Documents in which only the verbs are tagged are skipped, since they would make verb senses seem too likely.
    """
    example_overlap_column = LEXICAL_FEATURES.index("overlap with examples")
    annotation_starts = compute_row_starts(len(sentence.annotations) for sentence in sentences)
    for sentence, start in zip(sentences, annotation_starts, strict=False):
        if not sentence.is_held_out or sentence.source is SentenceSource.VERB_TAGGED_CORPUS:
            continue
        candidates = sentence.candidates
        head_indices = [annotation.head_index for annotation in sentence.annotations]
        context_embeddings = np.zeros((len(candidates.sentence), annotations.context_embeddings.shape[1]), np.float32)
        context_embeddings[head_indices] = annotations.context_embeddings[start : start + len(head_indices)]
        sense_embeddings = embedder.embed_senses(candidates.senses.synset_ids, candidates.senses.simple_definition_ids)
        features = np.hstack(
            [
                compute_lexical_features(forms, graph, sense_counts, candidates),
                compute_embedding_features(projection, sense_counts, candidates, context_embeddings, sense_embeddings),
            ]
        )
        # One of the wordnet's examples overlaps with itself, which would leak its label.
        features[:, example_overlap_column] *= sentence.source is not SentenceSource.WORDNET_EXAMPLE
        for head_index, gold_index, weight in sentence.annotations:
            rows = candidates.find_rows_for_head(head_index)
            yield RankingExample(features[rows], gold_index, weight * WEIGHT_BY_SOURCE[sentence.source])
