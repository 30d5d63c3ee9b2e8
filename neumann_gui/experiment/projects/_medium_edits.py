"""Changes to the medium's regions and its stored map."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import half_side
from neumann_gui.experiment.settings import (
    FAT_SPEED,
    MAX_REGIONS,
    SHAPES,
    TISSUE_SPEED,
    Boundary,
    Change,
    Medium,
    MediumSource,
    Settings,
    Setup,
    SpeedRegion,
    StoredMap,
    paths,
    with_fields,
)
from neumann_gui.experiment.sources import (
    Placement,
    frame_of,
    has_speeds,
    placement,
    regions_of,
    source_of,
    stored_map_of,
)

NewShape = Literal["circle", "ellipse", "curve"]

# In half-sides of the field of view: the radius of a new region, and how far each lies from the one before.
_NEW_RADIUS = 0.3
_STAGGER = 0.08
_STAGGERED_PLACES = 6
_NEW_ELLIPSE_HEIGHT = 0.6
# A traced outline gets this many control points, or fewer if its curve would cross itself.
_TRACED_POINT_COUNTS = (12, 8, 6)


def medium_choice(setup: Setup, source: MediumSource) -> Change:
    """The change to this source. Own regions that do not exist yet begin as those that are shown."""
    medium = setup.medium
    if source == "own" and not (medium.regions or medium.map):
        return with_regions(setup, regions_of(setup))
    return paths.MEDIUM_SOURCE.to(source)


def with_regions(setup: Setup, regions: Sequence[SpeedRegion]) -> Change:
    """The change to these regions as the user's own. A stored map stays under them if it is in use."""
    if len(regions) > MAX_REGIONS:
        raise ValueError(f"There is room for {MAX_REGIONS} regions. Delete one first.")
    return paths.MEDIUM.to(with_fields(setup.medium, source="own", regions=tuple(regions), map=stored_map_of(setup)))


def with_stored_map(setup: Setup, stored: StoredMap) -> Change:
    """The change to a map from a file, with its speeds as they are and no region over it."""
    return paths.MEDIUM.to(with_fields(setup.medium, source="own", regions=(), map=stored, contrast=1.0))


def new_region(setup: Setup, outline: Boundary) -> SpeedRegion:
    """A region that stands out from what it is laid on: soft tissue in water, and fat in tissue.

    In a recording, such a speed would be a guess that changes the image. There it begins with the water's.
    """
    if setup.recording:
        return SpeedRegion(outline=outline, speed=setup.sound_speed)
    share = FAT_SPEED if has_speeds(setup) else TISSUE_SPEED
    return SpeedRegion(outline=outline, speed=float(f"{share * setup.sound_speed:.4g}"))


def new_outline(setup: Setup, shape: NewShape) -> Boundary:
    """An outline near the middle of the field of view. Raises ValueError if there is no such field."""
    field = source_of(setup).geometry().grid
    offset = _STAGGER * half_side(field) * (len(regions_of(setup)) % _STAGGERED_PLACES)
    radius = float(f"{_NEW_RADIUS * min(field.half_width, field.half_height):.2g}")
    return Boundary(
        shape=shape,
        x=float(f"{field.center[0] - offset:.4g}"),
        y=float(f"{field.center[1] - offset:.4g}"),
        radius=radius,
        second_radius=_NEW_ELLIPSE_HEIGHT * radius,
        points=SHAPES["Egg"] if shape == "curve" else (),
    )


def traced_outline(trace: Array) -> Boundary:
    """A smooth closed curve along places [point, (x, y)] that the pointer has passed, in metres."""
    loop = _without_overshoot(trace)
    closed = np.vstack([loop, loop[:1]])
    travelled = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(closed, axis=0), axis=1))])
    for count in _TRACED_POINT_COUNTS:
        stops = np.linspace(0, travelled[-1], count, endpoint=False)
        points = np.column_stack([np.interp(stops, travelled, coordinate) for coordinate in closed.T])
        try:
            return curve_through(points)
        except ValueError:
            continue
    raise ValueError("That line encloses no region. Draw once round the region, without crossing the line.")


def _without_overshoot(trace: Array) -> Array:
    """The trace up to where its last third comes nearest to its start. A hand often draws on past that."""
    last_third = 2 * len(trace) // 3
    distances = np.linalg.norm(trace[last_third:] - trace[0], axis=1)
    return trace[: last_third + int(distances.argmin()) + 1]


def curve_through(points: Array) -> Boundary:
    """The smooth closed curve through points [point, (x, y)] in metres. Raises ValueError if they make none."""
    center = points.mean(axis=0)
    radius = float(f"{np.linalg.norm(points - center, axis=1).mean():.4g}")
    if radius == 0:
        raise ValueError("All points lie at one place.")
    x, y = np.round(center, 3 - math.floor(math.log10(radius))).tolist()
    relative = np.round((points - (x, y)) / radius, 4)
    return with_fields(Boundary(), shape="curve", x=x, y=y, radius=radius, points=tuple(map(tuple, relative.tolist())))


def with_medium_following(setup: Setup, *changes: Change) -> list[Change]:
    """Changes that move or scale the phantom, and the one that takes own regions and a stored map along."""
    medium = setup.medium
    if setup.recording or not (medium.regions or medium.map):
        return list(changes)
    try:
        after = Settings(setup=setup).changed(*changes).setup
        carried = _carried(medium, _anchor(setup), _anchor(after))
    except ValueError:
        return list(changes)  # Applying them reports it.
    return [*changes, paths.MEDIUM.to(carried)]


def _anchor(setup: Setup) -> Placement:
    """The place and the size of the phantom. A blank one has only marks, which follow its frame."""
    if setup.phantom.source != "blank":
        return placement(setup)
    frame = frame_of(setup)
    return Placement(frame.center, frame.half_width)


def _carried(medium: Medium, before: Placement, after: Placement) -> Medium:
    if before == after:
        return medium
    scale = after.radius / before.radius

    def moved(x: float, y: float) -> list[float]:
        place = after.center + scale * np.subtract((x, y), before.center)
        return list(map(float, place))

    regions = []
    for region in medium.regions:
        old = region.outline
        x, y = moved(old.x, old.y)
        outline = with_fields(old, x=x, y=y, radius=scale * old.radius, second_radius=scale * old.second_radius)
        regions.append(with_fields(region, outline=outline))
    stored = medium.map
    if stored:
        x, y = moved(stored.x, stored.y)
        stored = with_fields(stored, x=x, y=y, width=scale * stored.width)
    return with_fields(medium, regions=tuple(regions), map=stored)
