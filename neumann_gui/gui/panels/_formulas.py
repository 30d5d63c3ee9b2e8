"""The selected tile's method with its options, and what is done to reconstructions afterwards."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox

from neumann_gui.core.methods import all_methods
from neumann_gui.core.methods.description import Method, MethodOption, OptionValue
from neumann_gui.core.signals import KINDS
from neumann_gui.experiment.settings import Processing, Setting, Settings, Tile, paths, with_fields
from neumann_gui.experiment.tiles import data_choices, method_of, offered_options
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Choice, Text, button, column, holder, row, tooltip

from ._controls import Binding, Control, control
from ._equation import Equation
from ._sections import Section


class FormulaSection(Section):
    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "Formulas")
        self._live, document = live, live.document
        self.formula = Choice({}, "The formula of the selected tile. Click a tile to select it.")
        self.formula.setAccessibleName("The selected tile's formula")
        self.formula.chosen.connect(lambda name: document.set_formula(document.selected_tile, name))
        self.data = Choice({kind: f"on {kind.capitalize()} data" for kind in KINDS}, "The selected tile's data.")
        self.data.setAccessibleName("The selected tile's data")
        self.data.chosen.connect(lambda kind: self._replace_tile(with_fields(document.tile, data=kind)))
        self.equation, self.summary = Equation(live), Text(role=MUTED, wrap=True)
        # A long path has no space to wrap at, and must not widen the panel.
        self.summary.setMinimumWidth(10)
        self.run_file = button("Run this file", "Let this tile's Python file run.", self._allow_file)
        # A control for each option of the methods that have been selected so far.
        self._options: dict[MethodOption, Control] = {}
        self._option_rows = column(spacing=4)
        self.own_processing = QCheckBox("For this tile alone")
        self.own_processing.setToolTip(tooltip("Give the selected tile denoising, smoothing and clipping of its own."))
        self.own_processing.clicked.connect(self._switch_processing)

        line = row(self.formula, self.data)
        line.setStretch(0, 3)
        line.setStretch(1, 4)
        self.add(holder(line))
        self.add(self.equation, lambda _: self._method.equation)
        self.add(self.summary)
        self.add(self.run_file, lambda _: Path(document.tile.file) in live.files_not_allowed)
        self.add(holder(self._option_rows))
        self._add_processing(paths.TOTAL_VARIATION, "total_variation")
        self._add_processing(paths.DENOISING_STRENGTH, "total_variation", when=lambda: self._processing.total_variation)
        self.fold_rest()
        self._add_processing(paths.SMOOTHING, "smoothing")
        self._add_processing(paths.NONNEGATIVE, "nonnegative")
        self.add(self.own_processing)
        self._add_display_controls()
        live.shown.connect(self._follow_permission)

    @property
    def _method(self) -> Method:
        return method_of(self.document.tile)

    @property
    def _processing(self) -> Processing:
        return self.document.tile.processing or self.document.settings.setup.processing

    def _replace_tile(self, tile: Tile) -> None:
        self.document.replace_tile(self.document.selected_tile, tile)

    def _add_display_controls(self) -> None:
        document = self.document
        envelope = Binding(
            "tile.envelope",
            paths.TILE_ENVELOPE,
            read=lambda: document.tile.envelope,
            write=lambda is_on: self._replace_tile(with_fields(document.tile, envelope=is_on)),
        )
        decibels = Binding(
            "tile.decibels",
            paths.TILE_DECIBELS,
            read=lambda: document.tile.decibels,
            write=lambda span: self._replace_tile(with_fields(document.tile, decibels=span)),
        )
        for binding in (envelope, decibels):
            self.add(control(document, binding), lambda _: document.tile.shows == "image")

    def _allow_file(self) -> None:
        self._live.allow(Path(self.document.tile.file))

    def _follow_permission(self) -> None:
        if not self.run_file.isHidden():
            self.refresh()

    def _add_processing(self, setting: Setting[Any], option: str, when: Callable[[], bool] = lambda: True) -> None:
        """Adds a control for the tile's own processing if it has any, and else for that of all tiles.

        It is absent if the method does this step itself, under the name `option`.
        """

        def as_the_tile_sees_them() -> Settings:
            return self.document.settings.changed(paths.PROCESSING.to(self._processing))

        def write(value: object) -> None:
            if self.document.tile.processing:
                processing = as_the_tile_sees_them().changed(setting.to(value)).setup.processing
                self._replace_tile(with_fields(self.document.tile, processing=processing))
            else:
                self.document.edit(setting.to(value))

        def applies(_: Settings) -> bool:
            is_tidied = self._method.needs != () or self.document.tile.processing is not None
            return is_tidied and not self._method.takes(option) and when()

        binding = Binding(setting.path, setting.described, lambda: setting.of(as_the_tile_sees_them()), write)
        self.add(control(self.document, binding), applies)

    def _switch_processing(self) -> None:
        processing = self._processing if self.own_processing.isChecked() else None
        self._replace_tile(with_fields(self.document.tile, processing=processing))

    def _add_option(self, option: MethodOption) -> None:
        def read() -> OptionValue | None:
            with suppress(ValueError):  # The tile says what is wrong with the value.
                return option.checked(self.document.tile.options.get(option.name, option.default))
            return None

        def write(value: OptionValue) -> None:
            self.document.set_options(self.document.selected_tile, {option.name: value})

        self._options[option] = control(self.document, Binding(f"tile.{option.name}", option.setting, read, write))
        self._option_rows.addWidget(self._options[option])

    def refresh(self) -> None:
        super().refresh()
        settings, tile, method = self.document.settings, self.document.tile, self._method
        titles = {name: each.title for name, each in all_methods().items()} | {tile.formula: method.title}
        self.formula.set_names({name: title.removesuffix(" formula") for name, title in titles.items()})
        self.formula.select(tile.formula)
        self.data.select(tile.data)
        self.data.setVisible(bool(data_choices(tile, settings)))
        self.equation.set_equation(method.equation)
        self.summary.setText(method.summary.replace("K f", "K\N{NO-BREAK SPACE}f"))
        self.own_processing.setChecked(tile.processing is not None)
        offered = offered_options(tile, settings)
        for option in offered:
            if option not in self._options:
                self._add_option(option)
            self._options[option].refresh()
        for option, its_control in self._options.items():
            its_control.setVisible(option in offered)
