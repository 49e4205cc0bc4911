"""The disk cache of the arrays that queries use, in a directory beside the database.

Each file name includes a stamp of the dictionary that it was built from. If the directory is not writable, the arrays
stay in memory.
"""

import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from corrector.base.io.mmap_arrays import map_arrays, write_arrays
from corrector.base.numeric.arrays import Array
from corrector.base.process import trim_heap

CACHE_LAYOUT_VERSION = 7  # increment when the output of any `build` passed to `get_or_build_arrays` changes
LOCK_TIMEOUT_SECONDS = 60  # a suspended process must not block the others forever

type NamedArrays = dict[str, Array]


class ArrayCache:
    """A cache of memory-mapped arrays for one database. `stamp` identifies the database's contents."""

    def __init__(self, database_path: Path, stamp: str) -> None:
        self._database_path = database_path
        self._directory = database_path.with_name(f"{database_path.name}.cache")
        self._stamp = f"{CACHE_LAYOUT_VERSION}-{stamp}"
        self._loaded_entries: dict[str, NamedArrays] = {}
        self._thread_locks: dict[str, threading.Lock] = {}

    def get_or_build_arrays(self, name: str, build: Callable[[], NamedArrays], depends_on: str = "") -> NamedArrays:
        """Return the arrays cached under `name`, calling `build` on a miss. They are shared, and must not be modified.

        `depends_on` is a digest of any other input, such as a model file. Threads and processes that request the same
        entry wait for the first one to build it.
        """
        key = f"{name}@{self._stamp}{depends_on}"
        if key not in self._loaded_entries:
            with self._thread_locks.setdefault(key, threading.Lock()):
                if key not in self._loaded_entries:
                    path = self._directory / key
                    self._loaded_entries[key] = map_arrays(path) or self._build_entry(name, path, build)
        return self._loaded_entries[key]

    def _build_entry(self, name: str, path: Path, build: Callable[[], NamedArrays]) -> NamedArrays:
        """Build and store the entry at `path`, unless another process stores it while this one waits for the lock."""
        from filelock import FileLock

        with ExitStack() as stack:
            with suppress(OSError):  # the directory is not writable, or the lock timed out
                self._directory.mkdir(exist_ok=True)
                stack.enter_context(FileLock(self._directory / f"{name}.lock", timeout=LOCK_TIMEOUT_SECONDS))
            arrays = map_arrays(path) or self._store_entry(name, path, build())
        trim_heap()
        return arrays

    def _store_entry(self, name: str, path: Path, arrays: NamedArrays) -> NamedArrays:
        """Write `arrays` to `path`, and return them mapped from it, or else copied.

        Delete the other files of `name`, and every file of another layout version.
        """
        with suppress(OSError):
            write_arrays(path, arrays, self._database_path.stat().st_mode & 0o666)
            for other_path in self._directory.glob("*@*"):  # a process that has mapped one can still read it
                other_name, _, other_stamp = other_path.name.partition("@")
                is_superseded = other_name == name and not other_path.name.startswith(path.name)
                if is_superseded or not other_stamp.startswith(f"{CACHE_LAYOUT_VERSION}-"):
                    other_path.unlink()
        return map_arrays(path) or {key: array.copy() for key, array in arrays.items()}
