"""A result that another program made, as a method that needs no data."""

from collections.abc import Iterator, Mapping

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.core.geometry import half_side
from neumann_gui.core.images import Painter
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.methods.description import Case, Estimate, Method, MethodOption, Request, Verdict
from neumann_gui.experiment.settings import Options, Stored, Tile

_MM = 1e-3


def _place(name: str, label: str) -> MethodOption:
    return MethodOption(name, 0.0, Quantity(label, "Where the middle of the image lies.", "mm", _MM, (-1e6, 1e6), 0.5))


class ImportedImage(Method):
    name = "image"
    summary = "Made elsewhere, and kept in the project. It does not follow the controls."
    needs = ()
    options = (
        MethodOption(
            "width",
            0.02,
            Quantity("Width", "Between the outer pixel centres of its longer side.", "mm", _MM, (1e-3, 1e6), 0.5),
        ),
        _place("x", "Centre x"),
        _place("y", "Centre y"),
        MethodOption(
            "gain",
            1.0,
            Quantity("Multiply by", "Brings its values to the unit of the true image.", "", 1, (-1e15, 1e15), 0.1),
            "× {}",
        ),
        MethodOption(
            "transposed", False, Option("Swap rows and columns", "For an array that is indexed [x, y]."), "transposed"
        ),
        MethodOption(
            "flipped",
            False,
            Option("Upside down", "Arrays are read with their first row at the bottom; MATLAB shows it on top."),
            "flipped",
        ),
    )

    def __init__(self, image: Stored, title: str) -> None:
        self._values = image.values
        self.title = title or "Image"

    def verdict(self, case: Case) -> Verdict:
        rows, columns = self._values.shape
        millimetres = float(case.options["width"]) / _MM
        return Verdict(None, f"{columns} × {rows} pixels, laid across {millimetres:.4g} mm")

    def cost(self, case: Case) -> float:
        return 0

    def run(self, request: Request, sums: Mapping[Term, Array], progress: core.Progress) -> Iterator[Estimate]:
        width, x, y, gain = (float(request.options[name]) for name in ("width", "x", "y", "gain"))
        values = self._values
        if request.options["transposed"]:
            values = values.T
        if request.options["flipped"]:
            values = values[::-1]
        painter = Painter(request.grid, (x, y), width / 2)
        painter.picture(values)
        yield Estimate(gain * painter.image)


def image_tile(values: Array, name: str, field: core.Grid) -> Tile:
    """A tile with the image laid across the present field of view. It stays there when the field changes."""
    place = {"width": 2 * half_side(field), "x": field.center[0], "y": field.center[1]}
    return Tile(formula=ImportedImage.name, image=Stored(values), file=name, options=Options(place))
