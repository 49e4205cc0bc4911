"""The decorators through which all code is compiled by Numba, with the same options."""

from collections.abc import Callable
from typing import Any, cast

import numba
from numba.extending import register_jitable

from corrector.base.jit import cache

_JIT_OPTIONS: dict[str, Any] = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel[Function: Callable[..., Any]](function: Function) -> Function:
    """Make `function` a kernel: compiled on first call, cached on disk, and run without the GIL."""
    dispatcher = numba.njit(nogil=True, **_JIT_OPTIONS)(function)
    cache.enable_cache(dispatcher)
    return cast(Function, dispatcher)


def jitable[Function: Callable[..., Any]](function: Function) -> Function:
    """Make `function` callable from kernels. A call from Python runs it uncompiled.

    Unlike `kernel`, this generates no Python wrapper, which takes as long to compile as the function itself.
    """
    return cast(Function, register_jitable(**_JIT_OPTIONS)(function))


def jitable_no_refcount[Function: Callable[..., Any]](function: Function) -> Function:
    """Apply `jitable` without reference counting. `function` must not allocate or return an array."""
    return cast(Function, register_jitable(_nrt=False, **_JIT_OPTIONS)(function))
