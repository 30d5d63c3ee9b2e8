"""The values that a slide's sliders step through in the HTML file."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from neumann_gui._shared.quantities import Quantity
from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.settings import Setting, Settings, paths
from neumann_gui.experiment.slides import Slide

# The steps of each slider, by the number of sliders. Every combination is stored, and traces and movies are large.
_STEPS_OF_TILES = {1: 9, 2: 5}
_STEPS_OF_OTHER_VIEWS = {1: 5, 2: 3}


class Slider(NamedTuple):
    setting: Setting[Any]
    # In SI, rising.
    values: Sequence[float]
    # The index of the slide's own value.
    start: int


def sliders_of(slide: Slide) -> list[Slider]:
    """Return the sliders that can be stepped. A study has none, and nor has a setting that the slide lacks."""
    if slide.view.tab == "study":
        return []
    settings = [setting for setting in slide.slider_settings if setting.get(slide.settings) is not None]
    counts = _STEPS_OF_TILES if slide.view.tab == "tiles" else _STEPS_OF_OTHER_VIEWS
    sliders = []
    for setting in dict.fromkeys(settings):
        own_value = setting.of(slide.settings)
        values = slider_values(setting.quantity, own_value, counts[len(settings)])
        sliders.append(Slider(setting, values, values.index(own_value)))
    return sliders


def slider_values(quantity: Quantity, own_value: float, count: int) -> list[float]:
    """Return up to `count` rising values in SI that span the window's slider, with `own_value` among them."""
    assert quantity.usual is not None
    spaced = np.geomspace if quantity.logarithmic else np.linspace
    first, *inner, last = spaced(*quantity.usual, count).tolist()
    shown = [first, *(_rounded(value, quantity) for value in inner), last]
    values = [quantity.stored(value) for value in shown]
    # The slide's value takes the place of the nearest. An end stays, unless it reads the same.
    labels = [quantity.text(value) for value in values]
    if quantity.text(own_value) in labels:
        replaced = labels.index(quantity.text(own_value))
    else:
        replaced = min(range(1, count - 1), key=lambda index: abs(values[index] - own_value))
    values[replaced] = own_value
    return sorted(set(values))


def _rounded(shown: float, quantity: Quantity) -> float:
    if quantity.logarithmic:
        return float(f"{shown:.2g}")
    return round(shown / quantity.step) * quantity.step


def positions_of(sliders: Sequence[Slider]) -> Iterator[tuple[int, ...]]:
    """Yield each combination of steps, as an index for each slider.

    The setting that acts later changes faster, so that the earlier stages are still in the cache.
    """
    stages = paths.described_within(paths.SETUP)
    ranges = [range(len(slider.values)) for slider in sliders]
    by_stage = sorted(range(len(sliders)), key=lambda index: stages.index(sliders[index].setting))
    yield from sorted(itertools.product(*ranges), key=lambda position: [position[index] for index in by_stage])


def settings_at(settings: Settings, sliders: Sequence[Slider], position: Sequence[int]) -> Settings:
    """Return the settings that the window has once its sliders are moved there. Raises ValueError as that would."""
    for slider, step in zip(sliders, position, strict=True):
        if step != slider.start:
            change = slider.setting.to(slider.values[step])
            settings = settings.changed(*with_consequences(settings, change))
    return settings
