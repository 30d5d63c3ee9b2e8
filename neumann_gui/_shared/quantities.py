"""How a setting or a method's option reads to users: its name, unit, range and meaning."""

from dataclasses import dataclass

# These follow their number with no space.
_UNSPACED_UNITS = ("", "%", "°", "×")


@dataclass(frozen=True, eq=False)
class Quantity:
    """A number. It is stored in SI, and shown in `unit`."""

    label: str
    tip: str
    unit: str
    # One `unit` in SI. The fields after this are in `unit`.
    factor: float
    limits: tuple[float, float]
    step: float
    # The ends of its slider, if it has one.
    usual: tuple[float, float] | None = None
    whole: bool = False
    logarithmic: bool = False
    # What 0 reads as, if it leaves the choice to the app.
    zero_name: str = ""

    def text(self, value: float) -> str:
        if value == 0 and self.zero_name:
            return self.zero_name
        return f"{value / self.factor:.6g}{self.suffix}"

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def suffix(self) -> str:
        return self.unit if self.unit in _UNSPACED_UNITS else f" {self.unit}"

    def stored(self, shown: float) -> float:
        """The value in SI, without the rounding error of the conversion."""
        if self.whole:
            return round(shown)
        return float(f"{shown * self.factor:.15g}")


@dataclass(frozen=True, eq=False)
class Option:
    """A switch, or a choice among `names`."""

    label: str
    tip: str
    names: dict[object, str] | None = None

    def text(self, value: object) -> str:
        if self.names:
            return self.names.get(value, str(value))
        return "on" if value else "off"
