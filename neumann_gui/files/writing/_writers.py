"""Write arrays, images, tables and animations for other programs. `settings` is JSON text to record."""

import csv
import io
import json
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, atomic_write, quoted
from neumann_gui.files.formats import PAGE_NAME_TAG, write_zipped

Cell = str | float | int | None

SETTINGS_KEY = "settings"

_MATLAB_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,62}")
_MAX_MATLAB_BYTES = 2**31 - 1024
# Viewers replace shorter delays with a slow default.
_SHORTEST_GIF_DELAY_MS = 20
# Excel reads UTF-8 only after a byte-order mark, which other programs take for part of the first column's name.
# So our own signs are written in ASCII, which all read alike.
_PLAIN_SIGNS = str.maketrans(
    {"·": "|", "−": "-", "–": "-", "×": "x", "µ": "u", "°": "deg", "“": "'", "”": "'", "…": "...", "\xa0": " "}
)


def write_arrays(path: PathLike, arrays: Mapping[str, Array], settings: str | None) -> None:
    """Write NPZ or MAT, by the suffix. The settings become a text variable called ``settings``."""
    with atomic_write(path) as stream:
        suffix = Path(path).suffix.lower()
        if suffix not in (".npz", ".mat"):
            raise Problem("the name must end in .npz or .mat")
        variables = {name: np.asarray(values) for name, values in arrays.items()}
        for name, values in variables.items():
            if not _MATLAB_NAME.fullmatch(name) or name == SETTINGS_KEY:
                raise Problem(f"{quoted(name)} cannot be the name of a variable")
            if values.dtype.hasobject:
                raise Problem(f"{quoted(name)} holds Python objects")
            if suffix == ".mat" and values.nbytes > _MAX_MATLAB_BYTES:
                raise Problem(f"{quoted(name)} is larger than the 2 GB that a MAT file allows; use .npz")
        if settings is not None:
            variables[SETTINGS_KEY] = np.array(_ascii_json(settings))
        if suffix == ".npz":
            with zipfile.ZipFile(stream, "w") as archive:
                write_zipped(archive, variables)
        else:
            import scipy.io

            scipy.io.savemat(stream, variables)  # type: ignore[arg-type]  # the stubs omit streams


def write_tiff(path: PathLike, images: Mapping[str, Array], settings: str | None) -> None:
    """Write one named float32 page for each image. Row 0, the lowest y, goes to the bottom of the page."""
    import tifffile

    with atomic_write(path) as stream:
        if not images or any(np.ndim(image) != 2 or np.size(image) == 0 for image in images.values()):
            raise Problem("it needs at least one image, each with two axes")
        # NumPy's direct writing to a file loses the cause of a failure, such as a full disk.
        buffer = io.BytesIO()
        with tifffile.TiffWriter(buffer) as tiff:
            for name, image in images.items():
                tiff.write(
                    np.asarray(image, np.float32)[::-1],
                    photometric="minisblack",
                    description=_ascii_json(settings) if settings else None,
                    metadata=None,
                    extratags=[(PAGE_NAME_TAG, "s", 0, name.encode(), False)],
                )
        stream.write(buffer.getbuffer())


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Cell]], settings: str | None) -> None:
    """Write UTF-8 CSV. The settings fill the first cell of a last column, so the table stays rectangular."""
    with atomic_write(path) as stream:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(map(_inert, [*header, SETTINGS_KEY] if settings is not None else header))
        for number, row in enumerate(rows, start=1):
            if len(row) != len(header):
                raise Problem(f"row {number} has {len(row)} cells but the header has {len(header)}")
            recorded = [] if settings is None else [settings if number == 1 else ""]
            writer.writerow([*map(_inert, row), *recorded])
        stream.write(text.getvalue().encode("utf-8", "replace"))


def write_gif(path: PathLike, frames: Iterable[Array], seconds_per_frame: float, settings: str | None) -> None:
    """Write a looping animation of uint8 RGB frames, row 0 at the top. The settings become its comment."""
    from PIL import Image

    with atomic_write(path) as stream:
        pictures = (Image.fromarray(np.ascontiguousarray(frame)) for frame in frames)
        first = next(pictures, None)
        if first is None:
            raise Problem("there are no frames")
        first.save(
            stream,
            "GIF",
            save_all=True,
            append_images=pictures,
            duration=max(_SHORTEST_GIF_DELAY_MS, 10 * round(100 * seconds_per_frame)),
            loop=0,
            comment=_ascii_json(settings or ""),
        )


def _ascii_json(text: str) -> str:
    """The same JSON with escapes for all that is not ASCII, which is what TIFF and GIF allow."""
    return re.sub(r"[^\x00-\x7f]+", lambda match: json.dumps(match[0])[1:-1], text)


def _inert(cell: Cell) -> Cell:
    """Spreadsheets run text that begins like a formula, unless an apostrophe comes first."""
    cell = cell.translate(_PLAIN_SIGNS) if isinstance(cell, str) else cell
    if isinstance(cell, str) and (cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(("\t", "\r"))):
        return "'" + cell
    return cell


def write_stack(path: PathLike, images: Array, pixel: float, settings: str) -> None:
    """Write float32 [frame, row, column] or [frame, channel, row, column] for ImageJ, with the pixel size in mm."""
    import tifffile

    with atomic_write(path) as stream:
        pages = (np.ascontiguousarray(page[::-1], np.float32) for page in images.reshape(-1, *images.shape[-2:]))
        metadata = {"axes": "TCYX" if images.ndim == 4 else "TYX", "unit": "mm", "Info": _ascii_json(settings)}
        resolution = (1e-3 / pixel,) * 2
        tifffile.imwrite(
            stream, pages, shape=images.shape, dtype="f4", imagej=True, resolution=resolution, metadata=metadata
        )
