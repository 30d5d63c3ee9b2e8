"""The selected tile's method with its options, and what is done to reconstructions afterwards."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from neumann_gui.core.methods import all_methods
from neumann_gui.core.methods.description import Method, MethodOption, OptionValue
from neumann_gui.core.signals import KINDS
from neumann_gui.experiment.settings import Processing, Setting, Settings, Tile, paths, with_fields
from neumann_gui.experiment.tiles import (
    SIMPLIFICATIONS,
    Simplification,
    data_choices,
    is_speed_map,
    method_of,
    offered_options,
    offered_simplifications,
)
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Choice, Text, button, column, holder, row, tooltip

from ._controls import Binding, Control, Value, control
from ._equation import Equation
from ._sections import Section


class FormulaSection(Section):
    """The controls of the selected tile: its method, data and options, and the processing of its image."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "Formulas")
        self._live = live
        # A control for each option of the methods that have been selected so far.
        self._options: dict[MethodOption, Control] = {}
        self._option_rows = column(spacing=4)
        self._rare_option_rows = column(spacing=4)
        self._add_formula_and_data()
        self._add_method_description()
        for simplification in SIMPLIFICATIONS:
            self._add_simplification(simplification)
        self.add(holder(self._option_rows))
        self.fold_rest()
        self.add(holder(self._rare_option_rows))
        self._add_processing(paths.TOTAL_VARIATION, "total_variation")
        self._add_processing(paths.DENOISING_STRENGTH, "total_variation", when=lambda: self._processing.total_variation)
        self._add_processing(paths.SMOOTHING, "smoothing")
        self._add_processing(paths.NONNEGATIVE, "nonnegative")
        self._add_own_processing_switch()
        self._add_display_controls()
        live.shown.connect(self._follow_permission)

    def _add_formula_and_data(self) -> None:
        document = self.document
        self.formula = Choice({}, "The formula of the selected tile.")
        self.formula.setAccessibleName("The selected tile's formula")
        self.formula.chosen.connect(lambda name: document.set_formula(document.selected_tile, name))
        self.data = Choice({kind: f"on {kind.capitalize()} data" for kind in KINDS}, "The selected tile's data.")
        self.data.setAccessibleName("The selected tile's data")
        self.data.chosen.connect(lambda kind: self._replace_tile(with_fields(document.tile, data=kind)))
        line = row(self.formula, self.data)
        line.setStretch(0, 3)
        line.setStretch(1, 4)
        self.add(holder(line))

    def _add_method_description(self) -> None:
        self.equation = Equation(self._live)
        self.add(self.equation, lambda _: self._method.equation)
        # The summary is in the tooltips. Only that of a user's file is in sight, since it names the file.
        self.summary = Text(role=MUTED, wrap=True)
        # A long path has no space to wrap at, and must not widen the panel.
        self.summary.setMinimumWidth(10)
        self.add(self.summary, lambda _: self.document.tile.file)
        self.run_file = button("Run this file", "Let this tile's Python file run.", self._allow_file)
        self.add(self.run_file, lambda _: Path(self.document.tile.file) in self._live.files_not_allowed)

    def _add_simplification(self, simplification: Simplification) -> None:
        document = self.document
        binding = Binding[bool](
            f"tile.{simplification.name}",
            simplification.description,
            read=lambda: simplification.is_made_by(document.tile),
            write=lambda is_made: self._replace_tile(simplification.switched(document.tile, is_made)),
        )
        self.add(
            control(document, binding),
            lambda settings: simplification in offered_simplifications(document.tile, settings),
        )

    def _add_own_processing_switch(self) -> None:
        self.own_processing = QCheckBox("For this tile alone")
        self.own_processing.setToolTip(tooltip("Give the selected tile denoising, smoothing and clipping of its own."))
        self.own_processing.clicked.connect(self._switch_processing)
        self.add(self.own_processing, lambda _: not is_speed_map(self.document.tile))

    @property
    def _method(self) -> Method:
        return method_of(self.document.tile)

    @property
    def _processing(self) -> Processing:
        """The selected tile's own processing, or else that of all tiles."""
        return self.document.tile.processing or self.document.settings.setup.processing

    def _replace_tile(self, tile: Tile) -> None:
        self.document.replace_tile(self.document.selected_tile, tile)

    def _add_display_controls(self) -> None:
        document = self.document
        envelope = Binding[bool](
            "tile.envelope",
            paths.TILE_ENVELOPE,
            read=lambda: document.tile.envelope,
            write=lambda is_on: self._replace_tile(with_fields(document.tile, envelope=is_on)),
        )
        decibels = Binding[float](
            "tile.decibels",
            paths.TILE_DECIBELS,
            read=lambda: document.tile.decibels,
            write=lambda span: self._replace_tile(with_fields(document.tile, decibels=span)),
        )
        for widget in (control(document, envelope), control(document, decibels)):
            self.add(widget, lambda _: document.tile.shows == "image" and not is_speed_map(document.tile))

    def _allow_file(self) -> None:
        self._live.allow(Path(self.document.tile.file))

    def _follow_permission(self) -> None:
        """Hides the button once its file may run. That changes the results, but not the document."""
        if not self.run_file.isHidden():
            self.refresh()

    def _add_processing(self, setting: Setting[Value], option: str, when: Callable[[], bool] = lambda: True) -> None:
        """Adds a control for the tile's own processing if it has any, and else for that of all tiles.

        It is absent if the method does this step itself, under the name `option`.
        """

        def tile_settings() -> Settings:
            return self.document.settings.changed(paths.PROCESSING.to(self._processing))

        def write(value: Value) -> None:
            if self.document.tile.processing:
                processing = tile_settings().changed(setting.to(value)).setup.processing
                self._replace_tile(with_fields(self.document.tile, processing=processing))
            else:
                self.document.edit(setting.to(value))

        def applies(_: Settings) -> bool:
            uses_data = self._method.needs != ()
            is_processed = uses_data or self.document.tile.processing is not None
            return is_processed and not self._method.takes(option) and when()

        binding = Binding(setting.path, setting.described, lambda: setting.of(tile_settings()), write)
        self.add(control(self.document, binding), applies)

    def _switch_processing(self) -> None:
        processing = self._processing if self.own_processing.isChecked() else None
        self._replace_tile(with_fields(self.document.tile, processing=processing))

    def _add_option(self, option: MethodOption) -> None:
        def read() -> OptionValue | None:
            value = self.document.tile.options.get(option.name, option.default)
            try:
                return option.checked(value)
            except ValueError:
                return None  # The tile says what is wrong with the value.

        def write(value: OptionValue) -> None:
            self.document.set_options(self.document.selected_tile, {option.name: value})

        self._options[option] = control(self.document, Binding(f"tile.{option.name}", option.setting, read, write))
        rows = self._rare_option_rows if option.is_rare else self._option_rows
        rows.addWidget(self._options[option])

    def refresh(self) -> None:
        super().refresh()
        tile = self.document.tile
        self.formula.set_names(self._method_titles())
        self.formula.select(tile.formula)
        self.data.select(tile.data)
        self.data.setVisible(bool(data_choices(tile, self.document.settings)))
        self.equation.set_equation(self._method.equation)
        self.summary.setText(self._method.summary.replace("K f", "K\N{NO-BREAK SPACE}f"))
        for widget in (self.formula, self.equation):
            widget.setToolTip(tooltip(f"{self.summary.text()}\n\nClick a tile to select it."))
        self.own_processing.setChecked(tile.processing is not None)
        self._refresh_options()

    def _method_titles(self) -> dict[str, str]:
        """A short title for each method's name. The selected tile's is among them, even if it is a user's file."""
        titles = {name: method.title for name, method in all_methods().items()}
        titles[self.document.tile.formula] = self._method.title
        return {name: title.removesuffix(" formula") for name, title in titles.items()}

    def _refresh_options(self) -> None:
        offered = offered_options(self.document.tile, self.document.settings)
        for option in offered:
            if option not in self._options:
                self._add_option(option)
            self._options[option].refresh()
        for option, widget in self._options.items():
            widget.setVisible(option in offered)
