"""How a setting or a method's option reads to users: its name, unit, range and meaning."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Quantity:
    """A number. `limits` and `usual`, the reach of its slider, are in `unit`, which is `factor` in SI."""

    label: str
    tip: str
    unit: str
    factor: float
    limits: tuple[float, float]
    step: float
    usual: tuple[float, float] | None = None
    whole: bool = False
    logarithmic: bool = False

    def text(self, value: float) -> str:
        return f"{value / self.factor:.6g}{self.suffix}"

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def suffix(self) -> str:
        return self.unit if self.unit in ("", "%", "°", "×") else f" {self.unit}"

    def stored(self, shown: float) -> float:
        return round(shown) if self.whole else float(f"{shown * self.factor:.15g}")


@dataclass(frozen=True, eq=False)
class Option:
    """A switch, or a choice among `names`."""

    label: str
    tip: str
    names: dict[object, str] | None = None

    def text(self, value: object) -> str:
        return self.names.get(value, str(value)) if self.names else "on" if value else "off"
