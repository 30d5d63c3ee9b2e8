"""The parts of an acquisition that IPASC has no field for: the placed map, the loss, the width and the response.

IPASC's own `speed_of_sound` may be a map, but the format does not say where that lies.
"""

from typing import Any

import numpy as np

from neumann_gui.core.acquisition import Acquisition, ImpulseResponse
from neumann_gui.core.geometry import Grid
from neumann_gui.core.medium import Attenuation, SpeedMap
from neumann_gui.files.access import Problem
from neumann_gui.files.formats import child
from neumann_gui.files.recordings.facts import Facts, Medium

from ._ipasc_fields import EXTRAS, META, number_at, numbers_at


def physics_tree(acquisition: Acquisition) -> dict[str, Any]:
    """The groups and numbers to write among our extras."""
    tree: dict[str, Any] = {}
    if speed_map := acquisition.speed_map:
        grid = speed_map.grid
        tree["speed_map"] = {"values": speed_map.values, "half_width": grid.half_width, "center": grid.center}
    if loss := acquisition.attenuation:
        tree["attenuation"] = {"decibels": loss.decibels, "frequency": loss.frequency, "power": loss.power}
    if acquisition.element_width:
        tree["element_width"] = acquisition.element_width
    if response := acquisition.response:
        tree["response"] = {
            "values": response.values,
            "time_step": response.time_step,
            "start_time": response.start_time,
        }
    return tree


def state_physics(facts: Facts, extras: Any, trace_count: int) -> None:
    """Take what `physics_tree` gave from the HDF5 group of our extras, which may be None."""
    try:
        facts.medium = Medium(speed_map=_speed_map(extras), attenuation=_attenuation(extras))
        facts.response = _response(extras, trace_count)
    except (TypeError, ValueError) as error:
        raise Problem(f"the medium or the response in {META}/{EXTRAS} is damaged ({error})") from error
    facts.states_all_physics = extras is not None
    width = number_at(extras, "element_width")
    if width is not None:
        facts.element_width.state(width)


def _required(extras: Any, *keys: str) -> Any:
    values = numbers_at(extras, *keys)
    if values is None:
        raise ValueError(f"it has no {'/'.join(keys)}")
    return values.item() if values.size == 1 else values


def _speed_map(extras: Any) -> SpeedMap | None:
    if child(extras, "speed_map") is None:
        return None
    values, half_width, center = (_required(extras, "speed_map", key) for key in ("values", "half_width", "center"))
    row_count, column_count = np.shape(values)
    return SpeedMap(values, Grid(column_count, half_width, center, row_count))


def _attenuation(extras: Any) -> Attenuation | None:
    if child(extras, "attenuation") is None:
        return None
    return Attenuation(*(_required(extras, "attenuation", key) for key in ("decibels", "frequency", "power")))


def _response(extras: Any, trace_count: int) -> ImpulseResponse | None:
    if child(extras, "response") is None:
        return None
    values, time_step, start_time = (
        _required(extras, "response", key) for key in ("values", "time_step", "start_time")
    )
    response = ImpulseResponse(np.atleast_1d(values), time_step, start_time)
    if response.values.ndim == 2 and len(response.values) != trace_count:
        raise ValueError(f"there are {len(response.values)} responses for {trace_count} traces")
    return response
