"""A loss that is the same everywhere, and follows a power of the frequency."""

from dataclasses import dataclass

from neumann_gui._shared import checks


@dataclass(frozen=True)
class Attenuation:
    """A loss of `decibels` for each unit of length at `frequency`, which grows with the frequency to the `power`.

    A loss makes the speed depend on frequency too. The acquisition's speeds are those at `frequency`.
    In SI, 1.5 dB/cm at 1 MHz is `Attenuation(150, 1e6, 1.5)`.
    """

    decibels: float
    frequency: float
    power: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "decibels", checks.non_negative("The attenuation", self.decibels))
        object.__setattr__(self, "frequency", checks.positive("The attenuation's frequency", self.frequency))
        object.__setattr__(self, "power", checks.positive("The attenuation's power", self.power))
        if self.power > 2:
            raise ValueError(f"The attenuation's power is {self.power:g}, and must be at most 2, that of water.")
