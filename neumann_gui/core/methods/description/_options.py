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
    """One option of a method.

    `name` is its keyword in `reconstruct` and its key in projects, and `setting` says how a control shows it.
    """

    name: str
    default: OptionValue
    setting: Quantity | Option
    # How any other value than the default reads in a caption, with {} for the value.
    phrase: str = ""
    # The same in a tile's short label, if it differs.
    mark: str | None = None
    # Whether it can make a difference on a boundary. Where it cannot, it is not offered.
    matters_on: Callable[[Boundary], bool] = lambda _: True
    # Whether few users need it, so that its control is folded away.
    is_rare: bool = False

    def checked(self, value: Any) -> OptionValue:
        """`value` in this option's own type. Raises ValueError if the option cannot take it."""
        setting = self.setting
        if isinstance(setting, Quantity):
            return self._checked_number(value, setting)
        if setting.names is None:  # An option without a list of choices is a switch.
            if isinstance(value, str):
                raise ValueError(f"{self.name} must be True or False, not {value!r}.")
            return bool(value)
        if value not in setting.names:
            choices = ", ".join(str(name) for name in setting.names)
            raise ValueError(f"Unknown {self.name} {value!r}. Choose one of: {choices}.")
        return str(value)

    def _checked_number(self, value: Any, quantity: Quantity) -> int | float:
        low, high = (limit * quantity.factor for limit in quantity.limits)
        # The upper limit may have been rounded on its way from the control's unit.
        is_in_range = isinstance(value, numbers.Real) and low <= float(value) <= high * (1 + 1e-12)
        if not is_in_range or (quantity.whole and value != int(value)):
            kind = "a whole number" if quantity.whole else "a number"
            raise ValueError(f"{self.name} must be {kind} from {low:g} to {high:g}, not {value!r}.")
        return int(value) if quantity.whole else float(value)

    def words(self, value: OptionValue, *, is_short: bool = False) -> str:
        """How the value reads in a caption, or in a tile's short label. The default value gets no words."""
        if value == self.default:
            return ""
        phrase = self.phrase
        if is_short and self.mark is not None:
            phrase = self.mark
        return phrase.format(self.setting.text(value))  # type: ignore[arg-type]
