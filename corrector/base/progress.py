"""Progress bars on standard error, for long-running work."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from corrector.base.process import count_available_cpus

_BAR_OPTIONS: dict[str, Any] = {"mininterval": 0.5, "bar_format": "{l_bar}{bar:24}| {elapsed}"}


def track_progress[Item](items: Iterable[Item], label: str, show: bool, total: int | None = None) -> Iterable[Item]:
    """Return an iterable over `items` that draws a bar if `show`. Pass `total` if `items` has no length."""
    if not show:
        return items
    from tqdm import tqdm

    return tqdm(items, desc=f"{label:<26}", total=total, **_BAR_OPTIONS)


def map_in_threads[Item, Result](
    function: Callable[[Item], Result], items: Sequence[Item], label: str, show: bool
) -> Iterator[Result]:
    """Yield `function` of each item in order, using a thread for each core, and draw a bar if `show`."""
    pool = ThreadPoolExecutor(count_available_cpus())
    try:
        yield from track_progress(pool.map(function, items), label, show, len(items))
    finally:
        pool.shutdown(cancel_futures=True)  # an interrupt must not wait for the remaining items


@contextmanager
def track_step(label: str, show: bool) -> Iterator[None]:
    """Draw a one-step bar around the block if `show`, for work whose progress cannot be measured."""
    for _ in track_progress([None], label, show):
        yield


def make_progress_bar_class(label: str, show: bool) -> Any:
    """Return a `tqdm` subclass in this module's style, for a library that creates its own progress bars."""
    from tqdm import tqdm

    class ProgressBar(tqdm):
        def __init__(self, *_: object, total: int | None = None, initial: int = 0, **__: object) -> None:
            super().__init__(desc=f"{label:<26}", total=total, initial=initial, disable=not show, **_BAR_OPTIONS)

    return ProgressBar
