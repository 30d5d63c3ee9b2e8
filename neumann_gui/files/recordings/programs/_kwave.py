"""k-Wave: the workspace of a simulation in MATLAB or Python, and the output file of the C++ codes."""

import math
import re
from collections.abc import Sequence

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, shape_text
from neumann_gui.files.recordings.facts import Aspect, Facts, ProgramTraces, Variables

from ._kwave_medium import as_image, grid_spacings, places_of_cells, state_medium
from ._kwave_order import order_by_arrivals, python_order, source_cells
from ._responses import state_gaussian_band

_MASK = "sensor/mask|sensor_mask"
_ON_THE_GRID = re.compile(
    r"(.*[./])?(source[./](p0|[pu]_mask)|medium[./]\w+|sensor[./]mask|sensor_data[./]p_(final|max_all|min_all))"
)
# Sources that act over time, and sensors that depend on direction.
_UNUSED_IN_WORKSPACE = ("source/p", "source/u[xyz]", "sensor/directivity.*")
_UNUSED_IN_OUTPUT = ("nonlinear_flag", "nonuniform_grid_flag", "p_source_flag", "u[xyz]_source_flag")


def kwave_workspace(variables: Variables) -> ProgramTraces | None:
    """Recognise a workspace. Its `sensor_data` is [detector, time], or the reverse from the older k-wave-python."""
    entry = _sensor_data(variables)
    if entry is None:
        return None
    first_step = round(variables.number("sensor/record_start_index") or 1)  # MATLAB counts from 1.
    facts = Facts(skipped_samples=max(0, first_step - 1), states_all_physics=True)
    if variables.number("dt"):
        facts.start_time.state(0.0)
    detector_axis = 0
    with facts.keeping_geometry_problem():
        mask = variables.array(_MASK)
        if mask is not None:
            detector_axis = _detector_axis(entry, mask)
            _place_mask(facts, mask, variables, entry.shape[detector_axis])
            if _is_binary(mask):
                traces = entry.part((slice(None), slice(None)))
                _state_order(facts, np.moveaxis(traces, detector_axis, 0), mask, variables)
    _state_field(facts, variables)
    state_medium(facts, variables)
    band = variables.array("sensor/frequency_response")
    if band is not None and band.size == 2:
        center, percent = band.ravel()
        state_gaussian_band(facts, center, percent, variables.number("dt"))
    facts.note_unused(variables.present(*_UNUSED_IN_WORKSPACE))
    return ProgramTraces(
        program="k-Wave", entry=entry, detector_axis=detector_axis, time_axis=1 - detector_axis, facts=facts
    )


def kwave_output(variables: Variables) -> ProgramTraces | None:
    """Recognise an output file. Its `p` is [1, time, detector], and ends with the last of `Nt` steps."""
    entry = variables.find("p")
    if entry is None or entry.name != "p" or len(entry.shape) != 3 or entry.shape[0] != 1:
        return None
    if any(variables.number(name) is None for name in ("Nx", "Ny", "Nt")):
        return None
    _, sample_count, trace_count = entry.shape
    facts = Facts(skipped_samples=max(0, _count(variables, "Nt") - sample_count))
    facts.start_time.state(0.0)
    grid_shape = [_count(variables, "Nx"), _count(variables, "Ny")]
    if _count(variables, "Nz") > 1:
        grid_shape.append(_count(variables, "Nz"))
    with facts.keeping_geometry_problem():
        cell_numbers = variables.array("sensor_mask_index")
        if cell_numbers is None:
            raise Problem(
                "it has no sensor_mask_index, and positions cannot be guessed in a grid; run with --copy_sensor_mask"
            )
        _place_cells(facts, cell_numbers.ravel().astype(int) - 1, grid_shape, variables, trace_count)
    state_medium(facts, variables)  # The input file's medium may have been copied in.
    if facts.sound_speed.value is None:
        _note_absent_medium(facts, variables)
    facts.note_unused(variables.present(*_UNUSED_IN_OUTPUT))
    return ProgramTraces(program="k-Wave", entry=entry, detector_axis=2, time_axis=1, facts=facts)


def as_kwave_image(values: Array, name: str, entries: Sequence[Entry]) -> Array:
    """Give the 2D variable `name` the axes of our images, [y, x], if it lies on k-Wave's grid."""
    variables = Variables(entries)
    is_named_so = bool(_ON_THE_GRID.fullmatch(name))
    if _sensor_data(variables) is None:
        return values.T if is_named_so else values
    # A user's own variable, such as the phantom, is known by its shape.
    grid_shapes = {entry.shape for entry in entries if _ON_THE_GRID.fullmatch(entry.name)}
    if not is_named_so and values.shape not in grid_shapes:
        return values
    workspace = kwave_workspace(variables)
    assert workspace is not None
    projection = workspace.facts.projection  # The matrix from the grid's coordinates to the image's.
    return as_image(values, projection if projection is not None and len(projection) == 2 else None)


def _sensor_data(variables: Variables) -> Entry | None:
    """The traces, if the variables are a workspace."""
    candidates = variables.matching(r"sensor_data(/p)?")
    matrices = [entry for entry in candidates if len(entry.shape) == 2 and len(entry.long_axes) == 2]
    if not matrices or not variables.find(r"sensor/.*|kgrid(/.*)?|source/p0|medium/.*"):
        return None
    return matrices[0]


def _note_absent_medium(facts: Facts, variables: Variables) -> None:
    if speed := variables.number("c_ref"):
        facts.sound_speed.state(speed)
        facts.doubt(
            Aspect.SOUND_SPEED,
            f"The sound speed of {speed:.6g} m/s is k-Wave's c_ref, by default the highest in the medium. "
            "The medium itself is in the input file.",
        )
    if variables.number("absorbing_flag"):
        facts.note_on(Aspect.ATTENUATION, "The medium absorbs sound, but only the input file says how much.")


def _count(variables: Variables, name: str) -> int:
    return round(variables.number(name) or 1)


def _spreading_in(dimensions: int) -> str:
    return "cylindrical" if dimensions == 2 else "spherical"


def _is_binary(mask: Array) -> bool:
    """A sensor mask is either a binary grid or a [coordinate, detector] list of points."""
    return bool(np.isin(mask, (0, 1)).all())


def _detector_axis(traces: Entry, mask: Array) -> int:
    count = np.count_nonzero(mask) if _is_binary(mask) else mask.shape[-1]
    row_count, column_count = traces.shape
    if column_count == count and row_count != count:
        return 1
    return 0


def _place_mask(facts: Facts, mask: Array, variables: Variables, trace_count: int) -> None:
    if _is_binary(mask):
        _place_cells(facts, np.flatnonzero(mask.ravel("F")), mask.shape, variables, trace_count)
    elif mask.ndim == 2 and len(mask) in (2, 3):
        facts.spreading = _spreading_in(len(mask))
        facts.place(mask.T, trace_count, toward=np.zeros(len(mask)))
    else:
        raise Problem(
            f"its sensor mask has {shape_text(mask.shape)} values, which are neither points nor a binary grid"
        )


def _place_cells(facts: Facts, cells: Array, grid_shape: Sequence[int], variables: Variables, trace_count: int) -> None:
    """Take detectors at cells of a grid, which are counted from 0 with the first axis as the fastest.

    The object is taken to be on the side of a linear array where the origin is.
    """
    dimensions = len(grid_shape)
    spacings = grid_spacings(variables, dimensions)
    if spacings is None:
        raise Problem("its sensor mask is a grid, but its dx cannot be read; in MATLAB, save dx = kgrid.dx beside it")
    if len(cells) > 0 and (cells.min() < 0 or cells.max() >= math.prod(grid_shape)):
        raise Problem("its sensor mask has points outside the grid")
    indices = np.column_stack(np.unravel_index(cells, grid_shape, order="F"))
    facts.spreading = _spreading_in(dimensions)
    facts.place(places_of_cells(indices, grid_shape, spacings), trace_count, toward=np.zeros(dimensions))


def _state_order(facts: Facts, traces: Array, mask: Array, variables: Variables) -> None:
    """Say in which order the [detector, time] traces go through a binary mask whose cells have been placed."""
    assert facts.positions is not None
    cells_in_matlab_order = np.argwhere(mask.T)[:, ::-1]
    order_by_mask = np.argsort(np.ravel_multi_index(tuple(cells_in_matlab_order.T), mask.shape))
    if np.array_equal(order_by_mask, np.arange(len(traces))):
        return  # Along a line the orders agree.
    # Laying a 3D mask in its plane can change the order that the positions alone would give.
    if not np.array_equal(order_by_mask, python_order(facts.positions)):
        facts.notes.append(
            "The traces are taken in MATLAB's order of the mask's cells, which k-wave-python may not keep."
        )
        return
    order = order_by_arrivals(traces, facts.positions, order_by_mask, _sources(facts, mask.shape, variables))
    facts.sensor_order = order or "matlab"
    if order == "python":
        facts.note_on(Aspect.SENSOR_ORDER, "By their first arrivals, the traces are in the order of k-wave-python.")
    elif order is None:
        facts.doubt(
            Aspect.SENSOR_ORDER,
            "The traces are taken in MATLAB's order of the mask's cells, as before reorderSensorData. "
            "From 0.6 on, k-wave-python has another sensor order, which can mirror the image.",
        )


def _state_field(facts: Facts, variables: Variables) -> None:
    """Let the view be the grid of a 2D initial pressure, so that p0 overlays the reconstruction as a reference."""
    pressure = variables.find("source/p0")
    spacings = grid_spacings(variables, 2)
    if pressure is None or spacings is None or facts.projection is None:
        return
    if len(pressure.shape) == len(pressure.long_axes) == len(facts.projection) == 2:
        corner_cells = np.array([(1, 1), pressure.shape]) - 1
        facts.field_of_view = np.sort(
            places_of_cells(corner_cells, pressure.shape, spacings) @ facts.projection, axis=0
        )


def _sources(facts: Facts, grid_shape: tuple[int, ...], variables: Variables) -> Array | None:
    """Where the initial pressure is strong, in the coordinates of the positions."""
    pressure = variables.array("source/p0")
    spacings = grid_spacings(variables, len(grid_shape))
    if pressure is None or pressure.shape != grid_shape or spacings is None or facts.projection is None:
        return None
    return np.asarray(places_of_cells(source_cells(pressure), grid_shape, spacings) @ facts.projection)
