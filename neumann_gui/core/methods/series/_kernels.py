"""The series' divisors."""

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def fill_filters(
    filters: Array, frequencies: Array, first: Array, second: Array, radius: float, a: float, b: float
) -> None:
    """filters[k] = the conjugate of 4(−i)ᵏ e^{iωR} / (ω(a·Hₖ + b·ω·H′ₖ)(ωR)).

    `first` and `second` are H₀ and H₁ times e^{−iωR}. The ratio Hₖ₊₁/Hₖ recurs upward stably, and 1/Hₖ only shrinks.
    """
    inverse, ratio, reciprocal = 4 / (frequencies * first), second / first, 1 / (frequencies * radius)
    for k in range(len(filters)):
        for j in range(len(frequencies)):
            divisor = a + b * frequencies[j] * (k * reciprocal[j] - ratio[j])
            filters[k, j] = inverse[j].conjugate() * divisor * (1 / (divisor.real**2 + divisor.imag**2))
            back = ratio[j].conjugate() * (1 / (ratio[j].real ** 2 + ratio[j].imag ** 2))
            # Flushed to zero, since arithmetic on denormal numbers is very slow.
            inverse[j] = -1j * inverse[j] * back if abs(inverse[j].real) + abs(inverse[j].imag) > 1e-25 else 0
            ratio[j] = 2 * (k + 1) * reciprocal[j] - back
