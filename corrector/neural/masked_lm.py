"""Run the masked language model, DistilBERT, for subword log probabilities and contextual embeddings."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.neural import tensor_names
from corrector.neural.onnx_session import load_onnx_model

WORD_CACHE_SIZE = 8192
_MAX_BATCH_SUBWORDS = 192  # a larger batch is no faster
_MAX_BATCH_TARGETS = 64  # the output for each target takes 120 kB
_MASKED_ATTENTION_BIAS = np.float32(-1e4)

type SubwordIds = tuple[int, ...]  # WordPiece ids: a common word has one, and *bated* is `bat` and `##ed`


class MaskedInput(NamedTuple):
    """A sentence, and the positions in it for which to predict a subword."""

    subword_ids: SubwordIds  # without [CLS] and [SEP]
    target_indices: Sequence[int]  # indices into `subword_ids`


class MaskedLanguageModel:
    """A thread-safe DistilBERT. It ignores case and accents."""

    def __init__(self, model_path: Path) -> None:
        """Load the ONNX file at `model_path`, which `export_masked_lm` produced."""
        self._session, self._tokenizer = load_onnx_model(model_path)
        self._cls_token_id, self._sep_token_id, self.mask_token_id, self.unknown_token_id = map(
            self._tokenizer.token_to_id, ("[CLS]", "[SEP]", "[MASK]", "[UNK]")
        )
        self.tokenize = lru_cache(WORD_CACHE_SIZE)(self._tokenize)

    def _tokenize(self, text: str) -> SubwordIds:
        """Return the subword ids of `text`, without special tokens."""
        valid_text = text.replace("’", "'").encode(errors="replace").decode()  # replaces lone surrogates
        # With `encode_special_tokens`, a literal "[MASK]" in `text` is tokenized as ordinary characters.
        return tuple(self._tokenizer.encode(valid_text, add_special_tokens=False, encode_special_tokens=True).ids)

    def list_subwords(self) -> list[str]:
        """Return the text of every subword in the vocabulary, in order of id."""
        return list(map(self._tokenizer.id_to_token, range(self._tokenizer.get_vocab_size())))

    def predict_log_probabilities(self, inputs: Iterable[MaskedInput]) -> Iterator[Array]:
        """Yield an array of log probabilities, of shape (targets, vocabulary size), for each of `inputs`."""
        for batch in _iter_batches(inputs):
            log_probabilities = self._run_batch(tensor_names.LOG_PROBABILITIES, batch)
            offsets = [0, *accumulate(len(masked_input.target_indices) for masked_input in batch)]
            yield from (log_probabilities[start:end] for start, end in pairwise(offsets))

    def compute_hidden_states(self, sentences: Iterable[SubwordIds]) -> Iterator[Array]:
        """Yield an array of contextual embeddings, with one row per subword, for each of `sentences`."""
        for batch in _iter_batches(MaskedInput(subword_ids, ()) for subword_ids in sentences):
            hidden_states = self._run_batch(tensor_names.HIDDEN_STATES, batch)
            offsets = [0, *accumulate(len(masked_input.subword_ids) + 2 for masked_input in batch)]
            yield from (hidden_states[start + 1 : end - 1] for start, end in pairwise(offsets))  # drops [CLS] and [SEP]

    def _run_batch(self, output_name: str, batch: list[MaskedInput]) -> Array:
        """Return the tensor `output_name` for `batch`, packed as one sequence with block-diagonal attention."""
        sequences = [(self._cls_token_id, *masked_input.subword_ids, self._sep_token_id) for masked_input in batch]
        lengths = list(map(len, sequences))
        sequence_indices = np.repeat(np.arange(len(sequences)), lengths)
        offsets = np.array([0, *accumulate(lengths)])
        target_indices = [
            offsets[sequence_index] + 1 + target_index
            for sequence_index, masked_input in enumerate(batch)
            for target_index in masked_input.target_indices
        ]
        is_cross_sequence = sequence_indices[:, None] != sequence_indices
        tensors = {
            tensor_names.TOKEN_IDS: np.concatenate(sequences, dtype=np.int64)[None],
            tensor_names.POSITION_IDS: (np.arange(len(sequence_indices), dtype=np.int64) - offsets[sequence_indices])[
                None
            ],
            tensor_names.ATTENTION_MASK: (is_cross_sequence * _MASKED_ATTENTION_BIAS)[None, None],
            tensor_names.TARGET_INDICES: np.array(target_indices, np.int64),
        }
        return self._session.run([output_name], tensors)[0][0]


def _iter_batches(inputs: Iterable[MaskedInput]) -> Iterator[list[MaskedInput]]:
    """Group consecutive `inputs` into batches within the size limits. An oversized input forms its own batch."""
    batch: list[MaskedInput] = []
    subword_count = target_count = 0
    for masked_input in inputs:
        subword_count += len(masked_input.subword_ids)
        target_count += len(masked_input.target_indices)
        if batch and (subword_count > _MAX_BATCH_SUBWORDS or target_count > _MAX_BATCH_TARGETS):
            yield batch
            batch = []
            subword_count = len(masked_input.subword_ids)
            target_count = len(masked_input.target_indices)
        batch.append(masked_input)
    if batch:
        yield batch
