"""How every kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from . import compiling

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "fastmath": True, "error_model": "numpy"}


class _CompilerWatch(event.Listener):  # type: ignore[misc]
    """numba compiles on one thread at a time, and a kernel's callees in the middle of it. Its cache raises no event."""

    _depth = 0

    def on_start(self, _: event.Event) -> None:
        self._depth += 1
        compiling.under_way.set()

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            compiling.under_way.clear()


event.register("numba:compile", _CompilerWatch())


def kernel(function: Function) -> Function:
    """Compile on first use. The GIL is released, or the window would freeze while it runs."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder for the cache is writable.
        return cast(Function, numba.njit(**_OPTIONS)(function))
