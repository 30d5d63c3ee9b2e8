"""MAT files of version 4, which hold plain matrices only. SciPy reads them."""

import os
from functools import partial

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem
from neumann_gui.files.entries import COMPLEX, Entry

from ._matlab import SPARSE


def mat4_entries(path: PathLike) -> list[Entry]:
    import scipy.io

    entries = []
    for name, shape, matlab_class in scipy.io.whosmat(os.fspath(path)):
        if matlab_class == "char":
            continue
        refusal = SPARSE if matlab_class == "sparse" else ""
        entries.append(Entry(name, tuple(map(int, shape)), partial(_load, path, name), refusal))
    return entries


def _load(path: PathLike, name: str) -> Array:
    import scipy.io

    values = np.asarray(scipy.io.loadmat(os.fspath(path), variable_names=[name])[name])
    # SciPy's listing does not say which matrices are complex, so they cannot be refused sooner.
    if values.dtype.kind == "c":
        raise Problem(f"“{name}” {COMPLEX}")
    return values
