"""PATATO's HDF5 file."""

import numpy as np

from neumann_gui.files.access import Problem
from neumann_gui.files.recordings.facts import Facts, ProgramTraces, Variables

_NANOMETRE = 1e-9
_WAVELENGTH_AXIS = 1


def patato(variables: Variables) -> ProgramTraces | None:
    """Recognise a scan. Its `raw_data` is [frame, wavelength, detector, time], or has only the last of these axes.

    The attributes `fs` and `speedofsound` have plain names, and are read as in any other file.
    """
    entry = variables.find("raw_data")
    if entry is None or not 2 <= len(entry.shape) <= 4 or not variables.find("GEOMETRY"):
        return None
    axis_count = len(entry.shape)
    facts = Facts()
    with facts.reading_geometry():
        points = variables.array("GEOMETRY")
        if points is None or points.ndim != 2 or points.shape[1] not in (2, 3):
            raise Problem("its GEOMETRY is not a list of points")
        facts.place(points, entry.shape[-2], toward=np.zeros(points.shape[1]))
    wavelengths = variables.array("wavelengths")
    axis_names = {}
    if axis_count == 4:
        axis_names[_WAVELENGTH_AXIS] = "Wavelength"
        if wavelengths is not None and wavelengths.size == entry.shape[_WAVELENGTH_AXIS]:
            facts.wavelengths = tuple((wavelengths.ravel() * _NANOMETRE).tolist())
    return ProgramTraces(
        program="PATATO",
        entry=entry,
        detector_axis=axis_count - 2,
        time_axis=axis_count - 1,
        facts=facts,
        axis_names=axis_names,
    )
