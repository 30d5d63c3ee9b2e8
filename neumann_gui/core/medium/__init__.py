"""What sound passes through: a map of speeds, and a loss that grows with frequency."""

from ._attenuation import Attenuation, medium_from_k_wave
from ._speed_map import MAX_CONTRAST, SpeedMap, require_modest_contrast

__all__ = ["MAX_CONTRAST", "Attenuation", "SpeedMap", "medium_from_k_wave", "require_modest_contrast"]
