"""Computing one experiment into a folder."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import SUFFIX
from neumann_gui.experiment.settings import Settings

from ._exporter import OUTPUT_NAMES, PROJECT_NAME, Exporter
from ._guard import OutputGuard, is_same_file, make_folder


class RunOutcome(NamedTuple):
    exporter: Exporter
    written: list[Path]


def run_into(
    folder: Path, settings: Settings, pipeline: Pipeline, source: Path | None, other_inputs: Sequence[Path]
) -> RunOutcome:
    """Compute the settings, which were read from the project or picture `source`, and write all outputs.

    Raises ValueError before anything is written if an output would harm an input or somebody's own file.
    """
    names = list(OUTPUT_NAMES)
    inputs = list(other_inputs)
    if source:
        inputs.append(source)
        # A project that is run again in its own folder is there already.
        if source.suffix.lower() == SUFFIX and is_same_file(source, folder / PROJECT_NAME):
            names.remove(PROJECT_NAME)
    OutputGuard(settings, inputs).check(folder / name for name in names)

    folder = make_folder(folder)
    exporter = Exporter(pipeline, pipeline.run(settings))
    exporter.figure_arrays_and_metrics(folder)
    if PROJECT_NAME in names:
        exporter.project(folder / PROJECT_NAME)
    return RunOutcome(exporter, [folder / name for name in names])
