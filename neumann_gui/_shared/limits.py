"""Sizes past which work is refused before it starts."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

MAX_GRID = 4097
MAX_DETECTORS = 16384
MAX_SAMPLES = 131072

MAX_PIXELS = 8192**2
NO_MEMORY = "There is not enough memory. Reduce the grid size, the detectors or the recording time."
# Work that needs fewer bytes than this starts without a look at the free memory.
_NOT_WORTH_ASKING = 32 * 2**20
# Linux limits a container's memory through control groups. The first file lists those that hold this process.
_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


class _GroupLayout(NamedTuple):
    """Where one version of control groups keeps its figures on memory."""

    subfolder: str
    limit_file: str
    usage_file: str
    # The entries of memory.stat that count cached files.
    cache_entries: tuple[str, ...]


_VERSION_1 = _GroupLayout(
    "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", ("total_inactive_file", "total_active_file")
)
_VERSION_2 = _GroupLayout("", "memory.max", "memory.current", ("inactive_file", "active_file"))


def require_memory(n_bytes: float, advice: str) -> None:
    """Refuse work that would not fit in the free memory. `advice` says what to reduce."""
    if n_bytes < _NOT_WORTH_ASKING:
        return
    free = free_memory()
    if n_bytes > free:
        raise ValueError(
            f"This needs about {n_bytes / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB is free. {advice}"
        )


def free_memory() -> int:
    """The bytes that this process may still take: the least that the machine, a container and its own limits leave."""
    import psutil

    allowances = [psutil.virtual_memory().available, *_left_by_control_groups(), *_left_by_process_limits()]
    return max(0, min(allowances))


def _left_by_process_limits() -> Iterator[int]:
    if sys.platform != "linux":  # macOS does not enforce them, and Windows has none.
        return
    import resource

    import psutil

    used = psutil.Process().memory_info()
    for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
        soft_limit, _ = resource.getrlimit(kind)
        if soft_limit != resource.RLIM_INFINITY:
            yield soft_limit - taken


def _left_by_control_groups() -> Iterator[int]:
    """The bytes left by each limit on the process's own control groups, and on those above them."""
    try:
        memberships = [line.split(":", 2) for line in _OWN_GROUPS.read_text().splitlines()]
    except OSError:
        return
    for _, controllers, group_name in memberships:
        if not controllers:
            layout = _VERSION_2
        elif "memory" in controllers.split(","):
            layout = _VERSION_1
        else:
            continue
        own_group = Path(group_name.lstrip("/"))
        for group in (own_group, *own_group.parents):
            # A group without a limit has no such file, or "max" in it.
            with suppress(OSError, ValueError):
                yield _left_in_group(_GROUPS / layout.subfolder / group, layout)


def _left_in_group(folder: Path, layout: _GroupLayout) -> int:
    limit = int((folder / layout.limit_file).read_text())
    usage = int((folder / layout.usage_file).read_text())
    statistics = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
    # Cached files count as used, but give way.
    cached = sum(int(statistics.get(entry, 0)) for entry in layout.cache_entries)
    return limit - usage + cached
