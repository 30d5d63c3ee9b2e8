"""What the two formats of a talk have in common."""

from abc import ABC, abstractmethod
from typing import BinaryIO, NamedTuple

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.slides import Slide

# Each file names this as its maker, which is how an earlier talk is told from other people's files.
SIGNATURE = "neumann-gui slides"


class Findings(NamedTuple):
    """What has failed on one slide, and what else the user should know about it."""

    problems: list[str]
    remarks: list[str]


class Writer(ABC):
    """Writes slides to a stream as they are computed, so that no more than one set of results is held at a time."""

    @abstractmethod
    def __init__(self, stream: BinaryIO, title: str, slide_count: int) -> None: ...

    @abstractmethod
    def add(self, slide: Slide, number: int, pipeline: Pipeline, progress: core.Progress) -> Findings:
        """Compute and write the slide. Numbers count from 1."""

    @abstractmethod
    def finish(self) -> None:
        """Write the end of the file."""
