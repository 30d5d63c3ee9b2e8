"""The controls that add, select and change the medium's regions."""

from collections.abc import Callable
from functools import partial

from neumann_gui._shared.quantities import Quantity
from neumann_gui.experiment.projects import NewShape, new_outline
from neumann_gui.experiment.settings import Boundary, Settings, SpeedRegion, paths, with_fields
from neumann_gui.gui.state import RegionEditor
from neumann_gui.gui.widgets import STRETCH, Choice, Text, button, holder, row, tool

from ._controls import Binding, control
from ._sections import Group

_SHAPE_NAMES = {"circle": "Disc", "ellipse": "Ellipse", "curve": "Curve", "polygon": "Polygon", "line": "Rectangle"}
_NEW_SHAPES: tuple[NewShape, ...] = ("circle", "ellipse", "curve")


def _name(index: int, region: SpeedRegion) -> str:
    return f"Region {index + 1}: {_SHAPE_NAMES[region.outline.shape].lower()}"


class RegionControls(Group):
    """Adds regions, and selects one to set its speed or to delete it."""

    def __init__(self, editor: RegionEditor) -> None:
        super().__init__(editor.document)
        self._editor = editor
        self._add_tools()
        self.choice = Choice({}, "The region that the controls below change. You can also click its outline.")
        self.choice.setAccessibleName("The selected region")
        self.choice.chosen.connect(editor.select)
        self.delete = button("Delete", "Remove the selected region (Del).", editor.delete)
        line = row(self.choice, self.delete)
        line.setStretch(0, 1)
        self.add(holder(line), lambda _: editor.regions)
        speed = Binding("region.speed", paths.REGION_SPEED, self._speed, editor.set_speed)
        self.add(control(self.document, speed), lambda _: editor.regions)
        self.setLayout(self.rows)
        editor.changed.connect(self.refresh)

    def _add_tools(self) -> None:
        self.adders = {}
        for shape in _NEW_SHAPES:
            name = _SHAPE_NAMES[shape]
            tip = f"Add a region with a speed of its own. Drag the {name.lower()} and its handles on the picture."
            self.adders[shape] = tool(name, tip, partial(self._add_region, shape))
        tip = "Add a region by drawing round it on the picture."
        self.trace = tool("Freehand", tip, lambda: self._editor.set_tracing(self.trace.isChecked()), checkable=True)
        tools = [*self.adders.values(), self.trace]
        for adder in tools:
            adder.setAutoRaise(False)
        self.add(holder(row(Text("Add"), STRETCH, *tools, spacing=2)))

    def _add_region(self, shape: NewShape) -> None:
        self._editor.add(partial(new_outline, self.document.settings.setup, shape))

    def _speed(self) -> float | None:
        region = self._editor.selected
        return region.speed if region else None

    def refresh(self) -> None:
        super().refresh()
        self.choice.set_names({index: _name(index, region) for index, region in enumerate(self._editor.regions)})
        self.choice.select(self._editor.index)
        self.trace.setChecked(self._editor.is_tracing)


class RegionPlacement(Group):
    """The place and the size of the selected region as numbers, for the keyboard."""

    def __init__(self, editor: RegionEditor) -> None:
        super().__init__(editor.document)
        self._editor = editor
        self._add_number("x", paths.REGION_X, lambda outline, x: with_fields(outline, x=x))
        self._add_number("y", paths.REGION_Y, lambda outline, y: with_fields(outline, y=y))
        self._add_number("radius", paths.REGION_RADIUS, lambda outline, radius: with_fields(outline, radius=radius))
        self._add_number(
            "second_radius",
            paths.REGION_SECOND_RADIUS,
            lambda outline, radius: with_fields(outline, second_radius=radius),
            when=lambda outline: outline.shape == "ellipse",
        )
        self._add_number(
            "angle",
            paths.REGION_ANGLE,
            lambda outline, angle: with_fields(outline, angle=angle),
            when=lambda outline: outline.shape != "circle",
        )
        self.setLayout(self.rows)
        editor.changed.connect(self.refresh)

    def _add_number(
        self,
        field: str,
        quantity: Quantity,
        changed: Callable[[Boundary, float], Boundary],
        when: Callable[[Boundary], bool] = lambda _: True,
    ) -> None:
        editor = self._editor

        def read() -> float | None:
            region = editor.selected
            return getattr(region.outline, field) if region else None

        def write(value: float) -> None:
            if region := editor.selected:
                editor.reshape(partial(changed, region.outline, value))

        def applies(_: Settings) -> bool:
            region = editor.selected
            return region is not None and when(region.outline)

        self.add(control(self.document, Binding(f"region.{field}", quantity, read, write)), applies)
