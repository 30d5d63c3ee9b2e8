"""The words on a tile: what it is, whether its formula is exact, and how a pinned one differs."""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui import core
from neumann_gui.core.images import PHANTOMS
from neumann_gui.core.methods.formulas import FORMULAS, data_kind, why_inexact
from neumann_gui.experiment.pipeline import Scene, is_corrected
from neumann_gui.experiment.settings import SETUP, Setup, Tile, shape_title
from neumann_gui.experiment.sources import covered_outline

# Coarser sampling than this, in pixels, shows as streaks or blur.
_WIDEST_SPACING = 3.0
_LONGEST_STEP = 1.5
# The paper's scheme cuts an endless integral; after this many radii the rest is below its quadrature error.
_PAPER_DURATION = 8
OUTSIDE_TOLERANCE = 1e-4
_DECISIVE = {
    "recording.sampling_rate": "sampling rate",
    "sound_speed": "sound speed",
    "recording.radius": "radius",
    "recording.position_unit": "unit of the positions",
}

KIND_TITLES = {"dirichlet": "Dirichlet", "neumann": "Neumann", "mixed": "Mixed"}
SCHEME_TITLES = {"finite-time": "Finite-time", "paper": "Paper"}


@dataclass(frozen=True)
class Method:
    title: str
    equation: str
    exact_when: str


METHODS = {name: Method(formula.title, formula.equation, formula.exact_when) for name, formula in FORMULAS.items()}
METHODS["mean"] = Method(
    "Mean formula",
    r"f=\frac{1}{2}\left(f_{\mathrm{Neumann}}[\partial_\nu u]+f_{\mathrm{UBP}}[u]\right)",
    "The mean of the Neumann formula and UBP. Exact on every convex boundary, but it needs both traces.",
)


def data_title(tile: Tile, scene: Scene) -> str:
    if scene.setup.recording:
        return f"Recorded {data_kind(*scene.weights(tile.data))} data"
    return "Both traces" if tile.formula == "mean" else f"{KIND_TITLES[tile.data]} data"


def noise_title(setup: Setup) -> str:
    noise = setup.noise
    if not noise.on or setup.recording:
        return ""
    return f"{100 * noise.level:.3g}% noise" if noise.unit == "percent" else f"SNR {noise.snr:.3g} dB"


def method_title(tile: Tile) -> str:
    return METHODS[tile.formula].title + (", corrected" if is_corrected(tile) else "")


def tile_label(tile: Tile, scene: Scene) -> str:
    """The tile's name in lists, legends and exports."""
    words = (
        method_title(tile),
        data_title(tile, scene),
        "paper" * (tile.scheme == "paper"),
        "pinned" * bool(tile.pinned),
    )
    return " · ".join(filter(None, words))


def tile_details(tile: Tile, scene: Scene) -> str:
    processing = scene.setup.processing
    words = (
        data_title(tile, scene),
        noise_title(scene.setup),
        "paper's scheme" if tile.scheme == "paper" else "",
        f"smoothed {processing.smoothing:.3g} px" if processing.smoothing else "",
        "TV denoised" if processing.total_variation else "",
        "non-negative" if processing.nonnegative else "",
    )
    return " · ".join(filter(None, words))


def phantom_title(setup: Setup) -> str:
    phantom = setup.phantom
    if phantom.source == "blank":
        return "Drawing"
    name = phantom.name if phantom.source == "picture" else PHANTOMS[phantom.source].title
    return f"{name}, drawn on" if phantom.marks else name


def _reasons_inexact(tile: Tile, scene: Scene) -> list[str]:
    """Why the tile's formula is not exact for its data, boundary and recording; empty if it is."""
    setup, geometry = scene.setup, scene.geometry
    detectors, acquisition, pixel = geometry.detectors, geometry.acquisition, scene.grid.spacing
    reasons = []
    if tile.formula != "mean":
        reasons.append(why_inexact(tile.formula, *scene.weights(tile.data), geometry.boundary, is_corrected(tile)))
    if scene.outside > OUTSIDE_TOLERANCE:
        reasons.append("the phantom reaches outside the boundary")
    if (share := detectors.weights.sum() / geometry.boundary.perimeter) < 0.995:
        reasons.append(f"detectors cover {share:.0%} of the boundary")
    if scene.is_cut_short:
        covered = "only the dashed region" if covered_outline(geometry) is not None else "no point"
        reasons.append(f"the recording ends early, so {covered} reaches every detector")
    elif tile.scheme == "paper" and acquisition.reach < _PAPER_DURATION * geometry.radius:
        reasons.append(f"the paper's scheme needs a recording of {_PAPER_DURATION} radii or more")
    silence = max(acquisition.start_time, setup.recording.mute_until if setup.recording else 0)
    if silence * acquisition.sound_speed > scene.distances[0] + pixel:
        reasons.append("the recording starts after the first sound arrives")
    # A small object in a wide ring needs fewer detectors.
    filled = min(1.0, (scene.distances[1] - scene.distances[0]) / (2 * geometry.radius))
    if (spacing := float(np.median(detectors.weights)) / pixel) * filled > _WIDEST_SPACING:
        reasons.append(f"detectors are {spacing:.3g} pixels apart")
    if (step := acquisition.time_step * acquisition.sound_speed / pixel) > _LONGEST_STEP:
        reasons.append(f"samples are {step:.3g} pixels apart")
    if setup.recording.band_pass if setup.recording else setup.band.on:
        reasons.append("the data lack frequencies outside their band")
    return list(filter(None, reasons))


def verdict(tile: Tile, scene: Scene) -> tuple[bool, str]:
    """Whether the tile's formula is known to be exact here, and the words for that."""
    if reasons := _reasons_inexact(tile, scene):
        return False, f"Not exact: {'; '.join(reasons)}"
    unused = "recording.radius" if scene.setup.at("recording.positions") else "recording.position_unit"
    guessed = set(scene.setup.at("recording.guessed") or ()) - {unused}
    if guesses := [name for path, name in _DECISIVE.items() if path in guessed]:
        return False, f"Exact only if these guesses hold: {', '.join(guesses)}"
    return True, _exact_verdict(tile, scene)


def _exact_verdict(tile: Tile, scene: Scene) -> str:
    """Names the discretisations that still show in the result of an exact formula."""
    uses_derivative = tile.formula == "mean" or scene.weights(tile.data)[1] != 0
    is_central = uses_derivative and not scene.setup.recording and scene.setup.data.derivative == "central"
    if tile.scheme == "paper":
        return "Exact formula, paper's numerics"
    return "Exact formula, central differences" if is_central else "Exact for these data"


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
    if (pinned.recording is None) != (present.recording is None):
        return [f"recording {pinned.recording.name}" if pinned.recording else "simulated data"]
    groups = (
        (f"phantom {phantom_title(pinned)}", ("phantom.source", "phantom.picture", "phantom.marks")),
        ("phantom's place", ("phantom.frame",)),
        (f"boundary {shape_title(pinned).lower()}", ("boundary.shape", "boundary.points")),
        (f"traces of {pinned.at('recording.name')}", ("recording.values",)),
        ("detector positions", ("recording.positions",)),
        ("reference", ("recording.reference",)),
    )
    found = [text for text, paths in groups if any(pinned.at(path) != present.at(path) for path in paths)]
    for path, setting in SETUP.items():
        if pinned.at(path) != present.at(path):
            label = setting.label if setting.label.isupper() else setting.label[0].lower() + setting.label[1:]
            found.append(f"{label} {setting.text(pinned.at(path))}")
    return found
