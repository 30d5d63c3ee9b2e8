"""What else changes when the user sets one value."""

import math
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.settings import (
    OWN_CURVE,
    OWN_POLYGON,
    POLYGONS,
    SHAPES,
    Boundary,
    Change,
    Setting,
    Settings,
    Setup,
    paths,
    with_fields,
)
from neumann_gui.experiment.sources import source_of

from ._medium_edits import with_medium_following

# In radii: the depth of the region before a new line, and the second semi-axis of a new ellipse.
_LINE_DEPTH = 1.4
_ELLIPSE_HEIGHT = 0.7
# In half-sides of the zoom. A handle further out would be hard to grab.
_NEAR_THE_EDGE = 0.9
# These share one place under the tiles.
_PLOTS = (paths.SHOW_PROFILE, paths.SHOW_AGREEMENT, paths.SHOW_MEANS)
# Each tool's switch, and the setting that holds the ends of its line or box.
_GUIDES = {paths.SHOW_PROFILE: paths.PROFILE, paths.SHOW_REGION: paths.REGION, paths.SHOW_RULER: paths.RULER}


def is_guess(settings: Settings, setting: Setting[Any]) -> bool:
    recording = settings.setup.recording
    return recording is not None and setting.path_in_setup in recording.guessed


def with_consequences(settings: Settings, change: Change) -> list[Change]:
    """A change that the user made, and those that go with it."""
    changes = [change, *_provenance_changes(settings, change)]
    if paths.BOUNDARY.contains(change.path):
        changes = with_medium_following(settings.setup, *changes, paths.PHANTOM_FRAME.to(None))
    if change.path == paths.PHANTOM_SIZE.path:
        changes = with_medium_following(settings.setup, *changes)
    if change.path == paths.SAMPLING_RATE.path:
        changes += _start_at_rate(settings, change.value)
    if change == paths.VIEW_AUTOMATIC.to(False):
        changes += _keep_field_of_view(settings.setup)
    if change in [plot.to(True) for plot in _PLOTS]:
        changes += [plot.to(False) for plot in _PLOTS if plot.path != change.path]
    if change == paths.SHOW_MEANS.to(True):
        changes.append(paths.SHOW_REGION.to(True))
    if change == paths.SHOW_REGION.to(False):
        changes.append(paths.SHOW_MEANS.to(False))
    for switch, ends in _GUIDES.items():
        if switch.to(True) in changes and not switch.of(settings):
            changes += _bring_into_zoom(settings, ends)
    return changes


def _bring_into_zoom(settings: Settings, ends: Setting[tuple[Point, Point]]) -> list[Change]:
    """A line or box that would appear out of sight takes the place in the zoom that it had in the whole field."""
    zoom = settings.display.zoom
    if zoom is None or not settings.display.zoom_hides(ends.of(settings)):
        return []
    middle = np.mean(zoom, axis=0)
    half_sides = np.ptp(zoom, axis=0) / 2
    moved = middle + half_sides * np.clip(ends.of(settings), -_NEAR_THE_EDGE, _NEAR_THE_EDGE)
    return [ends.to(moved.tolist())]


def _provenance_changes(settings: Settings, change: Change) -> list[Change]:
    """A value that the user gives is no guess, and overrules the file."""
    recording = settings.setup.recording
    if recording is None:
        return []
    path = change.path.removeprefix("setup.")
    changes = []
    if path in recording.guessed:
        changes.append(paths.GUESSED.to(tuple(guess for guess in recording.guessed if guess != path)))
    if path in recording.stated and path not in recording.overruled:
        changes.append(paths.OVERRULED.to((*recording.overruled, path)))
    return changes


def _start_at_rate(settings: Settings, sampling_rate: Any) -> list[Change]:
    """A start that the file gives in samples follows the rate, unless the user has given another."""
    recording = settings.setup.recording
    if recording is None or recording.skipped_samples == 0 or sampling_rate <= 0:
        return []
    if paths.START_TIME.path_in_setup in recording.overruled:
        return []
    return [paths.START_TIME.to(recording.skipped_samples / sampling_rate)]


def _keep_field_of_view(setup: Setup) -> list[Change]:
    """Spells out the automatic field of view, so that the picture stays as it is."""
    try:
        grid = source_of(setup).geometry().grid
    except ValueError:
        return []  # There is no picture.
    return [
        paths.VIEW_WIDTH.to(2 * grid.half_width),
        paths.VIEW_HEIGHT.to(2 * grid.half_height if grid.rows else None),
        paths.VIEW_X.to(grid.center[0]),
        paths.VIEW_Y.to(grid.center[1]),
    ]


def shape_changes(setup: Setup, title: str) -> list[Change]:
    """The changes to the boundary of this title, at the present one's place and size."""
    return with_medium_following(
        setup, paths.BOUNDARY.to(reshaped(setup.boundary, title)), paths.PHANTOM_FRAME.to(None)
    )


def reshaped(boundary: Boundary, title: str) -> Boundary:
    """The shape of this title, at the place and with the size of `boundary`."""
    if title in SHAPES:
        return with_fields(boundary, shape="curve", points=SHAPES[title])
    if title in POLYGONS:
        return with_fields(boundary, shape="polygon", points=POLYGONS[title])
    if title == OWN_CURVE:
        return with_fields(boundary, shape="curve", points=_own_points(boundary))
    if title == OWN_POLYGON:
        return with_fields(boundary, shape="polygon", points=_own_points(boundary))
    if title == "Line":
        return with_fields(boundary, shape="line", points=(), angle=0.0, depth=_LINE_DEPTH * boundary.radius)
    second_radius = boundary.second_radius
    if not 0.3 < second_radius / boundary.radius < 1:  # The radius has changed much since this was last an ellipse.
        second_radius = _ELLIPSE_HEIGHT * boundary.radius
    if title == "Ellipse":
        return with_fields(boundary, shape="ellipse", points=(), second_radius=second_radius)
    return with_fields(boundary, shape="circle", points=(), second_radius=second_radius)


def _own_points(boundary: Boundary) -> tuple[Point, ...]:
    """Control points close to the present boundary."""
    if boundary.has_points:
        # A ready shape is known by its exact points, so the least stretch makes it the user's own.
        return tuple((x * (1 + 1e-9), y) for x, y in boundary.points)
    height = boundary.second_radius / boundary.radius if boundary.shape == "ellipse" else 1
    count = 8 if 0.5 < height < 2 else 16
    angles = [math.tau * index / count for index in range(count)]
    return tuple((math.cos(angle), height * math.sin(angle)) for angle in angles)
