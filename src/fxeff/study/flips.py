"""Efficient markets made from the user's own sample.

One random sign per period multiplies every piece that arises in it. That keeps the sample's
volatility, gaps and true overlap, and removes anything predictable.
"""

from collections.abc import Mapping

import numpy as np

from fxeff.inference.arrays import Array
from fxeff.inference.score import Pieces, random_signs
from fxeff.study.design import Design

# More periods than any sample has. Signs are drawn for all of them, so currencies share each
# period's sign, and adding one to a study does not change the others' draws.
_PERIODS = {"daily": 2**17, "weekly": 2**14, "monthly": 2**12}


class Flips:
    """The sequence of draws for one regression. The same seed gives the same sequence."""

    def __init__(self, design: Design, pieces: Mapping[str, Pieces], seed: int) -> None:
        self._design, self._pieces, self._rng = design, pieces, np.random.default_rng(seed)
        self._periods = {
            code: series.grid.periods.take(
                series.rows.start + np.arange(pieces[code].periods), mode="clip"
            )
            for code, series in design.used.items()
        }

    def signs(self, draws: int) -> dict[str, Array]:
        """The next draws' signs for each currency in the regression, (draws, periods)."""
        periods = list(self._periods.values())
        universe = _PERIODS[self._design.series.grid.sampling]
        signs = random_signs(self._rng, draws, np.concatenate(periods), universe)
        ends = np.cumsum([len(part) for part in periods])[:-1]
        return dict(zip(self._periods, np.split(signs, ends, axis=1), strict=True))

    def errors(self, signs: Mapping[str, Array]) -> dict[str, Array]:
        """Each currency's errors under these signs, (draws, N), with its own gaps."""
        return {
            code: np.where(np.isnan(series.error), np.nan, self._pieces[code].errors(signs[code]))
            for code, series in self._design.used.items()
        }
