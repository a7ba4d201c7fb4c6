"""tr(A_a Γ A_b Γ), the thesis's eq. 33, without forming any N × N matrix.

A band matrix is stored by diagonals: band[s, t] = A(t, t + s - q). Multiplying it by the Toeplitz
matrix Γ is then a small dense product. Rows are taken in blocks, which bounds the memory, and the
diagonals of A Γ in groups, which skips the zeros of Γ and keeps each product in the cache.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fxeff.inference.arrays import Array, Index, Mask, inner, transpose

_BLOCK_CELLS = 2**21
_BATCH_CELLS = 2**17  # small samples go a few at a time, so that their bands stay in the cache
_LEAST_ROWS = 128
_DIAGONALS = 32


def too_large(pairs: int, length: int, q: int) -> bool:
    """Whether the traces would take more than about 1 GB or a minute or two."""
    cells = pairs * (2 * q + 1) * (2 * q + _LEAST_ROWS)
    operations = 2 * pairs * length * (2 * q + 1) * (2 * q + pairs)
    return cells > 10**8 or operations > 2 * 10**12


@np.errstate()  # restores the buffer size on return
def _band(u: Array, present: Array, pairs: Index, means: Array, q: int) -> Array:
    """A_a for all but the first and last q columns of u. -> (..., pairs, 2q + 1, columns)."""
    np.setbufsize(256)  # with its default, NumPy copies these short rows before multiplying them
    width = u.shape[-1] - q
    earlier = sliding_window_view(u, width, axis=-1)
    half = u[..., None, q:] / 2
    band = np.empty((*u.shape[:-2], len(pairs), 2 * q + 1, width))
    for a, (i, j) in enumerate(pairs):
        out = band[..., a, : q + 1, :]
        if i == j:
            np.multiply(u[..., i, None, q:], earlier[..., i, :, :], out=out)
        else:
            np.multiply(half[..., i, :, :], earlier[..., j, :, :], out=out)
            out += half[..., j, :, :] * earlier[..., i, :, :]
    band[..., : q + 1, :] -= means[..., ::-1, None]
    # A pair of rows counts only if both are present.
    gaps = np.flatnonzero(present == 0)
    band[..., : q + 1, gaps[gaps >= q] - q] = 0.0
    columns = gaps - np.arange(q)[:, None]
    diagonals, which = np.nonzero((columns >= 0) & (columns < width))
    band[..., diagonals, columns[diagonals, which]] = 0.0
    for lag in range(1, q + 1):  # A is symmetric
        band[..., q + lag, :-q] = band[..., q - lag, lag : width - q + lag]
    return band[..., : width - q]


def _half_trace(band: Array, toeplitz: Array, rows: int, q: int) -> Array:
    """Σ_t Σ_{o≥0} P_a(t, t+o) P_b(t+o, t) over the first `rows` rows, with P = A Γ.

    The term o = 0 counts half, since the caller adds the transpose.
    """
    lead = band.shape[:-2]
    total = np.zeros((*lead, lead[-1]))
    for first in range(0, 2 * q + 1, _DIAGONALS):
        count = min(_DIAGONALS, 2 * q + 1 - first)
        weights = toeplitz[..., None, first : first + count, first:]
        mirrored = weights[..., ::-1].copy()
        if first == 0:
            mirrored[..., 0, :] /= 2
        width = rows + count - 1
        lower = mirrored @ band[..., : 2 * q + 1 - first, first : first + width]
        # With rows one cell longer, upper[o, t] lies where lower[o, t + o] does once both are flat.
        upper = np.empty((*lead, count, width + 1))
        upper[..., rows:] = 0.0
        np.matmul(weights, band[..., first:, :rows], out=upper[..., :rows])
        total += inner(upper.reshape(*lead, -1)[..., : count * width], lower.reshape(*lead, -1))
    return total


def traces(u: Array, present: Mask, pairs: Index, means: Array, gamma: Array) -> Array:
    """tr(A_a Γ A_b Γ) for all a and b, where A_a(t, s) = (u_ti u_sj + u_si u_tj) / 2 - mean.

    u is (..., k, N), pairs (P, 2), means (..., P, q + 1) by lag, and gamma (..., q + 1).
    """
    q, length, batch = gamma.shape[-1] - 1, u.shape[-1], u.shape[:-2]
    means, gamma = means.reshape(-1, len(pairs), q + 1), gamma.reshape(-1, q + 1)
    # toeplitz[o, s] weighs A(t, t + s - q) in P(t, t + o).
    distance = np.abs(np.arange(-q, q + 1) - np.arange(2 * q + 1)[:, None])
    u = np.pad(u.reshape(-1, *u.shape[-2:]), [(0, 0), (0, 0), (q, 3 * q)])
    weight = np.pad(present.astype(float), (q, 3 * q))
    per_row = len(pairs) * (2 * q + 1)
    block = max(_BLOCK_CELLS // per_row, _LEAST_ROWS)
    together = max(_BATCH_CELLS // (per_row * length), 1)
    half = np.zeros((len(u), len(pairs), len(pairs)))
    for some in (slice(first, first + together) for first in range(0, len(u), together)):
        toeplitz = np.where(distance <= q, gamma[some, np.minimum(distance, q)], 0.0)
        for start in range(0, length, block):
            rows = min(block, length - start)
            reach = slice(start, start + rows + 4 * q)
            band = _band(u[some, :, reach], weight[reach], pairs, means[some], q)
            half[some] += _half_trace(band, toeplitz, rows, q)
    return (half + transpose(half)).reshape(*batch, len(pairs), len(pairs))
