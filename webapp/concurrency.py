"""Run one expensive model job at a time, so that thorough checks leave cores and threads free for word lookups."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from flask import current_app

from corrector import WordmeantError

RETRY_AFTER_SECONDS = 5


class BusyError(WordmeantError):
    """The queue of a `ConcurrencyLimiter` is full."""

    code = "busy"


class ConcurrencyLimiter:
    """A lock for which at most `max_waiting` threads may wait."""

    def __init__(self, max_waiting: int) -> None:
        self._lock = threading.Lock()
        self._capacity = threading.Semaphore(1 + max_waiting)

    @contextmanager
    def acquire_slot(self) -> Iterator[None]:
        """Wait for the lock, and hold it for the `with` block. Raise `BusyError` at once if the queue is full."""
        if not self._capacity.acquire(blocking=False):
            raise BusyError(
                "Too many texts are waiting to be read. Ask again in a few seconds. The quick check never waits."
            )
        try:
            with self._lock:
                yield
        finally:
            self._capacity.release()


def acquire_model_slot() -> AbstractContextManager[None]:
    """Return a context manager that holds the current application's limiter. Entering it may raise `BusyError`."""
    return current_app.extensions["model_limiter"].acquire_slot()
