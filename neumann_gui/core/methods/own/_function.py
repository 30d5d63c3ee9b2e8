"""A user's function, described as a method."""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.core.geometry import Grid
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.methods.description import Case, Estimate, Method, MethodOption, Request, Verdict

OwnFunction = Callable[..., Any]


class Place(NamedTuple):
    """A line of a user's code."""

    file: Path
    line: int


class BadImage(ValueError):
    """A user's function gave something that is no image. `place` is the line that gave it, if known."""

    def __init__(self, cause: str, place: Place | None) -> None:
        super().__init__(cause)
        self.place = place


class OwnMethod(Method):
    """`load` gives the function. It is not called before the first run, so that describing a method runs no code.

    If `is_portable`, another process can unpickle the method and load the function for itself.
    """

    is_quick = False
    models_distortion = True
    made_for = "dirichlet"

    def __init__(
        self,
        name: str,
        title: str,
        summary: str,
        load: Callable[[], OwnFunction],
        *,
        defaults: Mapping[str, bool | int | float] | None = None,
        is_portable: bool = False,
    ) -> None:
        self.name = name
        self.title = title
        self.summary = summary
        self.options = tuple(_option(keyword, default) for keyword, default in (defaults or {}).items())
        self.is_portable = is_portable
        self._load = load

    def verdict(self, case: Case) -> Verdict:
        return Verdict(None, "Your own method")

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        function = self._load()
        (data,) = request.data
        # A copy, since the same values serve the other tiles.
        call = partial(function, replace(data, values=data.values.copy()), request.grid, **request.options)
        result, frame = _with_frame(call)
        if not inspect.isgenerator(result):
            yield Estimate(_checked(result, request.grid, frame))
            return
        step = 0
        for step, image in enumerate(result, 1):
            progress.check()
            yield Estimate(_checked(image, request.grid, result.gi_frame), f"step {step}")
        if step == 0:
            raise BadImage("The function yielded no image.", None)


def _option(name: str, default: bool | int | float) -> MethodOption:
    if not isinstance(name, str) or not name.isidentifier() or not isinstance(default, bool | int | float):
        raise ValueError(f"An option needs a keyword and a number or a bool as its default, not {name!r}: {default!r}.")
    label = name.replace("_", " ").capitalize()
    tip = f"Passed to the function as {name}."
    if isinstance(default, bool):
        return MethodOption(name, default, Option(label, tip), f"{name} {{}}")
    is_whole = isinstance(default, int)
    if is_whole:
        step = 1.0
    elif default == 0:
        step = 0.1
    else:
        step = abs(default) / 10
    return MethodOption(name, default, Quantity(label, tip, "", 1, (-1e15, 1e15), step, whole=is_whole), f"{name} {{}}")


def _with_frame(call: Callable[[], Any]) -> tuple[Any, FrameType | None]:
    """The call's result and its frame, which afterwards still knows the line that returned."""
    if sys.getprofile():  # Someone is profiling, which matters more.
        return call(), None
    frames: list[FrameType] = []

    def catch(frame: FrameType, event: str, _: object) -> None:
        sys.setprofile(None)  # Left on, it would slow the function down.
        if event == "call":
            frames.append(frame)

    sys.setprofile(catch)
    try:
        result = call()
    finally:
        sys.setprofile(None)
    return result, frames[0] if frames else None


def _checked(image: Any, grid: Grid, frame: FrameType | None) -> Array:
    try:
        if image is None:
            raise ValueError("The function gave None. Return the image.")
        return np.array(checks.real_array("The image that the function gives", image, grid.shape), float)
    except ValueError as error:
        place = Place(Path(frame.f_code.co_filename), frame.f_lineno) if frame else None
        raise BadImage(str(error), place) from None
