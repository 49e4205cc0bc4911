"""Prepare models and indexes while the site serves, in a low-priority child process that exits with the server."""

import os
import signal
import subprocess
import sys
import threading
from typing import Literal, NamedTuple

from corrector import METHODS, Corrector, WordmeantError, ensure_built


class BackgroundJob:
    """A child process that builds one kind of `resource`: the models with their embeddings, or the methods' indexes."""

    def __init__(self, database_path: str | None, resource: Literal["models", "indexes"]) -> None:
        self._arguments = [str(database_path or ""), resource]
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        """Start the process, unless it is running."""
        with self._lock:
            if not self.is_running:
                command = [sys.executable, "-P", "-c", f"from {__name__} import main; main()", *self._arguments]
                self._process = subprocess.Popen(command, stdin=subprocess.PIPE)

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None


def main() -> None:
    """Run the job whose database path and resource are in `sys.argv`. It saves as it goes, so it may exit any time."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    register_exit_with_parent()
    if hasattr(os, "nice"):
        os.nice(10)
    run_job = _build_indexes if sys.argv[2:] == ["indexes"] else _prepare_models
    run_job(sys.argv[1] or None)


def register_exit_with_parent() -> None:
    """Start a thread that exits this process when its standard input, a pipe from the parent, closes.

    The pipe closes however the parent ends, even if it is killed.
    """

    def wait_for_eof() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    threading.Thread(target=wait_for_eof, daemon=True).start()


def _build_indexes(database_path: str | None) -> None:
    """Build every method's missing index, by running one query with each. Exit with a message on failure."""
    try:
        with Corrector.open(database_path) as corrector:
            for method in METHODS:
                corrector.suggest("indeks", method=method)
    except WordmeantError as error:
        sys.exit(f"The indexes could not be made. {error}")


def _prepare_models(database_path: str | None) -> None:
    """Prepare the pretrained models and the embeddings, and report the outcome on standard error."""
    try:
        initial_status = _warm_up_caches(database_path)
        if initial_status.runtime_error:  # the server has logged it
            return
        directory = ensure_built(database_path).parent
        lacks_embeddings = _warm_up_caches(database_path).lacks_embeddings  # some kernels run only with embeddings
    except WordmeantError as error:
        sys.exit(f"Descriptions could not be prepared. {error}")
    if not os.access(directory, os.W_OK):
        feature = "Descriptions" if lacks_embeddings else "Checking"
        sys.exit(f"{feature} will do less well until a user who may write to {directory} runs `wordmeant upgrade`.")
    if initial_status.lacks_embeddings and not lacks_embeddings:  # otherwise `ensure_built` has logged the cause
        print("Descriptions are ready.", file=sys.stderr)


class _ModelStatus(NamedTuple):
    lacks_embeddings: bool
    runtime_error: str | None


def _warm_up_caches(database_path: str | None) -> _ModelStatus:
    """Fill the disk caches of kernels and arrays, so that the first check need not wait. Return the models' status."""
    with Corrector.open(database_path) as corrector:
        corrector.warm_up(everything=True)
        return _ModelStatus(corrector.preparing, corrector.model_runtime_error)
