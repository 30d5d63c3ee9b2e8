"""Reconstructing every frame of many files with the settings of one."""

import itertools
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import NO_MEMORY
from neumann_gui.core.geometry import resample
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import settings_json
from neumann_gui.experiment.recordings import differences_from, read_like, recording_at
from neumann_gui.experiment.settings import Origin, Settings, paths, with_fields
from neumann_gui.files.access import readable_name
from neumann_gui.files.writing import write_arrays, write_stack

from ._exporter import Exporter


class FileOutcome(NamedTuple):
    path: Path
    problem: str = ""
    # How a file that was done differs from the model.
    departures: Sequence[str] = ()

    @property
    def text(self) -> str:
        return self.problem or "done" + f", with {', '.join(self.departures)}" * bool(self.departures)


def reconstruct_all(
    paths: Sequence[Path], model: Settings, folder: Path, pipeline: Pipeline, progress: core.Progress
) -> Iterator[FileOutcome]:
    """Writes each file's outputs into a folder of its name.

    The images of files with one frame each also go together, as `all.npz` and `all_….tif`.
    """
    singles: list[tuple[str, dict[str, Array], core.Grid]] = []
    taken: set[str] = set()
    for number, (path, part) in enumerate(zip(paths, progress.split([1] * len(paths)), strict=True), 1):
        stem = _free_stem(path, taken)
        taken.add(stem.lower())
        try:
            step = part.part(0, 1, f"File {number} of {len(paths)}")
            exporter = _one_file(path, model, folder / stem, pipeline, step)
        except (ValueError, MemoryError) as error:
            yield FileOutcome(path, NO_MEMORY if isinstance(error, MemoryError) else str(error))
            continue
        if not _frames_of(exporter.results.settings)[1:]:
            images = {name: image.astype(np.float32) for name, image in exporter.images().items()}
            singles.append(
                (
                    readable_name(path if stem == path.stem else path.with_stem(stem)),
                    images,
                    exporter.results.scene.grid,
                )
            )
        problem = next((tile.problem for tile in exporter.results.tiles if tile.problem), "")
        yield FileOutcome(path, problem, differences_from(exporter.results.settings, model))
    if len(singles) > 1 and len({(tuple(images), grid) for _, images, grid in singles}) == 1:
        names, sets, (grid, *_) = zip(*singles, strict=True)
        stacks, record = {name: np.array([images[name] for images in sets]) for name in sets[0]}, settings_json(model)
        write_arrays(folder / "all.npz", stacks | {"x": grid.x, "y": grid.y, "files": np.array(names)}, record)
        for name, stack in stacks.items():
            write_stack(folder / f"all_{name}.tif", stack, grid.spacing, record)


def _free_stem(path: Path, taken: set[str]) -> str:
    """`taken` is in lower case, since many file systems ignore the case."""
    numbered = (f"{path.stem}-{count}" for count in itertools.count(2))
    return next(stem for stem in itertools.chain([path.stem], numbered) if stem.lower() not in taken)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"Cannot make the folder {folder}: {error.strerror}.") from None


def _frames_of(settings: Settings) -> list[Origin]:
    """Each place in the stack, with the frames slowest."""
    origin = paths.ORIGIN.of(settings)
    assert origin is not None
    ranges = [
        range(1 if origin.is_mean and place == origin.frame_axis else n) for place, (_, n) in enumerate(origin.axes)
    ]
    positions = sorted(itertools.product(*ranges), key=lambda position: position[origin.frame_axis or 0 :][:1])
    return [with_fields(origin, position=position) for position in positions]


def _one_file(path: Path, model: Settings, folder: Path, pipeline: Pipeline, progress: core.Progress) -> Exporter:
    """The figure and the project are those of the first frame."""
    progress.report(0)
    first = read_like(path, model)[1]
    model_origin, origin = paths.ORIGIN.get(model), paths.ORIGIN.get(first)
    if origin and model_origin and model_origin.is_mean:
        first = first.changed(paths.ORIGIN.to(with_fields(origin, is_mean=True)))
    recording, origins = first.setup.recording, _frames_of(first)
    assert recording is not None

    def exporter_at(origin: Origin, step: core.Progress) -> Exporter:
        frame = recording_at(recording, origin, step.part(0, 0)) if origin.axes else recording
        step.report(0)
        quiet = step.part(0, 0)
        return Exporter(pipeline, pipeline.run(first.changed(paths.RECORDING.to(frame)), quiet), quiet)

    steps = progress.split([1] * len(origins))
    exporter = exporter_at(origins[0], next(steps))
    make_folder(folder)
    frames = len({origin.position[origin.frame_axis] for origin in origins if origin.frame_axis is not None}) or 1
    leading = (frames, len(origins) // frames) if 1 < frames < len(origins) else (len(origins),)
    grid = exporter.results.scene.grid
    with ExitStack() as scratch:
        # On disk, since a thousand frames of several tiles need not fit in memory.
        stacks = {
            name: np.memmap(
                scratch.enter_context(tempfile.TemporaryFile(dir=folder)),
                np.float32,
                "w+",
                shape=(len(origins), *grid.shape),
            )
            for name in exporter.images()
        }
        rows = []
        for index, origin in enumerate(origins):
            each = exporter_at(origin, next(steps)) if index else exporter
            rows += each.metric_rows()
            for stack, picture, image in zip(stacks.values(), each.pictures, each.images().values(), strict=True):
                stack[index] = resample(image, picture.scene.grid, grid)
        shaped: dict[str, Array] = {name: stack.reshape(*leading, *grid.shape) for name, stack in stacks.items()}
        exporter.everything(folder, shaped if len(origins) > 1 else None, rows)
        for name, images in shaped.items():
            write_stack(folder / f"{name}.tif", images, grid.spacing, settings_json(exporter.results.settings))
    return exporter
