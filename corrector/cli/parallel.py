"""Distribute a long input over worker processes, each of which opens its own `Corrector`."""

import multiprocessing
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from itertools import batched

import click

from corrector import Corrector, WordmeantError
from corrector.base.process import count_available_cpus, exit_with_parent
from corrector.cli.log_handler import install_log_handler

MAX_DEFAULT_JOBS = 8  # each worker uses about 200 MB of private memory
_MAX_PENDING_BATCHES_PER_JOB = 4

jobs_option = click.option(
    "--jobs", type=click.IntRange(1), help="Processes to use. By default, one a core if there is much to do."
)


def get_default_job_count() -> int:
    """Return the number of worker processes for a long input when `--jobs` is not given."""
    return min(count_available_cpus(), MAX_DEFAULT_JOBS)


def initialize_worker() -> None:
    """Make this child process exit with its parent, and print the library's log messages."""
    exit_with_parent()
    install_log_handler()


def map_in_processes[Item, Result](
    corrector: Corrector,
    function: Callable[[Corrector, Item], Result],
    items: Iterable[Item],
    job_count: int,
    batch_size: int = 1,
) -> Iterator[Result]:
    """Yield `function(corrector, item)` for each of `items`, in order.

    If `job_count` is over 1, that many workers take `batch_size` items at a time, and pass their own corrector instead.
    Only a few batches are read ahead, so `items` may be of any length. Raise `WordmeantError` if a worker is killed.
    """
    if job_count == 1:
        yield from (function(corrector, item) for item in items)
        return
    pending_batches: deque[Future[list[Result]]] = deque()
    pool = ProcessPoolExecutor(job_count, multiprocessing.get_context("spawn"), initialize_worker)
    try:
        deferred_error = None
        try:
            for batch in batched(items, batch_size, strict=False):
                pending_batches.append(pool.submit(_process_batch, function, batch))
                if len(pending_batches) > _MAX_PENDING_BATCHES_PER_JOB * job_count:
                    yield from pending_batches.popleft().result()
        except WordmeantError as error:  # an undecodable line late in a file must not discard the earlier results
            deferred_error = error
        while pending_batches:
            yield from pending_batches.popleft().result()
        if deferred_error:
            raise deferred_error
    except BrokenProcessPool as error:
        raise WordmeantError("A worker process was killed, perhaps for want of memory. Try --jobs 1.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _process_batch[Item, Result](function: Callable[[Corrector, Item], Result], batch: Iterable[Item]) -> list[Result]:
    """Return the result of `function` for each item of `batch`. This runs in a worker."""
    return [function(_get_worker_corrector(), item) for item in batch]


@cache
def _get_worker_corrector() -> Corrector:
    return Corrector.open()
