"""Cache compiled kernels on disk.

Numba invalidates a kernel only when its own file changes, although the kernel inlines constants and code from other
files. The cache directory is therefore named after a hash of the whole package's source.

This module replaces each dispatcher's private `_cache`, because `cache=True` is not sufficient in Numba 0.68. With it,
a kernel call raises if a cache file is truncated or the disk is full, and the import raises if no directory is
writable. The supported settings, `CACHE_DIR` and `CACHE_LOCATOR_CLASSES`, choose only the directory and the source
stamp, and have no hook for read or write errors. `numba.core.caching` is not a stable interface, so `pyproject.toml`
allows only the tested releases.
"""

import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

_PACKAGE_DIRECTORY = Path(__file__).parents[2]
_NUMBA_CONFIG: Any = numba.config


class _FaultTolerantCache(FunctionCache):
    """A cache in which a file that cannot be read or written causes only a recompilation."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the cached compilation for `signature`, or None if it is missing or corrupt."""
        try:
            compiled = super().load_overload(signature, context)
        except Exception:  # unpickling a corrupt file may raise anything
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that save different signatures at once may choose the same data file name.
        return compiled if compiled and compiled.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store the compilation for `signature`, ignoring any failure."""
        with suppress(Exception):
            super().save_overload(signature, compiled)


def enable_cache(dispatcher: Any) -> None:
    """Cache the compilations of `dispatcher` in this package's cache directory. Do nothing if none is writable."""
    if not (directory := get_jit_cache_directory()):
        return
    original_cache_directory = _NUMBA_CONFIG.CACHE_DIR
    _NUMBA_CONFIG.CACHE_DIR = str(directory)
    try:
        with suppress(RuntimeError):
            function_cache = _FaultTolerantCache(dispatcher.py_func)
            # On a full disk, Numba falls back to a directory whose name has no source hash.
            if Path(function_cache.cache_path).is_relative_to(directory):
                dispatcher._cache = function_cache
    finally:
        _NUMBA_CONFIG.CACHE_DIR = original_cache_directory


def is_kernel_cached(dispatcher: Any) -> bool:
    """Return whether the disk cache holds a compilation of the kernel `dispatcher`, for any signature."""
    directory = dispatcher.stats.cache_path
    return bool(directory) and any(Path(directory).glob(f"*.{dispatcher.__name__}-*.nbc"))


@cache
def get_jit_cache_directory() -> Path | None:
    """Return a writable cache directory for the current source, or None if there is none.

    Creating it deletes the directories of this installation's earlier source versions.
    """
    installation_id = f"wordmeant-{zlib.crc32(os.fsencode(_PACKAGE_DIRECTORY)):08x}"
    source = b"".join(path.read_bytes() for path in sorted(_PACKAGE_DIRECTORY.rglob("*.py")))
    source_hash = blake2b(source, digest_size=8)
    for root in _iter_cache_roots():
        version_directory = root / f"{installation_id}-{source_hash.hexdigest()}"
        with suppress(OSError):
            if not version_directory.exists():
                for stale_directory in set(root.glob(f"{installation_id}-*")) - {version_directory}:
                    shutil.rmtree(stale_directory, ignore_errors=True)
            directory = version_directory / ("bounds-checked" if _NUMBA_CONFIG.BOUNDSCHECK else "plain")
            directory.mkdir(parents=True, exist_ok=True)
            if os.access(directory, os.W_OK):
                return directory
    return None


def _iter_cache_roots() -> Iterator[Path]:
    """Yield the candidate parent directories of the cache, in order of preference."""
    if _NUMBA_CONFIG.CACHE_DIR:
        yield Path(_NUMBA_CONFIG.CACHE_DIR)
    yield _PACKAGE_DIRECTORY / "__pycache__"
    from platformdirs import user_cache_path

    with suppress(RuntimeError):  # the user may have no home directory
        yield user_cache_path("wordmeant", appauthor=False)
