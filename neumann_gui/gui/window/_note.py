"""The few sentences that stand above a preset's pictures."""

from functools import cache

from PySide6.QtWidgets import QCheckBox, QWidget

from neumann_gui.core.methods.formulas import SCHEME
from neumann_gui.experiment.projects import preset, preset_titles
from neumann_gui.experiment.settings import Noise, Settings, Tile, paths, with_fields
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Role, Text, column, row, tool, tooltip


@cache
def _preset_titled(title: str) -> Settings | None:
    return next((preset(name) for name, (_, its_title) in preset_titles().items() if its_title == title), None)


def _subject(settings: Settings) -> object:
    """What a note speaks of. Notes invite other noise and the other scheme."""
    return with_fields(settings.setup, noise=Noise()), [(tile.data, tile.formula) for tile in settings.tiles]


def _is_papers(tile: Tile) -> bool:
    return tile.options.get(SCHEME.name) == "paper"


class Note(QWidget):
    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live, self._document = live, live.document
        document, self.is_on_slide = live.document, False
        self.title, self.text = Text(bold=True), Text(wrap=True)
        self.title.setMinimumWidth(10)
        self.scheme = QCheckBox("Finite-time scheme")
        self.scheme.setToolTip(tooltip(f"Show the same figure with our default scheme. {SCHEME.setting.tip}"))
        self.scheme.clicked.connect(self._switch_scheme)
        self.dismiss = tool(
            "✕", "Remove this note", lambda: document.edit(paths.TITLE.to(""), paths.NOTE.to(""), paths.HINT.to(""))
        )
        layout = row(column(self.title, self.text, spacing=1), self.scheme, self.dismiss, margin=6, spacing=12)
        layout.setContentsMargins(12, 5, 6, 6)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(Role.AlternateBase)
        for signal in (document.changed, live.shown, live.failed, live.cancelled):
            signal.connect(self.refresh)

    def _switch_scheme(self) -> None:
        self._document.share_options({SCHEME.name: SCHEME.default if self.scheme.isChecked() else "paper"})

    def refresh(self) -> None:
        settings, snapshot = self._document.settings, self._live.snapshot
        if snapshot and self._live.is_behind and settings.title not in ("", snapshot.results.settings.title):
            return  # New words wait for their pictures.
        self.setVisible(bool(settings.title or settings.note))
        origin = _preset_titled(settings.title)
        is_outdated = origin is not None and _subject(origin) != _subject(settings)
        self.title.setText(settings.title + " (the settings have changed since)" * is_outdated)
        self.text.setForegroundRole(MUTED if is_outdated else Role.WindowText)
        self.text.setText(settings.note if self.is_on_slide else f"{settings.note} {settings.hint}".strip())
        is_the_papers = origin is not None and all(map(_is_papers, origin.tiles))
        self.scheme.setVisible(is_the_papers and settings.display.figure == "tiles")
        self.scheme.setChecked(not any(_is_papers(tile) for tile in settings.tiles if not tile.pinned))
