"""Estimates of V, the long-run covariance of the scores z_t e_t. Every divisor is n."""

import numpy as np

from fxeff.inference.arrays import (
    Array,
    band_sum,
    gap_factors,
    inner,
    lagged_products,
    lagged_sums,
    transpose,
    two_sided,
)
from fxeff.inference.regression import Regression


def bartlett_weights(lags: int) -> Array:
    return 1 - np.arange(lags + 1) / (lags + 1)


def scores(regression: Regression) -> Array:
    return regression.z * regression.first_step_e[..., None, :]


def toeplitz_weighted(z: Array, e: Array, n: int, weights: Array) -> Array:
    """Σ_τ w_τ γ_τ Σ_t z_t z′_{t-τ} / n. (..., h, N), (..., N), (L,) -> (..., h, h)."""
    lags = len(weights) - 1
    return two_sided(lagged_products(z, lags), weights * lagged_sums(e, lags) / n) / n


def homoskedastic(
    regression: Regression, weights: Array | None = None, gap_correction: bool = True
) -> Array:
    """V₀ of thesis eq. 20: unit weights up to the overlap, unless others are given."""
    weights = np.ones(regression.overlap + 1) if weights is None else weights
    if gap_correction:
        weights = weights * gap_factors(regression.present, len(weights) - 1)
    return toeplitz_weighted(regression.z, regression.first_step_e, regression.n, weights)


def heteroskedastic(regression: Regression) -> Array:
    """V_H of thesis eq. 18."""
    return band_sum(scores(regression), regression.overlap) / regression.n


def bartlett_sum(a: Array, lags: int) -> Array:
    """Σ w_|t-s| a_t a′_s. The weights count the windows of lags + 1 rows that hold both t and s."""
    total = a.cumsum(axis=-1)
    length = total.shape[-1]
    width = min(lags + 1, length)
    windows = np.concatenate([total, total[..., -1:] - total[..., length - width : -1]], axis=-1)
    windows[..., width:length] -= total[..., : length - width]
    # Windows wider than the sample hold all of it.
    whole = (lags + 1 - width) * inner(total[..., -1:], total[..., -1:])
    return (inner(windows, windows) + whole) / (lags + 1)


def newey_west(regression: Regression, lags: int) -> Array:
    return bartlett_sum(scores(regression), lags) / regression.n


def cosine_terms(n: int) -> int:
    """floor(0.4 n^(2/3)), nudged so that rounding cannot lose a term when n is a cube."""
    return int(0.4 * n ** (2 / 3) + 1e-9)


def cosine(regression: Regression, terms: int) -> Array:
    """The equal-weighted cosine estimator: the mean square of the scores' lowest frequencies."""
    from scipy.fft import dct

    low = dct(scores(regression), norm="ortho", axis=-1)[..., 1 : terms + 1]
    return np.asarray(low @ transpose(low) * (len(regression.present) / regression.n / terms))
