"""The outputs of one file of a batch, which hold all its frames."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import resample
from neumann_gui.experiment.projects import settings_json
from neumann_gui.experiment.recordings import differences_from
from neumann_gui.experiment.settings import Settings
from neumann_gui.files.writing import write_stack

from ._batch_frames import Frame, Frames, places_text, problems_text
from ._exporter import ARRAYS_NAME, OUTPUT_NAMES, PROJECT_NAME, Exporter
from ._guard import OutputGuard, make_folder
from ._metrics import MetricRow, failure_rows
from ._own_files import stack_path, stacks_beside


class FileResults:
    """Gathers the frames of a file as they come, and then writes them. Scratch files live as long as `scratch`."""

    def __init__(self, frames: Frames, folder: Path, scratch: ExitStack) -> None:
        self._frames = frames
        self._folder = folder
        self._scratch = scratch
        self._count = 0
        # The frame that the figure and the project show: the first that has no problem, if there is such a one.
        self._shown: Frame | None = None
        # For each tile, its images as [place in the stack, row, column] on the grid of the frame that is shown.
        self._stacks: list[Array] = []
        self._rows: list[MetricRow] = []
        self._places_by_problem: dict[str, list[str]] = {}
        self._places_with_lost_traces: list[str] = []

    @property
    def problem(self) -> str:
        return problems_text(self._places_by_problem, self._count)

    @property
    def exporter(self) -> Exporter:
        """The exporter of the frame that is shown. Raises ValueError if no frame has given any results."""
        if self._shown is None or self._shown.exporter is None:
            raise ValueError(self.problem)
        return self._shown.exporter

    def differences_from(self, model: Settings) -> list[str]:
        """Return how the file differs from the model's recording, short of its problems."""
        differences = differences_from(self.exporter.results.settings, model)
        if 0 < len(self._places_with_lost_traces) < self._count:
            differences.append(f"traces left out for NaN in {places_text(self._places_with_lost_traces)}")
        return differences

    def add(self, frame: Frame) -> None:
        if frame.problem:
            self._places_by_problem.setdefault(frame.problem, []).append(frame.place)
        elif frame.lost_traces:
            self._places_with_lost_traces.append(frame.place)
        if frame.exporter is None:
            self._rows += failure_rows(self._frames.settings.tiles, frame.place, frame.problem)
        else:
            self._rows += frame.exporter.metric_rows()
            self._add_images(frame, frame.exporter)
        self._count += 1

    def write(self, guard: OutputGuard) -> None:
        exporter = self.exporter
        grid = exporter.results.scene.grid
        stacks = dict(zip(exporter.images(), self._stacks, strict=True))
        stack_paths = {name: stack_path(self._folder, name) for name in stacks}
        guard.check([*usual_outputs(self._folder), *stack_paths.values()])
        earlier_stacks = stacks_beside(self._folder / ARRAYS_NAME)
        guard.remove_earlier(path for path in earlier_stacks if path not in stack_paths.values())

        by_time_and_channel = (self._frames.time_points, self._frames.channels, *grid.shape)
        hyperstacks = {name: stack.reshape(by_time_and_channel) for name, stack in stacks.items()}
        # The arrays have no axis of length 1.
        if self._count == 1:
            exporter.figure_arrays_and_metrics(self._folder)
        elif self._frames.time_points == 1 or self._frames.channels == 1:
            exporter.figure_arrays_and_metrics(self._folder, stacks, self._rows)
        else:
            exporter.figure_arrays_and_metrics(self._folder, hyperstacks, self._rows)
        exporter.project(self._folder / PROJECT_NAME)
        labels = [origin.text for origin in self._frames.origins]
        for name, hyperstack in hyperstacks.items():
            write_stack(stack_paths[name], hyperstack, grid, labels, settings_json(exporter.results.settings))

    def _add_images(self, frame: Frame, exporter: Exporter) -> None:
        own_grid = exporter.results.scene.grid
        if self._shown is None:
            self._shown = frame
            self._stacks = [self._blank_stack(own_grid) for _ in exporter.pictures]
        grid = self.exporter.results.scene.grid
        if self._shown.problem and not frame.problem and own_grid == grid:
            self._shown = frame
        for stack, image in zip(self._stacks, exporter.images().values(), strict=True):
            stack[self._count] = resample(image, own_grid, grid)

    def _blank_stack(self, grid: core.Grid) -> Array:
        """Return a stack of NaN. It is on disk, since a thousand frames of several tiles need not fit in memory."""
        make_folder(self._folder)
        shape = (len(self._frames.origins), *grid.shape)
        try:
            file = self._scratch.enter_context(tempfile.TemporaryFile(dir=self._folder))  # noqa: SIM115
            stack = np.memmap(file, np.float32, "w+", shape=shape)
        except OSError as error:
            raise ValueError(f"Cannot write into {self._folder}: {error.strerror}.") from None
        stack[:] = np.nan
        return stack


def usual_outputs(folder: Path) -> list[Path]:
    """Return the outputs in a file's folder whose names do not depend on the tiles."""
    return [folder / name for name in OUTPUT_NAMES]
