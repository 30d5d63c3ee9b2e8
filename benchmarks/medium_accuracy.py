"""Prints the errors that docs/medium.md quotes. Run `python -m benchmarks.medium_accuracy` from the project's root."""

import math
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from neumann_gui import core

from .medium import acquisition_in_tissue

# The references live with the tests, which check smaller cases against bounds.
sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
cases: Any = __import__("closed_form")
spectral: Any = __import__("spectral")

GRID = core.Grid(301, 1.0)
WATER = core.SpeedMap(np.ones(GRID.shape), GRID)
SOURCES = [cases.Gaussian(0.3, 0.2, 2.5 * GRID.spacing), cases.Gaussian(-0.35, -0.1, 6 * GRID.spacing, 0.7)]
GAUSSIANS = cases.image_of(SOURCES, GRID)


def _print_errors(what: str, traces: core.Traces, expected: core.Traces, first_sample: int = 0) -> None:
    pairs = ((traces.dirichlet, expected.dirichlet), (traces.neumann, expected.neumann))
    errors = [cases.error(ours[:, first_sample:], theirs[:, first_sample:]) for ours, theirs in pairs]
    print(f"| {what} | {errors[0]:.1e} | {errors[1]:.1e} |", flush=True)


def print_gaussians() -> None:
    smooth = replace(acquisition_in_tissue(GRID, 24, 2.2), speed_map=spectral.smooth_map(GRID))
    expected = spectral.spectral_traces(GAUSSIANS, GRID, smooth)
    _print_errors("Smooth medium", core.simulate(GAUSSIANS, GRID, smooth), expected)

    in_tissue = acquisition_in_tissue(GRID, 24, 16)
    in_water = replace(in_tissue, speed_map=WATER)
    traces, expected = core.simulate(GAUSSIANS, GRID, in_water), cases.traces_of(SOURCES, in_water)
    _print_errors("Map of water, 16 radii", traces, expected)
    _print_errors("The same, from 4 radii on", traces, expected, 600)

    in_tissue = replace(in_tissue, samples=1201)
    with mock.patch("neumann_gui.core.waves.medium._schedule._echoes_end", return_value=math.inf):
        on_one_grid = core.simulate(GAUSSIANS, GRID, in_tissue)
    _print_errors("Sharp tissue, 8 radii, against one grid", core.simulate(GAUSSIANS, GRID, in_tissue), on_one_grid)


def print_head() -> None:
    head = core.phantom("head", GRID, radius=0.7)
    plain = replace(acquisition_in_tissue(GRID, 943, 2.2), speed_map=None)
    exact = core.simulate(head, GRID, plain)
    stepped = replace(core.simulate(head, GRID, replace(plain, speed_map=WATER)), acquisition=plain)
    _print_errors("The head through a map of water", stepped, exact)
    inside = plain.detectors.boundary.mask(GRID)
    for method, weights in (("ubp", (1, 0)), ("neumann", (0, 1)), ("mixed", (1, 2 * GRID.spacing))):
        images = [core.reconstruct(traces.measure(*weights), GRID, method) for traces in (exact, stepped)]
        without_map, with_map = (core.compare(image, head, inside).relative_l2 for image in images)
        print(f"The head by {method}: {without_map:.2%} without a map, {with_map:.2%} with a map of water")


def print_sample() -> None:
    if not cases.SAMPLES.is_dir():
        return
    sample = np.load(cases.SAMPLES / "tissue" / "six_points.npz")
    grid = core.Grid(171, 0.0119)
    detectors = core.Detectors.from_positions(sample["positions"])
    acquisition = core.Acquisition(detectors, 1 / 40e6, 720, 1480.0, speed_map=core.SpeedMap(sample["speeds"], grid))
    pressure = core.simulate(sample["image"], grid, acquisition).dirichlet
    print(f"k-Wave's traces through two speeds: {cases.error(pressure, sample['two_speeds']):.1e}")


def main() -> None:
    print("| Case | u | ∂νu |\n|---|---|---|")
    print_gaussians()
    print_head()
    print_sample()


if __name__ == "__main__":
    main()
