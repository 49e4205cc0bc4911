"""Tests of request-scoped memoization."""

from corrector.base.request_cache import memoize_per_request, request_scope


def test_result_is_cached_per_request_and_keyed_by_all_arguments():
    calls = []

    @memoize_per_request
    def record_call(word, uppercase=False):
        calls.append((word, uppercase))

    @request_scope
    def handle_request():
        record_call("a")
        record_call("a")
        record_call("b")
        record_call("a", uppercase=True)
        record_call("a", uppercase=True)

    handle_request()
    handle_request()
    record_call("a")
    record_call("a")
    assert calls == [("a", False), ("b", False), ("a", True)] * 2 + [("a", False)] * 2
