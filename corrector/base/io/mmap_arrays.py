"""Store named arrays in one memory-mapped file, which opens instantly and whose pages processes share.

The file holds the aligned arrays, then a JSON table of contents, then the byte length of that table.
"""

import json
import mmap
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from corrector.base.io.atomic import write_atomically
from corrector.base.numeric.arrays import Array

_ALIGNMENT_BYTES = 64
_FOOTER_BYTES = 8


def map_file(path: Path) -> Array:
    """Map the file at `path` as a copy-on-write array of bytes.

    Writes never reach the file. The array is writable only because Numba compiles each kernel again for read-only
    arrays.
    """
    with path.open("rb") as file:
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    with suppress(AttributeError, OSError):  # with huge pages on Linux, reading one row loads the 2 MB around it
        mapping.madvise(mmap.MADV_NOHUGEPAGE)
    return np.frombuffer(mapping, np.uint8)


def map_npy(path: Path) -> Array:
    """Map the `.npy` file at `path` as a copy-on-write array."""
    layout = np.load(path, mmap_mode="r")
    return map_file(path)[layout.offset :][: layout.nbytes].view(layout.dtype).reshape(layout.shape)


def map_arrays(path: Path) -> dict[str, Array] | None:
    """Map the arrays that `write_arrays` stored at `path`. Return None if the file is missing or truncated."""
    try:
        data = map_file(path)
        contents_size = int.from_bytes(data[-_FOOTER_BYTES:].tobytes())
        contents = json.loads(data[-_FOOTER_BYTES - contents_size : -_FOOTER_BYTES].tobytes())
        return {name: data[start:end].view(dtype).reshape(shape) for name, dtype, shape, start, end in contents}
    except OSError, ValueError, TypeError:
        return None


def write_arrays(path: Path, arrays: Mapping[str, Array], mode: int) -> None:
    """Write `arrays` to `path` atomically, with the permission bits `mode`. Concurrent writers need no lock."""
    with (
        write_atomically(path, unique_prefix=path.name, before_replace=lambda new: new.chmod(mode)) as temporary_path,
        temporary_path.open("wb") as file,
    ):
        contents = []
        for name, array in arrays.items():
            file.write(bytes(-file.tell() % _ALIGNMENT_BYTES))
            contents.append([name, array.dtype.str, array.shape, file.tell(), file.tell() + array.nbytes])
            file.write(array.tobytes())
        contents_json = json.dumps(contents).encode()
        file.write(contents_json + len(contents_json).to_bytes(_FOOTER_BYTES))
