"""A least-recently-used cache with a bound in bytes, which only a single entry on its own may exceed."""

import dataclasses
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from .progress import Progress

Inputs = TypeVar("Inputs", bound=Hashable)
Value = TypeVar("Value")

# Charged to every entry, so that small ones cannot pile up without end.
_OVERHEAD = 64 * 2**10


def size_of(value: object) -> int:
    """The bytes of the arrays that a value holds."""
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, tuple | list):
        return sum(map(size_of, value))
    if dataclasses.is_dataclass(value):
        return sum(map(size_of, vars(value).values()))
    return 0


class _Entry(NamedTuple):
    value: Any
    size: int


class Cache:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.used = 0
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._lock = threading.Lock()

    def peek(self, key: Hashable) -> Any:
        """The value under `key`, or None if there is none."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key].value

    def put(self, key: Hashable, value: object) -> None:
        entry = _Entry(value, size_of(value) + _OVERHEAD)
        with self._lock:
            if key in self._entries:
                self.used -= self._entries.pop(key).size
            self._entries[key] = entry
            self.used += entry.size
            while self.used > self.capacity and len(self._entries) > 1:
                _, oldest = self._entries.popitem(last=False)
                self.used -= oldest.size

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.used = 0

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """The value under `key`, which is computed and kept if there is none."""
        value = self.peek(key)
        if value is None:
            value = compute()
            self.put(key, value)
        return cast(Value, value)

    def call(self, stage: Callable[[Inputs, "Cache", Progress], Value], inputs: Inputs, progress: Progress) -> Value:
        """The result of `stage` for `inputs`, computed once.

        The inputs are the key, and the stage sees nothing else. So no key can lack something that the result needs.
        """
        return self.get((stage, inputs), lambda: stage(inputs, self, progress))
