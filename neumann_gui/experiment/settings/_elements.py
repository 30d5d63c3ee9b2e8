"""The settings of what each detector is like, for simulations and recordings alike."""

from typing import Literal, Self

from pydantic import model_validator

from ._model import Model, NonNegative, Positive, Stored, with_fields


class MeasuredResponse(Model):
    """The weights of a convolution, as one row for all detectors or a row for each."""

    values: Stored
    name: str = ""
    sampling_rate: Positive
    # The time of the first weight. It is negative if time zero lies within the response.
    start_time: float = 0.0

    @property
    def is_for_each(self) -> bool:
        """Whether each detector has a row of its own."""
        return len(self.values.values) > 1

    @property
    def zero_sample(self) -> float:
        """How many samples after the first one time zero lies."""
        return round(-self.start_time * self.sampling_rate, 6) + 0.0  # Adding zero takes the sign off a zero.

    def timed(self, sampling_rate: float, zero_sample: float) -> Self:
        """The same weights at this rate, with time zero this many samples after the first."""
        return with_fields(self, sampling_rate=sampling_rate, start_time=-zero_sample / sampling_rate)


class Elements(Model):
    # 0 for points.
    width: NonNegative = 0.0
    response: Literal["flat", "ringing", "measured"] = "flat"
    ringing_center: Positive = 2e6
    # As a share of the centre.
    ringing_width: Positive = 1.0
    measured: MeasuredResponse | None = None

    @model_validator(mode="after")
    def _has_its_response(self) -> Self:
        if self.response == "measured" and self.measured is None:
            raise ValueError("No response is loaded.")
        return self
