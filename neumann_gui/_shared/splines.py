"""From integrals against quintic B-splines to weights of the samples that the spline goes through."""

from neumann_gui._shared.arrays import Array

# The quintic prefilter decays by 0.43 a sample, so it has died away across this padding.
SPLINE_PAD = 20


def _fold_padding(padded: Array, samples: int) -> Array:
    """Move the weights of the padding onto the samples, in place, and return those.

    The signal is continued by point reflection at each end, which keeps its value and slope there.
    That is, g[−n] = 2·g[0] − g[n].
    """
    weights = padded[:, SPLINE_PAD:-SPLINE_PAD]
    for distance in range(1, SPLINE_PAD + 1):
        mirrored = min(distance, samples - 1)
        before_start = padded[:, SPLINE_PAD - distance]
        weights[:, 0] += 2 * before_start
        weights[:, mirrored] -= before_start
        after_end = padded[:, distance - SPLINE_PAD - 1]
        weights[:, -1] += 2 * after_end
        weights[:, -1 - mirrored] -= after_end
    return weights


def sample_weights(integrals: Array) -> Array:
    """The weights [row, sample] that give the same integrals from a signal's samples.

    `integrals[row, spline]` has `SPLINE_PAD` more splines than there are samples at each end.
    """
    from scipy import ndimage

    samples = integrals.shape[1] - 2 * SPLINE_PAD
    padded_weights = ndimage.spline_filter1d(integrals, 5, axis=1)
    return _fold_padding(padded_weights, samples)
