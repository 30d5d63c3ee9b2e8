"""What a file says of the medium, beyond one sound speed."""

from dataclasses import dataclass, replace

from neumann_gui.core.medium import Attenuation, SpeedMap


@dataclass(frozen=True, eq=False, kw_only=True)
class Medium:
    """A map of speeds and a loss, in SI units. The speeds are as the file has them."""

    speed_map: SpeedMap | None = None
    # The speed round the map.
    surrounding_speed: float | None = None
    attenuation: Attenuation | None = None
    # What the loss adds to 1/c at the attenuation's frequency, where the file's speeds are those at another.
    added_slowness: float = 0.0

    def without_map(self) -> "Medium":
        return replace(self, speed_map=None, surrounding_speed=None)

    def without_loss(self) -> "Medium":
        return replace(self, attenuation=None, added_slowness=0.0)

    def dispersed_speed(self, speed: float) -> float:
        """One of the file's speeds, at the attenuation's frequency."""
        return speed / (1 + speed * self.added_slowness)

    def dispersed_map(self) -> SpeedMap | None:
        """The map, at the attenuation's frequency."""
        if self.speed_map is None:
            return None
        speeds = self.speed_map.values
        return SpeedMap(speeds / (1 + speeds * self.added_slowness), self.speed_map.grid)
