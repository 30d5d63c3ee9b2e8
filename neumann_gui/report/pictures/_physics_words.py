"""The words for the medium and the detectors, and for what a tile makes of them."""

import math

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.medium import delay_sizes
from neumann_gui.core.methods.description import Reason
from neumann_gui.core.methods.own import OwnMethod
from neumann_gui.experiment.pipeline import Recipe
from neumann_gui.experiment.settings import Setup, paths

# A wave that has lost more than this share of its amplitude is hard to bring back.
_BEYOND_UNDOING = 0.9

_ASSUMES_WATER = "assumes water"
_LOSS_LEFT_IN = "loss left in"
_RESPONSE_LEFT_IN = "response left in"
# The phrases of `assumption_phrases` that say what a tile ignores.
IGNORING_PHRASES = (_ASSUMES_WATER, _LOSS_LEFT_IN, _RESPONSE_LEFT_IN)

MEDIUM_TITLES = {
    "water": "Water",
    "soft-tissue": "Soft tissue",
    "fat": "Tissue with fat",
    "layer": "A layer of fat",
    "own": "Own map",
}


def medium_title(setup: Setup) -> str:
    medium = setup.medium
    if medium.source == "own" and medium.map and medium.map.name:
        return medium.map.name
    return MEDIUM_TITLES[medium.source]


def physics_phrases(setup: Setup, acquisition: core.Acquisition) -> list[str]:
    """What sets the data apart from those of point detectors in water."""
    phrases = []
    if acquisition.speed_map:
        title = medium_title(setup)
        phrases.append(title.lower() if title in MEDIUM_TITLES.values() else title)
    if acquisition.attenuation:
        phrases.append(paths.ATTENUATION.quantity.text(acquisition.attenuation.decibels))
    if acquisition.element_width:
        phrases.append(f"elements of {paths.ELEMENT_WIDTH.quantity.text(acquisition.element_width)}")
    return phrases


def assumption_phrases(recipe: Recipe) -> list[str]:
    """What the tile's method makes of the speeds, the loss and the response, where there are any."""
    if not recipe.kinds:
        return []
    ignored = recipe.assumptions
    told = recipe.case.acquisition
    # What a user's own method does with all that it is told is not known.
    is_known = not isinstance(recipe.method, OwnMethod)
    treatment = "modelled" if recipe.method.models_distortion else "undone"
    phrases = []
    if ignored.ignores_speeds:
        phrases.append(_ASSUMES_WATER)
    elif told.speed_map and is_known:
        phrases.append("through the medium" if recipe.method.solves_waves else "straight rays")
    if ignored.ignores_loss:
        phrases.append(_LOSS_LEFT_IN)
    elif told.attenuation and is_known:
        phrases.append(f"loss {treatment}")
    if ignored.ignores_response:
        phrases.append(_RESPONSE_LEFT_IN)
    elif told.response and is_known:
        phrases.append(f"response {treatment}")
    return phrases


def physics_reasons(recipe: Recipe) -> list[Reason]:
    """How the tile falls short of a simulation's physics, beyond what its method can know of."""
    known = recipe.scene.geometry.acquisition
    ignored = recipe.assumptions
    is_undone = not recipe.method.models_distortion
    reasons = []
    if ignored.ignores_speeds:
        delays = delay_sizes(known.speed_map, known.sound_speed, known.detectors.boundary, recipe.scene.grid)
        reasons.append(Reason.shifting(delays.typical, "it takes the medium for water"))
    if known.attenuation and ignored.ignores_loss:
        reasons.append(_loss_reason(known.attenuation, recipe, "the loss is left in"))
    elif known.attenuation and is_undone:
        reasons.append(
            _loss_reason(known.attenuation, recipe, "the finest detail is lost for good", least=_BEYOND_UNDOING)
        )
    if ignored.ignores_response:
        reasons.append(Reason("the detectors' response is left in"))
    elif known.response and is_undone:
        reasons.append(_response_reason(known.response, known.sound_speed))
    return reasons


def _loss_reason(attenuation: core.Attenuation, recipe: Recipe, text: str, least: float = 0.0) -> Reason:
    """A reason that spoils what a wave loses on a way of one radius, where that is at least the share `least`."""
    speed = recipe.scene.geometry.acquisition.sound_speed

    def loss(wavenumbers: Array) -> Array:
        ratios = wavenumbers * speed / (math.tau * attenuation.frequency)
        lost = 1 - np.exp(-attenuation.nepers * recipe.scene.geometry.radius * ratios**attenuation.power)
        return np.where(lost >= least, lost, 0)

    return Reason(text, loss)


def _response_reason(response: core.ImpulseResponse, speed: float) -> Reason:
    def loss(wavenumbers: Array) -> Array:
        one_detector = response.of_detectors(slice(0, 1))
        gains = np.abs(one_detector.frequency_response(wavenumbers * speed / math.tau)).ravel()
        return np.asarray(gains < (1 - _BEYOND_UNDOING) * gains.max(), float)

    return Reason("the detectors are deaf to some frequencies", loss)
