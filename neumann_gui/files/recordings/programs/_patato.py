"""PATATO's HDF5 file."""

import numpy as np

from neumann_gui.files.access import Problem
from neumann_gui.files.recordings.facts import Described, Facts, Variables


def patato(variables: Variables) -> Described | None:
    """`raw_data` is [frame, wavelength, detector, time], with `fs` and `speedofsound` as its attributes."""
    entry = variables.find("raw_data")
    if entry is None or not 2 <= len(entry.shape) <= 4 or not variables.find("GEOMETRY"):
        return None
    facts, axes = Facts(), len(entry.shape)
    with facts.reading_geometry():
        points = variables.array("GEOMETRY")
        if points is None or points.ndim != 2 or points.shape[1] not in (2, 3):
            raise Problem("its GEOMETRY is not a list of points")
        facts.place(points, entry.shape[-2], np.zeros(points.shape[1]))
    wavelengths = variables.array("wavelengths")
    if axes == 4 and wavelengths is not None and wavelengths.size == entry.shape[1]:
        facts.wavelengths = tuple((wavelengths.ravel() * 1e-9).tolist())
    return Described("PATATO", entry, axes - 2, axes - 1, facts, {1: "Wavelength"} if axes == 4 else {})
