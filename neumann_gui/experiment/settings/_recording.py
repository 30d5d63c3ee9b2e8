"""The settings of a measured recording."""

import math
import os
from pathlib import Path
from typing import Literal, Self
from urllib.parse import unquote_to_bytes

from pydantic import NonNegativeInt, PositiveFloat, model_validator

from neumann_gui._shared.arrays import Point
from neumann_gui.files.formats import RawLayout
from neumann_gui.files.formats.tables import TableLayout

from ._boundary import Boundary
from ._model import Model, NonNegative, Response, Stored


class Origin(Model):
    """Where a recording's traces came from: what it takes to read another frame, or the next file alike."""

    path: str
    variable: str | None = None
    raw: RawLayout | None = None
    table: TableLayout | None = None
    decimal: str | None = None
    time_axis: NonNegativeInt = 1
    detector_axis: NonNegativeInt = 0
    label_rows: NonNegativeInt = 0
    label_columns: NonNegativeInt = 0
    # The name and the length of each further axis, and the position of these traces along them.
    axes: tuple[tuple[str, int], ...] = ()
    position: tuple[NonNegativeInt, ...] = ()
    # Whether the traces are the mean along the axis of the frames.
    is_mean: bool = False
    wavelengths: tuple[float, ...] = ()

    @model_validator(mode="after")
    def _lies_in_the_stack(self) -> Self:
        if len(self.position) != len(self.axes) or any(
            at >= n for at, (_, n) in zip(self.position, self.axes, strict=True)
        ):
            raise ValueError("The position lies outside the stack.")
        return self

    @staticmethod
    def text_of(path: Path) -> str:
        """A path with bytes that are no text is kept as a URI."""
        plain = str(path.absolute())
        return plain if plain.isprintable() else path.absolute().as_uri()

    @property
    def file(self) -> Path:
        is_uri = self.path.startswith("file://")
        return Path(os.fsdecode(unquote_to_bytes(self.path.removeprefix("file://"))) if is_uri else self.path)

    @property
    def frame_axis(self) -> int | None:
        """Which of the `axes` is that of the frames."""
        return next((place for place, (label, _) in enumerate(self.axes) if label != "Wavelength"), None)

    def place_text(self, place: int) -> str:
        (label, length), at = self.axes[place], self.position[place]
        if self.is_mean and place == self.frame_axis:
            return f"mean of {length} frames"
        if label == "Wavelength" and at < len(self.wavelengths):
            return f"{self.wavelengths[at] * 1e9:.4g} nm"
        return (
            f"{label.lower()} {at + 1} of {length}"
            if not label[-1].isdigit()
            else f"{at + 1} of {length} on {label.lower()}"
        )

    @property
    def text(self) -> str:
        """Which part of its stack it is, or nothing."""
        return ", ".join(map(self.place_text, range(len(self.axes))))


class Recording(Response):
    """Measured traces [detector, sample]. The layout is the first that is set of `positions`, `line` and a ring."""

    values: Stored
    name: str = ""
    origin: Origin | None = None
    sampling_rate: PositiveFloat = 40e6
    start_time: float = 0.0
    # Why the geometry that the file states cannot be used. There is no image until the user gives another.
    geometry_problem: str = ""
    radius: PositiveFloat = 0.04
    first_angle: float = 0.0
    last_angle: float = 1.5 * math.pi
    full_ring: bool = True
    clockwise: bool = False
    # A column with each detector's angle on the ring, in place of even steps.
    angles: Stored | None = None
    line: bool = False
    pitch: PositiveFloat = 3e-4
    positions: Stored | None = None
    position_unit: PositiveFloat = 1.0
    # A point on the object's side, in the unit of the positions.
    facing: Point | None = None
    # Where the file stores the whole geometry: the curve, and a row of the normal and the weight for each position.
    curve: Boundary | None = None
    normals_and_weights: Stored | None = None
    # Detectors, from 0, that the user has left out; and those whose traces held NaN, and are zero here.
    left_out: tuple[NonNegativeInt, ...] = ()
    not_finite: tuple[NonNegativeInt, ...] = ()
    # The factors that the file says are in its values: a row for the samples, and a column for the detectors.
    time_gain: Stored | None = None
    detector_gain: Stored | None = None
    remove_gains: bool = False
    remove_offset: bool = False
    mute_until: NonNegative = 0.0
    invert: bool = False
    band_pass: bool = False
    band_low: NonNegative = 5e4
    band_high: PositiveFloat = 7e6
    # The true image, if known, with its longer side across the field of view.
    reference: Stored | None = None
    # Paths, within the setup, of the values that neither the file nor the user gave; of those that the file gave; and
    # of those where the user has overruled the file.
    guessed: tuple[str, ...] = ()
    stated: tuple[str, ...] = ()
    overruled: tuple[str, ...] = ()
    # The scanner's own values where this file states others, for the next file. None stands for one that was unknown.
    displaced: tuple[tuple[str, float | str | None], ...] = ()

    @property
    def layout(self) -> Literal["unknown", "positions", "line", "ring"]:
        return (
            "unknown" if self.geometry_problem else "positions" if self.positions else "line" if self.line else "ring"
        )

    @property
    def absent(self) -> tuple[int, ...]:
        return tuple(sorted({*self.left_out, *self.not_finite}))

    @property
    def has_gains(self) -> bool:
        return bool(self.time_gain or self.detector_gain)
