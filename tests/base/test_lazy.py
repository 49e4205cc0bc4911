"""Tests of `lazy_property`."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from corrector.base.lazy import lazy_property


class Components:
    def __init__(self):
        self.started = threading.Event()
        self.may_finish = threading.Event()
        self.call_count = 0

    @lazy_property
    def slow(self):
        self.call_count += 1
        self.started.set()
        if not self.may_finish.wait(10):
            raise TimeoutError
        return object()

    @lazy_property
    def fast(self):
        return "ready"

    @lazy_property
    def flaky(self):
        self.call_count += 1
        return 1 / (self.call_count - 1)


def test_getter_runs_once_and_blocks_no_other_property_or_instance():
    components = Components()
    other_components = Components()
    other_components.may_finish.set()
    with ThreadPoolExecutor(8) as pool:
        futures = [pool.submit(lambda: components.slow) for _ in range(8)]
        components.started.wait()
        assert components.fast == "ready"
        assert other_components.slow is not None
        components.may_finish.set()
    assert len({future.result() for future in futures}) == 1
    assert components.call_count == 1


def test_exception_is_not_cached():
    components = Components()
    with pytest.raises(ZeroDivisionError):
        _ = components.flaky
    assert components.flaky == 1
