"""Sizes past which work is refused before it starts."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MAX_GRID = 4097
MAX_DETECTORS = 16384
MAX_SAMPLES = 131072

MAX_PIXELS = 8192**2
NO_MEMORY = "There is not enough memory. Reduce the grid size, the detectors or the recording time."
_NOT_WORTH_ASKING = 32 * 2**20
_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# The files with a group's limit and its usage, and the statistics of its cached files.
_VERSION_1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", ("total_inactive_file", "total_active_file"))
_VERSION_2 = ("memory.max", "memory.current", ("inactive_file", "active_file"))


def require_memory(n_bytes: float, advice: str) -> None:
    """Refuse work that would not fit in the free memory. `advice` says what to reduce."""
    if n_bytes >= _NOT_WORTH_ASKING and n_bytes > (free := free_memory()):
        raise ValueError(
            f"This needs about {n_bytes / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB is free. {advice}"
        )


def free_memory() -> int:
    """The least that the machine, a container and the process's own limits leave."""
    import psutil

    return max(0, min(psutil.virtual_memory().available, *_left_by_control_groups(), *_left_by_process_limits(), 2**62))


def _left_by_process_limits() -> Iterator[int]:
    if sys.platform != "linux":  # macOS does not enforce them, and Windows has none.
        return
    import resource

    import psutil

    used = psutil.Process().memory_info()
    for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield limit - taken


def _left_by_control_groups() -> Iterator[int]:
    """A limit may stand on the process's own group or on any above it."""
    try:
        memberships = [line.split(":", 2) for line in _OWN_GROUPS.read_text().splitlines()]
    except OSError:
        return
    for _, controllers, group in memberships:
        if controllers and "memory" not in controllers.split(","):
            continue
        root, (limit, usage, cached) = (_GROUPS / "memory", _VERSION_1) if controllers else (_GROUPS, _VERSION_2)
        for folder in (root / each for each in (Path(group.lstrip("/")), *Path(group.lstrip("/")).parents)):
            with suppress(OSError, ValueError):  # No such file, or "max".
                left = int((folder / limit).read_text()) - int((folder / usage).read_text())
                # Cached files count as used, but give way.
                statistics = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
                yield left + sum(int(statistics.get(name, 0)) for name in cached)
