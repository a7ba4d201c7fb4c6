"""A persistent regressor whose shocks move with the gains, and its rebuilding under sign flips.

Flips that keep such a regressor fixed miss Stambaugh's bias. Here each of its shocks takes the
sign of its period.
"""

from dataclasses import dataclass

import numpy as np

from fxeff.inference.arrays import Array, Index, autoregress
from fxeff.inference.pieces import Pieces

_LEAST_CORRELATION = 0.2
_LEAST_ROWS = 10


@dataclass(frozen=True)
class Feedback:
    correlation: float
    root: float
    x: Array  # (N,) as observed
    rows: Index  # those of x that are present; each shock belongs to the period of the row before
    shocks: Array

    def rebuilt(self, signs: Array) -> Array:
        """(B, periods) -> (B, N), with x's own gaps and its first value."""
        mean = self.x[self.rows].mean()
        news = np.empty((len(self.rows), len(signs)))
        news[0], news[1:] = self.x[self.rows[0]] - mean, (signs[:, self.rows[:-1]] * self.shocks).T
        out = np.full((len(signs), len(self.x)), np.nan)
        out[:, self.rows] = mean + autoregress(news, self.root).T
        return out


def feedback_of(x: Array, pieces: Pieces) -> Feedback | None:
    """x's AR(1), if its residuals correlate with their period's mean piece. x is (N,)."""
    rows = np.flatnonzero(~np.isnan(x))
    if len(rows) < _LEAST_ROWS or np.ptp(x[rows[:-1]]) == 0:
        return None
    past, now = (values - values.mean() for values in (x[rows[:-1]], x[rows[1:]]))
    root = past @ now / (past @ past)
    shocks, gains = now - root * past, pieces.means[rows[:-1]]
    if np.ptp(gains) == 0 or shocks.std() <= 1e-9 * now.std():
        return None
    correlation = float(np.corrcoef(shocks, gains)[0, 1])
    if abs(correlation) <= _LEAST_CORRELATION:
        return None
    # The bias-corrected root alone still rejects 9% to 10% at 5%, so two standard errors are added.
    std_error = np.linalg.norm(past * shocks) / (past @ past)
    root = min(1.0, root + (1 + 3 * root) / len(rows) + 2 * std_error)
    return Feedback(correlation, float(root), x, rows, shocks)
