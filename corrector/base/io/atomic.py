"""Replace a file safely: lock out other writers, write a temporary file, and rename it when it is complete."""

import logging
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from corrector.base.errors import DatabaseError

_TEMPORARY_SUFFIX = ".unfinished"


@contextmanager
def acquire_write_lock(path: Path, progress: bool = False) -> Iterator[None]:
    """Hold the inter-process write lock of `path` during the block. If `progress`, log any wait for the lock.

    An `OSError` or `sqlite3.Error`, including one from the block, is raised as a `DatabaseError`.
    """
    from filelock import FileLock, Timeout

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(f"{path}.lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            if progress:
                logging.getLogger(__name__).warning("Waiting for another process that is writing %s", path)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()
    except (OSError, sqlite3.Error) as error:
        raise DatabaseError(
            f"{path} could not be written ({error}), and is unchanged. Check that its directory "
            "can be written and has 500 MB free, or set WORDMEANT_HOME to one that does.",
            "database_unwritable",
        ) from error


@contextmanager
def write_atomically(
    path: Path, *, unique_prefix: str | None = None, before_replace: Callable[[Path], object] | None = None
) -> Iterator[Path]:
    """Yield a temporary path to write, which replaces `path` if the block succeeds and is deleted otherwise.

    By default the temporary name is fixed, so the next write deletes the file that a killed writer left, and the caller
    must hold `acquire_write_lock`. With `unique_prefix`, no lock is needed: the file is created empty, with mode 0600,
    under a unique name that starts with that prefix.

    `before_replace` is called with the temporary path between the `fsync` and the rename. It can set the file's
    metadata, or raise to cancel the write. Without it, the file takes the permissions of `path`, if that exists.
    """
    if unique_prefix is None:
        temporary_path = path.with_name(path.name + _TEMPORARY_SUFFIX)
        temporary_path.unlink(missing_ok=True)
    else:
        descriptor, temporary_name = tempfile.mkstemp(_TEMPORARY_SUFFIX, unique_prefix, path.parent)
        os.close(descriptor)
        temporary_path = Path(temporary_name)
    try:
        yield temporary_path
        with temporary_path.open("rb+") as file:
            os.fsync(file.fileno())
        if before_replace:
            before_replace(temporary_path)
        elif path.exists():
            shutil.copymode(path, temporary_path)
        temporary_path.replace(path)
    finally:
        temporary_path.unlink(missing_ok=True)
