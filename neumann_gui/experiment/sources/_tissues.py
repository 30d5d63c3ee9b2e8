"""The built-in maps of sound speed. Each fits itself to the phantom, or to the region before a line."""

import math
from functools import lru_cache

import numpy as np

from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.images import phantom_support, picture_support
from neumann_gui.experiment.settings import FAT_SPEED, TISSUE_SPEED, Boundary, Medium, Setup, SpeedRegion, with_fields

from ._truth import picture_values, placement

_BODY_POINTS = 12
# The body is this much larger than the phantom, and at least the second share of the phantom's radius.
_BODY_MARGIN = 1.03
_LEAST_BODY = 0.3
# A layer of fat takes this share of the body's radius, or of the depth before a line.
_LAYER_SHARE = 0.2
# Tissue before a line reaches this many of its half-lengths to either side.
_SLAB_HALF_WIDTH = 1.1


def built_in_regions(setup: Setup) -> tuple[SpeedRegion, ...]:
    """The regions of the setup's built-in map, from the lowest to the one on top."""
    medium = Medium(source=setup.medium.source)
    phantom = with_fields(setup.phantom, marks=())
    return _regions(Setup(phantom=phantom, boundary=setup.phantom_frame, sound_speed=setup.sound_speed, medium=medium))


# The window asks for the regions each time that it paints them.
@lru_cache(maxsize=4)
def _regions(setup: Setup) -> tuple[SpeedRegion, ...]:
    tissue_speed = _rounded(TISSUE_SPEED * setup.sound_speed)
    fat_speed = _rounded(FAT_SPEED * setup.sound_speed)
    frame = setup.phantom_frame
    is_line = frame.shape == "line"
    body = _slab(frame, 0, 1) if is_line else _body(setup)
    tissue = SpeedRegion(outline=body, speed=tissue_speed)
    if setup.medium.source == "fat":
        return tissue, SpeedRegion(outline=_lens(setup), speed=fat_speed)
    if setup.medium.source == "layer" and is_line:
        return tissue, SpeedRegion(outline=_slab(frame, 0, _LAYER_SHARE), speed=fat_speed)
    if setup.medium.source == "layer":
        core_of_body = with_fields(body, radius=(1 - _LAYER_SHARE) * body.radius)
        return SpeedRegion(outline=body, speed=fat_speed), SpeedRegion(outline=core_of_body, speed=tissue_speed)
    return (tissue,)


def _rounded(speed: float) -> float:
    return float(f"{speed:.4g}")


def _body(setup: Setup) -> Boundary:
    """A smooth curve round the phantom."""
    (x, y), radius = placement(setup)
    support = _support(setup)
    angles = math.tau * np.arange(_BODY_POINTS) / _BODY_POINTS
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    # The extents in all directions bound a convex shape. Their weighted mean with their neighbours rounds its corners.
    extents = np.maximum((support @ directions.T).max(0, initial=0), _LEAST_BODY)
    extents = (np.roll(extents, 1) + 2 * extents + np.roll(extents, -1)) / 4
    cosines = directions @ directions.T
    distances = (extents / np.maximum(cosines, 1e-9)).min(1)
    # Rounding may have cut into the phantom, so the shape grows until it holds all of it.
    support_angles = np.arctan2(support[:, 1], support[:, 0])
    room = np.interp(support_angles, angles, distances, period=math.tau)
    growth = _BODY_MARGIN * np.max(np.hypot(*support.T) / room, initial=1)
    points = np.round(growth * distances[:, None] * directions, 4)
    return Boundary(shape="curve", x=x, y=y, radius=radius, points=tuple(map(tuple, points.tolist())))


def _support(setup: Setup) -> Array:
    """Points on the edge of the phantom, in its radii."""
    phantom = setup.phantom
    if phantom.source == "picture":
        return picture_support(picture_values(phantom))
    if phantom.source == "blank":
        return phantom_support("head")
    return phantom_support(phantom.source)


def _lens(setup: Setup) -> Boundary:
    (x, y), radius = placement(setup)
    return Boundary(
        shape="ellipse",
        x=x + 0.2 * radius,
        y=y + 0.25 * radius,
        radius=0.36 * radius,
        second_radius=0.2 * radius,
        angle=-0.6,
    )


def _slab(line: Boundary, nearest: float, farthest: float) -> Boundary:
    """The rectangle before a line between these shares of its depth."""
    depth = line.depth / line.radius
    top = depth * (0.5 - nearest)
    bottom = depth * (0.5 - farthest)
    side = _SLAB_HALF_WIDTH
    corners: tuple[Point, ...] = ((side, top), (-side, top), (-side, bottom), (side, bottom))
    return with_fields(line, shape="polygon", points=corners)
