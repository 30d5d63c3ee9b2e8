"""Minimising ½‖W^½(A f − g)‖² + λ·TV(f) by FISTA (Beck and Teboulle), with restarts."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.images import Denoiser

from ._problem import Problem

# λ at strength 1, in standard deviations of the noise in the gradient.
_WEIGHT_PER_NOISE = 0.45
# Data with no noise still leave gaps to fill. There λ is this share of the first gradient's peak.
_LEAST_WEIGHT = 1e-3
# The denoiser's own steps within each step of the descent.
_DENOISING_STEPS = 8
# A step is taken again if the curvature along it is this many times what was assumed, which then grows at least so.
_CURVATURE_TOLERANCE = 1.05
_CURVATURE_GROWTH = 1.2
# A step with less than this share of the image's energy shows only rounding, and says nothing of the curvature.
_ROUNDING_SHARE = 1e-10


class Iterate(NamedTuple):
    """An image and its traces. `residual` is relative to the data's norm, and `change` to the image's own."""

    image: Array
    traces: Array
    residual: float
    change: float


def descend(
    problem: Problem, image: Array, inside: Array, strength: float, nonnegative: bool, progress: Progress
) -> Iterator[Iterate]:
    """Yield better and better images without end, starting from `image`. They are zero off the mask `inside`."""
    waves, data = problem.waves, problem.data
    denoise = Denoiser(inside.shape, nonnegative)
    traces = waves.traces(image)

    # The gradient at a zero image sets λ, and gives a first guess of the curvature, whose inverse is the step length.
    gradient = waves.transposed(-data)
    weight = strength * max(_WEIGHT_PER_NOISE * problem.gradient_noise, _LEAST_WEIGHT * peak(gradient))
    curvature = energy(waves.traces(gradient)) / energy(gradient) if gradient.any() else 1.0
    if image.any():
        gradient = waves.transposed(traces - data)

    # Each step starts from an image that momentum has carried ahead. Its traces follow from those at hand, so a step
    # needs A and its transpose only once.
    ahead, ahead_traces = image, traces
    momentum = 1.0
    while True:
        new_image = denoise(ahead - gradient / curvature, weight / curvature, _DENOISING_STEPS, progress) * inside
        new_traces = waves.traces(new_image)

        image_move = energy(new_image - ahead)
        traces_move = energy(new_traces - ahead_traces)
        was_too_long = traces_move > _CURVATURE_TOLERANCE * curvature * image_move
        if was_too_long and image_move > _ROUNDING_SHARE * energy(new_image):
            curvature = max(_CURVATURE_GROWTH * curvature, traces_move / image_move)
            continue

        step = new_image - image
        yield Iterate(new_image, new_traces, _relative_norm(new_traces - data, data), _relative_norm(step, new_image))

        momentum_works_against_descent = ((ahead - new_image) * step).sum() > 0
        if momentum_works_against_descent:
            momentum = 1.0
        next_momentum = (1 + math.sqrt(1 + 4 * momentum**2)) / 2
        overshoot = (momentum - 1) / next_momentum
        momentum = next_momentum
        ahead = new_image + overshoot * step
        ahead_traces = new_traces + overshoot * (new_traces - traces)
        image, traces = new_image, new_traces
        gradient = waves.transposed(ahead_traces - data)


def energy(values: Array) -> float:
    """The sum of squares."""
    return float(np.square(values).sum(dtype=float))


def _relative_norm(values: Array, reference: Array) -> float:
    """The norm of `values` over that of `reference`, or over 1 if that is zero."""
    reference_energy = energy(reference) or 1.0
    return math.sqrt(energy(values) / reference_energy)
