"""What a regressor is worth to a contract that is still open, and so how it splits into pieces."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fxeff.inference.arrays import Array, Mask

Valuer = Callable[[slice, slice, Array, Array], Array]


@dataclass(frozen=True)
class Decay:
    """A regressor that returns to its mean, by `root` in each step of `spacing` days."""

    mean: float
    root: float
    spacing: float


def decay_of(x: Array, steps: int, spacing: float) -> Decay:
    """The root comes from a quarter of the horizon, since noise pulls one step's down too far."""
    lag, n = math.ceil(steps / 4), int(np.count_nonzero(~np.isnan(x)))
    both = ~np.isnan(x[lag:] + x[:-lag])
    past, later = x[:-lag][both], x[lag:][both]
    if len(past) < 3 or np.ptp(past) == 0:
        return Decay(0.0, 1.0, spacing)
    slope = (past - past.mean()) @ later / (len(past) * past.var())
    root = max(slope, 0.0) ** (1 / lag)
    return Decay(float(np.nanmean(x)), min(root + (1 + 3 * root) / n, 1.0), spacing)


def remaining(x: Array, left: Array, whole: Array, decay: Decay | None) -> Array:
    """The part of today's x that belongs to the days `left` of a contract's `whole`."""
    share = left / whole
    if decay is None or decay.root >= 1:
        return x * share
    rate = math.log(decay.root) / decay.spacing
    kept = np.expm1(rate * np.maximum(left, 0)) / np.expm1(rate * whole)
    return np.asarray(decay.mean * share + (x - decay.mean) * kept)


@dataclass(frozen=True)
class Timing:
    """When contracts are traded and settled, as day numbers on a grid of N periods."""

    days: Array
    known: Array
    valued: Mask  # the periods in which open contracts get a value
    length: int  # L, the most periods that a contract spans

    def changes(self, first: Array, last: Array, value: Valuer) -> Array:
        """The changes in each contract's value, by the period in which they start; (..., N, L).

        It goes from `first` to `last`, and between them is `value(contracts, periods, days left,
        whole days)`. A period whose value is NaN is skipped.
        """
        count, whole = len(self.days), self.known - self.days
        pieces, following = np.zeros((self.length, *first.shape)), last.copy()
        for offset in range(min(self.length, count) - 1, 0, -1):
            now, then = slice(0, count - offset), slice(offset, count)
            left = self.known[now] - self.days[then]
            worth = value(now, then, left, whole[now])
            valued = (left > 0) & self.valued[then] & ~np.isnan(worth)
            np.subtract(following[..., now], worth, out=pieces[offset][..., now], where=valued)
            np.copyto(following[..., now], worth, where=valued)
        pieces[0] = following - first
        pieces[:, np.isnan(first + last + whole)] = np.nan
        return np.moveaxis(pieces, 0, -1)

    def carried(self, x: Array, decay: Decay | None, own: Array | None) -> Valuer:
        """What x is worth to open contracts. `own`, (L, N), overrides that where it is given."""

        def value(now: slice, then: slice, left: Array, whole: Array) -> Array:
            worth = remaining(x[..., then], left, whole, decay)
            return (
                worth
                if own is None
                else np.where(np.isnan(given := own[then.start, now]), worth, given)
            )

        return value

    def falls(self, x: Array, decay: Decay | None = None, own: Array | None = None) -> Array:
        """A regressor's pieces: the falls in its value from x_t to zero, which sum to x_t."""
        return -self.changes(x, np.zeros(x.shape), self.carried(x, decay, own))
