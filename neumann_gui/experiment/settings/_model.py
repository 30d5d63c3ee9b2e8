"""The building blocks of settings: immutable models, and arrays that can stand in them."""

import hashlib
import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator
from pydantic_core import core_schema

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.checks import real_array
from neumann_gui.core.methods.description import OptionValue

__all__ = ["Divisor", "Model", "NonNegative", "Options", "Positive", "Response", "Stored", "explain", "with_fields"]

# No number of the settings is larger than this, and no positive one smaller than its inverse. That is far beyond any
# scanner in any unit, while products of several such numbers neither overflow nor vanish.
_LARGEST = 1e18


class Stored:
    """A read-only 2D array that compares by content. In JSON it is its key, and the values travel beside it."""

    def __init__(self, values: Array) -> None:
        # Single precision holds every value of a short integer type exactly.
        if values.dtype.kind in "biu" and values.dtype.itemsize <= 2:
            values = values.astype(np.float32)
        checked = real_array("The array", values, (None, None))
        if checked.size == 0:
            raise ValueError("The array is empty.")
        self.values: Array = np.array(checked, order="C")
        self.values.flags.writeable = False
        digest = hashlib.sha256(repr(self.values.shape).encode())
        digest.update(self.values.data)
        self.key = digest.hexdigest()[:24]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stored) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        def read(value: object, info: core_schema.ValidationInfo) -> Stored:
            if isinstance(value, Stored):
                return value
            arrays = info.context or {}
            if not isinstance(value, str) or value not in arrays:
                raise ValueError("its array is missing")
            return Stored(arrays[value])

        def write(value: Stored, info: "core_schema.SerializationInfo[Any]") -> str:
            if info.context is not None:
                info.context[value.key] = value.values
            return value.key

        serialization = core_schema.plain_serializer_function_ser_schema(write, info_arg=True)
        return core_schema.with_info_plain_validator_function(read, serialization=serialization)


class Options(Mapping[str, OptionValue]):
    """A read-only mapping that can stand in settings. In JSON it is an object."""

    def __init__(self, values: Mapping[str, OptionValue] | None = None) -> None:
        self._values = dict(sorted((values or {}).items()))

    def __getitem__(self, name: str) -> OptionValue:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(tuple(self._values.items()))

    def __repr__(self) -> str:
        return f"Options({self._values})"

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        def read(values: object) -> Options:
            if not isinstance(values, Mapping):
                raise ValueError("they must be a table of names and values")
            for name, value in values.items():
                is_finite_float = isinstance(value, float) and math.isfinite(value)
                if not (is_finite_float or isinstance(value, bool | int | str)):
                    raise ValueError(f"{name} must be a finite number, a switch or a name")
                if not isinstance(value, str) and abs(value) > _LARGEST:
                    raise ValueError(f"{name} is too large to compute with; the limit is {_LARGEST:g}")
            return Options(values)

        serialization = core_schema.plain_serializer_function_ser_schema(dict)
        return core_schema.no_info_plain_validator_function(read, serialization=serialization)


def _check_size(value: object, largest: float) -> None:
    """Raise ValueError if the value is a number that is too large, or a tuple that holds one."""
    if isinstance(value, tuple):
        for item in value:
            _check_size(item, largest)
    elif isinstance(value, int | float) and abs(value) > largest:
        raise ValueError(f"it is too large to compute with; the limit is {largest:g}")


def _check_not_vanishing(value: float) -> float:
    if 0 < abs(value) < 1 / _LARGEST:
        raise ValueError(f"it is too small to compute with; the limit is {1 / _LARGEST:g}")
    return value


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    largest_number: ClassVar[float] = _LARGEST

    @field_validator("*")
    @classmethod
    def _is_not_too_large(cls, value: object) -> object:
        _check_size(value, cls.largest_number)
        return value

    def changed_by_name(self, values: Mapping[str, Any]) -> Self:
        """A checked copy with new values at dotted paths that come from a file.

        mypy cannot check such names, so code uses `Settings.changed` or `with_fields`.
        """
        fields = dict(self)
        inner_values: dict[str, dict[str, Any]] = {}
        for path, value in values.items():
            name, _, inner_path = path.partition(".")
            if inner_path:
                inner_values.setdefault(name, {})[inner_path] = value
            else:
                fields[name] = value
        for name, inner in inner_values.items():
            fields[name] = fields[name].changed_by_name(inner)
        try:
            return type(self)(**fields)
        except ValidationError as error:
            raise ValueError(explain(error)) from None


if TYPE_CHECKING:
    # mypy checks the keywords of `replace` against the model's fields, and does so for no other function.
    from dataclasses import replace as with_fields
else:

    def with_fields(model, /, **fields):
        """A checked copy of a model with some of its own fields replaced."""
        return model.changed_by_name(fields)


def explain(error: ValidationError) -> str:
    """The first of pydantic's complaints, in one line."""
    first = error.errors()[0]
    place = ".".join(map(str, first["loc"]))
    reason = str(first["ctx"]["error"]) if first["type"] == "value_error" else first["msg"]
    return f"{place}: {reason}" if place else reason


NonNegative = Annotated[float, Field(ge=0)]
# Zero, or a number that can be divided by.
Divisor = Annotated[float, AfterValidator(_check_not_vanishing)]
Positive = Annotated[float, Field(gt=0), AfterValidator(_check_not_vanishing)]


class Response(Model):
    """Detectors that record a·u + b·∂νu."""

    a: Divisor = 1.0
    b: Divisor = 0.0

    @model_validator(mode="after")
    def _records_something(self) -> Self:
        if self.a == self.b == 0:
            raise ValueError("a and b cannot both be zero: the detectors would record nothing.")
        return self
