"""Embeddings of a word's context and of its candidate senses.

A context embedding pools the hidden states of the two pretrained models, over the word and over its sentence. A sense
embedding combines the stored embeddings of the sense and of its neighbors. `BilinearProjection` maps both to one space.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import int64
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import EMBEDDING_DIMENSIONS, normalize_l2
from corrector.base.numeric.ragged import RaggedArray
from corrector.lexicon.database import Database
from corrector.lexicon.lexfiles import LEXFILES
from corrector.semantics.wsd.sentence_segmentation import SentenceToken, TokenizedSentence

if TYPE_CHECKING:
    from corrector.neural.masked_lm import MaskedLanguageModel, SubwordIds
    from corrector.neural.sentence_encoder import SentenceEncoder

# These limits keep the longest sentence within the input length of the models.
MAX_WORD_SUBWORDS = 6
MAX_PUNCTUATION_SUBWORDS = 2

SENSE_VIEWS = ("definition", "simple definition", "hypernyms", "neighbors")  # a sense has one embedding for each
_HYPERNYM_RELATIONS = ("hypernym", "instance_hypernym", "similar", "pertainym")  # the last two serve modifiers
_HYPERNYM_WEIGHT = 400  # relative to the sense itself, which thus matters in that view only if it has no hypernym
_LEXFILE_ONE_HOT = np.eye(len(LEXFILES) + 1, dtype=np.float32)


class BilinearProjection(NamedTuple):
    """Linear maps of contexts and of senses to one space, in which their dot product scores the match."""

    context_weights: Array
    context_bias: Array
    sense_weights: Array

    def project_contexts(self, context_embeddings: Array) -> Array:
        """Map each row of `context_embeddings` to the shared space."""
        return context_embeddings @ self.context_weights + self.context_bias


class ContextSenseEmbedder(NamedTuple):
    """Embed contexts with the pretrained models, and senses with the stored embeddings."""

    masked_lm: MaskedLanguageModel
    encoder: SentenceEncoder
    database: Database
    static_embeddings: Array  # `EmbeddingTable.values`

    def embed_contexts(self, sentences: Sequence[TokenizedSentence]) -> Iterator[Array]:
        """Yield a matrix for each sentence, with a row for each token.

        A row concatenates four unit vectors: the masked language model's hidden states pooled over the token and over
        the sentence, and then the sentence encoder's pooled in the same two ways.
        """
        tokenized_sentences = [
            [self._tokenize_subwords(token, token is sentence[-1]) for token in sentence] for sentence in sentences
        ]
        inputs = [
            tuple(chain.from_iterable(word_ids + punctuation_ids for word_ids, punctuation_ids in tokens))
            for tokens in tokenized_sentences
        ]
        masked_lm_outputs = self.masked_lm.compute_hidden_states(inputs)
        for tokens, subword_ids, masked_lm_states in zip(tokenized_sentences, inputs, masked_lm_outputs, strict=True):
            word_masks = np.zeros((len(tokens), len(subword_ids)), np.float32)
            start = 0
            for word_mask, (word_ids, punctuation_ids) in zip(word_masks, tokens, strict=True):
                word_mask[start : start + len(word_ids)] = 1
                start += len(word_ids) + len(punctuation_ids)
            sentence_masks = np.ones_like(word_masks)
            encoder_states = self.encoder.compute_hidden_states(subword_ids)
            yield np.hstack(
                [
                    normalize_l2(masks @ states)
                    for states in (masked_lm_states, encoder_states)
                    for masks in (word_masks, sentence_masks)
                ]
            )

    def embed_senses(self, synset_ids: Array, simple_definition_ids: Array) -> Array:
        """Return a row for each sense: its `SENSE_VIEWS`, and then a one-hot encoding of its lexicographer file.

        Where `simple_definition_ids` is -1, the synset's definition substitutes for the simple one.
        """
        synset_lexfiles = self.database.load_array("synset_subjects")
        synset_count = len(synset_lexfiles)
        simple_rows = np.where(simple_definition_ids < 0, synset_ids, simple_definition_ids + synset_count)
        views = compute_sense_views(
            self.static_embeddings,
            self.database.load_ragged("graph"),
            self.database.load_array("graph.kinds"),
            np.isin(self.database.load_array("graph.names"), _HYPERNYM_RELATIONS),
            np.column_stack([synset_ids, simple_rows]),
        )
        return np.hstack([views.reshape(len(synset_ids), -1), _LEXFILE_ONE_HOT[synset_lexfiles[synset_ids]]])

    def _tokenize_subwords(self, token: SentenceToken, is_last: bool) -> tuple[SubwordIds, SubwordIds]:
        """Return the subword ids of the word, and those of the punctuation after it.

        A last token with no punctuation gets a period; otherwise the model treats the word itself as final punctuation.
        """
        punctuation = token.trailing_text.strip()[:MAX_PUNCTUATION_SUBWORDS]
        if is_last and not punctuation:
            punctuation = "."
        word_ids = self.masked_lm.tokenize(token.text)[:MAX_WORD_SUBWORDS] or (self.masked_lm.unknown_token_id,)
        return word_ids, self.masked_lm.tokenize(punctuation)[:MAX_PUNCTUATION_SUBWORDS]


@kernel
def compute_sense_views(
    table: Array, neighbors: RaggedArray, edge_relation_ids: Array, is_hypernym: Array, sense_rows: Array
) -> Array:
    """Return a unit vector for each sense and each of `SENSE_VIEWS`, with shape (senses, 4, `EMBEDDING_DIMENSIONS`).

    `sense_rows` has two rows of the embedding `table` for each sense: that of its synset, and that of its simple
    definition. `is_hypernym` is indexed by relation id. A synset counts among its own hypernyms and `neighbors`, so
    that no view is empty.
    """
    views = np.zeros((len(sense_rows), 4, EMBEDDING_DIMENSIONS), np.float32)
    for row in range(len(sense_rows)):
        synset_id, simple_row = int64(sense_rows[row, 0]), int64(sense_rows[row, 1])
        for dimension in range(EMBEDDING_DIMENSIONS):
            views[row, 0, dimension] = views[row, 2, dimension] = views[row, 3, dimension] = table[synset_id, dimension]
            views[row, 1, dimension] = table[simple_row, dimension]
        for edge_index in range(neighbors.starts[synset_id], neighbors.starts[synset_id + 1]):
            neighbor_id, weight = (
                int64(neighbors.items[edge_index]),
                np.float32(_HYPERNYM_WEIGHT * is_hypernym[edge_relation_ids[edge_index]]),
            )
            for dimension in range(EMBEDDING_DIMENSIONS):
                views[row, 2, dimension] += weight * table[neighbor_id, dimension]
                views[row, 3, dimension] += table[neighbor_id, dimension]
        for view in range(4):
            squared_norm = np.float32(1e-9)
            for dimension in range(EMBEDDING_DIMENSIONS):
                squared_norm += views[row, view, dimension] * views[row, view, dimension]
            for dimension in range(EMBEDDING_DIMENSIONS):
                views[row, view, dimension] /= np.sqrt(squared_norm)
    return views
