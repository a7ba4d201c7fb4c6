"""One slope's score test with the other regressors free, and the interval from inverting it.

In the manner of Wei and Wright (2013): each slope b that is tested has its own scores, a_j - b c_j.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from fxeff.inference.arrays import SINGULAR, Array, Index, Mask, inner
from fxeff.inference.pieces import Grouping

CONFIDENCE = 0.95


def critical_value(confidence: float = CONFIDENCE) -> float:
    return float(special.chdtri(1, 1 - confidence))


@dataclass(frozen=True)
class Split:
    """A variable on a regression's n rows, (..., n), with the grouping of its pieces."""

    values: Array
    grouped: Grouping


@dataclass(frozen=True)
class Intercepts:
    """A free intercept for each of the `groups`, (..., n), or else one for all rows.

    `grouped` is for the pieces of the regressor 1. Without it they are left out.
    """

    grouped: Grouping | None
    groups: Index | None = None

    def means(self, a: Array, inside: Array) -> Array:
        """Each row's group mean over the rows `inside`, which is 0 or 1. (..., n) -> (..., n)."""
        if self.groups is None:
            return np.asarray(np.vecdot(a, inside) / np.maximum(inside.sum(axis=-1), 1))[..., None]
        a, inside, groups = np.broadcast_arrays(a, inside, self.groups)
        batches = np.arange(a[..., 0].size).reshape(*a.shape[:-1], 1)
        labels = (groups + batches * (self.groups.max() + 1)).ravel()
        sums, counts = (np.bincount(labels, weights.ravel()) for weights in (a * inside, inside))
        return np.asarray((sums / np.maximum(counts, 1))[labels].reshape(a.shape))


@dataclass(frozen=True)
class SlopeScores:
    """The scores by period, a - b c, (..., periods). NaN where x does not vary once freed."""

    a: Array
    c: Array
    z: Array  # (..., n) x less what the free regressors explain
    y: Array  # (..., n) likewise

    @property
    def slope(self) -> Array:
        return np.asarray(self.a.sum(axis=-1) / self.c.sum(axis=-1))

    def statistic(self, b: float = 0.0) -> Array:
        w = self.a - b * self.c
        squares = np.vecdot(w, w)
        return np.asarray(w.sum(axis=-1) ** 2 / np.where(squares > 0, squares, np.nan))

    def _roots(self, critical: float) -> tuple[Array, Array, Mask]:
        """Where the statistic equals `critical`, and whether the set below it is bounded."""
        w = self.a - self.slope[..., None] * self.c
        lead = self.c.sum(axis=-1) ** 2 - critical * np.vecdot(self.c, self.c)
        half, last = critical * np.vecdot(w, self.c), critical * np.vecdot(w, w)
        with np.errstate(divide="ignore", invalid="ignore"):
            width = np.sqrt(half**2 + lead * last) / np.abs(lead)
            centre = self.slope - half / lead
        return centre - width, centre + width, ~(lead <= 0)

    def interval(self, critical: float) -> tuple[Array, Array]:
        """The ends of the set of slopes that are not rejected; infinite if it is unbounded."""
        lower, upper, bounded = self._roots(critical)
        return np.where(bounded, lower, -np.inf), np.where(bounded, upper, np.inf)

    def note(self, critical: float, shift: float = 0.0) -> str:
        """What one sample's unbounded set is, for slopes that are reported as b + `shift`."""
        lower, upper, bounded = self._roots(critical)
        if bounded:
            return ""
        text = "The interval is unbounded: the regressor varies too little in this sample."
        if np.isnan(lower):
            return f"{text} No slope is rejected."
        return f"{text} Only slopes from {lower + shift:.3g} to {upper + shift:.3g} are rejected."


def slope_scores(
    y: Split,
    x: Split,
    others: Sequence[Split],
    intercepts: Intercepts | None,
    inside: Mask | None = None,
) -> SlopeScores:
    """The scores for the slope of y on x, on the rows `inside`, (..., n), or on all."""
    weights = np.ones(y.values.shape[-1]) if inside is None else inside * 1.0

    def means(a: Array) -> Array:
        return intercepts.means(a, weights) if intercepts else np.zeros(1)

    def freed(variable: Split) -> tuple[Array, list[Array], Array]:
        """Its residual, its coefficients on the others, and its intercepts."""
        rest, slopes = variable.values, []
        if others:
            fitted = np.matvec(solver, np.matvec(basis, rest)) / scale
            slopes = [fitted[..., i, None] for i in range(len(others))]
            rest = rest - sum(g * other.values for g, other in zip(slopes, others, strict=True))
        level = means(rest)
        return (rest - level) * weights, slopes, level

    if others:
        centred = [(other.values - means(other.values)) * weights for other in others]
        basis = np.stack(np.broadcast_arrays(*centred), axis=-2)
        scale = np.maximum(np.linalg.norm(basis, axis=-1), np.finfo(float).tiny ** 0.25)
        basis /= scale[..., None]
        solver = np.linalg.pinv(inner(basis, basis), hermitian=True)
    (rest, y_slopes, y_level), (z, x_slopes, x_level) = freed(y), freed(x)
    varies = np.vecdot(z, z) > (1e3 * SINGULAR) ** 2 * np.vecdot(x.values**2, weights)
    z = z * varies[..., None]
    free = [other.grouped(z) for other in others]

    def scores(variable: Split, slopes: list[Array], level: Array) -> Array:
        w = variable.grouped(z) - sum(g * part for g, part in zip(slopes, free, strict=True))
        if intercepts and intercepts.grouped:
            w = w - intercepts.grouped(z * level)
        return np.where(varies[..., None], w, np.nan)

    return SlopeScores(scores(y, y_slopes, y_level), scores(x, x_slopes, x_level), z, rest)
