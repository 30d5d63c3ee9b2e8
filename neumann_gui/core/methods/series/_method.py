"""The series: projections from the traces, then the image from those through its spectrum."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, as_complex, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Circle, Detectors, Grid
from neumann_gui.core.medium import differs_from_water
from neumann_gui.core.methods.backprojection import Term, samples_needed, useful_samples
from neumann_gui.core.methods.description import (
    Case,
    Estimate,
    Method,
    OptionValues,
    Request,
    Verdict,
    enclosure_faults,
    sampling_faults,
)

from ._image import image_from_projections
from ._projections import LEAST_OVERLAP, TAPER, projections

# How far a detector may lie from its place on an evenly spaced ring, as a share of one step.
_EVEN_ENOUGH = 1e-3
# Detectors closer than this many radians are at one place.
_SAME_ANGLE = 1e-6


class Series(Method):
    name = "series"
    title = "Series"
    equation = (
        r"\hat f(\omega,\psi)=\sum_k\frac{4(-i)^{|k|}\,\hat g_k(\omega)\,e^{ik\psi}}"
        r"{\omega\,(aH_{|k|}+b\omega H'_{|k|})(\omega R)}"
    )
    summary = "Exact on a full circle for any kind of data, from a recording of little more than one radius."

    def refusal(self, case: Case) -> str:
        acquisition = case.acquisition
        circle = case.boundary
        if differs_from_water(acquisition.speed_map, acquisition.sound_speed):
            return (
                "The series needs one sound speed, and cannot follow a speed map. Assume water, or use another method."
            )
        if not isinstance(circle, Circle):
            return "The series needs detectors on a circle. Use the model-based method."
        if acquisition.detectors.weights.sum() < 0.99 * circle.perimeter:
            return "The series needs a full circle, and these detectors leave an opening. Use the model-based method."
        if _ring_order(acquisition.detectors) is None:
            return "The series needs evenly spaced detectors, with none left out. Use another method."
        least_reach = circle.radius + (TAPER + LEAST_OVERLAP) * acquisition.sound_speed * acquisition.time_step
        if acquisition.reach < least_reach:
            return f"The series needs a recording of {least_reach / circle.radius:.3g} radii or more."
        return ""

    def verdict(self, case: Case) -> Verdict:
        text = "Exact formula, central differences" if case.has_central_differences else "Exact formula"
        return Verdict.unless([*enclosure_faults(case), *sampling_faults(case)], text)

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_needed(acquisition, "finite-time")

    def cost(self, case: Case) -> float:
        return 2

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,) = request.data
        grid = request.grid
        detectors = data.acquisition.detectors
        circle = detectors.boundary
        order = _ring_order(detectors)
        # `refusal` has made sure of these.
        assert order is not None
        assert isinstance(circle, Circle)

        # Samples are thinned out to suit a grid's spacing. That must leave enough of them past the centre.
        longest_step = (data.acquisition.reach - circle.radius) / (TAPER + LEAST_OVERLAP + 2)
        spacing = min(grid.spacing, 3 * longest_step)
        (values,), start, step = useful_samples([data], Grid(2, spacing / 2), "finite-time", progress.part(0, 0))
        radius_in_samples = circle.radius / step
        needed_bytes = 40 * values.size + 100 * radius_in_samples**2 + 80 * math.prod(grid.shape)
        require_memory(needed_bytes, "Reduce the grid size.")

        # The values, and the weights a and b, are scaled to about 1, so that single precision holds them in any unit.
        value_scale = peak(values) or 1.0
        weight_scale = max(abs(data.a), abs(data.b) / step)
        a, b = data.a / weight_scale, data.b / step / weight_scale

        first_angle = np.angle(complex(*detectors.positions[order[0]] - circle.center))
        harmonics = _harmonics(values, order, value_scale, first_angle, progress.part(0, 0.1))
        radon = projections(harmonics, start, radius_in_samples, a, b, progress.part(0.1, 0.4))
        image = image_from_projections(radon, grid, circle, step, progress.part(0.4, 1))
        yield Estimate(image * (value_scale / weight_scale) * circle.mask(grid))


def _ring_order(detectors: Detectors) -> Array | None:
    """The detectors' indices counter-clockwise, or None unless they are evenly spaced all the way round.

    Of several detectors at one place, only one is listed.
    """
    angles = np.angle(as_complex(detectors.positions - detectors.boundary.center))
    order = np.argsort(angles)
    to_next = np.diff(angles[order], append=angles[order[0]] + math.tau)
    order = order[to_next > _SAME_ANGLE]
    steps_from_first = (angles[order] - angles[order[0]]) * (len(order) / math.tau)
    unevenness = np.abs(steps_from_first - np.arange(len(order))).max()
    return order if unevenness < _EVEN_ENOUGH else None


def _harmonics(values: Array, order: Array, scale: float, first_angle: float, progress: Progress) -> Array:
    """The angular Fourier coefficients [k, sample] of values[detector, sample] / scale, for k ≥ 0.

    `order` lists the detectors round the ring, and the first of them lies at `first_angle`.
    """
    from scipy import fft

    count = len(order)
    factors = np.exp(-1j * first_angle * np.arange(count // 2 + 1))[:, None] / count
    if count % 2 == 0:  # The last harmonic is then its own mirror image.
        factors[-1] /= 2
    harmonics = np.empty((len(factors), values.shape[1]), np.complex64)

    def fill(samples: slice) -> None:
        ring = np.divide(values[order, samples], scale).astype(np.float32, copy=False)
        np.multiply(fft.rfft(ring, axis=0), factors.astype(np.complex64), out=harmonics[:, samples])

    parallel.run(fill, parallel.chunks(values.shape[1], 128), progress)
    return harmonics
