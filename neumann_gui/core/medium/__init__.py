"""What sound passes through: a map of speeds, and a loss that grows with frequency."""

from ._attenuation import Attenuation
from ._speed_map import MAX_CONTRAST, SpeedMap, require_modest_contrast

__all__ = ["MAX_CONTRAST", "Attenuation", "SpeedMap", "require_modest_contrast"]
