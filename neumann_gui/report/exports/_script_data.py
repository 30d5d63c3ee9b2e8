"""The part of an exported script that sets up the geometry, and simulates or loads the data.

Its lines set `grid`, `boundary`, `detectors` and `acquisition`, and `truth` if there is a true image. A recording's
measurement is called `data`, and a simulation's are called after their kinds.
"""

from collections.abc import Sequence

import numpy as np

from neumann_gui import core
from neumann_gui.core.images import PHANTOMS
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.settings import Boundary, Setup
from neumann_gui.experiment.sources import Recorded, Scene, Simulated, all_detectors, placement, source_of

from ._script_code import ScriptInputs, call


def has_built_in_phantom(setup: Setup) -> bool:
    """Return whether the setup simulates a phantom that `core.phantom` can make."""
    return source_of(setup).is_adjustable and setup.phantom.source in PHANTOMS and not setup.phantom.marks


def data_lines(scene: Scene, kinds: Sequence[Kind], inputs: ScriptInputs) -> list[str]:
    """Return the lines that give the scene's data. Of a simulation, only these `kinds` are measured."""
    if isinstance(scene.source, Recorded):
        return _recording_lines(scene, scene.source, inputs)
    return _simulation_lines(scene, kinds, inputs)


def _geometry_lines(scene: Scene, boundary_code: str, detectors_code: str, inputs: ScriptInputs) -> list[str]:
    grid = scene.grid
    acquisition = scene.geometry.acquisition
    acquisition_code = call(
        "core.Acquisition",
        "detectors",
        acquisition.time_step,
        acquisition.samples,
        acquisition.sound_speed,
        *_physics_arguments(acquisition, inputs),
        start_time=acquisition.start_time,
        spreading="spherical" if acquisition.spreading == "spherical" else None,
    )
    return [
        f"grid = {_grid_code(grid)}",
        f"boundary = {boundary_code}",
        f"detectors = {detectors_code}",
        f"acquisition = {acquisition_code}",
    ]


def _grid_code(grid: core.Grid) -> str:
    return call("core.Grid", grid.size, grid.half_width, center=grid.center, rows=grid.rows)


def _physics_arguments(acquisition: core.Acquisition, inputs: ScriptInputs) -> list[str]:
    """Return the keyword arguments for the medium and the detectors, as code."""
    arguments = []
    if speed_map := acquisition.speed_map:
        code = call("core.SpeedMap", inputs.load("speeds", speed_map.values), _grid_code(speed_map.grid))
        arguments.append(f"speed_map={code}")
    if loss := acquisition.attenuation:
        arguments.append(f"attenuation={call('core.Attenuation', loss.decibels, loss.frequency, loss.power)}")
    if acquisition.element_width:
        arguments.append(f"element_width={acquisition.element_width!r}")
    if response := acquisition.response:
        values = inputs.load("response", response.values)
        arguments.append(f"response={call('core.ImpulseResponse', values, response.time_step, response.start_time)}")
    return arguments


def _simulation_lines(scene: Scene, kinds: Sequence[Kind], inputs: ScriptInputs) -> list[str]:
    setup = scene.setup
    detectors = call("boundary.detectors", setup.detectors.count, **Simulated(setup).arc)
    lines = _geometry_lines(scene, f"core.{scene.geometry.boundary!r}", detectors, inputs)
    if has_built_in_phantom(setup):
        center, radius = placement(setup)
        phantom = call("core.phantom", repr(setup.phantom.source), "grid", center=center, radius=radius)
    else:
        phantom = inputs.load("phantom", np.asarray(scene.truth))
    lines.append(f"truth = {phantom}")
    derivative = "central" if setup.data.derivative == "central" else None
    traces = call("core.simulate", "truth", "grid", "acquisition", derivative=derivative)
    lines.append(f"traces = {traces}")
    for kind in kinds:
        lines.append(f"{kind} = {_simulated_measurement(scene, kind)}")
    return lines


def _simulated_measurement(scene: Scene, kind: Kind) -> str:
    a, b = scene.weights(kind)
    code = f"traces.measure(a={a!r}, b={b!r})"
    band = scene.setup.band
    if band.on:
        code = call("core.limit_band", code, band.center, band.width)
    noise = scene.source.noise(kind)
    if noise:
        amount = f"level={noise.level!r}" if noise.snr_db is None else f"snr_db={noise.snr_db!r}"
        code = call("core.add_noise", code, amount, f"seed={noise.seed}")
    return code


def _recording_lines(scene: Scene, source: Recorded, inputs: ScriptInputs) -> list[str]:
    recording = source.recording
    detectors = _recorded_detectors(scene.geometry.detectors, inputs)
    boundary = _recorded_boundary(scene.geometry.boundary, source, inputs)
    lines = _geometry_lines(scene, boundary, detectors, inputs)
    if source.guesses:
        lines.append(f"# These rest on guesses: {', '.join(source.guesses)}.")
    values = inputs.load("traces", source.used_values)
    lines.append(f"data = core.Measurement({values}, acquisition, a={recording.a!r}, b={recording.b!r})")
    lines.append(f"data = {call('core.condition', 'data', **source.conditioning)}")
    if scene.truth is not None:
        lines.append(f"truth = {inputs.load('reference', scene.truth)}")
    return lines


def _recorded_detectors(detectors: core.Detectors, inputs: ScriptInputs) -> str:
    lines = [
        "core.Detectors(",
        f"    {inputs.load('positions', detectors.positions)},",
        f"    {inputs.load('normals', detectors.normals)},",
        f"    {inputs.load('weights', detectors.weights)},",
        "    boundary,",
        ")",
    ]
    return "\n".join(lines)


def _recorded_boundary(boundary: core.Boundary, source: Recorded, inputs: ScriptInputs) -> str:
    if Boundary.of(boundary) is None:  # It has no shape that could be named, and follows from the positions alone.
        positions = inputs.load("all_positions", all_detectors(source.recording).positions)
        return call("core.Detectors.from_positions", positions, facing=boundary.facing) + ".boundary"
    if isinstance(boundary, core.ClosedCurve | core.Polygon):  # Its points may be too many to write out.
        constructor, _, _points = repr(boundary).partition("(")
        return call(f"core.{constructor}", inputs.load("boundary", boundary.points))
    return f"core.{boundary!r}"
