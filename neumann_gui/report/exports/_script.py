"""A short Python script, on the public interface alone, that gives the same numbers as the window."""

from collections.abc import Callable, Sequence

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.images import PHANTOMS
from neumann_gui.core.methods.own import OwnMethod
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.pipeline import Recipe, Results, TileResult
from neumann_gui.experiment.settings import Boundary, Settings, Setup
from neumann_gui.experiment.sources import Recorded, Scene, Simulated, all_detectors, placement, source_of
from neumann_gui.report.pictures import baseline_of, region_box


def needs_arrays(settings: Settings) -> bool:
    """Whether the script must load a picture, a drawing or a recording from a file."""
    setups = [tile.pinned or settings.setup for tile in settings.tiles]
    views = {(setup.view, setup.boundary) for setup in setups}
    is_resampled = len(views) > 1 and settings.display.difference not in (None, -1)
    return is_resampled or any(tile.image or not _is_built_in(tile.pinned or settings.setup) for tile in settings.tiles)


def _is_built_in(setup: Setup) -> bool:
    return source_of(setup).is_adjustable and setup.phantom.source in PHANTOMS and not setup.phantom.marks


def script_of(results: Results, array_file: str = "") -> tuple[str, dict[str, Array]]:
    """The script, and the arrays that it expects in `array_file`.

    It leaves the tiles' images in `images`, and prints the figures of their captions.
    """
    writer = ScriptWriter(array_file)
    body = writer.body(results)
    failed = [f"# Tile {n} is left out: {r.problem!a}" for n, r in enumerate(results.tiles, 1) if r.problem]
    return "\n".join([writer.imports(body), "", *failed, "images = {}  # Units are SI.", *body, ""]), writer.arrays


def _call(name: str, *arguments: object, **options: object) -> str:
    """Strings among the arguments are code. Options that are off are left out."""
    given = [a if isinstance(a, str) else repr(a) for a in arguments]
    return f"{name}({', '.join(given + [f'{key}={value!r}' for key, value in options.items() if value])})"


class ScriptWriter:
    def __init__(self, array_file: str) -> None:
        self.lines: list[str] = []
        self.arrays: dict[str, Array] = {}
        # Those of the user's Python files, which may import their neighbours.
        self.folders: dict[str, None] = {}
        self._array_file = array_file

    def imports(self, body: Sequence[str]) -> str:
        standard = ["import runpy", "import sys"] * bool(self.folders)
        standard += ["from dataclasses import replace"] * any("replace(" in line for line in body)
        own = "from neumann_gui import core, files" if self.arrays else "from neumann_gui import core"
        search = f"sys.path[:0] = {list(self.folders)!a}" * bool(self.folders)
        return "\n\n".join(filter(None, ("\n".join(standard), own, search)))

    def body(self, results: Results, label: Callable[[int], str] = str) -> list[str]:
        """`label` gives the code for what is printed before a tile's figures."""
        self.lines = []
        groups: dict[Setup, list[tuple[int, TileResult]]] = {}
        order = sorted(enumerate(results.tiles, 1), key=lambda item: item[0] - 1 != results.settings.display.difference)
        for number, result in order:  # The tile that the others are subtracted from comes first.
            if not result.problem:
                groups.setdefault(result.scene.setup, []).append((number, result))
        for group in groups.values():
            scene = group[0][1].scene
            self.lines.append("")
            if isinstance(scene.source, Recorded):
                self._recording(scene, scene.source)
            else:
                self._simulation(
                    scene, list(dict.fromkeys(kind for _, result in group for kind in result.recipe.kinds))
                )
            self._areas(results)
            for number, result in group:
                self._tile(number, result, results, label(number))
        return self.lines

    def _areas(self, results: Results) -> None:
        def within(size: float) -> str:
            (left, bottom), (right, top) = region_box(results.settings.display, results.scene.grid, size).tolist()
            columns, rows = (
                f"(grid.x >= {left!r}) & (grid.x <= {right!r})",
                f"(grid.y >= {bottom!r}) & (grid.y <= {top!r})",
            )
            return f"boundary.mask(grid) & {columns} & ({rows})[:, None]"

        if results.settings.display.show_region:
            self.lines += [f"area = {within(1)}", f"around = {within(2)} & ~area"]
        else:
            self.lines.append("area = boundary.mask(grid)")

    def _figures(self, number: int, result: TileResult, results: Results, label: str) -> None:
        image, other = f"images[{number}]", results.settings.display.difference
        reference = "truth" if result.scene.truth is not None and result.recipe.has_scale else ""
        if other == number - 1:
            self.lines.append(f"minuend = {image}")
        elif (
            other is not None
            and result.tile.shows == "image"
            and (found := baseline_of(results, number - 1))
            and other >= 0
        ):
            is_on_same_grid = results.tiles[other].scene.grid == result.scene.grid
            reference = ("minuend" if is_on_same_grid else self._load("minuend", found[1])) * result.recipe.has_scale
        if reference:
            self.lines.append(f"print({label}, core.compare({image}, {reference}, area))")
        elif results.settings.display.show_region:
            self.lines += [
                f"inner, outer = {image}[area], {image}[around]",
                "contrast_to_noise = (inner.mean() - outer.mean()) / outer.std()",
                f"print({label}, 'mean', inner.mean(), 'SD', inner.std(), 'CNR', contrast_to_noise)",
            ]

    def _load(self, name: str, values: Array) -> str:
        known = (key for key, kept in self.arrays.items() if key.startswith(name) and np.array_equal(kept, values))
        name = next(known, f"{name}_{len(self.arrays)}" if name in self.arrays else name)
        self.arrays[name] = values
        return f"files.read_array({self._array_file!a}, name={name!r})"

    def _geometry(self, scene: Scene, detectors: str) -> None:
        grid, acquisition = scene.grid, scene.geometry.acquisition
        timing = (acquisition.time_step, acquisition.samples, acquisition.sound_speed)
        options = {
            "start_time": acquisition.start_time,
            "spreading": "spherical" * (acquisition.spreading == "spherical"),
        }
        self.lines += [
            f"grid = {_call('core.Grid', grid.size, grid.half_width, center=grid.center, rows=grid.rows)}",
            f"boundary = {self._boundary(scene)}",
            f"detectors = {detectors}",
            f"acquisition = {_call('core.Acquisition', 'detectors', *timing, **options)}",
        ]

    def _boundary(self, scene: Scene) -> str:
        boundary, source = scene.geometry.boundary, scene.source
        if isinstance(source, Recorded) and Boundary.of(boundary) is None:
            positions = self._load("all_positions", all_detectors(source.recording).positions)
            return _call("core.Detectors.from_positions", positions, facing=boundary.facing) + ".boundary"
        if isinstance(source, Recorded) and isinstance(boundary, core.ClosedCurve | core.Polygon):
            return _call(f"core.{repr(boundary).partition('(')[0]}", self._load("boundary", boundary.points))
        return f"core.{boundary!r}"

    def _simulation(self, scene: Scene, kinds: list[Kind]) -> None:
        setup = scene.setup
        self._geometry(scene, _call("boundary.detectors", setup.detectors.count, **Simulated(setup).arc))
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
        for kind in kinds:
            data = "traces.measure(a={!r}, b={!r})".format(*scene.weights(kind))
            if setup.band.on:
                data = _call("core.limit_band", data, setup.band.center, setup.band.width)
            if noise := scene.source.noise(kind):
                amount = f"level={noise.level!r}" if noise.snr_db is None else f"snr_db={noise.snr_db!r}"
                data = _call("core.add_noise", data, amount, f"seed={noise.seed}")
            self.lines.append(f"{kind} = {data}")

    def _recording(self, scene: Scene, source: Recorded) -> None:
        recording, detectors = source.recording, scene.geometry.detectors
        parts = [self._load(name, getattr(detectors, name)) for name in ("positions", "normals", "weights")]
        self._geometry(scene, "core.Detectors(\n    " + ",\n    ".join([*parts, "boundary"]) + ",\n)")
        values = self._load("traces", source.used_values)
        if source.guesses:
            self.lines.append(f"# These rest on guesses: {', '.join(source.guesses)}.")
        conditioned = _call("core.condition", "data", **source.conditioning)
        self.lines += [
            f"data = core.Measurement({values}, acquisition, a={recording.a!r}, b={recording.b!r})",
            f"data = {conditioned}",
        ]
        if scene.truth is not None:
            self.lines.append(f"truth = {self._load('reference', scene.truth)}")

    def _method_call(self, recipe: Recipe) -> str:
        assert not recipe.problem
        name, method = recipe.tile.formula, recipe.method
        if text := recipe.text:
            name = text.path.name
            self.folders[str(text.path.parent)] = None
            function = f"runpy.run_path({str(text.path)!a})[{text.function_name()!a}]"
            self.lines.append(f"core.register_method({name!a}, {function})")
        elif isinstance(method, OwnMethod) and not method.is_portable:
            self.lines.append(f"# Call core.register_method for {name!a} first.")
        sets = list(recipe.kinds) if recipe.scene.source.choices else ["data"]
        if recipe.has_other_spreading:
            other = f"replace(acquisition, spreading={recipe.case.acquisition.spreading!r})"
            sets = [f"replace({name}, acquisition={other})" for name in sets]
        changed = [
            f"{o.name}={recipe.options[o.name]!r}" for o in method.options if recipe.options[o.name] != o.default
        ]
        data = sets[0] if len(sets) == 1 else f"({', '.join(sets)})"
        call = _call("core.reconstruct", data, "grid", f"formula={name!a}", *changed)
        return call if recipe.factor == 1 else f"{call} * {recipe.factor!r}"

    def _tile(self, number: int, result: TileResult, results: Results, label: str) -> None:
        recipe, tile, target = result.recipe, result.tile, f"images[{number}]"
        self.lines.append("")
        image = self._method_call(recipe) if recipe.kinds else self._load("image", np.asarray(result.outcome.image))
        self.lines.append(f"{target} = {image}")
        if recipe.tidying.keywords:
            self.lines.append(
                f"{target} = {_call('core.tidy', target, 'grid', 'boundary.mask(grid)', **recipe.tidying.keywords)}"
            )
        self._figures(number, result, results, label)
        if tile.shows == "error":
            self.lines.append(f"{target} = (truth - {target}) * boundary.mask(grid)")
        elif tile.shows == "predicted":
            sign = "-" if recipe.predicted_sign < 0 else ""
            self.lines.append(f"{target} = {sign}core.error_operator(truth, grid, boundary)")
        else:
            if tile.envelope:
                self.lines.append(f"{target} = core.envelope({target}, {recipe.depth_direction}) * boundary.mask(grid)")
            if tile.decibels:
                self.lines.append(f"{target} = core.decibels({target}, {tile.decibels!r})")
