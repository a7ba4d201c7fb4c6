"""The score test for overlapping errors, after Hodrick (1992), and its sign flips.

Each error is a sum of pieces, one for each period that its contract is open. Under the null the
pieces of different periods are uncorrelated, so the score grouped by period needs no kernel.
"""

from functools import partial
from typing import Any

import numpy as np

from fxeff.errors import EstimationError, FxeffError
from fxeff.inference import inputs
from fxeff.inference.arrays import Array, Index, inner, orthonormalise, quadratic_form
from fxeff.inference.regression import complete_rows
from fxeff.inference.result import TestResult

_ROWS = 32
# A draw this close to the observed statistic is a tie, which counts against rejection.
TIE = 1e-9


class Pieces:
    """The band matrix of N contracts by N + L - 1 periods, in dense blocks for BLAS."""

    def __init__(self, pieces: Array) -> None:
        """pieces[t, l], (N, L), is contract t's gain in period t + l. NaN counts as zero."""
        self.contracts, length = pieces.shape
        self.periods = self.contracts + length - 1
        count, self._width = -(-self.contracts // _ROWS), _ROWS + length - 1
        # Rows padded to one cell more than a block's width slide one step each when reshaped.
        padded = np.zeros((count * _ROWS, self._width + 1))
        padded[: self.contracts, :length] = np.where(np.isnan(pieces), 0.0, pieces)
        flat = padded.reshape(count, -1)[:, : _ROWS * self._width]
        self._blocks = flat.reshape(count, _ROWS, self._width)

    def _parts(self) -> list[tuple[slice, slice, Array]]:
        return [
            (
                slice(start, start + _ROWS),
                slice(start, start + self._width),
                block[: self.contracts - start, : self.periods - start],
            )
            for start, block in zip(range(0, self.contracts, _ROWS), self._blocks, strict=True)
        ]

    def errors(self, signs: Array) -> Array:
        """The errors when each period's pieces take its sign. (B, periods) -> (B, N)."""
        out = np.empty((len(signs), self.contracts))
        for rows, periods, block in self._parts():
            out[:, rows] = signs[:, periods] @ block.T
        return out

    def grouped(self, x: Array) -> Array:
        """w_j = Σ_t x_t · (piece of t in period j). (..., k, N) -> (..., k, periods)."""
        flat = x.reshape(-1, self.contracts)
        out = np.zeros((len(flat), self.periods))
        for rows, periods, block in self._parts():
            out[:, periods] += flat[:, rows] @ block
        return out.reshape(*x.shape[:-1], self.periods)


def random_signs(rng: np.random.Generator, draws: int, periods: Index, universe: int) -> Array:
    """±1, (draws, periods), for periods numbered within a `universe` of that many.

    A period's signs depend neither on which others are asked for nor on how draws are batched.
    """
    words = rng.bit_generator.random_raw((draws, -(-universe // 64))).astype("<u8")
    place = periods % universe
    bits = words.view(np.uint8).take(place // 8, axis=1) >> (7 - place % 8).astype(np.uint8) & 1
    return np.asarray(bits * 2.0 - 1.0)


def score_statistic(w: Array, signs: Array | None = None) -> Array:
    """(Σ w_j)′ (Σ w_j w_j′)⁻¹ (Σ w_j) for w (..., k, periods), each w_j times its sign if given."""
    total = w.sum(axis=-1) if signs is None else np.matvec(w, signs)
    return quadratic_form(total, inner(w, w))


def simulated_p_value(observed: float, simulated: Array) -> float:
    """The observed statistic's rank among the draws that have one, itself included."""
    valid = simulated[~np.isnan(simulated)]
    if np.isnan(observed) or not valid.size:
        return np.nan
    return (1 + int((valid >= observed * (1 - TIE)).sum())) / (1 + valid.size)


def grouped_test(pieces: Pieces, x: inputs.Variables) -> TestResult:
    """`score` on pieces already in blocks; x is NaN in the rows to leave out."""
    present = complete_rows(x.values)
    k = len(x.values)
    result = partial(
        TestResult,
        "Score test",
        "the regressors do not predict the errors",
        df=k,
        settings={"overlap": pieces.periods - pieces.contracts, "n": int(present.sum())},
    )
    try:
        inputs.require_full_rank(x, present, "regressor")
    except EstimationError as error:
        return result(note=str(error))
    basis, _ = orthonormalise(np.where(present, x.values, 0.0), present)
    statistic = float(score_statistic(pieces.grouped(basis)))
    if np.isnan(statistic):
        return result(note=f"Fewer than {k} periods have a gain or a loss. Use a longer sample.")
    return result(statistic)


def score(pieces: Any, X: Any) -> TestResult:
    """Test that X (N, k), known on each trade date, does not predict the errors.

    pieces[t, l], (N, L), is the part of error t that arises in period t + l, and zero once it is
    settled; `contract_pieces` builds them from quotes. A row of NaN pieces, or with NaN in X, is a
    gap. For a non-overlapping sample keep the full grid and set X to NaN in the other rows.
    """
    if np.ndim(pieces) != 2:
        raise FxeffError(
            "pieces needs a column for each period that an error spans; whole overlapping errors "
            "would give a wrong p-value. For errors of one period, pass a single column."
        )
    parts, x = inputs.variables("pieces", pieces), inputs.variables("X", X)
    inputs.common_index(parts, x)
    missing = np.isnan(parts.values)
    if (partly := missing.any(axis=0) & ~missing.all(axis=0)).any():
        raise FxeffError(
            f"Row {partly.argmax()} of pieces is partly NaN. Use zero for a period without a "
            "gain, and NaN throughout for a gap."
        )
    x = inputs.Variables("X", np.where(missing[0], np.nan, x.values), x.index, x.columns)
    return grouped_test(Pieces(parts.values.T), x)
