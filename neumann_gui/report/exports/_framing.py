"""From what the window has in sight to the panels of a figure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.settings import Page
from neumann_gui.experiment.sources import to_field
from neumann_gui.report.drawing import Chart, Curve, Panel, Sheet, colour_of_curve
from neumann_gui.report.pictures import (
    Movie,
    Picture,
    cells,
    field_round,
    needs_own_bars,
    profiles,
    region_box,
    trace_pictures,
    width_text,
)

_MM = 1e3


@dataclass(frozen=True)
class Framing:
    """The tiles, unless one of the last three is set."""

    # The zoomed part in mm, and the one picture that is enlarged.
    view: tuple[float, float, float, float] | None = None
    only: int | None = None
    traces: Literal["first crossing", "whole"] | None = None
    # Two pictures, and the x at which the second takes over.
    wipe: tuple[int, int, float] | None = None
    # An animation and its frame.
    still: tuple[Movie, int] | None = None


def sheet_of(page: Page) -> Sheet:
    return Sheet(page.width, page.dpi, page.font_size, page.letters, page.colour_bars, page.scale_bars)


def figure_parts(
    pipeline: Pipeline, results: Results, pictures: Sequence[Picture], framing: Framing, progress: core.Progress
) -> tuple[list[Panel], Chart | None]:
    page, display, scene = results.settings.page, results.settings.display, results.scene
    if framing.traces:
        traces = trace_pictures(pipeline, scene, framing.traces == "whole", progress)
        return [
            Panel(t.cell, t.title, (), t.image, t.extent, t.scale, axes=("Time (µs)", "Detector")) for t in traces
        ], None
    if framing.still:
        return [replace(_still(*framing.still, page), view=framing.view)], None
    if framing.wipe:
        left, right = (pictures[min(index, len(pictures) - 1)] for index in framing.wipe[:2])
        lower, upper = (_panel(picture, (0, 0), page) for picture in (left, right))
        caption = [f"Left: {left.label}", f"Right: {right.label}"] * page.details
        badge = left.guess_badge or right.guess_badge
        wiped = replace(
            lower, title=f"{lower.title} | {upper.title}" * page.titles, caption=caption, badge=badge, guides={}
        )
        return [replace(wiped, cover=(upper, framing.wipe[2] * _MM), view=framing.view)], None
    shown = pictures if framing.only is None else pictures[framing.only :][:1] or pictures
    count = len(shown)
    usual = display.columns or (count if count <= 4 else 3 if count in (5, 6, 9) else 4)
    columns = min(page.columns or (math.ceil(count / page.rows) if page.rows else usual), count)
    places = cells(shown, columns, beside_truth=display.columns > 0 and not (page.columns or page.rows))
    view = framing.view or _in_mm(field_round(shown) if any(p.scene.grid != scene.grid for p in shown) else scene.grid)
    panels = [
        replace(_panel(p, cell, page), view=view, has_own_bar=needs_own_bars(shown, display))
        for p, cell in zip(shown, places, strict=True)
    ]
    guides = dict(panels[0].guides)
    if display.show_region and page.region:
        corners = region_box(display, scene.grid) * _MM
        guides["region"] = np.column_stack([corners[[0, 1, 1, 0, 0], 0], corners[[0, 0, 1, 1, 0], 1]])
    chart = None
    if display.show_profile and page.profile:
        guides["profile"] = np.array([to_field(scene.grid, point) for point in display.profile]) * _MM
        curves = [
            Curve(", ".join(filter(None, (each.title, width_text(each, x, y)))), x * _MM, y, colour_of_curve(each.tile))
            for each, x, y in profiles(pictures, display, scene.grid)
        ]
        chart = Chart(curves, ("Along the line (mm)", "Value")) if curves else None
    panels[0] = replace(panels[0], guides=guides)
    return panels, chart


def _in_mm(grid: core.Grid) -> tuple[float, float, float, float]:
    left, right, bottom, top = (edge * _MM for edge in grid.extent)
    return left, right, bottom, top


def _panel(picture: Picture, cell: tuple[int, int], page: Page) -> Panel:
    guides = {}
    if page.boundary and picture.tile is None:
        guides["boundary"] = picture.scene.geometry.boundary.sketch * _MM
    if page.verdicts and picture.covered is not None:
        guides["reach"] = picture.covered * _MM
    caption = [
        picture.details * page.details,
        picture.pin * page.details,
        picture.problem or picture.verdict * page.verdicts,
        picture.figures * page.metrics,
        "Off the colour scale" * picture.is_off_scale,
    ]
    edges = picture.edges and (picture.edges[0] * _MM, picture.edges[1] * _MM)
    badge = picture.guess_badge * (not page.verdicts)
    extent = _in_mm(picture.scene.grid)
    return Panel(
        cell,
        picture.title * page.titles,
        caption,
        picture.image,
        extent,
        picture.scale,
        guides,
        badge=badge,
        edges=edges,
    )


def _still(movie: Movie, frame: int, page: Page) -> Panel:
    low, high, _ = movie.scale
    values = low + (movie.frames[frame] + 0.5) / 256 * (high - low)
    guides = {"boundary": movie.detectors.boundary.sketch * _MM} if page.boundary else {}
    return Panel(
        (0, 0), movie.title * page.titles, [movie.caption(frame)], values, _in_mm(movie.grid), movie.scale, guides
    )
