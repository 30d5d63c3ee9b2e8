"""What a user can set on a method."""

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.core.geometry import Boundary

OptionValue = bool | int | float | str
OptionValues = Mapping[str, OptionValue]


@dataclass(frozen=True, eq=False)
class MethodOption:
    """`name` is its keyword in `reconstruct` and its key in projects, and `setting` says how a control shows it."""

    name: str
    default: OptionValue
    setting: Quantity | Option
    # How any other value than the default reads in a caption, with {} for the value.
    phrase: str = ""
    # The same in a tile's short label, if it differs.
    mark: str | None = None
    # Whether it can make a difference on a boundary. Where it cannot, it is not offered.
    matters_on: Callable[[Boundary], bool] = lambda _: True

    def checked(self, value: Any) -> OptionValue:
        setting = self.setting
        if isinstance(setting, Quantity):
            low, high = (limit * setting.factor for limit in setting.limits)
            is_number = isinstance(value, numbers.Real) and low <= float(value) <= high * (1 + 1e-12)
            if not is_number or (setting.whole and value != int(value)):
                kind = "a whole number" if setting.whole else "a number"
                raise ValueError(f"{self.name} must be {kind} from {low:g} to {high:g}, not {value!r}.")
            return int(value) if setting.whole else float(value)
        if setting.names is None:
            if isinstance(value, str):
                raise ValueError(f"{self.name} must be True or False, not {value!r}.")
            return bool(value)
        if value not in setting.names:
            raise ValueError(f"Unknown {self.name} {value!r}. Choose one of: {', '.join(map(str, setting.names))}.")
        return str(value)

    def words(self, value: OptionValue, *, is_short: bool = False) -> str:
        """Nothing for the default."""
        phrase = self.mark if is_short and self.mark is not None else self.phrase
        return "" if value == self.default else phrase.format(self.setting.text(value))  # type: ignore[arg-type]
