"""All methods by name: the built-in ones, those that a script registers, and those of installed packages."""

from collections.abc import Mapping
from functools import cache, partial

from neumann_gui.core.methods.delay_and_sum import DelayAndSum
from neumann_gui.core.methods.description import Method
from neumann_gui.core.methods.formulas import (
    CombinedFormula,
    MeanFormula,
    MixedFormula,
    NeumannFormula,
    UniversalBackProjection,
)
from neumann_gui.core.methods.model_based import ModelBased
from neumann_gui.core.methods.own import OwnFunction, OwnMethod
from neumann_gui.core.methods.series import Series
from neumann_gui.core.methods.time_reversal import TimeReversal

ENTRY_POINT_GROUP = "neumann_gui.methods"

_BUILT_IN: dict[str, Method] = {
    method.name: method
    for method in (
        NeumannFormula(),
        MixedFormula(),
        UniversalBackProjection(),
        CombinedFormula(),
        MeanFormula(),
        Series(),
        TimeReversal(),
        ModelBased(),
        DelayAndSum(),
    )
}
_REGISTERED: dict[str, Method] = {}
# `reconstruct` keeps these keywords for itself.
_RESERVED = ("data", "grid", "formula", "scheme", "correct", "progress")


def register_method(
    name: str,
    function: OwnFunction,
    *,
    title: str | None = None,
    options: Mapping[str, bool | int | float] | None = None,
) -> None:
    """Make `function(data, grid) -> image` a method, for `reconstruct` and for a window opened by this process.

    `data` is a `Measurement`, and the image has `grid.shape`. A generator may yield better and better images.
    `options` gives further keywords of the function with their defaults, which a tile then offers as controls.
    Registering a name again replaces its function, but a built-in method cannot be replaced.
    """
    if not isinstance(name, str) or not name.strip():
        raise ValueError(f"A method needs a name, not {name!r}.")
    if name in _BUILT_IN:
        raise ValueError(f"{name!r} is a built-in method. Choose another name.")
    if not callable(function):
        raise ValueError(f"A method needs a function of (data, grid), not {type(function).__name__}.")
    for option in options or {}:
        if option in _RESERVED:
            raise ValueError(f"An option cannot be called {option!r}, since reconstruct has that argument.")
    summary = "Registered by the program that opened this window."
    _REGISTERED[name] = OwnMethod(name, title or name, summary, lambda: function, defaults=options)


@cache
def _installed() -> dict[str, Method]:
    """The methods of installed packages. Only metadata are read: no package is imported before its method runs."""
    from importlib.metadata import entry_points

    methods: dict[str, Method] = {}
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        package = entry.dist.name if entry.dist else entry.module
        summary = f"From the installed package {package}."
        load = partial(_entry_point_function, entry.name, entry.value)
        methods[entry.name] = OwnMethod(entry.name, entry.name, summary, load, is_portable=True)
    return methods


def _entry_point_function(name: str, value: str) -> OwnFunction:
    from importlib.metadata import EntryPoint

    function: OwnFunction = EntryPoint(name, value, ENTRY_POINT_GROUP).load()
    return function


def all_methods() -> dict[str, Method]:
    """All methods by name, with the built-in ones first."""
    others = _installed() | _REGISTERED
    return _BUILT_IN | {name: method for name, method in others.items() if name not in _BUILT_IN}


def find_method(name: str) -> Method | None:
    """The method of this name, or None. A built-in one hides a registered one, and that hides an installed one."""
    if name in _BUILT_IN:
        return _BUILT_IN[name]
    if name in _REGISTERED:
        return _REGISTERED[name]
    return _installed().get(name)


def method_named(name: str) -> Method:
    """The method of this name. Raises ValueError if there is none."""
    method = find_method(name)
    if method is None:
        raise ValueError(f"Unknown formula {name!r}. Choose one of: {', '.join(all_methods())}.")
    return method
