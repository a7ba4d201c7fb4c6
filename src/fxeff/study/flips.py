"""Efficient markets made from the user's own sample.

One random sign per period multiplies every piece that arises in it. That keeps the sample's
volatility, gaps and true overlap, and removes anything predictable.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from fxeff.inference.arrays import Array
from fxeff.inference.flips import random_signs
from fxeff.market.series import Series

# More periods than any sample has. Signs are drawn for all of them, so currencies share each
# period's sign, and adding one to a study does not change the others' draws.
_PERIODS = {"daily": 2**17, "weekly": 2**14, "monthly": 2**12}
_BATCH_CELLS = 1_000_000


def batch_size(cells_per_draw: int) -> int:
    return int(np.clip(_BATCH_CELLS // cells_per_draw, 1, 128))


class Flips:
    """The sequence of draws for some series of one sampling. A seed always gives the same."""

    def __init__(self, series: Iterable[Series], seed: int) -> None:
        self._series, self._rng = {s.currency: s for s in series}, np.random.default_rng(seed)

    def signs(self, draws: int) -> dict[str, Array]:
        """The next draws' signs for each currency, (draws, periods)."""
        periods = [series.piece_periods for series in self._series.values()]
        universe = _PERIODS[next(iter(self._series.values())).grid.sampling]
        signs = random_signs(self._rng, draws, np.concatenate(periods), universe)
        ends = np.cumsum([len(part) for part in periods])[:-1]
        return dict(zip(self._series, np.split(signs, ends, axis=1), strict=True))

    def errors(self, signs: Mapping[str, Array]) -> dict[str, Array]:
        """Each currency's errors under these signs, (draws, N), with its own gaps."""
        errors = {code: s.pieces.errors(signs[code]) for code, s in self._series.items()}
        for code, series in self._series.items():
            errors[code][:, np.isnan(series.error)] = np.nan
        return errors
