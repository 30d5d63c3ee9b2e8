"""The words on a tile: what it is, whether its formula is exact, and how a pinned one differs."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from neumann_gui import core
from neumann_gui.core.methods.description import Verdict
from neumann_gui.experiment.pipeline import Recipe
from neumann_gui.experiment.settings import Setting, Settings, Setup, paths, shape_title
from neumann_gui.experiment.sources import Source, source_of

_NEGLIGIBLE = 1e-4
_SPREADING_WORDS = {"cylindrical": "a 2D wave", "spherical": "a slice"}


def data_title(recipe: Recipe) -> str:
    source = recipe.scene.source
    if not recipe.kinds:
        return "Made elsewhere"
    return "Both traces" if len(recipe.kinds) > 1 and source.choices else source.data_title(recipe.kinds[0])


def noise_title(source: Source) -> str:
    if (noise := source.noise("mixed")) is None:
        return ""
    return f"{100 * noise.level:.3g}% noise" if noise.snr_db is None else f"SNR {noise.snr_db:.3g} dB"


def method_title(recipe: Recipe) -> str:
    return recipe.method.heading(recipe.options)


def _option_words(recipe: Recipe, *, is_short: bool) -> list[str]:
    tile, is_image = recipe.tile, recipe.tile.shows == "image"
    return [
        *(option.words(recipe.options[option.name], is_short=is_short) for option in recipe.method.options),
        f"taken for {_SPREADING_WORDS[recipe.case.acquisition.spreading]}" * recipe.has_other_spreading,
        "envelope" * (tile.envelope and is_image),
        ("dB" if is_short else f"{tile.decibels:g} dB") * (bool(tile.decibels) and is_image),
    ]


def _tidying_words(recipe: Recipe) -> list[str]:
    steps = recipe.tidying.keywords
    return [
        f"smoothed {steps['smoothing'] / recipe.scene.grid.spacing:.3g} px" if "smoothing" in steps else "",
        "TV denoised" * ("total_variation" in steps),
        "non-negative" * ("nonnegative" in steps),
    ]


def tile_label(recipe: Recipe) -> str:
    """The tile's name in lists, legends and exports."""
    words = (
        method_title(recipe),
        data_title(recipe),
        *_option_words(recipe, is_short=True),
        *(_tidying_words(recipe) if recipe.tile.processing else ()),
        "pinned" * bool(recipe.tile.pinned),
    )
    return " · ".join(filter(None, words))


def tile_details(recipe: Recipe) -> str:
    setup = recipe.scene.setup
    of_data = (
        _place_in_stack(setup),
        "thin slice" * (setup.spreading == "spherical"),
        noise_title(recipe.scene.source),
    )
    words = (data_title(recipe), *(of_data if recipe.kinds else ()), *_option_words(recipe, is_short=False))
    return " · ".join(filter(None, (*words, *_tidying_words(recipe))))


def verdict_of(recipe: Recipe) -> Verdict:
    """The method's own, with what is wrong with the data and what was guessed about them."""
    verdict, source = recipe.method.verdict(recipe.case), recipe.scene.source
    if not recipe.kinds:
        return verdict
    is_mistaken = recipe.has_other_spreading and source.is_adjustable
    if faults := [f"the data are those of {_SPREADING_WORDS[source.setup.spreading]}"] * is_mistaken + source.cautions:
        text = f"Not exact: {'; '.join(faults)}" if verdict.exact else "; ".join([verdict.text, *faults])
        verdict = replace(verdict, exact=False, text=text)
    if not (guesses := ", ".join(source.guesses)):
        return verdict
    if verdict.exact:
        return Verdict(False, f"Exact only if these guesses hold: {guesses}")
    return replace(verdict, exact=False, text=f"{verdict.text}. It rests on guesses: {guesses}")


def guess_badge(source: Source) -> str:
    """Nearly no file says how its sound spreads. Named apart, that does not blunt the warning of other guesses."""
    return "Taken for a 2D model" if source.guesses == ["2D model"] else "Rests on guesses" * bool(source.guesses)


def percent(share: float) -> str:
    return f"{100 * share:.0f}%" if share >= 1 else f"{100 * share:#.3g}".rstrip(".") + "%"


def metrics_text(metrics: core.Metrics | None) -> str:
    if metrics is None or math.isnan(metrics.max_error):
        return ""
    figures = (
        (metrics.relative_l2, f"L2 {percent(metrics.relative_l2)}"),
        (metrics.max_error, f"max {metrics.max_error:.2g}"),
        (metrics.psnr, f"PSNR {metrics.psnr:z.1f} dB".replace("-", "−")),
        (metrics.ssim, f"SSIM {metrics.ssim:z.3f}"),
    )
    # Non-breaking spaces keep each figure with its name.
    return " · ".join(text.replace(" ", "\N{NO-BREAK SPACE}") for value, text in figures if not math.isnan(value))


def differences(pinned: Setup, present: Setup) -> list[str]:
    """The settings of `pinned` that are not those of `present`."""
    source = source_of(pinned)
    if type(source) is not type(source_of(present)):
        return ["simulated data" if source.is_adjustable else f"recording {source.title}"]
    pinned_settings = Settings(setup=pinned)
    present_settings = Settings(setup=present)

    def differs(*settings: Setting[Any]) -> bool:
        return any(setting.get(pinned_settings) != setting.get(present_settings) for setting in settings)

    found = []
    if differs(paths.PHANTOM_SOURCE, paths.PHANTOM_PICTURE, paths.PHANTOM_MARKS):
        found.append(f"phantom {source.title}")
    if differs(paths.PHANTOM_FRAME):
        found.append("phantom's place")
    if differs(paths.BOUNDARY_SHAPE, paths.BOUNDARY_POINTS):
        found.append(f"boundary {shape_title(pinned).lower()}")
    if differs(paths.RECORDED_VALUES):
        found.append(f"traces of {source.title} {_place_in_stack(pinned)}".strip())
    if differs(paths.POSITIONS, paths.ANGLES, paths.LINE, paths.FACING):
        found.append("detector positions")
    if differs(paths.LEFT_OUT):
        found.append("detectors left out")
    if differs(paths.REFERENCE):
        found.append("reference")
    for setting in paths.described_within(paths.SETUP):
        value = setting.get(pinned_settings)
        if value is not None and differs(setting):
            label = setting.described.label
            if not label.isupper():
                label = label[0].lower() + label[1:]
            found.append(f"{label} {setting.described.text(value)}")
    return found


def _place_in_stack(setup: Setup) -> str:
    if setup.recording and setup.recording.origin:
        return setup.recording.origin.text
    return ""


def with_cause_of_error(verdict: Verdict, recipe: Recipe, metrics: core.Metrics | None) -> str:
    """An exact formula still leaves an error, and an inexact one has named its own reasons."""
    scene = recipe.scene
    is_noisy = bool(recipe.kinds) and scene.source.noise("mixed") is not None
    if not verdict.exact:
        return verdict.text + "; noise adds to it" * (is_noisy and verdict.text.startswith("Not exact"))
    if metrics is None or scene.truth is None or not metrics.relative_l2 > _NEGLIGIBLE:
        return f"{verdict.text} for these data" if "," not in verdict.text else verdict.text
    causes = ["noise"] * (is_noisy or not scene.source.is_adjustable)
    causes += ["sampling"] * (not is_noisy or metrics.relative_l2 < 3 * scene.fine_share)
    causes += ["processing"] * bool(recipe.tidying.keywords)
    return f"{verdict.text}; error from {' and '.join(causes)}"


def distinct_titles(titles: Sequence[str], labels: Sequence[str]) -> list[str]:
    """Each title that several pictures share gains the parts of its label that set it apart."""
    result = []
    for title, label in zip(titles, labels, strict=True):
        others = [other.split(" · ") for same, other in zip(titles, labels, strict=True) if same == title]
        own = [part for part in label.split(" · ")[1:] if not all(part in each for each in others)]
        result.append(", ".join([title.replace(" formula", ""), *own]) if own else title)
    return result
