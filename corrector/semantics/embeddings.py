"""The sentence encoder's embeddings of every synset, simple definition and common word.

They take minutes to compute, so they are stored in a directory beside the database. Everything else works without them.
"""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from corrector.base.io.mmap_arrays import map_npy
from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import int64, popcount
from corrector.base.lazy import lazy_property
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import EMBEDDING_DIMENSIONS, QUANTIZATION_SCALE
from corrector.base.request_cache import memoize_per_request
from corrector.lexicon.database import Database
from corrector.lexicon.model_paths import get_encoder_path, get_model_directory
from corrector.neural.onnx_session import get_runtime_error

if TYPE_CHECKING:
    from corrector.neural.sentence_encoder import SentenceEncoder

_SIGN_BLOCK_COUNT = EMBEDDING_DIMENSIONS // 64  # int64 values that hold the sign bits of one embedding
_COSINE_BY_HAMMING = np.cos(np.pi * np.arange(EMBEDDING_DIMENSIONS + 1) / EMBEDDING_DIMENSIONS).astype(np.float32)


class EmbeddingTable(NamedTuple):
    """A row for each synset, then for each simple definition, then for each word. The last row (-1) is all zeros."""

    values: Array  # int8 unit vectors; see `quantize_int8`
    signs: Array  # the packed sign bits of `values`, from which a cosine is estimated ten times faster


def get_embedding_paths(database: Database) -> tuple[Path, ...]:
    """Return the path of the `.npy` file for each field of `EmbeddingTable`.

    The files are valid for one build of `database`, whatever user words are added to it later.
    """
    directory = get_model_directory(database.path)
    return tuple(directory / f"{database.metadata['build']}.{name}.npy" for name in EmbeddingTable._fields)


def load_embedding_table(database: Database) -> EmbeddingTable | None:
    """Memory-map the table, so that processes share it. Return None if a file is missing or truncated."""
    try:
        table = EmbeddingTable(*map(map_npy, get_embedding_paths(database)))
    except OSError, ValueError, EOFError:
        return None
    if table.values.shape[1:] != (EMBEDDING_DIMENSIONS,) or table.signs.shape != (len(table.values), _SIGN_BLOCK_COUNT):
        return None
    return table


class EmbeddingStore:
    """Provide the embedding table and the sentence encoder, each as soon as its files appear on disk."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._table: EmbeddingTable | None = None

    @property
    def table(self) -> EmbeddingTable | None:
        """Return the table, or None if it has not been built yet. Each access tries again until it loads."""
        if self._table is None:
            self._table = load_embedding_table(self._database)
        return self._table

    @property
    def can_encode(self) -> bool:
        """Return whether the table, ONNX Runtime and the encoder are all available.

        The table can be there without the encoder: an older release's table is still valid, but its encoder is not.
        """
        if self.table is None or get_runtime_error():
            return False
        return "encoder" in vars(self) or get_encoder_path(self._database.path).exists()

    @memoize_per_request
    def encode_text(self, text: str) -> Array:
        """Return the embedding of `text`. Call this only if `can_encode` is true."""
        return self.encoder.encode([text])[0]

    @lazy_property
    def encoder(self) -> SentenceEncoder:
        """Load the sentence encoder on first use."""
        from corrector.neural.sentence_encoder import SentenceEncoder

        return SentenceEncoder(get_encoder_path(self._database.path))


def pack_sign_bits(values: Array) -> Array:
    """Pack the last axis of `values` into int64 blocks, with a set bit for each positive value."""
    return np.packbits(values > 0, axis=-1).view(np.int64)


def estimate_cosines(signs: Array, vector: Array) -> Array:
    """Estimate the cosine between `vector` and each embedding whose packed sign bits are a row of `signs`.

    The fraction of signs in which two vectors differ approximates their angle divided by π.
    """
    return _estimate_cosines_kernel(signs, pack_sign_bits(vector), _COSINE_BY_HAMMING)


@kernel
def _estimate_cosines_kernel(signs: Array, query_signs: Array, cosine_by_hamming: Array) -> Array:
    """Look up a cosine for each row of `signs` by its Hamming distance from `query_signs`."""
    cosines = np.empty(len(signs), np.float32)
    for row in range(len(signs)):
        hamming_distance = 0
        for block in range(_SIGN_BLOCK_COUNT):
            hamming_distance += popcount(signs[row, block] ^ query_signs[block])
        cosines[row] = cosine_by_hamming[hamming_distance]
    return cosines


@jitable_no_refcount
def compute_row_cosine(left: Array, left_row: int, right: Array, right_row: int) -> float:
    """Return the cosine between `left[left_row]` and `right[right_row]`, which are int8-quantized unit vectors."""
    total = np.int32(0)
    for dimension in range(EMBEDDING_DIMENSIONS):
        total = np.int32(total + np.int32(left[left_row, dimension]) * np.int32(right[right_row, dimension]))
    return total / QUANTIZATION_SCALE**2


@kernel
def compute_cosine_matrix(embeddings: Array, rows: Array, vectors: Array) -> Array:
    """Return the cosines between `embeddings[rows]` and `vectors`, both int8, with shape (len(rows), len(vectors))."""
    cosines = np.empty((len(rows), len(vectors)), np.float32)
    for index in range(len(rows)):
        for column in range(len(vectors)):
            cosines[index, column] = compute_row_cosine(embeddings, int64(rows[index]), vectors, column)
    return cosines
