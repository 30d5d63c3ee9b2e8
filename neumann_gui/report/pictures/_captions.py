"""The words that say what a tile shows: its title, its label, its details and its figures."""

import math
from collections.abc import Sequence

from neumann_gui import core
from neumann_gui.experiment.pipeline import Recipe
from neumann_gui.experiment.settings import Setup
from neumann_gui.experiment.sources import Scene, Source
from neumann_gui.experiment.tiles import is_speed_map

from ._physics_words import IGNORING_PHRASES, assumption_phrases, physics_phrases
from ._words import SEPARATOR, joined, joined_figures, percent

SPREADING_WORDS = {"cylindrical": "a 2D wave", "spherical": "a slice"}
_PHANTOM_CUT = "phantom cut to the view"


def data_title(recipe: Recipe) -> str:
    """Return the name of the data that the tile's method gets."""
    source = recipe.scene.source
    if is_speed_map(recipe.tile):
        return "m/s"
    if not recipe.kinds:
        return "Made elsewhere"
    if len(recipe.kinds) > 1 and source.choices:
        return "Both traces"
    return source.data_title(recipe.kinds[0])


def noise_title(source: Source) -> str:
    """Return how much noise is added to the data, or an empty text if none is."""
    noise = source.noise("mixed")
    if noise is None:
        return ""
    if noise.snr_db is None:
        return f"{100 * noise.level:.3g}% noise"
    return f"SNR {noise.snr_db:.3g} dB"


def cut_text(scene: Scene) -> str:
    """Return how much of the phantom the view cuts off, or an empty text if it holds all."""
    if not scene.is_cut:
        return ""
    return f"cut to the view: the other {percent(scene.cut_share)} makes no sound"


def method_title(recipe: Recipe) -> str:
    return recipe.method.heading(recipe.options)


def shortened(title: str) -> str:
    """Return a title without the word "formula", to make room for further words."""
    return title.replace(" formula", "")


def place_in_stack(setup: Setup) -> str:
    """Return which frame and wavelength of a recording is used, or an empty text if there is no choice."""
    if setup.recording and setup.recording.origin:
        return setup.recording.origin.text
    return ""


def tile_label(recipe: Recipe) -> str:
    """Return the tile's name in lists, legends and exports."""
    if recipe.tile.name:
        phrases = [recipe.tile.name]
    else:
        phrases = [method_title(recipe), data_title(recipe), *_option_phrases(recipe, is_short=True)]
        if recipe.tile.processing:  # Processing that all tiles share does not tell them apart.
            phrases += _processing_phrases(recipe)
    if recipe.tile.pinned:
        phrases.append("pinned")
    return joined(phrases)


def tile_details(recipe: Recipe) -> str:
    """Return the line under the tile's title: its data, its options and its processing."""
    setup = recipe.scene.setup
    phrases = [data_title(recipe)]
    if recipe.kinds:
        phrases.append(place_in_stack(setup))
        if setup.spreading == "spherical":
            phrases.append("thin slice")
        if not recipe.scene.source.is_adjustable:  # A phantom's caption says it once for all tiles.
            phrases += physics_phrases(setup, recipe.scene.geometry.acquisition)
        phrases.append(noise_title(recipe.scene.source))
        if recipe.scene.is_cut:
            phrases.append(_PHANTOM_CUT)
    phrases += _option_phrases(recipe, is_short=False)
    phrases += _processing_phrases(recipe)
    return joined(phrases)


def tile_reservations(recipe: Recipe) -> tuple[str, ...]:
    """Return those of the tile's details that say what it assumes against the facts, or what its data lack."""
    phrases = [phrase for phrase in assumption_phrases(recipe) if phrase in IGNORING_PHRASES]
    if recipe.has_other_spreading:
        phrases.append(_other_spreading_phrase(recipe))
    if recipe.kinds and recipe.scene.is_cut:
        phrases.append(_PHANTOM_CUT)
    return tuple(phrases)


def _other_spreading_phrase(recipe: Recipe) -> str:
    return f"taken for {SPREADING_WORDS[recipe.case.acquisition.spreading]}"


def _option_phrases(recipe: Recipe, *, is_short: bool) -> list[str]:
    tile = recipe.tile
    phrases = [option.words(recipe.options[option.name], is_short=is_short) for option in recipe.method.options]
    if recipe.has_other_spreading:
        phrases.append(_other_spreading_phrase(recipe))
    phrases += assumption_phrases(recipe)
    if tile.shows == "image":
        if tile.envelope:
            phrases.append("envelope")
        if tile.decibels:
            phrases.append("dB" if is_short else f"{tile.decibels:g} dB")
    return phrases


def _processing_phrases(recipe: Recipe) -> list[str]:
    tidying = recipe.tidying
    phrases = []
    if tidying.smoothing:
        pixels = tidying.smoothing / recipe.scene.grid.spacing
        phrases.append(f"smoothed {pixels:.3g} px")
    if tidying.total_variation:
        phrases.append("TV denoised")
    if tidying.nonnegative:
        phrases.append("non-negative")
    return phrases


def metrics_text(metrics: core.Metrics | None) -> str:
    """Return the metrics on one line, without those that could not be measured."""
    if metrics is None or math.isnan(metrics.max_error):
        return ""
    figures = []
    if not math.isnan(metrics.relative_l2):
        figures.append(f"L2 {percent(metrics.relative_l2)}")
    figures.append(f"max error {metrics.max_error:.2g}")
    if not math.isnan(metrics.psnr):
        figures.append(f"PSNR {metrics.psnr:z.1f} dB".replace("-", "−"))
    if not math.isnan(metrics.ssim):
        figures.append(f"SSIM {metrics.ssim:z.3f}")
    return joined_figures(figures)


def distinct_labels(labels: Sequence[str]) -> list[str]:
    """Return the labels, with (1), (2) and so on after those that occur more than once."""
    distinct = []
    for index, label in enumerate(labels):
        if labels.count(label) > 1:
            number = labels[:index].count(label) + 1
            distinct.append(f"{label} ({number})")
        else:
            distinct.append(label)
    return distinct


def distinct_titles(titles: Sequence[str], labels: Sequence[str]) -> list[str]:
    """Return the titles. One that several pictures share gains the phrases of its label that set it apart."""
    phrases_by_title: dict[str, list[set[str]]] = {}
    for title, label in zip(titles, labels, strict=True):
        phrases_by_title.setdefault(title, []).append(set(label.split(SEPARATOR)))

    distinct = []
    for title, label in zip(titles, labels, strict=True):
        common_phrases = set.intersection(*phrases_by_title[title])
        _method, *phrases = label.split(SEPARATOR)
        own_phrases = [phrase for phrase in phrases if phrase not in common_phrases]
        if own_phrases:
            distinct.append(", ".join([shortened(title), *own_phrases]))
        else:
            distinct.append(title)
    return distinct
