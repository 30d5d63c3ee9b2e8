"""The pictures' values along the profile line."""

from collections.abc import Sequence
from typing import NamedTuple

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import line_profile
from neumann_gui.experiment.settings import Display
from neumann_gui.experiment.sources import to_field

from ._picture import Picture


class Profile(NamedTuple):
    picture: Picture
    # From the start of the line, in metres.
    distances: Array
    values: Array


def profiled(pictures: Sequence[Picture], display: Display) -> Sequence[Picture]:
    """Return the pictures whose profiles can be read on one pair of axes."""
    plotted = [picture for picture in pictures if picture.has_image]
    # Decibels, and sums with no scale, would flatten the other curves.
    comparable = [picture for picture in plotted if not picture.has_own_scale]
    if comparable:
        plotted = comparable
    # Beside an image an error would be a flat line, so the difference view plots the differences alone.
    errors = [picture for picture in plotted if picture.is_error]
    if errors and display.difference is not None:
        return errors
    return plotted


def profiles(pictures: Sequence[Picture], display: Display, field: core.Grid) -> list[Profile]:
    """Return the curves of the profile plot. The line's ends are given relative to `field`."""
    start, end = (to_field(field, point) for point in display.profile)
    curves = []
    for picture in profiled(pictures, display):
        distances, values = line_profile(picture.image, picture.scene.grid, start, end)
        curves.append(Profile(picture, distances, values))
    return curves
