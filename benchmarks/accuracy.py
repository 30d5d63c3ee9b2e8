"""Prints the errors that docs/accuracy.md quotes. Run `python -m benchmarks.accuracy` from the project's root."""

import sys
from pathlib import Path
from typing import Any

import numpy as np

from neumann_gui import core

from .incomplete_accuracy import layout_lines, model_based_lines


def main() -> None:
    # The closed form lives with the tests, which check the same cases against bounds.
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    cases: Any = __import__("closed_form")
    error = cases.error

    print("| Boundary | u | ∂νu | neumann | mixed | ubp | ubp, mixed data | combined |\n" + "|---" * 8 + "|")
    methods = [
        ("neumann", "neumann"),
        ("mixed", "mixed"),
        ("ubp", "dirichlet"),
        ("ubp", "mixed"),
        ("combined", "mixed"),
    ]
    rows = [(name, 2.2, "finite-time") for name in cases.SETUPS] + [("circle", 16, "paper")]
    for name, radii, scheme in rows:
        grid, image, exact = cases.case(name, radii)
        traces = core.simulate(image, grid, exact.acquisition)
        errors = [error(traces.dirichlet, exact.dirichlet), error(traces.neumann, exact.neumann)]
        errors += [
            error(core.reconstruct(cases.data_of(name, kind, radii), grid, f, scheme), image) for f, kind in methods
        ]
        print(f"| {name}, {scheme}, T = {radii} | " + " | ".join(f"{each:.1e}" for each in errors) + " |")

    grid, image, exact = cases.case("triangle")
    dirichlet, neumann = (cases.data_of("triangle", kind) for kind in ("dirichlet", "neumann"))
    predicted = core.error_operator(image, grid, exact.acquisition.detectors.boundary)
    print(f"\nK f against the actual error: {error(predicted, image - core.reconstruct(neumann, grid, 'neumann')):.1e}")
    for data, formula in ((neumann, "neumann"), (dirichlet, "ubp")):
        print(f"Corrected {formula}: {error(core.reconstruct(data, grid, formula, correct=True), image):.1e}")
    print(f"Mean: {error(core.reconstruct_mean(dirichlet, neumann, grid), image):.1e}")
    grid, image, exact = cases.case("circle")
    for data, formula in ((exact.measure(1, 0), "neumann"), (exact.measure(0, 1), "ubp")):
        left = np.linalg.norm(core.reconstruct(data, grid, formula)) / np.linalg.norm(image)
        print(f"{formula} on the other's data, on the circle: {left:.1e}")

    print("\n| Noise | paper mixed | paper ubp | mixed | ubp | combined | combined, TV |\n" + "|---" * 7 + "|")
    image = core.phantom("shepp-logan", grid)
    acquisition = core.Acquisition(core.Circle(1.0).detectors(943), grid.spacing, 2401)
    clean = core.simulate(image, grid, acquisition).measure(1, 2 * grid.spacing)
    for level in (0, 0.1, 0.2):
        data = core.add_noise(clean, level)
        images = [
            core.reconstruct(data, grid, f, scheme) for scheme in ("paper", "finite-time") for f in ("mixed", "ubp")
        ]
        images += [core.reconstruct(data, grid, "combined", total_variation=strength) for strength in (0, 1)]
        print(f"| {level:.0%} | " + " | ".join(f"{error(each, image):.3f}" for each in images) + " |")

    print("", *layout_lines(cases), "", *model_based_lines(cases), sep="\n")


if __name__ == "__main__":
    main()
