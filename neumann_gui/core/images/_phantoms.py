"""The built-in phantoms, each drawn inside the unit disc, and how a phantom fits into a boundary."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared.arrays import Array, Point, as_complex, as_points
from neumann_gui.core.geometry import Boundary, Grid

from ._painter import Painter, picture_pitch, spline

# The share of the way to the boundary that a fitted phantom may reach.
_CLEARANCE = 0.985
# The directions in which the nearest part of a boundary that is not convex is sought.
_SECTORS = 180
# The straight steps in one branch of a vessel.
_BRANCH_STEPS = 6


def _symmetric(right_half: ArrayLike) -> Array:
    """A closed spline from its right half, whose first and last points lie on the axis."""
    half = np.asarray(right_half)
    left_half = half[1:-1][::-1] * (-1, 1)
    return spline(np.vstack([half, left_half]))


def _head(painter: Painter) -> None:
    """An axial slice at the height of the eyes."""
    skull = [(0, 0.76), (0.2, 0.75), (0.42, 0.66), (0.56, 0.42), (0.63, 0.08), (0.62, -0.3), (0.49, -0.64)]
    skull += [(0.27, -0.83), (0, -0.88)]
    for side in (-1, 1):
        ear = [(0.6, 0.13), (0.68, 0.1), (0.735, -0.02), (0.735, -0.16), (0.68, -0.2), (0.6, -0.12)]
        painter.fill(spline(ear) * (side, 1), 0.35)
        painter.stroke(spline([(0.67, 0.04), (0.695, -0.04), (0.695, -0.13)], closed=False) * (side, 1), 0.011, 0.1)
    # The nose, and then scalp, bone and fluid, each painted over the one before.
    painter.fill(_symmetric([(0, 0.93), (0.045, 0.9), (0.085, 0.82), (0.16, 0.76), (0, 0.66)]), 0.35)
    for size, value in ((1.055, 0.35), (1.0, 1.0), (0.935, 0.08)):
        painter.fill(_symmetric(skull) * size, value)

    for side in (-1, 1):
        _hemisphere(painter, side)
        # An eye: its wall, its inside and its lens.
        painter.ellipse((side * 0.245, 0.565), (0.135, 0.125), 0, 0.75)
        painter.ellipse((side * 0.245, 0.565), (0.112, 0.102), 0, 0.22)
        painter.ellipse((side * 0.255, 0.635), (0.048, 0.023), -side * 0.12, 0.95)
    # The nasal septum, and the two bridges between the hemispheres.
    painter.fill(_symmetric([(0, 0.72), (0.035, 0.66), (0.05, 0.52), (0.03, 0.45), (0, 0.43)]), 0.6)
    painter.ellipse((0, 0.15), (0.07, 0.035), 0, 0.66)
    painter.ellipse((0, -0.27), (0.07, 0.04), 0, 0.66)
    # One lesion and three dots break the symmetry, so that a mirrored picture shows.
    painter.fill(spline([(0.26, -0.4), (0.33, -0.37), (0.375, -0.43), (0.34, -0.5), (0.27, -0.48)]), 1.0)
    for step, radius in enumerate((0.022, 0.016, 0.011)):
        painter.ellipse((-0.31 + 0.035 * step, -0.39 - 0.06 * step), (radius, radius), 0, 1.0)


def _hemisphere(painter: Painter, side: int) -> None:
    """One half of the brain: the left for `side` −1, and the right for 1."""
    mirror = np.array([side, 1])
    cortex = [(0.02, 0.32), (0.1, 0.4), (0.3, 0.4), (0.46, 0.4), (0.535, 0.24), (0.565, 0), (0.555, -0.29)]
    cortex += [(0.44, -0.58), (0.25, -0.75), (0.07, -0.79), (0.018, -0.68), (0.013, -0.3), (0.013, 0.1)]
    outline = spline(cortex) * mirror
    painter.fill(outline, 0.42)
    middle = np.array([0.2, -0.14]) * mirror
    # The folds lie at these points of the outline, and the white matter draws back from each.
    folds = np.linspace(10, 117, 15).astype(int) + side
    waves = 0.5 + 0.5 * np.cos(math.tau * (np.arange(len(outline)) - folds[0]) / np.diff(folds).mean())
    painter.fill(middle + (outline - middle) * (0.89 - 0.2 * waves)[:, None], 0.66)
    for index, fold in enumerate(folds):
        inward = middle - outline[fold]
        bend = 0.025 * math.sin(2.4 * index + side) * inward[::-1] * (1, -1)
        path = spline(
            outline[fold] + [-0.01 * inward, 0.1 * inward + bend, 0.21 * inward - bend],
            closed=False,
            steps=3,
        )
        painter.stroke(path, np.linspace(0.011, 0.005, len(path)), 0.08)
    # Two deep nuclei, and the horns of the ventricle.
    painter.ellipse((side * 0.115, -0.09), (0.07, 0.105), side * 0.25, 0.48)
    painter.ellipse((side * 0.27, 0.0), (0.04, 0.11), side * 0.3, 0.48)
    front = [(0.02, 0.1), (0.08, 0.15), (0.14, 0.22), (0.165, 0.18), (0.11, 0.08), (0.03, 0.01)]
    back = [(0.06, -0.22), (0.15, -0.215), (0.21, -0.28), (0.18, -0.43), (0.145, -0.44), (0.135, -0.31)]
    for ventricle in (front, back):
        painter.fill(spline(ventricle) * mirror, 0.12)


def _shepp_logan(painter: Painter) -> None:
    """The ellipses of Shepp and Logan, with Toft's higher contrast."""
    for value, width, height, x, y, degrees in (
        (1.0, 0.69, 0.92, 0, 0, 0),
        (-0.8, 0.6624, 0.874, 0, -0.0184, 0),
        (-0.2, 0.11, 0.31, 0.22, 0, -18),
        (-0.2, 0.16, 0.41, -0.22, 0, 18),
        (0.1, 0.21, 0.25, 0, 0.35, 0),
        (0.1, 0.046, 0.046, 0, 0.1, 0),
        (0.1, 0.046, 0.046, 0, -0.1, 0),
        (0.1, 0.046, 0.023, -0.08, -0.605, 0),
        (0.1, 0.023, 0.023, 0, -0.606, 0),
        (0.1, 0.023, 0.046, 0.06, -0.605, 0),
    ):
        painter.ellipse((x, y), (width, height), math.radians(degrees), value, add=True)


def _vessels(painter: Painter) -> None:
    """Three trees of winding branches, which fork until they are too thin or near the rim."""
    random = np.random.RandomState(11)  # This generator's numbers stay the same in all versions of NumPy.

    def grow(start: complex, heading: float, length: float, radius: float) -> None:
        headings = heading + np.cumsum(random.normal(0, 0.17, _BRANCH_STEPS))
        offsets = np.concatenate([[0], np.cumsum(np.exp(1j * headings))])
        path = start + offsets * length / _BRANCH_STEPS
        has_stayed_inside = np.logical_and.accumulate(np.abs(path) < 0.88)
        path = path[has_stayed_inside]
        if has_stayed_inside.all() and radius > 0.0065:
            for side in (-1, 1):
                fork_angle = random.uniform(0.35, 0.75)
                shrink = random.uniform(0.7, 0.86)
                grow(path[-1], headings[-1] + side * fork_angle, length * shrink, radius * 0.72)
        radii = np.linspace(radius, 0.8 * radius, len(path))
        painter.stroke(as_points(path), radii, min(1.0, 0.5 + 16 * radius))

    grow(-0.1 - 0.86j, heading=1.6, length=0.4, radius=0.032)
    grow(0.62 - 0.6j, heading=2.0, length=0.3, radius=0.02)
    grow(-0.3 + 0.82j, heading=-1.3, length=0.22, radius=0.015)


def _resolution(painter: Painter) -> None:
    """Six sectors of dots, each spaced by twice its dots' diameter."""
    for sector, diameter in enumerate((0.1, 0.075, 0.055, 0.04, 0.028, 0.018)):
        direction = np.exp(1j * math.radians(90 - 60 * sector))
        row_spacing = math.sqrt(3) * diameter
        row_count = min(12, int(0.62 / row_spacing) + 1)
        for row in range(row_count):
            for place in range(row + 1):
                dot = direction * (0.2 + diameter * (math.sqrt(3) * row + 1j * (2 * place - row)))
                if abs(dot) + diameter / 2 < 0.93:
                    painter.stroke([(dot.real, dot.imag)], diameter / 2, 1.0)


def _gaussians(painter: Painter) -> None:
    for x, y, width, height in (
        (-0.2, 0.15, 0.12, 0.8),
        (0.33, 0.3, 0.075, 1.0),
        (0.25, -0.3, 0.09, 0.6),
        (-0.3, -0.42, 0.05, 0.9),
        (0.0, 0.58, 0.045, 0.7),
    ):
        painter.image += height * np.exp(-((painter.x - x) ** 2 + (painter.y[:, None] - y) ** 2) / (2 * width**2))


def _letter_f(painter: Painter) -> None:
    x = (-0.38, -0.14, -0.14, 0.28, 0.28, -0.14, -0.14, 0.42, 0.42, -0.38)
    y = (-0.62, -0.62, -0.1, -0.1, 0.12, 0.12, 0.4, 0.4, 0.62, 0.62)
    painter.fill(np.column_stack([x, y]), 1.0)


@dataclass(frozen=True)
class Phantom:
    """A built-in phantom. One that has edges is softened after painting."""

    title: str
    paint: Callable[[Painter], None]
    has_edges: bool = True


PHANTOMS = {
    "head": Phantom("Head", _head),
    "shepp-logan": Phantom("Shepp–Logan", _shepp_logan),
    "vessels": Phantom("Vessels", _vessels),
    "resolution": Phantom("Resolution target", _resolution),
    "gaussians": Phantom("Gaussians", _gaussians, has_edges=False),
    "letter-f": Phantom("Letter F", _letter_f),
}


def phantom(name: str, grid: Grid, *, center: Point | None = None, radius: float | None = None) -> Array:
    """A built-in phantom: "head", "shepp-logan", "vessels", "resolution", "gaussians" or "letter-f".

    It lies within `radius` of `center`, by default the grid's, and its values run from 0 to about 1.
    """
    if name not in PHANTOMS:
        raise ValueError(f"Unknown phantom {name!r}. Choose one of: {', '.join(PHANTOMS)}.")
    if center is None:
        center = grid.center
    painter = Painter(grid, center, radius or min(grid.half_width, grid.half_height))
    PHANTOMS[name].paint(painter)
    if PHANTOMS[name].has_edges:
        painter.soften()
    return painter.image


@cache
def phantom_support(name: str) -> Array:
    """(n, 2) points on the edge of a built-in phantom, as it lies in the unit disc."""
    # Without edges, the faint tails are part of the phantom.
    threshold = 0.1 if PHANTOMS[name].has_edges else 1e-4
    return picture_support(phantom(name, Grid(101, 1.0)), threshold)


def picture_support(values: Array, threshold: float = 1e-3) -> Array:
    """The ends of each row's and each column's content, in the coordinates of `Painter.picture`."""
    magnitude = np.abs(values)
    present = magnitude > threshold * magnitude.max()
    column_ends = _row_ends(present.T)[:, ::-1]
    ends = np.vstack([_row_ends(present), column_ends])
    height, width = values.shape
    middle = ((width - 1) / 2, (height - 1) / 2)
    return np.asarray((ends - middle) * picture_pitch(values))


def _row_ends(present: Array) -> Array:
    """The (column, row) of the first and of the last true pixel in each row that has one."""
    rows = np.flatnonzero(present.any(1))
    first_columns = present[rows].argmax(1)
    last_columns = present.shape[1] - 1 - present[rows, ::-1].argmax(1)
    return np.column_stack([np.concatenate([first_columns, last_columns]), np.tile(rows, 2)])


def fitting_scale(support: Array, boundary: Boundary, center: Point, largest: float) -> float:
    """The scale, at most `largest`, at which points placed about `center` stay inside the boundary."""
    rim = as_complex(boundary.outline[:-1] - center)
    places = as_complex(support)
    angles, distances = np.angle(rim), np.abs(rim)
    if not boundary.is_convex:  # A direction may meet the curve several times, and the first counts.
        sectors = np.round(angles * (_SECTORS / math.tau)).astype(int) % _SECTORS
        nearest = np.full(_SECTORS, np.inf)
        np.minimum.at(nearest, sectors, distances)
        distances = nearest[sectors]
    room = np.interp(np.angle(places), angles, distances, period=math.tau)
    # At scale 1, the tightest point takes this share of the room in its direction.
    share_taken = float((np.abs(places) / (_CLEARANCE * room)).max(initial=0))
    return largest if share_taken * largest <= 1 else 1 / share_taken
