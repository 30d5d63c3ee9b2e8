"""The settings that the import dialog edits."""

from neumann_gui.experiment.recordings import suitable_tile
from neumann_gui.experiment.settings import Change, paths, with_fields
from neumann_gui.gui.state import Document


class ImportDocument(Document):
    """A document whose one tile keeps a formula that suits the data.

    The formula changes within the edit that calls for it. As a step of its own, it would be redone after each Undo.
    """

    def edit(self, *changes: Change, series: str = "") -> bool:
        try:
            edited = self.settings.changed(*changes)
        except ValueError:
            return super().edit(*changes, series=series)  # This tells the user why.
        tile = with_fields(edited.tiles[0], formula=suitable_tile(edited.setup).formula)
        return super().edit(*changes, paths.TILES.to((tile,)), series=series)
