"""Lagged sums and guarded linear algebra, shared by every kernel."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Index = NDArray[np.int64]

# Smallest eigenvalue, after scaling to a unit diagonal, that is not rounding error.
SINGULAR = 1e-11


def transpose(a: Array) -> Array:
    return a.swapaxes(-1, -2)


def inner(a: Array, b: Array) -> Array:
    """Σ_t a_t b′_t. (..., k, N), (..., m, N) -> (..., k, m)."""
    if a.shape[-2] * b.shape[-2] > 36:
        return a @ transpose(b)
    # For a few long rows, a matrix product spends most of its time repacking them.
    return np.asarray(np.matvec(b[..., None, :, :], a))


def lagged(a: Array, lag: int, fill: float = 0.0) -> Array:
    """a_{t-lag} along the last axis."""
    out = np.full(a.shape, fill)
    out[..., lag:] = a[..., : max(a.shape[-1] - lag, 0)]
    return out


def lagged_products(a: Array, lags: int) -> Array:
    """Σ_t a_t a′_{t-τ} for τ = 0..lags. (..., k, N) -> (..., lags + 1, k, k)."""
    k, length = a.shape[-2:]
    out = np.zeros((*a.shape[:-2], lags + 1, k, k))
    for lag in range(min(lags + 1, length)):
        out[..., lag, :, :] = inner(a[..., lag:], a[..., : length - lag])
    return out


def lagged_sums(e: Array, lags: int) -> Array:
    """Σ_t e_t e_{t-τ} for τ = 0..lags. (..., N) -> (..., lags + 1)."""
    return lagged_products(e[..., None, :], lags)[..., 0, 0]


def two_sided(products: Array, weights: Array) -> Array:
    """Σ_τ w_|τ| R_τ over negative and positive lags. (..., L, k, k), (..., L) -> (..., k, k)."""
    terms = products * weights[..., None, None]
    later = terms[..., 1:, :, :].sum(axis=-3)
    return np.asarray(terms[..., 0, :, :] + later + transpose(later))


def band_sum(a: Array, lags: int) -> Array:
    """Σ_{|t-s|≤lags} a_t a′_s by running sums, in O(N) for any band. (..., k, N) -> (..., k, k)."""
    if lags < 6:  # a few products cost less than one running sum
        return two_sided(lagged_products(a, lags), np.ones(lags + 1))
    total = np.cumsum(a, axis=-1)
    one_sided = inner(a, total) - inner(a[..., lags + 1 :], total[..., : -lags - 1])
    return one_sided + transpose(one_sided) - inner(a, a)


def orthonormalise(a: Array, present: Mask) -> tuple[Array, Array]:
    """A basis u of the variables with u u′/n = I, and the triangular R with a = R′u.

    Statistics are computed in this basis, so the regressors' units and levels cost no precision.
    (..., k, N) -> (..., k, N), (..., k, k).
    """
    root_n = np.sqrt(present.sum())
    q, r = np.linalg.qr(transpose(a))
    return np.multiply(transpose(q), present * root_n, order="C"), r / root_n


def dependent(r: Array) -> Mask:
    """Which columns are combinations of those before them, given their triangular QR factor."""
    own = np.abs(np.diagonal(r, axis1=-2, axis2=-1))
    return np.asarray(own <= SINGULAR * np.linalg.norm(r, axis=-2))


def _unit_diagonal(matrix: Array, size: Array | float) -> tuple[Array, Array, Mask]:
    diagonal = np.diagonal(matrix, axis1=-2, axis2=-1)
    positive = (diagonal > SINGULAR * np.asarray(size)[..., None]).all(axis=-1)
    positive &= np.isfinite(matrix).all(axis=(-2, -1))
    scale = np.sqrt(np.where(positive[..., None], diagonal, 1.0))
    identity = np.eye(matrix.shape[-1])
    unit = matrix / (scale[..., :, None] * scale[..., None, :])
    unit = np.where(positive[..., None, None], unit, identity)
    definite = positive & (np.linalg.eigvalsh(unit)[..., 0] > SINGULAR)
    return np.where(definite[..., None, None], unit, identity), scale, definite


def is_definite(matrix: Array, size: Array | float = 0.0) -> Mask:
    """Whether each matrix is positive definite, by its eigenvalues at a unit diagonal.

    `size` is the natural size of a diagonal entry. Without it, a sum that cancels to rounding
    error would be scaled up and could pass.
    """
    return _unit_diagonal(matrix, size)[2]


def quadratic_form(vector: Array, matrix: Array, size: Array | float = 0.0) -> Array:
    """v′M⁻¹v, or NaN where M is not positive definite. (..., k), (..., k, k) -> (...)."""
    unit, scale, definite = _unit_diagonal(matrix, size)
    whitened = np.linalg.solve(np.linalg.cholesky(unit), (vector / scale)[..., None])[..., 0]
    return np.where(definite, (whitened**2).sum(axis=-1), np.nan)
