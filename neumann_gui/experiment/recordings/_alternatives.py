"""Named changes to a recording's settings, among which the user chooses by their pictures."""

from dataclasses import dataclass

from neumann_gui.experiment.projects import is_guess, with_consequences
from neumann_gui.experiment.settings import Change, Setting, Settings, paths, with_fields
from neumann_gui.experiment.sources import source_of

from ._importing import plain_settings

# The pictures have at most this many pixels along their longer side.
_MOST_PIXELS = 301


@dataclass(frozen=True)
class Alternative:
    name: str
    # What it sets, in whole sentences.
    description: str
    changes: tuple[Change, ...]
    # Whether the tiles are to show the envelope, or None to leave them as they are.
    envelope: bool | None = None

    def applied_to(self, settings: Settings) -> Settings:
        """The settings after the user has chosen this. What it sets is then no longer a guess."""
        for change in self.changes:
            setting: Setting[object] = Setting(change.path)
            if setting.get(settings) != change.value or is_guess(settings, setting):
                settings = settings.changed(*with_consequences(settings, change))
        if self.envelope is None:
            return settings
        return with_envelope(settings, self.envelope)

    def is_in_use(self, settings: Settings) -> bool:
        if self.envelope is not None and self.envelope != _shows_envelope(settings):
            return False
        return all(Setting(change.path).get(settings) == change.value for change in self.changes)

    def picture_settings(self, settings: Settings) -> Settings:
        """Settings for one quick, small picture of this. They stay equal through edits that would not change it."""
        chosen = self.applied_to(settings)
        setup = source_of(chosen.setup).for_scene().setup
        size = min(setup.view.size, _MOST_PIXELS)
        plain = plain_settings(setup).changed(paths.REFERENCE.to(None), paths.GRID_SIZE.to(size))
        if not paths.BAND_PASS.of(plain):  # Its limits then change no picture, so any fixed ones will do.
            plain = plain.changed(paths.PASS_FROM.to(0.0), paths.PASS_UP_TO.to(1.0))
        return with_envelope(plain, _shows_envelope(chosen))


def with_envelope(settings: Settings, envelope: bool) -> Settings:
    """The settings with the envelope switched on or off in all tiles that are not pinned."""
    tiles = tuple(tile if tile.pinned else with_fields(tile, envelope=envelope) for tile in settings.tiles)
    return with_fields(settings, tiles=tiles)


def _shows_envelope(settings: Settings) -> bool:
    return any(tile.envelope for tile in settings.tiles if not tile.pinned)
