import numpy as np

from neumann_gui._shared.cache import Cache


def test_cache_drops_the_least_recently_used_to_keep_its_bound():
    cache = Cache(3_500_000)
    for key in "abcad":
        cache.get(key, lambda: np.zeros(10**6, np.uint8))
    assert [cache.peek(key) is not None for key in "abcd"] == [True, False, True, True]
    assert cache.used <= cache.capacity
