"""What sound passes through: a map of speeds, the delays that it causes, and a loss that grows with frequency."""

from ._attenuation import Attenuation, medium_from_k_wave
from ._delays import Delays, DelaySizes, delay_sizes, differs_from_water, excess_slowness, ray_delays, slowest_speed
from ._rays import RayIntegrals, RayTable
from ._speed_map import MAX_CONTRAST, SpeedMap, require_modest_contrast

__all__ = [
    "MAX_CONTRAST",
    "Attenuation",
    "DelaySizes",
    "Delays",
    "RayIntegrals",
    "RayTable",
    "SpeedMap",
    "delay_sizes",
    "differs_from_water",
    "excess_slowness",
    "medium_from_k_wave",
    "ray_delays",
    "require_modest_contrast",
    "slowest_speed",
]
