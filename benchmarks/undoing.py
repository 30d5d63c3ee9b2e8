"""Prints the errors that docs/attenuation.md quotes. Run `python -m benchmarks.undoing` from the project's root."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import ndimage

from neumann_gui import core
from neumann_gui._shared.arrays import Array

_PHANTOMS = ("shepp-logan", "resolution", "letter-f", "gaussians")
_LAYOUTS = (
    core.Circle(1.0).detectors(24),
    core.Circle(1.0).detectors(280),
    core.Circle(1.0).detectors(100, span=math.pi),
    core.Ellipse((1.1, 0.9), 0.4).detectors(120),
)
# Decibels a radius at 4 cycles a radius, and the power.
_LOSSES = ((0.3, 1.5), (2, 1), (2, 2), (6, 1.5), (12, 1.1))
_WEIGHTS = {"ubp": (1, 0), "neumann": (0, 1), "mixed": (1, 0.04)}
_COLOURS = (
    "white",
    "low",
    "high",
    "hum",
    "uneven",
    "common",
    "common and low",
    "growing",
    "white, on band-limited data",
)
_LEVELS = (0.01, 0.06, 0.25)


def _noise(colour: str, shape: tuple[int, ...], chance: np.random.Generator) -> Array:
    """Noise with the standard deviation 1."""
    noise = chance.normal(size=shape)
    steps = np.arange(shape[1])
    if colour == "low":
        noise = ndimage.gaussian_filter1d(noise, 3.0)
    elif colour == "high":
        noise = np.gradient(noise, axis=1)
    elif colour == "hum":
        noise = 0.3 * noise + np.sin(0.9 * steps + chance.uniform(0, math.tau, (shape[0], 1)))
    elif colour == "uneven":
        noise *= np.exp(0.7 * chance.normal(size=(shape[0], 1)))
    elif colour == "common":
        noise = 0.3 * noise + noise[0]
    elif colour == "common and low":
        noise = 0.2 * noise + ndimage.gaussian_filter1d(noise[0], 1.5)
    elif colour == "growing":
        noise *= 1 + 2 * steps / shape[1]
    return np.asarray(noise / noise.std())


def _errors(data: core.Measurement, image: Array, grid: core.Grid, method: str) -> tuple[float, float]:
    """With the loss undone, and with it left in."""
    left_in = replace(data, acquisition=replace(data.acquisition, attenuation=None))
    undone, left = (core.reconstruct(version, grid, method) for version in (data, left_in))
    size = np.linalg.norm(image)
    return float(np.linalg.norm(undone - image) / size), float(np.linalg.norm(left - image) / size)


def _ratios() -> Iterator[tuple[str, float]]:
    """For each case, its noise's colour and the error with the loss undone over that with it left in."""
    grid = core.Grid(101, 1.0)
    chance = np.random.default_rng(0)
    for name, detectors, (decibels, power) in itertools.product(_PHANTOMS, _LAYOUTS, _LOSSES):
        image = core.phantom(name, grid, radius=0.8)
        acquisition = core.Acquisition(detectors, 0.02, 140, attenuation=core.Attenuation(decibels, 4, power))
        traces = core.simulate(image, grid, acquisition)
        for method, colour, level in itertools.product(_WEIGHTS, _COLOURS, _LEVELS):
            clean = traces.measure(*_WEIGHTS[method])
            if "band" in colour:
                clean = core.limit_band(clean, 5, 1.0)
            noise = level * np.abs(clean.values).max() * _noise(colour, clean.values.shape, chance)
            undone, left = _errors(replace(clean, values=clean.values + noise), image, grid, method)
            # An image that is further off than a blank one only gains from anything that weakens it.
            if left < 1:
                yield colour, undone / left


def print_harm() -> None:
    ratios = defaultdict(list)
    for colour, ratio in _ratios():
        ratios[colour].append(ratio)
    for colour, values in ratios.items():
        worse = sum(ratio > 1.01 for ratio in values)
        print(f"| {colour} | {len(values)} | {np.median(values):.2f} | {worse} | {max(values):.2f} |")


def print_gain() -> None:
    grid = core.Grid(301, 1.0)
    detectors = core.Circle(1.0).detectors(943)
    for name, power in itertools.product(("gaussians", "head"), (1, 1.5, 2)):
        image = core.phantom(name, grid, radius=0.8)
        acquisition = core.Acquisition(detectors, grid.spacing, 331, attenuation=core.Attenuation(3, 6, power))
        data = core.simulate(image, grid, acquisition).measure()
        pairs = [_errors(core.add_noise(data, level), image, grid, "ubp") for level in (0, 0.005, 0.05)]
        print(f"| {name} | {power} |", *(f"{undone:.2g} ({left:.2g}) |" for undone, left in pairs))


if __name__ == "__main__":
    print_gain()
    print_harm()
