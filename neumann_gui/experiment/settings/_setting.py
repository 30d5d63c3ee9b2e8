"""Typed paths into `Settings`, so that mypy refuses a misspelt name and a value of the wrong type."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

from neumann_gui._shared.quantities import Option, Quantity

from ._settings import Change, Settings

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Setting(Generic[Value]):
    """One place in `Settings`. Those that have a control also have a description for users."""

    # The names of the fields that lead to it, such as "setup.noise.level".
    path: str
    description: Quantity | Option | None = None

    def to(self, value: Value) -> Change:
        return Change(self.path, value)

    def get(self, settings: Settings) -> Value | None:
        """The value, or None if it belongs to a part that is absent, such as the recording."""
        value: Any = settings
        for name in self.path.split("."):
            if value is None:
                return None
            value = getattr(value, name)
        return cast(Value, value)

    def of(self, settings: Settings) -> Value:
        """The value, which must be there."""
        value: Any = settings
        for name in self.path.split("."):
            value = getattr(value, name)
        return cast(Value, value)

    def contains(self, path: str) -> bool:
        """Whether `path` leads to a field inside this part of the settings."""
        return path.startswith(f"{self.path}.")

    @property
    def path_in_setup(self) -> str:
        """The form in which a recording lists what is guessed, stated or overruled."""
        return self.path.removeprefix("setup.")

    @property
    def described(self) -> Quantity | Option:
        assert self.description is not None, f"{self.path} has no description"
        return self.description

    @property
    def quantity(self) -> Quantity:
        assert isinstance(self.description, Quantity), f"{self.path} is not a number with a unit"
        return self.description


class _PathRecorder:
    """Stands in for the settings, and notes which fields are asked for."""

    def __init__(self, path: str) -> None:
        self.recorded_path = path

    def __getattr__(self, name: str) -> "_PathRecorder":
        return _PathRecorder(f"{self.recorded_path}.{name}")


def path_picked_by(pick: Callable[[Any], object], start: str = "") -> str:
    """The dotted path of the fields that `pick` reads, following on from `start`."""
    recorder = pick(_PathRecorder(start))
    assert isinstance(recorder, _PathRecorder)
    return recorder.recorded_path.removeprefix(".")
