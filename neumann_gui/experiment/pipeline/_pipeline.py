"""Settings → phantom → traces → noise → reconstructions → metrics, each cached on its own inputs."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui.core.geometry import scaled_mask
from neumann_gui.core.images import picture_support
from neumann_gui.core.methods import Request, reconstruct_all
from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.signals import noise_deviation, unit_noise, with_noise
from neumann_gui.experiment.settings import Kind, Settings, Setup, Tile
from neumann_gui.experiment.sources import Geometry, frame_of, geometry_of, paint_base, paint_marks, paint_reference

from ._recipes import is_corrected, noise_seed, parts_of, predicted_sign, problem_of, tidying, unit_factor
from ._results import Results, Scene, TileResult

# The cache holds this much, besides the present images and this many arrays of the present traces' size.
_CACHE_BYTES = 32 * 2**20
_CACHED_TRACES = 6
_FAINT = 1e-3


def _truth_key(setup: Setup) -> Hashable:
    return setup.phantom, setup.boundary, setup.view


def simulation_key(setup: Setup) -> Hashable:
    return _truth_key(setup), setup.detectors, setup.sound_speed, setup.data.derivative


def _data_key(setup: Setup, kind: Kind) -> Hashable:
    if recording := setup.recording:
        return recording.model_copy(update={"reference": None, "guessed": (), "name": ""}), setup.sound_speed
    return simulation_key(setup), setup.band.on and setup.band, kind, kind == "mixed" and setup.data


def _image_key(setup: Setup, tile: Tile) -> Hashable:
    parts = tuple((_data_key(setup, kind), formula) for kind, formula in parts_of(tile))
    return parts, setup.noise.on and setup.noise, setup.view, tile.scheme, is_corrected(tile)


class Pipeline:
    """Safe to use from several threads."""

    def __init__(self) -> None:
        self.cache = Cache(_CACHE_BYTES)

    def run(self, settings: Settings, progress: core.Progress | None = None, *, is_preview: bool = False) -> Results:
        progress = progress or core.Progress()
        groups: dict[Setup, list[Tile]] = {settings.setup: []}
        for tile in settings.tiles:
            groups.setdefault(tile.pinned or settings.setup, []).append(tile)
        scenes = {setup: self.scene(setup, progress.part(0, 0, "Drawing the phantom")) for setup in groups}
        geometry = scenes[settings.setup].geometry
        working_set = _CACHED_TRACES * _trace_bytes(geometry) + 8 * geometry.grid.size**2 * (
            2 * len(settings.tiles) + 2
        )
        # A preview must not push out the full-size data that are needed again when the drag ends.
        self.cache.capacity = max(_CACHE_BYTES + working_set, self.cache.capacity if is_preview else 0)
        done: dict[Tile, TileResult] = {}
        for (setup, tiles), part in zip(groups.items(), progress.split([1] * len(groups)), strict=True):
            done.update(zip(tiles, self._tiles(scenes[setup], tiles, part), strict=True))
        return Results(settings, scenes[settings.setup], tuple(done[tile] for tile in settings.tiles))

    def scene(self, setup: Setup, progress: core.Progress) -> Scene:
        def build() -> Scene:
            progress.report(0)
            geometry = geometry_of(setup)
            require_memory(
                6 * _trace_bytes(geometry) + 400 * geometry.grid.size**2,
                "Reduce the detectors, the recording time or the grid size.",
            )
            inside = geometry.boundary.mask(geometry.grid)
            truth = self._truth(setup, geometry.grid, progress)
            sources = truth if truth is not None and truth.any() else inside.astype(float)
            return Scene(setup, geometry, inside, truth, _outside(geometry, sources), _distances(geometry, sources))

        return replace(self.cache.get(("scene", simulation_key(setup), setup.recording), build), setup=setup)

    def _truth(self, setup: Setup, grid: core.Grid, progress: core.Progress) -> Array | None:
        if recording := setup.recording:
            return paint_reference(recording.reference.values, grid) if recording.reference else None
        phantom, frame = setup.phantom, frame_of(setup)
        bare = ("phantom", phantom.model_copy(update={"marks": ()}), phantom.frame or setup.boundary, grid)
        image = self.cache.get((bare, ()), lambda: paint_base(setup, grid))
        # While a mark is being drawn, all before it stay as they are.
        for first, last in ((0, len(phantom.marks) - 1), (len(phantom.marks) - 1, len(phantom.marks))):
            if 0 <= first < last:
                painted = self.cache.peek((bare, phantom.marks[:last]))
                if painted is None:
                    painted = paint_marks(image, phantom.marks[first:last], frame, grid, progress)
                    self.cache.put((bare, phantom.marks[:last]), painted)
                image = painted
        return image

    def clean(self, scene: Scene, kind: Kind, progress: core.Progress) -> core.Measurement:
        """The data before noise is added."""
        setup = scene.setup

        def measure() -> core.Measurement:
            if recording := setup.recording:
                return core.condition(
                    core.Measurement(recording.values.values, scene.geometry.acquisition, *scene.weights(kind)),
                    remove_offset=recording.remove_offset,
                    mute_until=recording.mute_until,
                    invert=recording.invert,
                    band=(recording.band_low, recording.band_high) if recording.band_pass else None,
                    progress=progress.part(0, 1, "Filtering"),
                )
            data = self._traces(scene, progress.part(0, 0.9, "Simulating")).measure(*scene.weights(kind))
            if not setup.band.on:
                return data
            return core.limit_band(data, setup.band.center, setup.band.width, progress=progress.part(0.9, 1))

        return self.cache.get(("clean", _data_key(setup, kind)), measure)

    def _traces(self, scene: Scene, progress: core.Progress) -> core.Traces:
        def simulate() -> core.Traces:
            assert scene.truth is not None
            derivative = scene.setup.data.derivative
            acquisition = scene.geometry.acquisition
            return core.simulate(scene.truth, scene.grid, acquisition, derivative=derivative, progress=progress)

        return self.cache.get(("traces", simulation_key(scene.setup)), simulate)

    def noisy(
        self, scene: Scene, kind: Kind, progress: core.Progress, acquisition: core.Acquisition | None = None
    ) -> core.Measurement:
        """The data with noise, cut to the samples of `acquisition`, which spares the noise on the rest."""
        clean, noise = self.clean(scene, kind, progress.part(0, 0.9)), scene.setup.noise
        acquisition = acquisition or scene.geometry.acquisition
        data = replace(clean, values=clean.values[:, : acquisition.samples], acquisition=acquisition)
        if not noise.on or scene.setup.recording:
            return data
        in_percent, shape, seed = noise.unit == "percent", data.values.shape, noise_seed(scene.setup, kind)
        size = self.cache.get(
            ("size", _data_key(scene.setup, kind), in_percent),
            lambda: noise_deviation(clean, 1, None) if in_percent else noise_deviation(clean, 0, 0),
        )
        draws = self.cache.get(("noise", shape, seed), lambda: unit_noise(shape, seed, progress.part(0.9, 1)))
        return with_noise(data, size * (noise.level if in_percent else 10 ** (-noise.snr / 20)), draws)

    def requests(self, scene: Scene, tiles: Sequence[Tile], progress: core.Progress) -> list[list[Request]]:
        """For each tile, the reconstructions that it is the mean of."""
        whole = scene.geometry.acquisition
        acquisitions = {tile.scheme: replace(whole, samples=samples_needed(whole, tile.scheme)) for tile in tiles}
        wanted = list(dict.fromkeys((kind, tile.scheme) for tile in tiles for kind, _ in parts_of(tile)))
        steps = progress.split([8] + [1] * (len(wanted) - 1))
        data = {
            (kind, scheme): self.noisy(scene, kind, step, acquisitions[scheme])
            for (kind, scheme), step in zip(wanted, steps, strict=False)
        }
        return [
            [Request(data[kind, t.scheme], formula, t.scheme, is_corrected(t)) for kind, formula in parts_of(t)]
            for t in tiles
        ]

    def _reconstructions(self, scene: Scene, tiles: Sequence[Tile], progress: core.Progress) -> list[Array]:
        keys = [("image", _image_key(scene.setup, tile)) for tile in tiles]
        images = {key: self.cache.peek(key) for key in keys}
        missing = {key: tile for key, tile in zip(keys, tiles, strict=True) if images[key] is None}
        groups = self.requests(scene, list(missing.values()), progress.part(0, 0.6))
        requests = [request for group in groups for request in group]
        parts = iter(reconstruct_all(requests, scene.grid, progress.part(0.6, 1, "Reconstructing")))
        for (key, tile), group in zip(missing.items(), groups, strict=True):
            factor = unit_factor(scene, tile.data, tile.formula) / len(group)
            images[key] = sum(next(parts) for _ in group) * factor
            self.cache.put(key, images[key])
        return [images[key] for key in keys]

    def _tiles(self, scene: Scene, tiles: Sequence[Tile], progress: core.Progress) -> list[TileResult]:
        setup, grid, truth = scene.setup, scene.grid, scene.truth
        sound = [tile for tile in tiles if not problem_of(tile, scene)]
        plain = self._reconstructions(scene, sound, progress.part(0, 0.9))

        def finish(item: tuple[Tile, Array]) -> tuple[Array, core.Metrics | None]:
            tile, image = item

            def compute() -> tuple[Array, core.Metrics | None]:
                tidied = core.tidy(
                    image, grid, scene.inside, **tidying(scene), progress=progress.part(0.9, 0.9, "Denoising")
                )
                return tidied, None if truth is None else core.compare(tidied, truth, scene.inside)

            reference = setup.recording and setup.recording.reference
            return self.cache.get(("finished", _image_key(setup, tile), setup.processing, reference), compute)

        items = list(zip(sound, plain, strict=True))
        finished = dict(zip(sound, parallel.run(finish, items, progress.part(0.9, 0.95)), strict=True))
        results = []
        for tile in tiles:
            if tile not in finished:
                blank = np.zeros(scene.inside.shape)
                results.append(TileResult(tile, scene, blank, blank, None, problem_of(tile, scene)))
                continue
            reconstruction, metrics = finished[tile]
            shown = reconstruction
            if tile.shows == "error":
                shown = (truth - reconstruction) * scene.inside
            elif tile.shows == "predicted":
                shown = self._predicted_error(scene, progress.part(0.95, 1, "Evaluating K")) * predicted_sign(tile)
            results.append(TileResult(tile, scene, shown, reconstruction, metrics))
        return results

    def _predicted_error(self, scene: Scene, progress: core.Progress) -> Array:
        truth, boundary = scene.truth, scene.geometry.boundary
        assert truth is not None
        return self.cache.get(
            ("K", _truth_key(scene.setup), scene.setup.recording),
            lambda: core.error_operator(truth, scene.grid, boundary, progress=progress),
        )


def _trace_bytes(geometry: Geometry) -> int:
    return 4 * len(geometry.detectors) * geometry.acquisition.samples


def _outside(geometry: Geometry, sources: Array) -> float:
    """Edges are a pixel or two wide, so on a coarse grid even a fitted phantom touches the boundary."""
    leeway = max(0.0, 2.5 * geometry.grid.spacing / geometry.radius - 0.015)
    magnitudes = np.abs(sources)
    return float(magnitudes[~scaled_mask(geometry.boundary, geometry.grid, 1 + leeway)].sum() / (magnitudes.sum() or 1))


def _distances(geometry: Geometry, sources: Array) -> tuple[float, float]:
    grid, detectors = geometry.grid, geometry.detectors
    support = picture_support(sources, _FAINT) * grid.half_width + grid.center
    if not len(support):
        return 0.0, 0.0
    (x, y), (u, v) = support.T, detectors.positions[:: max(1, len(detectors) // 200)].T
    squares = (x[:, None] - u) ** 2 + (y[:, None] - v) ** 2
    return float(np.sqrt(squares.min())), float(np.sqrt(squares.max()))
