"""k-Wave: the workspace of a MATLAB simulation, and the output file of the C++ codes."""

import math
from collections.abc import Sequence

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import shape_text
from neumann_gui.files.recordings.facts import Described, Facts, Variables


def kwave_workspace(variables: Variables) -> Described | None:
    """`sensor_data` is [detector, time], in the order of `sensor.mask`."""
    entry = next((e for e in variables.matching(r"sensor_data(/p)?") if len(e.long_axes) == 2 == len(e.shape)), None)
    if entry is None or not variables.find(r"sensor/.*|kgrid(/.*)?|source/p0|medium/.*"):
        return None
    facts = Facts()
    if (speeds := variables.array("medium/sound_speed")) is not None:
        facts.state_speeds(speeds)
    if step := variables.number("dt"):
        facts.state("start_time", step * ((variables.number("sensor/record_start_index") or 1) - 1))
    with facts.reading_geometry():
        if (mask := variables.array("sensor/mask|sensor_mask")) is not None:
            _place_mask(facts, mask, variables, entry.shape[0])
    return Described("k-Wave", entry, 0, 1, facts)


def _place_mask(facts: Facts, mask: Array, variables: Variables, traces: int) -> None:
    if np.isin(mask, (0, 1)).all():
        # The traces follow MATLAB's order of elements, in which the first axis is the fastest.
        _place_cells(facts, np.flatnonzero(mask.ravel("F")), mask.shape, variables, traces)
    elif mask.ndim == 2 and len(mask) in (2, 3):
        facts.spreading = "cylindrical" if len(mask) == 2 else "spherical"
        facts.place(mask.T, traces, np.zeros(len(mask)))
    else:
        raise Problem(
            f"its sensor mask has {shape_text(mask.shape)} values, which are neither points nor a binary grid"
        )


def _place_cells(facts: Facts, cells: Array, shape: Sequence[int], variables: Variables, traces: int) -> None:
    """A grid's origin is its cell N ÷ 2, counted from 0. The object is taken to be on that side of a line."""
    if not (step := variables.number("dx")):
        raise Problem("its sensor mask is a grid, but its dx cannot be read; in MATLAB, save dx = kgrid.dx beside it")
    if len(cells) and not 0 <= cells.min() <= cells.max() < math.prod(shape):
        raise Problem("its sensor mask has points outside the grid")
    steps = [variables.number(f"d{axis}") or step for axis in "xyz"[: len(shape)]]
    indices = np.column_stack(np.unravel_index(cells, shape, order="F"))
    facts.spreading = "cylindrical" if len(shape) == 2 else "spherical"
    facts.notes.append("The traces are taken in k-Wave's own order. Save them before reorderSensorData.")
    facts.place((indices - np.array(shape) // 2) * steps, traces, np.zeros(len(shape)))


def kwave_output(variables: Variables) -> Described | None:
    """`p` is [1, time, detector], and ends with the last of `Nt` steps."""
    entry, sizes = variables.find("p"), [variables.number(name) for name in ("Nx", "Ny", "Nt")]
    if entry is None or entry.name != "p" or len(entry.shape) != 3 or entry.shape[0] != 1 or None in sizes:
        return None
    columns, rows, steps, layers = (round(size or 1) for size in (*sizes, variables.number("Nz")))
    facts = Facts()
    if step := variables.number("dt"):
        facts.state("start_time", step * max(0, steps - entry.shape[1]))
    if speed := variables.number("c_ref"):
        facts.state("sound_speed", speed)
    with facts.reading_geometry():
        if (cells := variables.array("sensor_mask_index")) is None:
            raise Problem(
                "it has no sensor_mask_index, and k-Wave's traces do not go round a ring; run with --copy_sensor_mask"
            )
        shape = (columns, rows, layers)[: 2 + (layers > 1)]
        _place_cells(facts, cells.ravel().astype(int) - 1, shape, variables, entry.shape[2])
    return Described("k-Wave", entry, 2, 1, facts)
