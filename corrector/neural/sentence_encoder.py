"""Run the sentence encoder, all-MiniLM-L6-v2, which embeds a short text as a unit vector."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import EMBEDDING_DIMENSIONS, normalize_l2
from corrector.neural import tensor_names
from corrector.neural.onnx_session import load_onnx_model

MAX_ENCODER_TOKENS = 64
_MAX_BATCH_TOKENS = 384  # a larger batch exceeds the CPU cache, and is slower


class SentenceEncoder:
    """A thread-safe sentence encoder. Each call uses one core."""

    def __init__(self, model_path: Path) -> None:
        """Load the ONNX file at `model_path`, which `export_sentence_encoder` produced."""
        self._session, self._tokenizer = load_onnx_model(model_path, MAX_ENCODER_TOKENS)

    def encode(self, texts: Sequence[str]) -> Array:
        """Return the mean-pooled unit embedding of each of `texts`, truncated to `MAX_ENCODER_TOKENS` tokens.

        Texts are batched by token count, so that none needs padding.
        """
        token_ids = [self._tokenizer.encode(text).ids for text in texts]
        rows_by_length = defaultdict(list)
        for row, text_token_ids in enumerate(token_ids):
            rows_by_length[len(text_token_ids)].append(row)
        embeddings = np.empty((len(texts), EMBEDDING_DIMENSIONS), np.float32)
        for length, rows in rows_by_length.items():
            batch_size = _MAX_BATCH_TOKENS // length
            for start in range(0, len(rows), batch_size):
                batch_rows = rows[start : start + batch_size]
                batch_token_ids = np.array([token_ids[row] for row in batch_rows], np.int64)
                embeddings[batch_rows] = self._run_batch(batch_token_ids).mean(axis=1)
        return normalize_l2(embeddings)

    def compute_hidden_states(self, subword_ids: Sequence[int]) -> Array:
        """Return the contextual embeddings of one sentence, with a row for each of `subword_ids`.

        The ids may come from `MaskedLanguageModel.tokenize`, because the two models have the same vocabulary.
        """
        cls_token_id, sep_token_id = map(self._tokenizer.token_to_id, ("[CLS]", "[SEP]"))
        return self._run_batch(np.array([[cls_token_id, *subword_ids, sep_token_id]], np.int64))[0, 1:-1]

    def _run_batch(self, token_ids: Array) -> Array:
        """Return the last layer's hidden states for `token_ids`, which has the shape (texts, tokens)."""
        return self._session.run(None, {tensor_names.TOKEN_IDS: token_ids})[0]
