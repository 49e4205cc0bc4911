"""Request-scoped memoization, so that the stages of one request share each expensive result.

For example, the spelling ranking of `big animl` is needed both to decide whether it is a description and to suggest
phrases for it. No entry outlives its request, so the cache needs no size limit and no lock.
"""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any, cast

_REQUEST_CACHE: ContextVar[dict[Any, Any] | None] = ContextVar("request_cache", default=None)
_MISSING = object()


def request_scope[Function: Callable[..., Any]](function: Function) -> Function:
    """Decorate `function` so that each call is one request, with a new cache for `memoize_per_request`."""

    @wraps(function)
    def call_in_new_scope(*args: Any, **kwargs: Any) -> Any:
        token = _REQUEST_CACHE.set({})
        try:
            return function(*args, **kwargs)
        finally:
            _REQUEST_CACHE.reset(token)

    return cast(Function, call_in_new_scope)


def memoize_per_request[Function: Callable[..., Any]](function: Function) -> Function:
    """Decorate `function` to cache its results for the current request. Outside a request, nothing is cached.

    The arguments must be hashable. Equal arguments return the same object, so callers must not mutate it.
    """

    @wraps(function)
    def call_memoized(*args: Any, **kwargs: Any) -> Any:
        if (cache := _REQUEST_CACHE.get()) is None:
            return function(*args, **kwargs)
        key = (function, *args, *kwargs.items())
        if (result := cache.get(key, _MISSING)) is _MISSING:
            result = cache[key] = function(*args, **kwargs)
        return result

    return cast(Function, call_memoized)
