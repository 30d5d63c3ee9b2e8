"""The section on what sound passes through: the map of speeds, and the loss."""

from dataclasses import replace

from neumann_gui.experiment.projects import medium_choice
from neumann_gui.experiment.settings import MediumSource, Settings, paths
from neumann_gui.experiment.sources import has_speeds, regions_of, stored_map_of
from neumann_gui.gui.state import LiveResults, RegionEditor
from neumann_gui.gui.widgets import MUTED, Choice, Text, button, holder, row
from neumann_gui.report.pictures import MEDIUM_TITLES

from ._body_outline import BodyOutline
from ._controls import control, path_binding
from ._map_file import MapOpener, StoredMapControls
from ._regions import RegionControls, RegionPlacement
from ._sections import Section
from ._two_speeds import body_of

WATER_SPEED = replace(paths.SOUND_SPEED.quantity, label="Speed in water")


def _has_regions(settings: Settings) -> bool:
    return bool(regions_of(settings.setup))


def _has_stored_map(settings: Settings) -> bool:
    return stored_map_of(settings.setup) is not None


def _awaits_its_speed(settings: Settings) -> bool:
    body = body_of(settings.setup)
    return body is not None and body.speed == settings.setup.sound_speed


class MediumSection(Section):
    """The choice of a map with its regions, and the attenuation.

    A recording has no phantom for the built-in maps to fit, and its water's speed stands beside Autofocus.
    """

    def __init__(self, live: LiveResults, editor: RegionEditor, *, for_recording: bool = False) -> None:
        super().__init__(live.document, "Medium", is_open=False)
        self._for_recording = for_recording
        self._add_choice(live)
        if for_recording:
            self.body = BodyOutline(live, editor)
            self.add(self.body, lambda settings: not _has_stored_map(settings))
        else:
            water = replace(path_binding(self.document, paths.SOUND_SPEED), description=WATER_SPEED)
            self.add(control(self.document, water, slider=False))
        self.stored_map = StoredMapControls(self.document)
        self.add(self.stored_map, _has_stored_map)
        self.regions = RegionControls(editor)
        self.add(self.regions)
        # These come with the first region. Above the buttons that add it, they would push those from under the pointer.
        self.add(paths.CONTRAST, self._offers_contrast)
        if for_recording:
            advice = Text("Check the outline. Autofocus then finds the speeds of water and tissue.", MUTED, wrap=True)
            self.add(advice, _awaits_its_speed)
        self.add(paths.ATTENUATION)
        self.add(paths.ATTENUATION_FREQUENCY, slider=False)
        self.add(paths.ATTENUATION_POWER)
        self.fold_rest(when=_has_regions)
        self.add(RegionPlacement(editor))
        self.add(paths.SHOW_OUTLINES)

    def _add_choice(self, live: LiveResults) -> None:
        self.source = Choice({}, "How the speed of sound varies from place to place.")
        self.source.setAccessibleName("Map of speeds")
        self.source.chosen.connect(self._choose)
        self._opener = MapOpener(self, live)
        self.open = button("Open…", "Use a map of sound speeds from a file.", self._opener.choose_file)
        line = row(self.source, self.open)
        line.setStretch(0, 1)
        self.add(holder(line))

    def _offers_contrast(self, settings: Settings) -> bool:
        """A recording's speeds are facts to be found, so it shows only a contrast that is set."""
        if self._for_recording and settings.setup.medium.contrast == 1:
            return False
        return has_speeds(settings.setup)

    def _choose(self, source: MediumSource) -> None:
        self.document.edit(medium_choice(self.document.settings.setup, source))

    def refresh(self) -> None:
        super().refresh()
        medium = self.document.settings.setup.medium
        names = dict(MEDIUM_TITLES)
        if self._for_recording:
            names = {source: names[source] for source in ("water", "own")}
        if medium.map and medium.map.name:
            names["own"] = medium.map.name
        self.source.set_names(names)
        self.source.select(medium.source)
