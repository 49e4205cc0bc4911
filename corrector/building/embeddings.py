"""Build the embedding table.

Each embedding is stored with a checksum of its text, and each batch is saved as a checkpoint. An interrupted run
therefore resumes, and after a rebuild only the texts that changed are encoded.
"""

import hashlib
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import batched
from pathlib import Path

import numpy as np
from sqlalchemy import select

from corrector.base.io.atomic import acquire_write_lock, write_atomically
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import EMBEDDING_DIMENSIONS, quantize_int8
from corrector.base.numeric.string_table import StringTable
from corrector.base.progress import map_in_threads
from corrector.building.gloss_vocabulary import format_synset_text
from corrector.building.pretrained_models import ensure_sentence_encoder
from corrector.lexicon import schema
from corrector.lexicon.database import Database
from corrector.lexicon.glosses import load_simple_definition_texts
from corrector.lexicon.model_paths import get_encoder_path, get_masked_lm_path, get_model_directory
from corrector.neural.sentence_encoder import SentenceEncoder
from corrector.semantics.embeddings import get_embedding_paths, load_embedding_table, pack_sign_bits

TEXTS_PER_CHECKPOINT = 1024
# Change this whenever the encoder or `QUANTIZATION_SCALE` changes, to invalidate all stored embeddings.
_CHECKSUM_SALT = bytes.fromhex("8ef939b0ea33140c8a6dd74c20b903f58613b3f5b1032b48135e4c698bcbfb11")
type EmbeddingsByChecksum = dict[int, Array]


def build_embeddings(path: Path, progress: bool, reuse_from: Path | None = None) -> None:
    """Create the embedding table and the encoder of the database at `path`, if either is missing.

    `reuse_from` is another database, whose embeddings are reused for identical texts. The encoder is downloaded last
    unless a text needs it, so an upgrade keeps its existing embeddings even if the model hub is unreachable.
    """
    directory = get_model_directory(path)
    with acquire_write_lock(directory, progress), closing(Database(path)) as database:
        directory.mkdir(exist_ok=True)
        if not load_embedding_table(database):
            texts = list_texts_to_embed(database)
            checksums = list(map(_compute_checksum, texts))
            embeddings = dict(_iter_stored_embeddings(get_model_directory(reuse_from))) if reuse_from else {}
            embeddings.update(_iter_stored_embeddings(directory))
            missing_texts = {
                checksum: text for checksum, text in zip(checksums, texts, strict=True) if checksum not in embeddings
            }
            if missing_texts:
                embeddings |= _encode_texts(ensure_sentence_encoder(path, progress), directory, missing_texts, progress)
            _write_embedding_table(database, checksums, embeddings)
        ensure_sentence_encoder(path, progress)


def list_texts_to_embed(database: Database) -> list[str]:
    """Return the text of each row of the embedding table: the synsets, the simple definitions, and then the words."""
    words = database.fetch_columns(schema.forms.c.id, schema.forms.c.word)[0]
    pivot_texts = StringTable(database.load_ragged("english_senses")) if "base" in database.metadata else None
    return [
        *(pivot_texts or _read_synset_texts(database)),
        *load_simple_definition_texts(database),
        *(words[form_id] for form_id in database.load_array("encoded_forms").tolist()),
    ]


def _read_synset_texts(database: Database) -> list[str]:
    """Return the encoder's input for each synset, in id order."""
    synsets = schema.synsets.c
    rows = database.fetch_rows(select(synsets.lemmas, synsets.definition).order_by(synsets.id))
    return [format_synset_text(lemmas, definition) for lemmas, definition in rows]


def _compute_checksum(text: str) -> int:
    """Return a salted hash of `text` as a signed 64-bit integer."""
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8, key=_CHECKSUM_SALT).digest(), signed=True)


def _iter_stored_embeddings(directory: Path) -> Iterator[tuple[int, Array]]:
    """Yield (checksum, embedding) from the tables and checkpoints in `directory`, skipping unreadable files."""
    read_errors = (OSError, ValueError, EOFError, KeyError, zipfile.BadZipFile)
    for checksums_path in sorted(directory.glob("*.keys.npy")):
        with suppress(*read_errors):
            values = np.load(checksums_path.with_name(checksums_path.name.replace(".keys.", ".values.")))
            # The list makes a length mismatch raise before anything is yielded.
            yield from list(zip(np.load(checksums_path).tolist(), values[:-1], strict=True))
    for checkpoint_path in sorted(directory.glob("*.part.npz")):
        with suppress(*read_errors), checkpoint_path.open("rb") as file, np.load(file) as checkpoint:
            yield from zip(checkpoint["keys"].tolist(), checkpoint["values"], strict=True)


def _encode_texts(encoder_path: Path, directory: Path, texts: dict[int, str], progress: bool) -> EmbeddingsByChecksum:
    """Encode `texts`, which are keyed by checksum, to int8, and save each batch as a checkpoint in `directory`."""
    encoder = SentenceEncoder(encoder_path)

    def encode_batch(batch: Sequence[int]) -> EmbeddingsByChecksum:
        values = quantize_int8(encoder.encode([texts[checksum] for checksum in batch]))
        checkpoint_path = directory / f"{abs(batch[0]):x}.part.npz"
        with write_atomically(checkpoint_path) as temporary_path, temporary_path.open("wb") as file:
            np.savez(file, keys=np.array(batch, np.int64), values=values)
        return dict(zip(batch, values, strict=True))

    batches = list(batched(texts, TEXTS_PER_CHECKPOINT, strict=False))
    embeddings: EmbeddingsByChecksum = {}
    for batch_embeddings in map_in_threads(encode_batch, batches, "Encoding for descriptions", progress):
        embeddings |= batch_embeddings
    return embeddings


def _write_embedding_table(database: Database, checksums: list[int], embeddings: EmbeddingsByChecksum) -> None:
    """Write the table, with a row per checksum and a last row of zeros, and delete checkpoints and older tables."""
    values = np.stack([*(embeddings[checksum] for checksum in checksums), np.zeros(EMBEDDING_DIMENSIONS, np.int8)])
    values_path, signs_path = get_embedding_paths(database)
    checksums_path = values_path.with_name(values_path.name.replace(".values.", ".keys."))
    arrays = {checksums_path: np.array(checksums, np.int64), signs_path: pack_sign_bits(values), values_path: values}
    for path, array in arrays.items():
        with write_atomically(path) as temporary_path, temporary_path.open("wb") as file:
            np.save(file, array)
    current_paths = {*arrays, get_encoder_path(database.path), get_masked_lm_path(database.path)}
    for stale_path in set(values_path.parent.iterdir()) - current_paths:
        with suppress(OSError):  # Windows cannot delete a file that a server has memory-mapped
            stale_path.unlink()
