"""Reconstructing every frame of many files with the settings of one."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import settings_json
from neumann_gui.experiment.settings import Settings
from neumann_gui.files.writing import write_arrays, write_stack

from ._batch_file import FileResults, usual_outputs
from ._batch_frames import Frames, cause_of
from ._batch_names import folder_names, true_names
from ._exporter import ARRAYS_NAME
from ._guard import OutputGuard, make_folder
from ._own_files import COMBINED_NAME, COMBINED_PREFIX, stack_path, stacks_beside


class FileOutcome(NamedTuple):
    path: Path
    # The file's name, with as many of its folders as tell it from the others of the batch.
    name: str
    # What has gone wrong, with the whole file or with some of its frames.
    problem: str = ""
    # How the file differs from the model.
    differences: Sequence[str] = ()

    @property
    def text(self) -> str:
        if self.problem:
            return self.problem
        if self.differences:
            return f"done, with {', '.join(self.differences)}"
        return "done"


class _Job(NamedTuple):
    path: Path
    name: str
    # The folder of this file's outputs.
    folder: Path


class _SingleFrame(NamedTuple):
    """The images of a file that has one frame, by their names in exports."""

    file_name: str
    images: dict[str, Array]
    grid: core.Grid


def reconstruct_all(
    paths: Sequence[Path],
    model: Settings,
    folder: Path,
    pipeline: Pipeline,
    progress: core.Progress,
    other_inputs: Sequence[Path] = (),
) -> Iterator[FileOutcome]:
    """Write each file's outputs into a folder of its name, and yield its outcome.

    The images of files with one frame each also go together, as `all.npz` and `all_….tif`. Raises ValueError before
    anything is written if an output would harm a recording, one of the `other_inputs`, or somebody's own file.
    """
    batch = _Batch(model, pipeline, OutputGuard(model, [*paths, *other_inputs]))
    batch.check(_jobs(paths, folder), folder, progress.part(0, 0))
    folder = make_folder(folder)
    batch.remove_combined(folder)
    steps = progress.split([1] * len(paths))
    for number, (job, step) in enumerate(zip(_jobs(paths, folder), steps, strict=True), 1):
        yield batch.run(job, step.part(0, 1, f"File {number} of {len(paths)}"))
    batch.write_combined(folder)


def _jobs(paths: Sequence[Path], folder: Path) -> list[_Job]:
    return [
        _Job(path, name, folder / folder_name)
        for path, name, folder_name in zip(paths, true_names(paths), folder_names(paths), strict=True)
    ]


class _Batch:
    def __init__(self, model: Settings, pipeline: Pipeline, guard: OutputGuard) -> None:
        self._model = model
        self._pipeline = pipeline
        self._guard = guard
        self._single_frames: list[_SingleFrame] = []

    def check(self, jobs: Sequence[_Job], folder: Path, progress: core.Progress) -> None:
        """Raise ValueError if any output of the batch may not be written."""
        if len(jobs) > 1:
            self._guard.check([folder / COMBINED_NAME])
            self._check_stacks(jobs, folder, COMBINED_PREFIX, progress)
        for job in jobs:
            self._guard.check(usual_outputs(job.folder))
            self._check_stacks([job], job.folder, "", progress)

    def run(self, job: _Job, progress: core.Progress) -> FileOutcome:
        progress.report(0)
        try:
            return self._reconstruct(job, progress)
        except (ValueError, MemoryError) as error:
            problem = cause_of(error)
        if not self._remove_outputs_of(job):
            problem += f" The results in {job.folder} are of an earlier run."
        return FileOutcome(job.path, job.name, problem)

    def remove_combined(self, folder: Path) -> None:
        """Remove what an earlier batch has combined, since this one may combine other files or none."""
        arrays_path = folder / COMBINED_NAME
        if not self._guard.objection_to(arrays_path):
            self._guard.remove_earlier([*stacks_beside(arrays_path, COMBINED_PREFIX), arrays_path])

    def write_combined(self, folder: Path) -> None:
        """Write the files of one frame together, if there are several and all have the same tiles on the same grid."""
        if len(self._single_frames) < 2:
            return
        first = self._single_frames[0]
        for frame in self._single_frames:
            if frame.grid != first.grid or list(frame.images) != list(first.images):
                return
        stack_paths = {name: stack_path(folder, name, COMBINED_PREFIX) for name in first.images}
        self._guard.check([folder / COMBINED_NAME, *stack_paths.values()])

        stacks = {}
        for name in first.images:
            stacks[name] = np.array([frame.images[name] for frame in self._single_frames])
        file_names = [frame.file_name for frame in self._single_frames]
        settings = settings_json(self._model)
        axes = {"x": first.grid.x, "y": first.grid.y, "files": np.array(file_names)}
        write_arrays(folder / COMBINED_NAME, stacks | axes, settings)
        for name, stack in stacks.items():
            with_one_channel = stack[:, None]
            write_stack(stack_paths[name], with_one_channel, first.grid, file_names, settings)

    def _reconstruct(self, job: _Job, progress: core.Progress) -> FileOutcome:
        frames = Frames(job.path, self._model)
        with ExitStack() as scratch:
            results = FileResults(frames, job.folder, scratch)
            for frame in frames.reconstruct(self._pipeline, progress):
                results.add(frame)
            results.write(self._guard)
        if len(frames.origins) == 1:
            exporter = results.exporter
            images = {name: image.astype(np.float32) for name, image in exporter.images().items()}
            self._single_frames.append(_SingleFrame(job.name, images, exporter.results.scene.grid))
        return FileOutcome(job.path, job.name, results.problem, results.differences_from(self._model))

    def _remove_outputs_of(self, job: _Job) -> bool:
        """Remove the outputs of a file that has failed, lest they pass for new ones. Return whether none is left."""
        arrays_path = job.folder / ARRAYS_NAME
        if os.path.exists(job.path):  # If the recording is gone, they may be all that is left of it.
            with suppress(ValueError):
                self._guard.remove_earlier([*stacks_beside(arrays_path), *usual_outputs(job.folder)])
        return not os.path.exists(arrays_path)

    def _check_stacks(self, jobs: Sequence[_Job], folder: Path, prefix: str, progress: core.Progress) -> None:
        """Check the TIFF stacks. Their names take a reconstruction, which is spared if no such file is at risk."""
        existing = Path(os.path.realpath(folder)).glob("*.[tT][iI][fF]")
        candidates = [path for path in existing if path.name.lower().startswith(f"{prefix}tile")]
        if any(self._guard.objection_to(path) for path in candidates):
            for job in jobs:
                self._guard.check(stack_path(folder, name, prefix) for name in self._image_names(job, progress))

    def _image_names(self, job: _Job, progress: core.Progress) -> list[str]:
        with suppress(ValueError, MemoryError):  # The file's own turn will tell what is wrong with it.
            for frame in Frames(job.path, self._model).reconstruct(self._pipeline, progress):
                if frame.exporter:
                    return list(frame.exporter.images())
        return []
