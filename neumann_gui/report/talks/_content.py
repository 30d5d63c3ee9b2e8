"""What a slide has in sight, in a form that both the PDF and the HTML file are drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from neumann_gui import core
from neumann_gui._shared.limits import NO_MEMORY
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.settings import Page, Settings, with_fields
from neumann_gui.experiment.slides import StudyPlan, Viewpoint
from neumann_gui.experiment.studies import Study
from neumann_gui.report.drawing import AxisLabels, Chart, Curve, Panel, Place, Scale, colour_of_curve
from neumann_gui.report.exports import Framing, StudyFigure, figure_parts, samples_of, trace_panel
from neumann_gui.report.pictures import (
    Animation,
    Movie,
    Picture,
    TracePicture,
    joined,
    movie_of,
    pictures_of,
    tile_to_animate,
    tile_traces,
    trace_pictures,
    why_no_agreement,
)

from ._captions import Caption, caption_of


class Item(NamedTuple):
    """One image of a slide. A wipe has a caption for each side, and any other has one."""

    panel: Panel
    captions: Sequence[Caption]

    @property
    def scales(self) -> list[Scale]:
        """Its colour scale, and that of a wipe's right side if it differs."""
        scales = [self.panel.scale]
        if self.panel.cover and self.panel.cover.panel.scale != self.panel.scale:
            scales.append(self.panel.cover.panel.scale)
        return scales


@dataclass(frozen=True)
class Content:
    items: Sequence[Item] = ()
    # Whether the items belong in their panels' cells. If not, they are arranged to fill the room.
    keeps_cells: bool = False
    chart: Chart | None = None
    # The animation that the first item is a frame of, and that frame's index.
    movie: Movie | None = None
    frame: int = 0
    # A sentence under the pictures, such as why a plot is missing.
    notice: str = ""
    # Why there is nothing to show.
    failure: str = ""
    # Why single tiles have failed.
    tile_failures: Sequence[str] = ()

    @property
    def problems(self) -> list[str]:
        return [self.failure] if self.failure else list(self.tile_failures)

    @property
    def shared_scale(self) -> Scale | None:
        """The colour scale of all items, if one bar can stand for them."""
        scales = {scale for item in self.items for scale in item.scales}
        return scales.pop() if len(scales) == 1 else None


def content_of(settings: Settings, view: Viewpoint, pipeline: Pipeline, progress: core.Progress) -> Content:
    """Compute what is in sight. If that cannot be done, the content holds the cause."""
    # What is left out of a figure for print is still in sight in the window.
    settings = with_fields(settings, page=Page())
    try:
        if view.tab == "study":
            return _study(settings, view.study, pipeline, progress)
        if view.tab == "data":
            return _traces(settings, view, pipeline, progress)
        if view.tab == "wave":
            return _animation(settings, view, pipeline, progress)
        return _tiles(settings, view, pipeline, progress)
    except ValueError as error:
        return Content(failure=str(error))
    except MemoryError:
        return Content(failure=NO_MEMORY)


def _tiles(settings: Settings, view: Viewpoint, pipeline: Pipeline, progress: core.Progress) -> Content:
    results = pipeline.run(settings, progress)
    pictures = pictures_of(results)
    framing = Framing(only=view.enlarged)
    shown = pictures
    if view.wipe:
        framing = Framing(wipe=(view.wipe.left, view.wipe.right, view.wipe.divider))
        shown = [pictures[min(index, len(pictures) - 1)] for index in (view.wipe.left, view.wipe.right)]
    elif view.enlarged is not None and view.enlarged < len(pictures):
        shown = [pictures[view.enlarged]]
    parts = figure_parts(pipeline, results, pictures, framing, progress.silent())
    failures = _failures_among(shown, results)
    if view.wipe:
        return Content([_item(parts.panels[0], shown)], tile_failures=failures)

    items = [_item(panel, [picture]) for panel, picture in zip(parts.panels, shown, strict=True)]
    lacks_agreement = settings.display.show_agreement and parts.chart is None
    return Content(
        items,
        keeps_cells=settings.display.columns > 0,
        chart=parts.chart,
        notice=why_no_agreement(results) if lacks_agreement else "",
        tile_failures=failures,
    )


def _item(panel: Panel, pictures: Sequence[Picture]) -> Item:
    """The whole verdict is out of sight, so the warnings stand on the image, as they do in the window."""
    warnings = []
    for picture in pictures:
        warnings += [picture.guess_badge, picture.scale_warning]
    badge = joined(list(dict.fromkeys(warnings)))
    return Item(replace(panel, badge=badge), [caption_of(picture) for picture in pictures])


def _failures_among(pictures: Sequence[Picture], results: Results) -> list[str]:
    failures = []
    for picture in pictures:
        if picture.tile is not None and results.tiles[picture.tile].has_failed:
            failures.append(f"{picture.title}: {picture.problem}")
    return failures


def _traces(settings: Settings, view: Viewpoint, pipeline: Pipeline, progress: core.Progress) -> Content:
    scene = pipeline.scene(settings.setup, progress.part(0, 0))
    pictures = trace_pictures(pipeline, scene, view.whole_recording, progress)
    items = [Item(trace_panel(picture), [Caption(picture.title)]) for picture in pictures]
    return Content(items, keeps_cells=True, chart=_signal_chart(pictures, view.selected_detector, view.signal))


def _signal_chart(pictures: Sequence[TracePicture], detector: int, column: int) -> Chart:
    """Return one detector's signal in one column of pictures: the clean one, over the noisy one if any."""
    column = min(column, max(picture.cell.column for picture in pictures))
    clean, *noisy = (picture for picture in pictures if picture.cell.column == column)
    row = min(detector, len(clean.values) - 1)
    curves = [Curve(picture.title, picture.times, picture.values[row], colour_of_curve(None)) for picture in noisy]
    curves.append(Curve(clean.title, clean.times, clean.values[row], colour_of_curve(0)))
    return Chart(curves, AxisLabels("Time (µs)", f"Detector {row + 1}"))


def _animation(settings: Settings, view: Viewpoint, pipeline: Pipeline, progress: core.Progress) -> Content:
    results = pipeline.run(settings, progress.part(0, 0.4))
    animation = Animation(view.animation)
    tile = tile_to_animate(results, view.selected_tile, animation)
    movie = movie_of(pipeline, results, tile, animation, progress.part(0.4, 1))
    frame = round(view.moment * (len(movie.frames) - 1))
    (still,) = figure_parts(pipeline, results, [], Framing(still=(movie, frame)), progress.silent()).panels
    traces = tile_traces(pipeline, results.tiles[tile], progress.silent())
    items = [
        Item(replace(still, badge=movie.caption(frame)), [Caption(movie.title)]),
        Item(replace(trace_panel(traces), cell=Place(0, 1)), [Caption(traces.title)]),
    ]
    return Content(items, keeps_cells=True, movie=movie, frame=frame)


def _study(settings: Settings, plan: StudyPlan | None, pipeline: Pipeline, progress: core.Progress) -> Content:
    if plan is None:
        raise ValueError("No study had been run when this slide was made.")
    study = Study(settings, plan.setting, plan.values, plan.seeds)
    samples = tuple(samples_of(study, pipeline, progress))
    causes: dict[str, str] = {}
    for sample in samples:
        causes.update(sample.problems)
    notice = " ".join(f"Points of “{label}” are missing: {cause}" for label, cause in causes.items())
    chart = StudyFigure(study, samples, plan.metric, settings.page).chart()
    if not chart.curves:
        raise ValueError(notice or "The study has no point that can be plotted.")
    return Content(chart=chart, notice=joined(["Points are means, and the bands span the seeds.", notice], " "))


class Cursor(NamedTuple):
    """The line on the traces that shows how far an animation has come."""

    # With "x" the value is a time in µs, and with "y" a number of detectors.
    axis: Literal["x", "y"]
    value: float


def cursor_of(movie: Movie, frame: int) -> Cursor:
    mark = float(movie.marks[frame])
    return Cursor("x", mark * 1e6) if movie.is_wave else Cursor("y", mark)
