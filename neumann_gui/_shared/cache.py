"""A least-recently-used cache with a bound in bytes, which only a single entry on its own may exceed."""

import dataclasses
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import numpy as np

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


class Cache:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.used = 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def peek(self, key: Hashable) -> Any:
        """The value, or None."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: object) -> None:
        size = size_of(value) + _OVERHEAD
        with self._lock:
            self.used -= self._entries.pop(key, (None, 0))[1]
            self._entries[key] = (value, size)
            self.used += size
            while self.used > self.capacity and len(self._entries) > 1:
                self.used -= self._entries.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.used = 0

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        value = self.peek(key)
        if value is None:
            value = compute()
            self.put(key, value)
        return cast(Value, value)
