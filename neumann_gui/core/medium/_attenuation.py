"""A loss that is the same everywhere, and follows a power of the frequency."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array

_NEPERS_PER_DECIBEL = math.log(10) / 20
_MEGAHERTZ = 1e6
_CENTIMETRES_PER_METRE = 100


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

    @property
    def nepers(self) -> float:
        """The loss at `frequency` in nepers for each unit of length."""
        return self.decibels * _NEPERS_PER_DECIBEL

    def wavenumbers(self, angular_frequencies: Array, sound_speed: float) -> Array:
        """The complex κ of the plane wave exp(iκx − iωt) at each ω, which may lie above the real axis but not at 0.

        With r = ω/ω₀ and the power y, it is ω/c + α·(i·r^y + tan(πy/2)·(r^y − r)).
        """
        ratios = angular_frequencies / (math.tau * self.frequency)
        logarithms = np.log(-1j * ratios)
        excess = self.power - 1
        # This form of the bracket keeps its digits near the power 1, where the tangent has a pole.
        if excess == 0:
            bracket = -ratios * logarithms * 2 / math.pi
        else:
            angle = math.pi * excess / 2
            bracket = -ratios * (np.expm1(excess * logarithms) + 2 * math.sin(angle / 2) ** 2) / math.sin(angle)
        return np.asarray(angular_frequencies / sound_speed + self.nepers * bracket)


class LossyMedium(NamedTuple):
    """An attenuation, and the sound speed at its frequency."""

    attenuation: Attenuation
    sound_speed: float


def medium_from_k_wave(alpha_coeff: float, alpha_power: float, sound_speed: float) -> LossyMedium:
    """The medium in SI units and at 1 MHz, from k-Wave's loss in dB/(MHz^y cm) and its speed in m/s.

    k-Wave's speed is that at frequency 0 for powers above 1, and that at infinite frequency for those below.
    """
    attenuation = Attenuation(alpha_coeff * _CENTIMETRES_PER_METRE, _MEGAHERTZ, alpha_power)
    sound_speed = checks.positive("The sound speed", sound_speed)
    if attenuation.decibels == 0:
        return LossyMedium(attenuation, sound_speed)
    dispersion = attenuation.nepers * math.tan(math.pi * attenuation.power / 2) / (math.tau * _MEGAHERTZ)
    if abs(dispersion) * sound_speed >= 1:
        raise ValueError(
            f"With the power {attenuation.power:g}, k-Wave's sound speed says nothing of the speed at 1 MHz, since its "
            "dispersion has a pole at the power 1. State the attenuation and the speed at one frequency."
        )
    return LossyMedium(attenuation, 1 / (1 / sound_speed + dispersion))
