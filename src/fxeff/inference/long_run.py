"""Estimates of V, the long-run covariance of the scores z_t e_t. Every divisor is n."""

from typing import Any

import numpy as np

from fxeff.inference.arrays import (
    Array,
    band_sum,
    lagged_products,
    lagged_sums,
    transpose,
    two_sided,
)
from fxeff.inference.regression import Regression, constant_row


def bartlett_weights(lags: int) -> Array:
    return 1 - np.arange(lags + 1) / (lags + 1)


def scores(regression: Regression) -> Array:
    return regression.z * regression.first_step_e[..., None, :]


def toeplitz_weighted(z: Array, e: Array, n: int, weights: Array) -> Array:
    """Σ_τ w_τ γ_τ Σ_t z_t z′_{t-τ} / n. (..., h, N), (..., N), (L,) -> (..., h, h)."""
    lags = len(weights) - 1
    return two_sided(lagged_products(z, lags), weights * lagged_sums(e, lags) / n) / n


def homoskedastic(regression: Regression, weights: Array | None = None) -> Array:
    """V₀ of thesis eq. 20: unit weights up to the overlap, unless others are given."""
    weights = np.ones(regression.overlap + 1) if weights is None else weights
    return toeplitz_weighted(regression.z, regression.first_step_e, regression.n, weights)


def heteroskedastic(regression: Regression) -> Array:
    """V_H of thesis eq. 18."""
    return band_sum(scores(regression), regression.overlap) / regression.n


def newey_west(regression: Regression, lags: int) -> Array:
    products = lagged_products(scores(regression), lags)
    return two_sided(products, bartlett_weights(lags)) / regression.n


def cosine_terms(n: int) -> int:
    """floor(0.4 n^(2/3)), nudged so that rounding cannot lose a term when n is a cube."""
    return int(0.4 * n ** (2 / 3) + 1e-9)


def cosine(regression: Regression, terms: int) -> Array:
    """The equal-weighted cosine estimator: the mean square of the scores' lowest frequencies."""
    from scipy.fft import dct

    low = dct(scores(regression), norm="ortho", axis=-1)[..., 1 : terms + 1]
    return np.asarray(low @ transpose(low) * (len(regression.present) / regression.n / terms))


def quadratic_spectral(
    regression: Regression, bandwidth: float | None, prewhiten: bool
) -> tuple[Array, float]:
    """The quadratic spectral estimate for one sample, and its bandwidth (Andrews' by default).

    Prewhitening is by a VAR(1). Raises ValueError where arch cannot fit its autoregressions.
    """
    # arch takes seconds to import, so only its users pay.
    from arch.covariance.kernel import QuadraticSpectral
    from arch.covariance.var import PreWhitenedRecolored

    def estimator(series: Array, **options: Any) -> Any:
        options |= {"center": False, "bandwidth_method": "andrews"}
        if prewhiten:
            return PreWhitenedRecolored(series.T, lags=1, kernel="quadratic-spectral", **options)
        return QuadraticSpectral(series.T, **options)

    if bandwidth is None:
        # Andrews' rule is defined on the scores as given, with no weight on the intercept's.
        weights = np.ones(len(regression.instruments))
        intercept = constant_row(regression.instruments, regression.present)
        if intercept is not None and len(weights) > 1:
            weights[intercept] = 0.0
        given = regression.instruments * regression.first_step_e
        bandwidth = float(estimator(given, weights=weights).bandwidth)
    per_grid_row = np.asarray(estimator(scores(regression), bandwidth=bandwidth).cov.long_run)
    return per_grid_row * (len(regression.present) / regression.n), bandwidth
