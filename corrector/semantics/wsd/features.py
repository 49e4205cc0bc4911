"""Features of each candidate sense: lexical ones from words and counts alone, and others from the embeddings."""

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import EMBEDDING_DIMENSIONS, normalize_l2
from corrector.base.numeric.ragged import RaggedArray
from corrector.languages.english.function_words import FUNCTION_WORDS, STOP_WORDS
from corrector.lexicon.forms import Forms
from corrector.lexicon.sense_inventory import STATIC_SENSE_FEATURES
from corrector.semantics.gap_features import compute_gaps_within_groups, make_gap_feature_names
from corrector.semantics.graph import SemanticGraph
from corrector.semantics.wsd.candidates import LexicalUnit, SenseCandidates
from corrector.semantics.wsd.embeddings import SENSE_VIEWS, BilinearProjection
from corrector.semantics.wsd.sense_counts import SenseCounts
from corrector.semantics.wsd.sentence_segmentation import TokenizedSentence

# Classes of words that indicate the part of speech of the next word.
_WORDS_BY_CLASS = {
    "a determiner": "a an the my your his her its our their this these those some any no every",
    "a subject pronoun": "i you he she it we they who",
    "to or a modal": "to can could may might must shall should will would not don't didn't doesn't",
    "be or have": "be am is are was were been being has have had",
}
_CLASS_BY_WORD = {word: word_class for word_class, words in _WORDS_BY_CLASS.items() for word in words.split()}
_UNIT_FEATURES = (
    "is phrase",
    "token count",
    "discontinuous",
    "one-token gap",
    "hyphenated",
    "has only one content word",
    "capitalized mid-sentence",
    "starts a sentence",
    "ends a clause",
    "before a determiner",
    "before a preposition",
    "after a preposition",
    *(f"after {word_class}" for word_class in _WORDS_BY_CLASS),
)
_COUNT_FEATURES = (
    "gold count",
    "candidate count",
    "zero gold count",
    "gold rate",
    "sense probability within entry",
    "most frequent sense of entry",
)
OVERLAP_SOURCES = ("definition", "examples", "simple definition", "associates")
LEXICAL_FEATURES = (
    *STATIC_SENSE_FEATURES,
    *_UNIT_FEATURES,
    "lemma has hyphen",
    *_COUNT_FEATURES,
    *(f"overlap with {source}" for source in OVERLAP_SOURCES),
)

_SIMILARITY_FEATURES = (
    "bilinear score",
    "context centroid cosine",
    *(f"{span} to {view} cosine" for span in ("word", "sentence") for view in SENSE_VIEWS),
)
WSD_FEATURES = (
    *LEXICAL_FEATURES,
    *_SIMILARITY_FEATURES,
    *make_gap_feature_names(_SIMILARITY_FEATURES),
    "has context centroid",
    "bilinear log probability",
    "bilinear entry log probability",
)


def compute_lexical_features(
    forms: Forms, graph: SemanticGraph, sense_counts: SenseCounts, candidates: SenseCandidates
) -> Array:
    """Return a row of `LEXICAL_FEATURES` for each candidate."""
    senses = candidates.senses
    unit_features = [_compute_unit_features(candidates.sentence, unit) for unit in candidates.units]
    count_rows = sense_counts.find_rows(senses.key_checksums)
    gold_counts = sense_counts.gold_counts[count_rows]
    candidate_counts = sense_counts.candidate_counts[count_rows]
    smoothed_counts = gold_counts + 0.3
    entry_indices = _compute_entry_indices(candidates)
    count_features = (
        np.log1p(gold_counts),
        np.log1p(candidate_counts),
        gold_counts == 0,
        np.log(smoothed_counts / (candidate_counts + 1)),
        np.log(smoothed_counts / np.bincount(entry_indices, smoothed_counts)[entry_indices]),
        (gold_counts > 0) & (compute_gaps_within_groups(gold_counts, entry_indices) == 0),
    )
    columns = (
        senses.static_features,
        np.array(unit_features, np.float32)[candidates.unit_indices],
        np.array(["-" in lemma for lemma in senses.cased_lemmas]),
        *count_features,
        *_compute_overlap_features(forms, graph, candidates),
    )
    return np.column_stack(columns).astype(np.float32)


def compute_embedding_features(
    projection: BilinearProjection,
    sense_counts: SenseCounts,
    candidates: SenseCandidates,
    context_embeddings: Array,
    sense_embeddings: Array,
) -> Array:
    """Return, for each candidate, the columns of `WSD_FEATURES` that follow `LEXICAL_FEATURES`.

    `context_embeddings` has a row for each token, and `sense_embeddings` has a row for each candidate. Both come from
    `ContextSenseEmbedder`.
    """
    head_indices = candidates.head_indices
    contexts = projection.project_contexts(context_embeddings)
    bilinear_scores = np.einsum("ij,ij->i", (contexts @ projection.sense_weights)[head_indices], sense_embeddings)

    centroid_rows = sense_counts.centroid_rows[sense_counts.find_rows(candidates.senses.key_checksums)]
    centroids = normalize_l2(sense_counts.context_centroids[centroid_rows].astype(np.float32))
    centroid_cosines = np.einsum("ij,ij->i", normalize_l2(contexts)[head_indices], centroids)

    # The last two vectors of a context are the sentence encoder's, and so are comparable with the sense views.
    encoder_vectors = context_embeddings[head_indices, -2 * EMBEDDING_DIMENSIONS :].reshape(-1, 2, EMBEDDING_DIMENSIONS)
    view_count = len(SENSE_VIEWS)
    views = sense_embeddings[:, : view_count * EMBEDDING_DIMENSIONS].reshape(-1, view_count, EMBEDDING_DIMENSIONS)
    view_cosines = np.einsum("itd,ivd->itv", encoder_vectors, views).reshape(len(head_indices), -1)

    similarities = np.column_stack([bilinear_scores, centroid_cosines, view_cosines])
    gaps = compute_gaps_within_groups(similarities, head_indices)

    # Apply a softmax to the bilinear scores of each head's candidates.
    probabilities = np.exp(-np.minimum(gaps[:, 0], 20))
    probabilities /= np.bincount(head_indices, probabilities)[head_indices]
    entry_indices = _compute_entry_indices(candidates)
    entry_probabilities = np.bincount(entry_indices, probabilities)[entry_indices]

    columns = [similarities, gaps, centroid_rows >= 0, np.log(probabilities), np.log(entry_probabilities)]
    return np.column_stack(columns).astype(np.float32)


def _compute_unit_features(sentence: TokenizedSentence, unit: LexicalUnit) -> tuple[float, ...]:
    """Return the values of `_UNIT_FEATURES`, which describe the shape of `unit` and its adjacent words."""
    first_index = unit.token_indices[0]
    last_index = unit.token_indices[-1]
    tokens = [sentence[token_index] for token_index in unit.token_indices]
    has_previous_word = first_index > 0 and not tokens[0].is_sentence_start
    has_next_word = last_index + 1 < len(sentence) and tokens[-1].trailing_text.isspace()
    previous_word = sentence[first_index - 1].spelling if has_previous_word else ""
    next_word = sentence[last_index + 1].spelling if has_next_word else ""
    gap_length = last_index - first_index + 1 - len(tokens)
    return (
        len(tokens) > 1,
        min(len(tokens), 4),
        gap_length > 0,
        gap_length == 1,
        tokens[0].trailing_text == "-",
        len(tokens) > 1 and sum(token.spelling not in STOP_WORDS for token in tokens) < 2,
        sentence[unit.head_index].is_capitalized_mid_sentence,
        tokens[0].is_sentence_start,
        not next_word,
        _CLASS_BY_WORD.get(next_word) == "a determiner",
        FUNCTION_WORDS.get(next_word) == "preposition",
        FUNCTION_WORDS.get(previous_word) == "preposition",
        *(_CLASS_BY_WORD.get(previous_word) == word_class for word_class in _WORDS_BY_CLASS),
    )


def _compute_overlap_features(forms: Forms, graph: SemanticGraph, candidates: SenseCandidates) -> list[Array]:
    """Return a column for each of `OVERLAP_SOURCES`: its word overlap with the sentence, weighted by word rarity.

    The words of a candidate's own unit, and its lemma, never count as overlap.
    """
    senses = candidates.senses
    token_form_ids = np.array([forms.ids.get(token.spelling, -1) for token in candidates.sentence])
    token_lemma_ids = np.where(token_form_ids < 0, -1, graph.lemma_ids[token_form_ids])
    is_in_unit = np.zeros((len(candidates.units), len(token_lemma_ids)), bool)
    for unit_mask, unit in zip(is_in_unit, candidates.units, strict=True):
        unit_mask[list(unit.token_indices)] = True
    # For each unit, mark the tokens whose lemma differs from that of every word of the unit.
    is_context = ~(is_in_unit @ (token_lemma_ids[:, None] == token_lemma_ids))

    def compute_overlaps(word_lists: RaggedArray, list_indices: Array) -> Array:
        """Return each candidate's overlap, given its row of `word_lists` in `list_indices`, or -1 if it has none."""
        rows = np.flatnonzero(list_indices >= 0)
        valid_indices = list_indices[rows]
        word_ids = word_lists.concatenate_rows(valid_indices)
        word_rows = np.repeat(rows, word_lists.starts[valid_indices + 1] - word_lists.starts[valid_indices])
        matches = (word_ids[:, None] == token_lemma_ids) & is_context[candidates.unit_indices[word_rows]]
        is_shared = matches.any(axis=1) & (word_ids != senses.lemma_ids[word_rows])
        weights = np.maximum(14 + graph.negative_log_counts[word_ids], 0)
        return np.log1p(np.bincount(word_rows, is_shared * weights, len(list_indices)))

    return [
        compute_overlaps(graph.definition_words, senses.synset_ids),
        compute_overlaps(graph.example_words, senses.synset_ids),
        compute_overlaps(graph.simple_definition_words, senses.simple_definition_ids),
        compute_overlaps(forms.database.load_ragged("plain_associates"), senses.simple_definition_ids),
    ]


def _compute_entry_indices(candidates: SenseCandidates) -> Array:
    """Return an ascending index for each row, shared by adjacent rows with the same unit, lemma and part of speech."""
    keys = candidates.unit_indices, candidates.senses.lemma_ids, candidates.senses.pos
    is_new_entry = np.any([key[1:] != key[:-1] for key in keys], axis=0)
    return np.append(0, np.cumsum(is_new_entry))
