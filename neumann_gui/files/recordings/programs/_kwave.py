"""k-Wave: the workspace of a MATLAB simulation, and the output file of the C++ codes."""

import math
from collections.abc import Sequence

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import shape_text
from neumann_gui.files.recordings.facts import Facts, ProgramTraces, Variables


def kwave_workspace(variables: Variables) -> ProgramTraces | None:
    """Recognise a workspace. Its `sensor_data` is [detector, time], in the order of `sensor.mask`."""
    candidates = variables.matching(r"sensor_data(/p)?")
    matrices = [entry for entry in candidates if len(entry.shape) == 2 and len(entry.long_axes) == 2]
    if not matrices or not variables.find(r"sensor/.*|kgrid(/.*)?|source/p0|medium/.*"):
        return None
    entry = matrices[0]
    facts = Facts()
    speeds = variables.array("medium/sound_speed")
    if speeds is not None:
        facts.state_speeds(speeds)
    if time_step := variables.number("dt"):
        first_step = variables.number("sensor/record_start_index") or 1  # MATLAB counts from 1.
        facts.start_time.state(time_step * (first_step - 1))
    with facts.reading_geometry():
        mask = variables.array("sensor/mask|sensor_mask")
        if mask is not None:
            _place_mask(facts, mask, variables, entry.shape[0])
    return ProgramTraces(program="k-Wave", entry=entry, detector_axis=0, time_axis=1, facts=facts)


def kwave_output(variables: Variables) -> ProgramTraces | None:
    """Recognise an output file. Its `p` is [1, time, detector], and ends with the last of `Nt` steps."""
    entry = variables.find("p")
    if entry is None or entry.name != "p" or len(entry.shape) != 3 or entry.shape[0] != 1:
        return None
    if any(variables.number(name) is None for name in ("Nx", "Ny", "Nt")):
        return None
    _, sample_count, trace_count = entry.shape
    facts = Facts()
    if time_step := variables.number("dt"):
        unrecorded_steps = max(0, _count(variables, "Nt") - sample_count)
        facts.start_time.state(time_step * unrecorded_steps)
    if speed := variables.number("c_ref"):
        facts.sound_speed.state(speed)
    grid_shape = [_count(variables, "Nx"), _count(variables, "Ny")]
    if _count(variables, "Nz") > 1:
        grid_shape.append(_count(variables, "Nz"))
    with facts.reading_geometry():
        cell_numbers = variables.array("sensor_mask_index")
        if cell_numbers is None:
            raise Problem(
                "it has no sensor_mask_index, and k-Wave's traces do not go round a ring; run with --copy_sensor_mask"
            )
        _place_cells(facts, cell_numbers.ravel().astype(int) - 1, grid_shape, variables, trace_count)
    return ProgramTraces(program="k-Wave", entry=entry, detector_axis=2, time_axis=1, facts=facts)


def _count(variables: Variables, name: str) -> int:
    return round(variables.number(name) or 1)


def _spreading_in(dimensions: int) -> str:
    return "cylindrical" if dimensions == 2 else "spherical"


def _place_mask(facts: Facts, mask: Array, variables: Variables, trace_count: int) -> None:
    """A sensor mask is either a binary grid or a [coordinate, detector] list of points."""
    if np.isin(mask, (0, 1)).all():
        # The traces follow MATLAB's order of elements, in which the first axis is the fastest.
        _place_cells(facts, np.flatnonzero(mask.ravel("F")), mask.shape, variables, trace_count)
    elif mask.ndim == 2 and len(mask) in (2, 3):
        facts.spreading = _spreading_in(len(mask))
        facts.place(mask.T, trace_count, toward=np.zeros(len(mask)))
    else:
        raise Problem(
            f"its sensor mask has {shape_text(mask.shape)} values, which are neither points nor a binary grid"
        )


def _place_cells(facts: Facts, cells: Array, grid_shape: Sequence[int], variables: Variables, trace_count: int) -> None:
    """Take detectors at cells of a grid, which are counted from 0 in MATLAB's order.

    The grid's origin is its cell N ÷ 2. The object is taken to be on the origin's side of a line.
    """
    dx = variables.number("dx")
    if not dx:
        raise Problem("its sensor mask is a grid, but its dx cannot be read; in MATLAB, save dx = kgrid.dx beside it")
    if len(cells) > 0 and (cells.min() < 0 or cells.max() >= math.prod(grid_shape)):
        raise Problem("its sensor mask has points outside the grid")
    dimensions = len(grid_shape)
    spacings = [variables.number(name) or dx for name in ("dx", "dy", "dz")[:dimensions]]
    indices = np.column_stack(np.unravel_index(cells, grid_shape, order="F"))
    points = (indices - np.array(grid_shape) // 2) * spacings
    facts.spreading = _spreading_in(dimensions)
    facts.notes.append("The traces are taken in k-Wave's own order. Save them before reorderSensorData.")
    facts.place(points, trace_count, toward=np.zeros(dimensions))
