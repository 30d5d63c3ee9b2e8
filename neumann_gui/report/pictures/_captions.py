"""The words on a tile: what it is, whether its formula is exact, and how a pinned one differs."""

import math

from neumann_gui import core
from neumann_gui.core.methods.description import Verdict
from neumann_gui.experiment.pipeline import Recipe
from neumann_gui.experiment.settings import SETUP, Setup, shape_title
from neumann_gui.experiment.sources import Source, source_of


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
    return [option.words(recipe.options[option.name], is_short=is_short) for option in recipe.method.options]


def _tidying_words(recipe: Recipe) -> list[str]:
    steps = recipe.tidying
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
    noise = noise_title(recipe.scene.source) if recipe.kinds else ""
    words = (data_title(recipe), noise, *_option_words(recipe, is_short=False), *_tidying_words(recipe))
    return " · ".join(filter(None, words))


def verdict_of(recipe: Recipe) -> Verdict:
    """The method's own, unless the data rest on guesses."""
    verdict = recipe.method.verdict(recipe.case)
    if verdict.exact and (guesses := recipe.scene.source.guesses):
        return Verdict(False, f"Exact only if these guesses hold: {', '.join(guesses)}")
    return verdict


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
    groups = (
        (f"phantom {source.title}", ("phantom.source", "phantom.picture", "phantom.marks")),
        ("phantom's place", ("phantom.frame",)),
        (f"boundary {shape_title(pinned).lower()}", ("boundary.shape", "boundary.points")),
        (f"traces of {source.title}", ("recording.values",)),
        ("detector positions", ("recording.positions",)),
        ("reference", ("recording.reference",)),
    )
    found = [text for text, paths in groups if any(pinned.at(path) != present.at(path) for path in paths)]
    for path, setting in SETUP.items():
        if pinned.at(path) != present.at(path):
            label = setting.label if setting.label.isupper() else setting.label[0].lower() + setting.label[1:]
            found.append(f"{label} {setting.text(pinned.at(path))}")
    return found
