"""The settings of a measured recording."""

import math
import os
from pathlib import Path
from typing import Annotated, Any, Self
from urllib.parse import unquote_to_bytes

from pydantic import (
    AliasChoices,
    Field,
    NonNegativeInt,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from neumann_gui._shared.arrays import Point
from neumann_gui.files.formats import RawLayout
from neumann_gui.files.formats.tables import TableLayout
from neumann_gui.files.recordings import LayoutKind
from neumann_gui.files.recordings.facts import SensorOrder

from ._boundary import Boundary
from ._model import Divisor, Model, NonNegative, Positive, Response, Stored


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
        lengths = [length for _, length in self.axes]
        is_inside = all(index < length for index, length in zip(self.position, lengths, strict=False))
        if len(self.position) != len(lengths) or not is_inside:
            raise ValueError("The position lies outside the stack.")
        return self

    @staticmethod
    def text_of(path: Path) -> str:
        """The text that stands for a file in `path`. A name with bytes that are no text is kept as a URI."""
        plain = str(path.absolute())
        return plain if plain.isprintable() else path.absolute().as_uri()

    @property
    def file(self) -> Path:
        if not self.path.startswith("file://"):
            return Path(self.path)
        return Path(os.fsdecode(unquote_to_bytes(self.path.removeprefix("file://"))))

    @property
    def frame_axis(self) -> int | None:
        """Which of the `axes` is that of the frames: the first that is not one of wavelengths."""
        for axis, (name, _) in enumerate(self.axes):
            if name != "Wavelength":
                return axis
        return None

    def place_text(self, axis: int) -> str:
        """Where the traces lie along one of the `axes`, as in "frame 3 of 20" or "800 nm"."""
        name, length = self.axes[axis]
        index = self.position[axis]
        if self.is_mean and axis == self.frame_axis:
            return f"mean of {length} frames"
        if name == "Wavelength" and index < len(self.wavelengths):
            return f"{self.wavelengths[index] * 1e9:.4g} nm"
        if name[-1].isdigit():  # "Axis 2" must not run into the number.
            return f"{index + 1} of {length} on {name.lower()}"
        return f"{name.lower()} {index + 1} of {length}"

    @property
    def text(self) -> str:
        """Which part of their stack the traces are. It is empty for a file with a single frame."""
        return ", ".join(self.place_text(axis) for axis in range(len(self.axes)))


class Square(Model):
    """An upright square in the field, by its centre."""

    x: float
    y: float
    half_side: Positive


class Recording(Response):
    """Measured traces [detector, sample]. The layout is the first that is set of `positions`, `line` and a ring."""

    values: Stored
    name: str = ""
    origin: Origin | None = None
    sampling_rate: Positive = 40e6
    start_time: float = 0.0
    # Where the file gives its start in steps after the pulse, their number. The start time then follows the rate.
    skipped_samples: NonNegativeInt = 0
    # Why the geometry that the file states cannot be used. There is no image until the user gives another.
    geometry_problem: str = ""
    radius: Positive = 0.04
    first_angle: float = 0.0
    last_angle: float = 1.5 * math.pi
    full_ring: bool = True
    clockwise: bool = False
    # A column with each detector's angle on the ring, in place of even steps.
    angles: Stored | None = None
    line: bool = False
    pitch: Positive = 3e-4
    positions: Stored | None = None
    position_unit: Positive = 1.0
    # A point on the object's side, in the unit of the positions.
    facing: Point | None = None
    # How far the farthest detector lay off the plane of the positions, in their unit.
    off_plane: NonNegative = 0.0
    # The order of the traces, if the positions are the cells of a k-Wave mask, which are listed in MATLAB's.
    sensor_order: SensorOrder | None = None
    # Where the file stores the whole geometry: the curve, and a row of the normal and the weight for each position.
    curve: Boundary | None = None
    normals_and_weights: Stored | None = None
    # Detectors, from 0, that the user has left out; and those whose traces held NaN, and are zero here.
    left_out: tuple[NonNegativeInt, ...] = ()
    not_finite: tuple[NonNegativeInt, ...] = ()
    # The factors that the file says are in its values: a row for the samples, and a column for the detectors.
    # The column includes the laser's energy.
    time_gain: Stored | None = None
    detector_gain: Stored | None = None
    remove_gains: bool = False
    remove_offset: bool = False
    mute_until: NonNegative = 0.0
    invert: bool = False
    band_pass: bool = False
    band_low: Annotated[Divisor, Field(ge=0)] = 5e4
    band_high: Positive = 7e6
    # The true image, if known, and the square that its longer side spans. Until it is laid, that is the view.
    reference: Stored | None = None
    reference_place: Square | None = None
    # These three list paths within the setup. First, the values that neither the file nor the user gave.
    guessed: tuple[str, ...] = ()
    # The values that the file gave.
    stated: tuple[str, ...] = ()
    # Those of the file's values that the user has replaced.
    overruled: tuple[str, ...] = ()
    # Where this file states other values than its scanner had, the paths with the scanner's values, which hold again
    # for the next file. None stands for one that was unknown. Projects save this under the key "displaced".
    scanner_values: tuple[tuple[str, float | str | None], ...] = Field(
        default=(), validation_alias=AliasChoices("displaced", "scanner_values")
    )

    @model_serializer(mode="wrap")
    def _with_saved_keys(self, serialize: SerializerFunctionWrapHandler) -> Any:
        """An alias would hold only for those who remember to ask for it when they dump the settings."""
        fields = serialize(self)
        if "scanner_values" in fields:  # A dump may leave defaults out.
            fields["displaced"] = fields.pop("scanner_values")
        return fields

    @property
    def layout(self) -> LayoutKind:
        if self.geometry_problem:
            return "unknown"
        if self.positions is not None:
            return "positions"
        if self.line:
            return "line"
        return "ring"

    @property
    def absent(self) -> tuple[int, ...]:
        """The detectors that are not used, for either reason."""
        return tuple(sorted({*self.left_out, *self.not_finite}))

    @property
    def has_gains(self) -> bool:
        return self.time_gain is not None or self.detector_gain is not None
