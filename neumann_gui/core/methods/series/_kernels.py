"""The filters that take each harmonic of the traces to that of the projections. Hₖ is the Hankel function."""

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def fill_filters(
    filters: Array, frequencies: Array, hankel_0: Array, hankel_1: Array, radius: float, a: float, b: float
) -> None:
    """Set filters[k, frequency] to the conjugate of 4(−i)ᵏ e^{iωR} / (ω(a·Hₖ + b·ω·H′ₖ)(ωR)).

    `hankel_0` and `hankel_1` are H₀ and H₁ times e^{−iωR}. Hₖ itself would overflow, but the ratio Hₖ₊₁/Hₖ recurs
    upward stably, and 1/Hₖ only shrinks.
    """
    # At order k, these hold 4(−i)ᵏ e^{iωR} / (ω·Hₖ) and Hₖ₊₁/Hₖ.
    numerators = 4 / (frequencies * hankel_0)
    ratios = hankel_1 / hankel_0
    inverse_arguments = 1 / (frequencies * radius)
    for k in range(len(filters)):
        for j in range(len(frequencies)):
            # H′ₖ/Hₖ = k/(ωR) − Hₖ₊₁/Hₖ. A complex division is written as products and one real division.
            divisor = a + b * frequencies[j] * (k * inverse_arguments[j] - ratios[j])
            filters[k, j] = numerators[j].conjugate() * divisor * (1 / (divisor.real**2 + divisor.imag**2))
            inverse_ratio = ratios[j].conjugate() * (1 / (ratios[j].real ** 2 + ratios[j].imag ** 2))
            if abs(numerators[j].real) + abs(numerators[j].imag) > 1e-25:
                numerators[j] = -1j * numerators[j] * inverse_ratio
            else:
                numerators[j] = 0  # Arithmetic on denormal numbers is very slow.
            ratios[j] = 2 * (k + 1) * inverse_arguments[j] - inverse_ratio
