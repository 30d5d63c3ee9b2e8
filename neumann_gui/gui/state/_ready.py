"""Finished results that are kept for slides, and the requests by which they are found."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, TypeVar, cast

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.settings import MIDDLE_LINE, Page, Setting, Settings, with_fields
from neumann_gui.experiment.studies import Study
from neumann_gui.experiment.tiles import OwnCode, python_files_of
from neumann_gui.report.exports import Sample, samples_of
from neumann_gui.report.pictures import (
    Animation,
    Movie,
    Picture,
    StackMeans,
    TracePicture,
    movie_of,
    stack_means,
    tile_to_animate,
    tile_traces,
    trace_pictures,
)

Product = TypeVar("Product")


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The results that the views draw, until the next ones come."""

    results: Results
    pictures: list[Picture]
    is_preview: bool


def inputs_of(settings: Settings) -> Settings:
    """The settings without those that the views draw straight from the document."""
    display = with_fields(
        settings.display, figure="tiles", columns=0, show_profile=False, profile=MIDDLE_LINE, zoom=None
    )
    return with_fields(settings, display=display, page=Page(), title="", note="", hint="")


class Subject(NamedTuple):
    """All that results depend on."""

    inputs: Settings
    # The revision of each Python file that the tiles name, or None while it may not run.
    revisions: tuple[int | None, ...]


def subject_of(settings: Settings, own_code: OwnCode) -> Subject:
    files = python_files_of(settings)
    revisions = tuple(own_code.revision_of(path) if own_code.is_allowed(path) else None for path in files)
    return Subject(inputs_of(settings), revisions)


class ViewRequest(Generic[Product]):
    """What a view needs beyond the tiles' pictures. Equal requests give equal products for one subject."""

    def compute(self, pipeline: Pipeline, results: Results, progress: core.Progress) -> Product:
        raise NotImplementedError


@dataclass(frozen=True)
class TracesRequest(ViewRequest[list[TracePicture]]):
    whole: bool

    def compute(self, pipeline: Pipeline, results: Results, progress: core.Progress) -> list[TracePicture]:
        return trace_pictures(pipeline, results.scene, self.whole, progress)


class MovieWithTraces(NamedTuple):
    movie: Movie
    traces: TracePicture


@dataclass(frozen=True)
class MovieRequest(ViewRequest[MovieWithTraces]):
    animation: Animation
    selected_tile: int

    def compute(self, pipeline: Pipeline, results: Results, progress: core.Progress) -> MovieWithTraces:
        index = tile_to_animate(results, self.selected_tile, self.animation)
        movie = movie_of(pipeline, results, index, self.animation, progress.part(0, 1, "Animating"))
        return MovieWithTraces(movie, tile_traces(pipeline, results.tiles[index], progress.part(1, 1)))


@dataclass(frozen=True)
class StudyRequest(ViewRequest[list[Sample]]):
    setting: Setting[Any]
    values: tuple[float, ...]
    seeds: int

    def study_of(self, settings: Settings) -> Study:
        return Study(settings, self.setting, self.values, self.seeds)

    def compute(self, pipeline: Pipeline, results: Results, progress: core.Progress) -> list[Sample]:
        return list(samples_of(self.study_of(results.settings), pipeline, progress))


@dataclass(frozen=True)
class MeansRequest(ViewRequest[StackMeans]):
    def compute(self, pipeline: Pipeline, results: Results, progress: core.Progress) -> StackMeans:
        return stack_means(pipeline, results, progress)


class ReadyKey(NamedTuple):
    subject: Subject
    # None stands for the snapshot.
    request: Hashable = None


class ReadyResults:
    """Results that were made ahead. They are kept apart from the pipeline's cache, which would soon drop them."""

    def __init__(self, own_code: OwnCode) -> None:
        self._own_code = own_code
        self._products: Mapping[ReadyKey, object] = {}

    def keep_only(self, products: Mapping[ReadyKey, object]) -> None:
        self._products = products

    def find(self, settings: Settings, request: ViewRequest[Product]) -> Product | None:
        return cast(Product | None, self._look_up(settings, request))

    def find_snapshot(self, settings: Settings) -> Snapshot | None:
        snapshot = cast(Snapshot | None, self._look_up(settings, None))
        if snapshot is None:
            return None
        # It may have been made for other words, or another zoom.
        return replace(snapshot, results=replace(snapshot.results, settings=settings))

    def _look_up(self, settings: Settings, request: Hashable) -> object:
        if not self._products:
            return None
        return self._products.get(ReadyKey(subject_of(settings, self._own_code), request))
