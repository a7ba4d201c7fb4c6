"""tr(A_a Γ A_b Γ), the thesis's eq. 33, without forming any N × N matrix.

A band matrix is stored by diagonals: band[s, t] = A(t, t + s - q). Multiplying it by the Toeplitz
matrix Γ is then a small dense product. Rows are taken in blocks, which bounds the memory, and the
diagonals of A Γ in groups, which skips the zeros of Γ and keeps each product in the cache.
That costs O(N q²), so long overlaps go to `white_running`.
"""

from functools import cache

import numpy as np

from fxeff.inference.arrays import Array, Index, Mask, inner, transpose
from fxeff.inference.white_running import edges, running_half_trace

_BLOCK_CELLS = 2**21
_CACHE_CELLS = 2**19
_BATCH_CELLS = 2**17  # small samples go a few at a time, so that their bands stay in the cache
_LEAST_ROWS = 128
_NARROW = 4  # up to this overlap, eq. 33's own weights cost less than forming A Γ
_RUNNING = 16  # from this overlap on, running sums cost less, unless rows are few or gaps many
_ROWS_PER_EDGE = 100
_RUNNING_CELLS = 2**13
_DIAGONALS = 48
_TILE = 4  # BLAS multiplies eight rows sooner than seven, so a group is padded to whole tiles


def too_large(pairs: int, length: int, q: int) -> bool:
    """Whether the traces would take more than about 1 GB or a minute or two."""
    cells = pairs * (2 * q + 1) * (2 * q + _LEAST_ROWS)
    operations = 2 * pairs * length * (2 * q + 1) * (2 * q + pairs)
    return cells > 10**8 or operations > 2 * 10**12


def _block_rows(per_row: int, q: int) -> int:
    """As many as fit the cache, or more where the 2q rows that blocks share would dominate."""
    wanted = max(_CACHE_CELLS // per_row, 8 * q)
    return max(min(wanted, _BLOCK_CELLS // per_row), _LEAST_ROWS)


def _at(gamma: Array, lags: Index) -> Array:
    """γ at any lags, given it up to q with a zero after. (draws, q + 2) -> (draws, *lags.shape)."""
    return gamma.take(np.abs(lags), axis=-1, mode="clip")


@cache
def _narrow_terms(q: int) -> tuple[Index, Array]:
    """The four lags of γ in each of eq. 33's weights, and how often that weight counts."""
    shift, s, other = np.mgrid[: q + 1, : q + 1, : q + 1]
    lag, other_lag = q - s, q - other
    lags = np.array([shift, shift + lag - other_lag, shift + lag, shift - other_lag])
    return lags, 2.0 ** (1 - (lag == 0) - (other_lag == 0) - (shift == 0))


def _narrow_weights(gamma: Array, q: int) -> Array:
    """[(δ, s), s′] weighs the cells [s, t] and [s′, t + δ] of two bands' lower halves, δ ≥ 0."""
    lags, times = _narrow_terms(q)
    g = _at(gamma, lags)
    weights: Array = (g[:, 0] * g[:, 1] + g[:, 2] * g[:, 3]) * times
    return weights.reshape(len(gamma), 1, -1, q + 1)


def _narrow_half_trace(band: Array, weights: Array, rows: int, q: int, /) -> Array:
    """`_half_trace` from the band's lower half, in (q + 1)³ products a row."""
    lead = band.shape[:-2]
    terms = (weights @ band).reshape(*lead, q + 1, -1)
    total = terms[..., 0, :]
    for shift in range(1, q + 1):
        total[..., :-shift] += terms[..., shift, shift:]
    total = total.reshape(band.shape)
    total[..., rows:] = 0.0  # the next block's rows, and what the shifts carried between diagonals
    return inner(band.reshape(*lead, -1), total.reshape(*lead, -1))


def _half_trace(band: Array, gamma: Array, rows: int, q: int, /) -> Array:
    """Σ_t Σ_{o≥0} P_a(t, t+o) P_b(t+o, t) over the first `rows` rows, with P = A Γ.

    The term o = 0 counts half, since the caller adds the transpose.
    """
    # toeplitz[o, s] weighs A(t, t + s - q) in P(t, t + o).
    toeplitz = _at(gamma, np.arange(-q, q + 1) - np.arange(2 * q + _TILE)[:, None])
    lead = band.shape[:-2]
    total = np.zeros((*lead, lead[-1]))
    for first in range(0, 2 * q + 1, _DIAGONALS):
        count = min(_DIAGONALS, 2 * q + 1 - first)
        padded = count + -count % _TILE
        weights = toeplitz[..., None, first : first + padded, first:]
        mirrored = weights[..., ::-1].copy()
        if first == 0:
            mirrored[..., 0, :] /= 2
        width = rows + count - 1
        lower = mirrored @ band[..., : 2 * q + 1 - first, first : first + width]
        # With rows one cell longer, upper[o, t] lies where lower[o, t + o] does once both are flat.
        upper = np.empty((*lead, padded, width + 1))
        upper[..., rows:] = 0.0
        np.matmul(weights, band[..., first:, :rows], out=upper[..., :rows])
        total += inner(*(a.reshape(*lead, -1)[..., : count * width] for a in (upper, lower)))
    return total


@np.errstate()  # restores the buffer size on return
def traces(u: Array, present: Mask, sums: Array, means: Array, gamma: Array) -> Array:
    """tr(A_a Γ A_b Γ) for all a and b, where A_a(t, s) = v_ta v_sa - mean and v = sums · u.

    u is (..., k, N), sums (P, k), means (..., P, q + 1) by lag, and gamma (..., q + 1).
    """
    q, length, batch, count = gamma.shape[-1] - 1, u.shape[-1], u.shape[:-2], len(sums)
    u, gamma = u.reshape(-1, *u.shape[-2:]), gamma.reshape(-1, q + 1)
    means = means.reshape(-1, count, q + 1)
    np.setbufsize(256)  # with its default, NumPy copies a band's rows before multiplying them
    large = q * min(length * count / _RUNNING_CELLS, 1) >= _RUNNING
    if large and len(edges(present)) <= 2 + length // _ROWS_PER_EDGE:
        samples = zip(u, means, gamma, strict=True)
        half: Array = np.array([running_half_trace(sums @ x, present, m, g) for x, m, g in samples])
    else:
        half = _banded(u, present, sums, means, gamma)
    return (half + transpose(half)).reshape(*batch, count, count)


def _padded(a: Array, before: int, after: int) -> Array:
    out = np.zeros((*a.shape[:-1], before + a.shape[-1] + after))
    out[..., before : before + a.shape[-1]] = a
    return out


def _shifts(a: Array, count: int, width: int) -> Array:
    """A view of a contiguous array in which [..., s, t] is a[..., s + t]."""
    strides = (*a.strides, a.strides[-1])
    return np.ndarray((*a.shape[:-1], count, width), a.dtype, a, 0, strides)


def _banded(u: Array, present: Mask, sums: Array, means: Array, gamma: Array) -> Array:
    """Half of each trace, for any pattern of gaps. The arguments have one batch axis."""
    q, length, count = gamma.shape[-1] - 1, u.shape[-1], len(sums)
    gamma = _padded(gamma, 0, 1)
    if q <= _NARROW:
        half_trace, weights, diagonals = _narrow_half_trace, _narrow_weights(gamma, q), q + 1
    else:
        half_trace, weights, diagonals = _half_trace, gamma, 2 * q + 1
    means = means[..., np.abs(np.arange(diagonals) - q), None]
    u, kept = _padded(u, q, 3 * q), _padded(present * 1.0, q, 3 * q)
    per_row = count * (2 * q + 1)
    block, together = _block_rows(per_row, q), max(_BATCH_CELLS // (per_row * length), 1)
    half = np.zeros((len(u), count, count))
    for start in range(0, length, block):
        rows = min(block, length - start)
        reach = slice(start, start + rows + 4 * q)
        there = _shifts(kept[reach], 2 * q + 1, rows + 2 * q)
        diagonal, row = np.nonzero(there[:diagonals] * there[q] == 0)  # a cell needs both rows
        v = np.empty((min(together, len(u)), count, rows + 4 * q))
        shifted = _shifts(v, 2 * q + 1, rows + 2 * q)
        for some in (slice(first, first + together) for first in range(0, len(u), together)):
            size = len(u[some])
            np.matmul(sums, u[some, :, reach], out=v[:size])
            band = np.multiply(shifted[:size, :, :diagonals], shifted[:size, :, q, None], order="C")
            band -= means[some]
            band[..., diagonal, row] = 0.0
            half[some] += half_trace(band, weights[some], rows, q)
    return half
