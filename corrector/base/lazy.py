"""Lazy initialization of objects that threads share."""

import functools
import threading
from typing import Any, Self, overload

_LOCKS_ATTRIBUTE = "_lazy_property_locks"


class lazy_property[Value](functools.cached_property[Value]):
    """A `functools.cached_property` whose getter runs once, however many threads read it at the same time.

    Each property of each instance has its own lock, so a slow getter blocks only the threads that need its value.
    Once the value is stored in the instance's `__dict__`, reading it is a plain attribute access.
    """

    @overload
    def __get__(self, instance: None, owner: type[Any] | None = None) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type[Any] | None = None) -> Value: ...
    def __get__(self, instance: object, owner: type[Any] | None = None) -> Self | Value:
        if instance is None:
            return self
        with vars(instance).setdefault(_LOCKS_ATTRIBUTE, {}).setdefault(self.attrname, threading.RLock()):
            return super().__get__(instance, owner)
