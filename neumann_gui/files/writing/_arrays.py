"""Write named arrays as NPZ or MAT."""

import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, atomic_write, quoted
from neumann_gui.files.formats import write_zipped

from ._settings import SETTINGS_KEY, ascii_json

_MATLAB_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,62}")
# A variable may take 2 GB together with its header.
_MAX_MATLAB_BYTES = 2**31 - 1024


def write_arrays(path: PathLike, arrays: Mapping[str, Array], settings: str | None) -> None:
    """Write NPZ or MAT, by the suffix. The settings, as JSON, become a text variable called ``settings``."""
    with atomic_write(path) as stream:
        suffix = Path(path).suffix.lower()
        if suffix not in (".npz", ".mat"):
            raise Problem("the name must end in .npz or .mat")
        variables = {name: np.asarray(values) for name, values in arrays.items()}
        for name, values in variables.items():
            _check_variable(name, values, suffix)
        if settings is not None:
            variables[SETTINGS_KEY] = np.array(ascii_json(settings))
        if suffix == ".npz":
            with zipfile.ZipFile(stream, "w") as archive:
                write_zipped(archive, variables)
        else:
            import scipy.io

            scipy.io.savemat(stream, variables)  # type: ignore[arg-type]  # the stubs omit streams


def _check_variable(name: str, values: Array, suffix: str) -> None:
    if not _MATLAB_NAME.fullmatch(name) or name == SETTINGS_KEY:
        raise Problem(f"{quoted(name)} cannot be the name of a variable")
    if values.dtype.hasobject:
        raise Problem(f"{quoted(name)} holds Python objects")
    if suffix == ".mat" and values.nbytes > _MAX_MATLAB_BYTES:
        raise Problem(f"{quoted(name)} is larger than the 2 GB that a MAT file allows; use .npz")
