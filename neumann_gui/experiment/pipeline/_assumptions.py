"""What a tile's method is told of the physics, which may be less than is known, or something else."""

from dataclasses import dataclass, replace

from neumann_gui import core
from neumann_gui.experiment.settings import Tile


@dataclass(frozen=True)
class Assumptions:
    """Each field is set only where it makes a difference, so that tiles which get the same data have equal ones."""

    other_spreading: str | None = None
    ignores_speeds: bool = False
    ignores_loss: bool = False
    ignores_response: bool = False

    @classmethod
    def of(cls, tile: Tile, known: core.Acquisition) -> "Assumptions":
        return cls(
            other_spreading=None if tile.spreading == known.spreading else tile.spreading,
            ignores_speeds=tile.ignores_speeds and known.speed_map is not None,
            ignores_loss=tile.ignores_loss and known.attenuation is not None,
            ignores_response=tile.ignores_response and known.response is not None,
        )

    @property
    def replacements(self) -> dict[str, str | None]:
        """The fields of the known acquisition that are replaced, with what takes their place."""
        fields: dict[str, str | None] = {}
        if self.other_spreading:
            fields["spreading"] = self.other_spreading
        if self.ignores_speeds:
            fields["speed_map"] = None
        if self.ignores_loss:
            fields["attenuation"] = None
        if self.ignores_response:
            fields["response"] = None
        return fields

    def applied_to(self, known: core.Acquisition) -> core.Acquisition:
        return replace(
            known,
            spreading=self.other_spreading or known.spreading,
            speed_map=None if self.ignores_speeds else known.speed_map,
            attenuation=None if self.ignores_loss else known.attenuation,
            response=None if self.ignores_response else known.response,
        )
