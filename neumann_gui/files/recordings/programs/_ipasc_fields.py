"""Reading single fields of an IPASC file. A field that is absent or makes no sense reads as None."""

from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.formats import child, dataset_entry, is_dataset, stores_elsewhere

META = "meta_data"
# The group within it for what the format has no field for. PACFISH carries unknown keys through.
EXTRAS = "neumann_gui"
_LONGEST_TEXT = 256


def numbers_at(group: Any, *keys: str) -> Array | None:
    """The finite numbers at a path of keys. The format writes the text "None" for what is absent."""
    dataset = child(group, *keys)
    if not is_dataset(dataset):
        return None
    entry = dataset_entry(keys[-1], dataset)
    if dataset.dtype.kind not in "iuf" or entry.size == 0:
        return None
    entry.check()
    values = entry.fetch().astype(float)
    return values if np.isfinite(values).all() else None


def number_at(group: Any, *keys: str) -> float | None:
    values = numbers_at(group, *keys)
    if values is None or values.size != 1:
        return None
    return float(values.item())


def text_at(group: Any, *keys: str) -> str | None:
    dataset = child(group, *keys)
    if not is_dataset(dataset) or stores_elsewhere(dataset):
        return None
    if dataset.size != 1 or dataset.dtype.itemsize > _LONGEST_TEXT:
        return None
    value = np.asarray(dataset[()]).item()
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else None
