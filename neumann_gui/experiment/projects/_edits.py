"""What else changes when the user sets one value."""

import math
from contextlib import suppress
from typing import Any

from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.settings import OWN_CURVE, OWN_POLYGON, POLYGONS, SHAPES, Boundary, Settings, Setup
from neumann_gui.experiment.sources import source_of


def is_guess(settings: Settings, path: str) -> bool:
    return path.removeprefix("setup.") in (settings.at("setup.recording.guessed") or ())


def changes_for(settings: Settings, path: str, value: object) -> dict[str, Any]:
    changes: dict[str, Any] = {path: value}
    recording, inner = settings.setup.recording, path.removeprefix("setup.")
    if recording and inner in recording.guessed:
        changes["setup.recording.guessed"] = tuple(each for each in recording.guessed if each != inner)
    if recording and inner in recording.stated and inner not in recording.overruled:
        changes["setup.recording.overruled"] = (*recording.overruled, inner)
    if path.startswith("setup.boundary."):
        changes["setup.phantom.frame"] = None
    if path == "setup.view.automatic" and not value:
        with suppress(ValueError):  # The picture stays as it is, if there is one.
            grid = source_of(settings.setup).geometry().grid
            changes["setup.view.width"] = 2 * grid.half_width
            changes["setup.view.height"] = 2 * grid.half_height if grid.rows else None
            changes["setup.view.x"], changes["setup.view.y"] = grid.center
    return changes


def shape_changes(setup: Setup, title: str) -> dict[str, Any]:
    """To the boundary of this title, at the present one's place and size."""
    boundary = setup.boundary
    changes: dict[str, Any] = {"shape": title.lower(), "points": ()}
    if title in (*SHAPES, OWN_CURVE):
        changes = {"shape": "curve", "points": SHAPES.get(title) or _own_points(boundary)}
    elif title in (*POLYGONS, OWN_POLYGON):
        changes = {"shape": "polygon", "points": POLYGONS.get(title) or _own_points(boundary)}
    elif title == "Line":
        changes |= {"angle": 0.0, "depth": 1.4 * boundary.radius}
    elif not 0.3 < boundary.second_radius / boundary.radius < 1:
        changes["second_radius"] = 0.7 * boundary.radius
    return {f"setup.boundary.{key}": value for key, value in changes.items()} | {"setup.phantom.frame": None}


def _own_points(boundary: Boundary) -> tuple[Point, ...]:
    """Control points close to the present boundary."""
    if boundary.has_points:
        return tuple((x * (1 + 1e-9), y) for x, y in boundary.points)  # No longer the ready shape by name.
    height = boundary.second_radius / boundary.radius if boundary.shape == "ellipse" else 1
    count = 8 if 0.5 < height < 2 else 16
    return tuple((math.cos(math.tau * n / count), height * math.sin(math.tau * n / count)) for n in range(count))
