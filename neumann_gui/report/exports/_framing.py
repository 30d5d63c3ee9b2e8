"""From what the window has in sight to the panels of a figure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.settings import Display, Page
from neumann_gui.experiment.sources import to_field
from neumann_gui.report.drawing import (
    AxisLabels,
    Chart,
    Cover,
    Curve,
    Extent,
    Panel,
    Place,
    Sheet,
    colour_of_curve,
)
from neumann_gui.report.pictures import (
    Movie,
    Picture,
    TracePicture,
    agreement_chart,
    background_box,
    box_outline,
    cells,
    element_strokes,
    field_round,
    gaps_text,
    joined,
    means_chart,
    needs_own_bars,
    plain_pictures,
    profiles,
    region_box,
    ruler_of,
    stack_means,
    trace_pictures,
    width_of,
    zoomed_extent,
)

_MM_PER_METRE = 1e3
# In metres. A narrower column has no room for the words of its caption.
_NARROWEST_COLUMN = 0.035
# Point detectors are marked by strokes of this share of the diameter, where they are few or leave a gap.
_POINT_WIDTH = 0.015
_MOST_POINTS_MARKED = 100
_WHOLE_BOUNDARY = 0.95
_ALONE = Place(0, 0)


@dataclass(frozen=True)
class Framing:
    """What a figure shows. That is the tiles, unless `traces`, `wipe` or `still` is set."""

    # The index of the one picture that is enlarged.
    only: int | None = None
    traces: Literal["first crossing", "whole"] | None = None
    # The indices of the left and the right picture, and the x in metres at which they meet.
    wipe: tuple[int, int, float] | None = None
    # An animation and the index of its frame.
    still: tuple[Movie, int] | None = None


class FigureParts(NamedTuple):
    panels: list[Panel]
    chart: Chart | None = None


def sheet_of(page: Page) -> Sheet:
    return Sheet(page.width, page.dpi, page.font_size, page.letters, page.colour_bars, page.scale_bars)


def figure_parts(
    pipeline: Pipeline, results: Results, pictures: Sequence[Picture], framing: Framing, progress: core.Progress
) -> FigureParts:
    """Return the panels and the chart that show what `framing` names."""
    page = results.settings.page
    view = zoomed_extent(results.settings.display, results.scene.grid)
    if framing.traces:
        traces = trace_pictures(pipeline, results.scene, framing.traces == "whole", progress)
        return FigureParts([trace_panel(picture) for picture in traces])
    if framing.still:
        movie, frame = framing.still
        return FigureParts([_still_panel(movie, frame, page, view)])
    if framing.wipe:
        left_index, right_index, divider = framing.wipe
        last_index = len(pictures) - 1
        left = pictures[min(left_index, last_index)]
        right = pictures[min(right_index, last_index)]
        return FigureParts([_wipe_panel(left, right, divider, page, view)])

    shown = pictures
    if framing.only is not None and framing.only < len(pictures):
        shown = [pictures[framing.only]]
    panels = _tile_panels(shown, results, view)
    panels[0] = _with_measuring_guides(panels[0], pictures, results)
    if results.settings.display.show_agreement:
        chart = agreement_chart(results, pictures)
        return FigureParts(panels, chart if chart.curves else None)
    if results.settings.display.show_means:
        return _with_means(panels, pipeline, results, progress)
    return FigureParts(panels, _profile_chart(pictures, results))


def _with_means(panels: list[Panel], pipeline: Pipeline, results: Results, progress: core.Progress) -> FigureParts:
    """Return the panels over the region's means. If the stack's file is gone, a caption says why there are none."""
    try:
        means = stack_means(pipeline, results, progress)
    except ValueError as error:
        first, *others = panels
        return FigureParts([replace(first, caption=[*first.caption, f"No means along the stack. {error}"]), *others])
    pictures = plain_pictures(results)
    chart = means_chart(means, pictures)
    if not chart.curves:
        return FigureParts(panels)
    along = joined([chart.labels.x, gaps_text(means, pictures)], "; ")
    return FigureParts(panels, replace(chart, labels=chart.labels._replace(x=along)))


def trace_panel(picture: TracePicture) -> Panel:
    return Panel(
        cell=picture.cell,
        title=picture.title,
        caption=(),
        image=picture.image,
        extent=picture.extent,
        scale=picture.scale,
        axes=AxisLabels("Time (µs)", "Detector"),
    )


def _still_panel(movie: Movie, frame: int, page: Page, view: Extent | None) -> Panel:
    guides = {}
    elements = None
    if page.boundary:
        guides["boundary"] = movie.detectors.boundary.sketch * _MM_PER_METRE
        elements = _elements_in_mm(movie.detectors, movie.element_width)
    return Panel(
        cell=_ALONE,
        title=movie.title if page.titles else "",
        caption=[movie.caption(frame)],
        image=movie.values(frame),
        extent=_extent_in_mm(movie.grid),
        scale=movie.scale,
        guides=guides,
        view=view,
        elements=elements,
        outlines=[outline.scaled(_MM_PER_METRE) for outline in movie.outlines],
    )


def _elements_in_mm(detectors: core.Detectors, width: float) -> Array | None:
    """Flat elements to scale. Points get short strokes, unless the line of the boundary stands for them."""
    if width == 0:
        boundary = detectors.boundary
        go_all_round = detectors.weights.sum() > _WHOLE_BOUNDARY * boundary.perimeter
        if go_all_round and len(detectors) > _MOST_POINTS_MARKED:
            return None
        width = _POINT_WIDTH * boundary.diameter
    return element_strokes(detectors, width).ends * _MM_PER_METRE


def _wipe_panel(left: Picture, right: Picture, divider: float, page: Page, view: Extent | None) -> Panel:
    return replace(
        _picture_panel(left, _ALONE, page),
        title=f"{left.title} | {right.title}" if page.titles else "",
        caption=[f"Left: {left.label}", f"Right: {right.label}"] if page.details else [],
        badge=left.guess_badge or right.guess_badge,
        guides={},
        outlines=(),
        elements=None,
        cover=Cover(_picture_panel(right, _ALONE, page), divider * _MM_PER_METRE),
        view=view,
    )


def _tile_panels(pictures: Sequence[Picture], results: Results, view: Extent | None) -> list[Panel]:
    page = results.settings.page
    display = results.settings.display
    if view is None:
        field = results.scene.grid
        if any(picture.scene.grid != field for picture in pictures):
            field = field_round(pictures)
        view = _extent_in_mm(field)
    columns = min(_column_count(len(pictures), page, display), len(pictures))
    follows_window = display.columns > 0 and not page.columns and not page.rows
    places = cells(pictures, columns, beside_truth=follows_window)
    has_own_bar = needs_own_bars(pictures, display)
    return [
        replace(_picture_panel(picture, Place(*place), page), view=view, has_own_bar=has_own_bar)
        for picture, place in zip(pictures, places, strict=True)
    ]


def _column_count(picture_count: int, page: Page, display: Display) -> int:
    if page.columns:
        return page.columns
    if page.rows:
        return math.ceil(picture_count / page.rows)
    if display.columns:
        return display.columns
    usual = 3 if picture_count in (5, 6, 9) else 4  # For these, three columns leave fewer cells empty.
    if page.width:
        return max(1, min(usual, int(page.width / _NARROWEST_COLUMN)))
    return usual


def _picture_panel(picture: Picture, place: Place, page: Page) -> Panel:
    guides = {}
    elements = None
    if page.boundary and picture.is_truth:
        geometry = picture.scene.geometry
        guides["boundary"] = geometry.boundary.sketch * _MM_PER_METRE
        elements = _elements_in_mm(geometry.detectors, geometry.acquisition.element_width)
    if page.verdicts and picture.covered is not None:
        guides["reach"] = picture.covered * _MM_PER_METRE
    return Panel(
        cell=place,
        title=picture.title if page.titles else "",
        caption=_caption(picture, page),
        image=picture.image,
        extent=_extent_in_mm(picture.scene.grid),
        scale=picture.scale,
        guides=guides,
        # A whole verdict names the guesses itself.
        badge="" if page.verdicts and page.whole_captions else picture.guess_badge,
        unseen_edges=None if picture.unseen_edges is None else picture.unseen_edges * _MM_PER_METRE,
        outlines=[outline.scaled(_MM_PER_METRE) for outline in picture.outlines],
        elements=elements,
    )


def _caption(picture: Picture, page: Page) -> list[str]:
    """Return the paragraphs under a picture. A problem and a warning about the scale are never left out."""
    if page.whole_captions:
        details = [picture.details, picture.pin]
        verdict = picture.verdict
        figures = picture.figures
    else:
        details = [picture.line]
        verdict = picture.marked_headline
        figures = picture.merit.text if picture.merit else ""
    judgement = []
    if picture.problem:
        judgement.append(picture.problem)
    elif page.verdicts:
        judgement.append(verdict)
    if page.metrics:
        judgement.append(figures)
    if not page.whole_captions:
        judgement = [joined(judgement)]
    paragraphs = [*details, *judgement] if page.details else judgement
    return [paragraph for paragraph in (*paragraphs, picture.scale_warning) if paragraph]


def _with_measuring_guides(panel: Panel, pictures: Sequence[Picture], results: Results) -> Panel:
    """Return the panel with the region, its background, the profile line and the ruler, where the figure shows them."""
    page = results.settings.page
    display = results.settings.display
    field = results.scene.grid
    guides: dict[str, Array] = dict(panel.guides)
    if display.show_region and page.region:
        if any(picture.region for picture in pictures):
            guides["background"] = box_outline(background_box(display, field)) * _MM_PER_METRE
        guides["region"] = box_outline(region_box(display, field)) * _MM_PER_METRE
    if display.show_profile and page.profile:
        guides["profile"] = np.array([to_field(field, point) for point in display.profile]) * _MM_PER_METRE
    return replace(panel, guides=guides, ruler=ruler_of(display, field) if display.show_ruler else None)


def _profile_chart(pictures: Sequence[Picture], results: Results) -> Chart | None:
    display = results.settings.display
    if not (display.show_profile and results.settings.page.profile):
        return None
    curves = []
    for profile in profiles(pictures, display, results.scene.grid):
        picture, distances, values = profile
        width = width_of(profile)
        label = joined([picture.title, width.text], ", ")
        curves.append(Curve(label, distances * _MM_PER_METRE, values, colour_of_curve(picture.tile), marks=width.lines))
    if not curves:
        return None
    return Chart(curves, AxisLabels("Along the line (mm)", "Value"))


def _extent_in_mm(grid: core.Grid) -> Extent:
    return Extent(*(edge * _MM_PER_METRE for edge in grid.extent))
