"""PATATO's HDF5 file."""

import numpy as np

from neumann_gui.files.access import Problem
from neumann_gui.files.recordings.facts import Facts, ProgramTraces, Variables, as_clause

from ._energies import state_energies
from ._responses import ithera_response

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
    with facts.keeping_geometry_problem():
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
    _state_response(facts, variables, entry.shape[-2])
    _state_energies(facts, variables, entry.shape)
    facts.note_unused(variables.present("water-absorption-coefficients"))
    if variables.varies("Z-POS"):
        facts.notes.append("The scanner moves along z, so the frames show different slices.")
    return ProgramTraces(
        program="PATATO",
        entry=entry,
        detector_axis=axis_count - 2,
        time_axis=axis_count - 1,
        facts=facts,
        axis_names=axis_names,
    )


def _state_response(facts: Facts, variables: Variables, trace_count: int) -> None:
    """The `irf` has the rate of the traces."""
    rate = variables.number("fs")
    try:
        values = variables.array("irf")
        if values is None:
            return
        if not rate or rate < 0:
            raise ValueError("it has no sampling rate.")
        values = np.atleast_1d(values.squeeze())
        if values.ndim > 1 and len(values) != trace_count:
            raise ValueError(f"it has {len(values)} rows for {trace_count} detectors.")
        facts.response = ithera_response(values, rate)
    except ValueError as error:
        facts.notes.append(f"The file's irf is not used: {as_clause(error).rstrip('.')}.")


def _state_energies(facts: Facts, variables: Variables, shape: tuple[int, ...]) -> None:
    """PATATO itself divides by the correction factor, which includes the laser's power."""
    entry = variables.find("OverallCorrectionFactor") or variables.find("POWER")
    if entry is not None and not entry.refusal and entry.size > 0:
        energies = np.nan_to_num(entry.fetch().astype(float), nan=-1, posinf=-1)
        state_energies(facts, entry.name, energies, shape, list(range(len(shape) - 2)))
