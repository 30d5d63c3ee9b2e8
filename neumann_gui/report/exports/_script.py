"""A short Python script, on the public interface alone, that gives the same numbers as the window."""

import math

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.images import PHANTOMS
from neumann_gui.experiment.pipeline import (
    Results,
    Scene,
    TileResult,
    is_corrected,
    noise_seed,
    parts_of,
    predicted_sign,
    tidying,
    unit_factor,
)
from neumann_gui.experiment.settings import Kind, Settings, Setup
from neumann_gui.experiment.sources import placement


def needs_arrays(settings: Settings) -> bool:
    """Whether the script must load a picture, a drawing or a recording from a file."""
    return any(not _is_built_in(tile.pinned or settings.setup) for tile in settings.tiles)


def _is_built_in(setup: Setup) -> bool:
    return not setup.recording and setup.phantom.source in PHANTOMS and not setup.phantom.marks


def script_of(results: Results, array_file: str = "") -> tuple[str, dict[str, Array]]:
    """The script, and the arrays that it expects in `array_file`. It leaves the tiles' images in `images`."""
    writer = _Writer(array_file)
    groups: dict[Setup, list[tuple[int, TileResult]]] = {}
    for number, result in enumerate(results.tiles, 1):
        if not result.problem:
            groups.setdefault(result.scene.setup, []).append((number, result))
    for group in groups.values():
        scene = group[0][1].scene
        kinds = dict.fromkeys(kind for _, result in group for kind, _ in parts_of(result.tile))
        writer.lines.append("")
        (writer.recording if scene.setup.recording else writer.simulation)(scene, list(kinds))
        for number, result in group:
            writer.tile(number, result)
    imports = "from neumann_gui import core, files" if writer.arrays else "from neumann_gui import core"
    return "\n".join([imports, "", "images = {}  # Units are SI.", *writer.lines, ""]), writer.arrays


def _call(name: str, *arguments: object, **options: object) -> str:
    """Strings among the arguments are code. Options that are off are left out."""
    given = [a if isinstance(a, str) else repr(a) for a in arguments]
    return f"{name}({', '.join(given + [f'{key}={value!r}' for key, value in options.items() if value])})"


class _Writer:
    def __init__(self, array_file: str) -> None:
        self.lines: list[str] = []
        self.arrays: dict[str, Array] = {}
        self._array_file = array_file

    def _load(self, name: str, values: Array) -> str:
        name = f"{name}_{len(self.arrays)}" if name in self.arrays else name
        self.arrays[name] = values
        return f"files.read_array({self._array_file!a}, name={name!r})"

    def _geometry(self, scene: Scene, detectors: str) -> None:
        grid, acquisition, boundary = scene.grid, scene.geometry.acquisition, scene.geometry.boundary
        if isinstance(boundary, core.ConvexCurve) and scene.setup.recording:
            shape = _call("core.ConvexCurve.through", self._load("boundary", boundary.points))
        else:
            shape = f"core.{boundary!r}"
        timing = (acquisition.time_step, acquisition.samples, acquisition.sound_speed)
        self.lines += [
            f"grid = {_call('core.Grid', grid.size, grid.half_width, center=grid.center)}",
            f"boundary = {shape}",
            f"detectors = {detectors}",
            f"acquisition = {_call('core.Acquisition', 'detectors', *timing, start_time=acquisition.start_time)}",
        ]

    def simulation(self, scene: Scene, kinds: list[Kind]) -> None:
        setup, layout = scene.setup, scene.setup.detectors
        span = layout.span if layout.span < math.tau - 1e-9 else None
        self._geometry(scene, _call("boundary.detectors", layout.count, start=layout.start, span=span))
        if _is_built_in(setup):
            center, radius = placement(setup)
            phantom = _call("core.phantom", repr(setup.phantom.source), "grid", center=center, radius=radius)
        else:
            phantom = self._load("phantom", np.asarray(scene.truth))
        derivative = "central" if setup.data.derivative == "central" else None
        self.lines += [
            f"truth = {phantom}",
            f"traces = {_call('core.simulate', 'truth', 'grid', 'acquisition', derivative=derivative)}",
        ]
        noise = setup.noise
        amount = f"level={noise.level!r}" if noise.unit == "percent" else f"snr_db={noise.snr!r}"
        for kind in kinds:
            data = "traces.measure(a={!r}, b={!r})".format(*scene.weights(kind))
            if setup.band.on:
                data = _call("core.limit_band", data, setup.band.center, setup.band.width)
            if noise.on:
                data = _call("core.add_noise", data, amount, f"seed={noise_seed(setup, kind)}")
            self.lines.append(f"{kind} = {data}")

    def recording(self, scene: Scene, kinds: list[Kind]) -> None:
        recording, detectors = scene.setup.recording, scene.geometry.detectors
        assert recording is not None
        parts = [self._load(name, getattr(detectors, name)) for name in ("positions", "normals", "weights")]
        self._geometry(scene, "core.Detectors(\n    " + ",\n    ".join([*parts, "boundary"]) + ",\n)")
        values = self._load("traces", recording.values.values)
        conditioned = _call(
            "core.condition", "data", remove_offset=recording.remove_offset, mute_until=recording.mute_until,
            invert=recording.invert, band=recording.band_pass and (recording.band_low, recording.band_high),
        )  # fmt: skip
        self.lines += [
            f"data = core.Measurement({values}, acquisition, a={recording.a!r}, b={recording.b!r})",
            f"data = {conditioned}",
        ]
        if scene.truth is not None:
            self.lines.append(f"truth = {self._load('reference', scene.truth)}")

    def tile(self, number: int, result: TileResult) -> None:
        tile, scene = result.tile, result.scene
        scheme = "paper" if tile.scheme == "paper" else None
        if tile.formula == "mean":
            image = _call("core.reconstruct_mean", "dirichlet", "neumann", "grid", scheme=scheme)
        else:
            data = "data" if scene.setup.recording else tile.data
            image = _call(
                "core.reconstruct",
                data,
                "grid",
                formula=tile.formula,
                scheme=scheme,
                correct=is_corrected(tile),
            )
        if (factor := unit_factor(scene, tile.data, tile.formula)) != 1:
            image += f" * {factor!r}"
        target = f"images[{number}]"
        self.lines += ["", f"{target} = {image}"]
        if any(tidying(scene).values()):
            self.lines.append(
                f"{target} = {_call('core.tidy', target, 'grid', 'boundary.mask(grid)', **tidying(scene))}"
            )
        if scene.truth is not None:
            self.lines.append(f"print({number}, core.compare({target}, truth, boundary.mask(grid)))")
        if tile.shows == "error":
            self.lines.append(f"{target} = (truth - {target}) * boundary.mask(grid)")
        elif tile.shows == "predicted":
            sign = "-" if predicted_sign(tile) < 0 else ""
            self.lines.append(f"{target} = {sign}core.error_operator(truth, grid, boundary)")
