"""Room for the images of a stack's frames, which would push all else out of the pipeline's cache."""

import threading
from collections.abc import Hashable
from typing import Any

from neumann_gui._shared.cache import size_of

_CAPACITY = 256 * 2**20


class KeptFrames:
    """What is known of the frames of one stack under one set of settings, which `key` stands for.

    Once it is full it takes no more. Frames are gone through in order, so dropping the oldest would keep none in time.
    """

    def __init__(self, key: Hashable = None) -> None:
        self.key = key
        self.used = 0
        self._values: dict[Hashable, Any] = {}
        self._lock = threading.Lock()

    def peek(self, place: Hashable) -> Any:
        """The value that is kept for `place`, or None."""
        return self._values.get(place)

    def put(self, place: Hashable, value: object) -> bool:
        """Keep the value if there is room for its arrays, and return whether it is kept."""
        size = size_of(value)
        with self._lock:
            if place not in self._values and self.used + size <= _CAPACITY:
                self._values[place] = value
                self.used += size
            return place in self._values
