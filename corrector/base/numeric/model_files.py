"""Load and save model parameters: named arrays in `.npz` files, with the training command and no pickles."""

import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from corrector.base.errors import WordmeantError
from corrector.base.numeric.arrays import Array

BUNDLED_MODEL_DIRECTORY = Path(__file__).parents[2] / "model"
MODEL_FORMAT_VERSION = 2
_TRAINING_DIRECTORY: ContextVar[Path | None] = ContextVar("training_directory", default=None)

type ModelParameters = dict[str, Array]


def resolve_model_path(name: str) -> Path:
    """Return the path of the model file `name`: the custom one if it exists, or else the bundled one.

    The custom directory is that of `use_model_directory`, or else `WORDMEANT_MODEL`. Raise `WordmeantError` if it is
    not a directory.
    """
    directory = _TRAINING_DIRECTORY.get() or os.environ.get("WORDMEANT_MODEL")
    if directory and not Path(directory).is_dir():
        raise WordmeantError(f"WORDMEANT_MODEL names {directory}, which is not a directory.")
    path = Path(directory or BUNDLED_MODEL_DIRECTORY) / f"{name}.npz"
    return path if path.exists() else BUNDLED_MODEL_DIRECTORY / path.name


@contextmanager
def use_model_directory(directory: Path) -> Iterator[None]:
    """Prefer the model files in `directory` during the block, so that training reads the models fitted so far."""
    token = _TRAINING_DIRECTORY.set(directory)
    try:
        yield
    finally:
        _TRAINING_DIRECTORY.reset(token)


def load_parameters(name: str) -> ModelParameters:
    """Return the arrays of the model file `name`, with float16 converted to float32.

    Raise `WordmeantError` if the file is unreadable or has another format version.
    """
    path = resolve_model_path(name)
    try:
        with np.load(path, allow_pickle=False) as archive:
            arrays = {key: archive[key] for key in archive.files}
    except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
        raise WordmeantError(f"The model file {path} cannot be read ({error}). Run `wordmeant train`.") from error
    if arrays.get("format") != MODEL_FORMAT_VERSION:
        command = arrays.get("command", "wordmeant train")
        raise WordmeantError(
            f"The model file {path} is not in format {MODEL_FORMAT_VERSION}. Run `wordmeant train` again with "
            f"WORDMEANT_MODEL unset. The file's original command was: {command}"
        )
    return {key: array.astype(np.float32) if array.dtype == np.float16 else array for key, array in arrays.items()}


def compute_model_digest(name: str) -> str:
    """Return a cache key suffix that changes with the content of the model file `name`."""
    return f"-{zlib.crc32(resolve_model_path(name).read_bytes()):08x}"


def save_parameters(directory: Path, name: str, arrays: Mapping[str, Array], command: str) -> None:
    """Write `arrays` to the model file `name` in `directory`, with the `command` that trained them.

    A float32 array of more than 20,000 elements is stored as float16.
    """
    stored_arrays: dict[str, Any] = {
        key: array.astype(np.float16) if array.dtype == np.float32 and array.size > 20_000 else array
        for key, array in arrays.items()
    }
    stored_arrays |= {"format": MODEL_FORMAT_VERSION, "command": command}
    np.savez_compressed(directory / f"{name}.npz", **stored_arrays)


def flatten_record(prefix: str, record: NamedTuple) -> ModelParameters:
    """Return the fields of `record` as arrays with the keys `prefix.field`, such as `ranker.bias`."""
    return {f"{prefix}.{field}": np.asarray(value) for field, value in record._asdict().items()}


def restore_record[Record: NamedTuple](record_type: type[Record], prefix: str, arrays: Mapping[str, Array]) -> Record:
    """Rebuild the `record_type` that `flatten_record` stored in `arrays` under `prefix`."""
    return record_type._make(arrays[f"{prefix}.{field}"] for field in record_type._fields)
