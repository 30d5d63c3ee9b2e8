"""From integrals against quintic B-splines to weights of the samples that the spline goes through."""

from neumann_gui._shared.arrays import Array

# The quintic prefilter decays by 0.43 a sample, so it has died away across this padding.
SPLINE_PAD = 20


def _fold_padding(padded: Array, samples: int) -> Array:
    """Continue the signal by point reflection at each end, which keeps its value and slope there."""
    inner = padded[:, SPLINE_PAD:-SPLINE_PAD]
    for step in range(1, SPLINE_PAD + 1):
        mirrored = min(step, samples - 1)
        for edge, beyond, inside in ((0, SPLINE_PAD - step, mirrored), (-1, step - SPLINE_PAD - 1, -1 - mirrored)):
            inner[:, edge] += 2 * padded[:, beyond]
            inner[:, inside] -= padded[:, beyond]
    return inner


def sample_weights(integrals: Array) -> Array:
    """`integrals[row, spline]` has `SPLINE_PAD` more splines than there are samples at each end."""
    from scipy import ndimage

    return _fold_padding(ndimage.spline_filter1d(integrals, 5, axis=1), integrals.shape[1] - 2 * SPLINE_PAD)
