"""The series: projections from the traces, then the image from those through its spectrum."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, as_complex, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Acquisition, Circle, Detectors, Grid, corners_of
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
from neumann_gui.core.waves import HIGHEST_WAVENUMBER, orders_within, ramp

from ._projections import LEAST_OVERLAP, TAPER, projections

# Of an angular step.
_EVEN_ENOUGH = 1e-3
_BLOCKS = 12


class Series(Method):
    name, title = "series", "Series"
    equation = (
        r"\hat f(\omega,\psi)=\sum_k\frac{4(-i)^{|k|}\,\hat g_k(\omega)\,e^{ik\psi}}"
        r"{\omega\,(aH_{|k|}+b\omega H'_{|k|})(\omega R)}"
    )
    summary = "Exact on a full circle for any kind of data, from a recording of little more than one radius."

    def refusal(self, case: Case) -> str:
        acquisition, circle = case.acquisition, case.boundary
        if not isinstance(circle, Circle):
            return "The series needs detectors on a circle. Use the model-based method."
        if acquisition.detectors.weights.sum() < 0.99 * circle.perimeter:
            return "The series needs a full circle, and these detectors leave an opening. Use the model-based method."
        if _ring_order(acquisition.detectors) is None:
            return "The series needs evenly spaced detectors, with none left out. Use another method."
        least = circle.radius + (TAPER + LEAST_OVERLAP) * acquisition.sound_speed * acquisition.time_step
        if acquisition.reach < least:
            return f"The series needs a recording of {least / circle.radius:.3g} radii or more."
        return ""

    def verdict(self, case: Case) -> Verdict:
        text = "Exact formula, central differences" if case.has_central_differences else "Exact formula"
        return Verdict.unless([*enclosure_faults(case), *sampling_faults(case)], text)

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_needed(acquisition, "finite-time")

    def cost(self, case: Case) -> float:
        return 2

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,), grid = request.data, request.grid
        detectors, circle = data.acquisition.detectors, data.acquisition.detectors.boundary
        order = _ring_order(detectors)
        assert order is not None
        assert isinstance(circle, Circle)
        # Thinned-out samples might be too few past the centre.
        past_centre = (data.acquisition.reach - circle.radius) / (TAPER + LEAST_OVERLAP + 2)
        fine = Grid(2, min(grid.spacing, 3 * past_centre) / 2)
        (values,), start, step = useful_samples([data], fine, "finite-time", progress.part(0, 0))
        require_memory(
            40 * values.size + 100 * (circle.radius / step) ** 2 + 80 * math.prod(grid.shape), "Reduce the grid size."
        )
        height, unit = peak(values) or 1.0, max(abs(data.a), abs(data.b) / step)
        harmonics = _harmonics(
            values,
            order,
            height,
            np.angle(complex(*detectors.positions[order[0]] - circle.center)),
            progress.part(0, 0.1),
        )
        radon = projections(
            harmonics, start, circle.radius / step, data.a / unit, data.b / step / unit, progress.part(0.1, 0.4)
        )
        image = _from_projections(radon, grid, circle, step, progress.part(0.4, 1))
        yield Estimate(image * (height / unit) * circle.mask(grid))


def _ring_order(detectors: Detectors) -> Array | None:
    """Counter-clockwise, if they are evenly spaced all the way round. Of two at one place, the first counts."""
    angles = np.angle(as_complex(detectors.positions - detectors.boundary.center))
    order = np.argsort(angles)
    order = order[np.diff(angles[order], append=angles[order[0]] + math.tau) > 1e-6]
    steps = (angles[order] - angles[order[0]]) * (len(order) / math.tau)
    return order if np.abs(steps - np.arange(len(order))).max() < _EVEN_ENOUGH else None


def _harmonics(values: Array, order: Array, height: float, first_angle: float, progress: Progress) -> Array:
    """Of values / height, as [k, sample]."""
    from scipy import fft

    count = len(order)
    turns = np.exp(-1j * first_angle * np.arange(count // 2 + 1))[:, None] / count
    turns[-1] /= 1 + (count % 2 == 0)  # With an even count, the last harmonic is its own mirror image.
    harmonics = np.empty((len(turns), values.shape[1]), np.complex64)

    def fill(part: slice) -> None:
        own = np.divide(values[order, part], height).astype(np.float32, copy=False)
        np.multiply(fft.rfft(own, axis=0), turns.astype(np.complex64), out=harmonics[:, part])

    parallel.run(fill, parallel.chunks(values.shape[1], 128), progress)
    return harmonics


def _from_projections(radon: Array, grid: Grid, circle: Circle, step: float, progress: Progress) -> Array:
    """f(x) = (1/4π²) ∬ |κ| f̂(κ, ψ) e^{iκ⟨ψ, x⟩} dκ dψ, as one non-uniform FFT. `radon` is [k, p], with p in samples."""
    import finufft
    from scipy import fft

    half, pixel = radon.shape[1] // 2, grid.spacing / step
    extent = min(circle.radius, np.hypot(*(corners_of(grid) - circle.center).T).max()) / step
    # Twice the largest lag, so that the ramp's kernel does not wrap around.
    length = 2 * fft.next_fast_len(math.ceil(half + extent) + 2)
    count = min(length // 2, math.ceil(HIGHEST_WAVENUMBER / pixel * length / math.tau))
    wavenumbers = math.tau / length * np.arange(count)
    # Opposite wavenumbers are conjugate, and so count twice.
    weights = ramp(length, 1.0)[:count] * np.exp(1j * wavenumbers * half) * np.where(wavenumbers, 1, 0.5) / length
    spectra = np.empty((len(radon), count), np.complex64)

    def transform(rows: slice) -> None:
        np.multiply(fft.fft(radon[rows], length)[:, :count], weights.astype(np.complex64), out=spectra[rows])

    parallel.run(transform, parallel.chunks(len(radon), 64), progress.part(0, 0.15))
    offset = (np.array([grid.x[grid.size // 2], grid.y[grid.shape[0] // 2]]) - circle.center) / step

    def on_rays(columns: slice) -> tuple[Array, Array, Array]:
        """The points and the values of a block of wavenumbers, over half a turn."""
        own = wavenumbers[columns]
        orders = min(len(spectra), orders_within(own[-1] * half))
        angles = fft.next_fast_len(max(orders, (orders + orders_within(own[-1] * extent)) // 2) + 1)
        # With Rf real, harmonic −k at κ is the conjugate of harmonic k at −κ, and that is (−1)ᵏ times the one at κ.
        whole = np.zeros((len(own), 2 * angles), np.complex64)
        whole[:, :orders] = spectra[:orders, columns].T
        whole[:, :-orders:-1] = whole[:, 1:orders].conj() * np.resize(np.array([-1, 1], np.float32), orders - 1)
        values = fft.ifft(whole, overwrite_x=True)[:, :angles] * np.float32(2)
        turn = np.exp(1j * math.pi / angles * np.arange(angles))
        if offset.any():
            values = values * np.exp(1j * np.outer(own, turn.real * offset[0] + turn.imag * offset[1]))
        return np.outer(own * pixel, turn.imag).ravel(), np.outer(own * pixel, turn.real).ravel(), values.ravel()

    blocks = parallel.run(on_rays, parallel.chunks(count, math.ceil(count / _BLOCKS))[::-1], progress.part(0.15, 0.4))
    along_y, along_x = (np.concatenate([block[axis] for block in blocks]) for axis in (0, 1))
    values = np.concatenate([block[2] for block in blocks], dtype=complex)
    image = parallel.call_with_native_threads(
        lambda: finufft.nufft2d1(
            along_y, along_x, values, grid.shape, eps=2e-6, isign=1, nthreads=parallel.CORES, upsampfac=1.25
        )
    )
    progress.report(1)
    return np.asarray(image.real)
