"""Sizes past which work is refused before it starts."""

MAX_GRID = 4097
MAX_DETECTORS = 16384
MAX_SAMPLES = 131072

_NOT_WORTH_ASKING = 32 * 2**20


def require_memory(n_bytes: float, advice: str) -> None:
    """Refuse work that would not fit in the free memory. `advice` says what to reduce."""
    if n_bytes < _NOT_WORTH_ASKING:
        return
    import psutil

    free = psutil.virtual_memory().available
    if n_bytes > free:
        raise ValueError(
            f"This needs about {n_bytes / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB is free. {advice}"
        )
