"""Whether a kernel is being compiled. This stands apart from `jit`, so that asking does not load numba."""

import threading

under_way = threading.Event()
