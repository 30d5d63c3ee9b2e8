"""Computing all that one slide shows."""

import dataclasses
from collections.abc import Hashable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtGui import QImage

from neumann_gui import core
from neumann_gui._shared.cache import Cache
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.slides import Slide
from neumann_gui.gui.state import (
    MeansRequest,
    MovieRequest,
    ReadyKey,
    ReadyResults,
    Snapshot,
    StudyRequest,
    Subject,
    TracesRequest,
    ViewRequest,
)
from neumann_gui.report.exports import StudyFigure
from neumann_gui.report.pictures import Animation, pictures_of

from ._thumbnails import chart_thumbnail, movie_thumbnail, tiles_thumbnail, traces_thumbnail


class Prepared(NamedTuple):
    products: dict[ReadyKey, object]
    # The bytes of their arrays.
    size: int
    thumbnail: QImage


class _BorrowingCache(Cache):
    """Reads another cache too, but never writes to it, so that nothing there is pushed out."""

    def __init__(self, lender: Cache) -> None:
        super().__init__(lender.capacity)
        self._lender = lender

    def peek(self, key: Hashable) -> Any:
        value = super().peek(key)
        return self._lender.peek(key) if value is None else value


def pipeline_beside(pipeline: Pipeline) -> Pipeline:
    """Return a pipeline that profits from this one's results, and runs the same Python files as it does."""
    second = Pipeline(_BorrowingCache(pipeline.cache))
    second.own_code = pipeline.own_code
    return second


def prepare(
    slide: Slide, subject: Subject, pipeline: Pipeline, ready: ReadyResults, progress: core.Progress
) -> Prepared:
    """Compute the slide's results, but for those that another slide has made ready."""
    snapshot = ready.find_snapshot(slide.settings)
    if snapshot is None:
        results = pipeline.run(slide.settings, progress)
        snapshot = Snapshot(results, pictures_of(results), is_preview=False)
    products: dict[ReadyKey, object] = {ReadyKey(subject): snapshot}

    def product_of(request: ViewRequest[Any]) -> Any:
        product = ready.find(slide.settings, request) or request.compute(pipeline, snapshot.results, progress)
        products[ReadyKey(subject, request)] = product
        return product

    view = slide.view
    if view.tab == "data":
        thumbnail = traces_thumbnail(product_of(TracesRequest(view.whole_recording)))
    elif view.tab == "wave":
        movie, traces = product_of(MovieRequest(Animation(view.animation), view.selected_tile))
        thumbnail = movie_thumbnail(slide, snapshot, movie, traces)
    elif view.tab == "study" and view.study:
        request = StudyRequest(view.study.setting, view.study.values, view.study.seeds)
        samples = tuple(product_of(request))
        figure = StudyFigure(request.study_of(slide.settings), samples, view.study.metric, slide.settings.page)
        thumbnail = chart_thumbnail(figure.chart())
    else:
        if slide.settings.display.show_means and view.wipe is None:
            with suppress(ValueError):  # The plot says itself that the stack's file is gone, and the tiles stand.
                product_of(MeansRequest())
        thumbnail = tiles_thumbnail(slide, snapshot)
    return Prepared(products, _array_bytes(list(products.values()), seen=set()), thumbnail)


def fetch_data(pipeline: Pipeline, results: Results, progress: core.Progress) -> None:
    """Bring the scene and the data that these results were made from into the pipeline's cache."""
    scene = pipeline.scene(results.settings.setup, progress)
    for tile in results.tiles:
        if not tile.tile.pinned and not tile.problem:
            for kind in tile.recipe.kinds:
                pipeline.clean(scene, kind, progress)


def _array_bytes(value: object, seen: set[int]) -> int:
    """Return the bytes that a value's arrays keep in memory. What is shared counts once, and a slice counts whole."""
    while isinstance(value, np.ndarray) and isinstance(value.base, np.ndarray):
        value = value.base
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, tuple | list):
        return sum(_array_bytes(item, seen) for item in value)
    if dataclasses.is_dataclass(value):
        return sum(_array_bytes(field, seen) for field in list(vars(value).values()))
    return 0
