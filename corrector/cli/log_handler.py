"""Print the library's log messages on standard error."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from corrector.cli.output import print_stderr

_LIBRARY_LOGGER = logging.getLogger("corrector")


class _StderrHandler(logging.Handler):
    """Prints each message, without control characters, to whichever stream is `sys.stderr` at that moment."""

    def emit(self, record: logging.LogRecord) -> None:
        try:
            print_stderr(self.format(record))
        except Exception:  # as in the standard handlers, a failure to log must not abort the caller
            self.handleError(record)


_HANDLER = _StderrHandler()


def install_log_handler() -> None:
    """Print each of the library's log messages exactly once. Calling this again has no further effect."""
    _LIBRARY_LOGGER.addHandler(_HANDLER)
    _LIBRARY_LOGGER.propagate = False  # a handler on the root logger would print the message again


@contextmanager
def log_to_stderr() -> Iterator[None]:
    """Install the handler for the block, and then restore the logger for the program that invoked the command."""
    previous_handlers = list(_LIBRARY_LOGGER.handlers)
    previous_propagate = _LIBRARY_LOGGER.propagate
    install_log_handler()
    try:
        yield
    finally:
        if _HANDLER not in previous_handlers:
            _LIBRARY_LOGGER.removeHandler(_HANDLER)
        _LIBRARY_LOGGER.propagate = previous_propagate
