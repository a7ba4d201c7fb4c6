"""Simulated spot and forward markets, as the series that a study takes."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass

import numpy as np

from fxeff.config.studies import Sampling, Valuation
from fxeff.inference.arrays import Array, autoregress
from fxeff.market.grid import Grid
from fxeff.market.series import Series
from fxeff.simulation.runner import batch_size, stream

ROOT = 0.97
BURN_IN = 200
_COMMON = 0.5  # the correlation between currencies, of their spot shocks and of their premiums'


def draw_shocks(rng: np.random.Generator, kind: str, rows: int, draws: int) -> tuple[Array, Array]:
    """Shocks with an average variance of one, and their standardised innovations; (rows, draws)."""
    if "garch" in kind:
        innovations = rng.standard_t(6, (rows, draws)) / np.sqrt(1.5)
        shocks, variance = innovations.copy(), np.ones(draws)
        for t in range(rows):
            shocks[t] *= np.sqrt(variance)
            variance = 0.03 + 0.10 * shocks[t] ** 2 + 0.87 * variance
    else:
        shocks = innovations = rng.standard_normal((rows, draws))
    if "break" in kind:  # the standard deviation triples half-way through
        shocks = (
            shocks * np.where(np.arange(rows) < (rows + BURN_IN) / 2, 1, 3)[:, None] / np.sqrt(5)
        )
    return shocks, innovations


@dataclass(frozen=True)
class Panel:
    """Each forward prices a drift μ, which is AR(1), and its spot changes by `slope` μ and a shock.

    So `slope` is Fama's. μ's shocks correlate by `feedback` with the spot's, and at the usual root
    they give μ a standard deviation that is `share` of the spot's shock.
    """

    n: int
    d: int
    currencies: int = 1
    shocks: str = "garch"
    slope: float = 1.0
    share: float = 0.04
    root: float = ROOT
    feedback: float = 0.0


def _with_factor(own: Array, currencies: int) -> Array:
    """Mix a common factor into each currency. (rows, draws · (1 + c)) -> (rows, draws, c)."""
    own = own.reshape(len(own), -1, 1 + currencies)
    if currencies == 1:
        return own[..., 1:]
    return np.asarray(np.sqrt(_COMMON) * own[..., :1] + np.sqrt(1 - _COMMON) * own[..., 1:])


def _rates(rng: np.random.Generator, panel: Panel, draws: int) -> tuple[Array, Array]:
    """Log spot and forward rates, (draws, currencies, n + d)."""
    rows, columns = BURN_IN + panel.n + panel.d, draws * (1 + panel.currencies)
    drawn = (*draw_shocks(rng, panel.shocks, rows, columns), rng.standard_normal((rows, columns)))
    shocks, innovations, other = (_with_factor(a, panel.currencies) for a in drawn)
    news = panel.feedback * innovations + np.sqrt(1 - panel.feedback**2) * other
    drift = autoregress(news * panel.share * np.sqrt(1 - ROOT**2), panel.root)
    spot = np.cumsum(shocks[1:] + panel.slope * drift[:-1], axis=0)
    forward = spot + drift[1:] * (panel.root ** np.arange(panel.d)).sum()
    spot, forward = (np.moveaxis(a[BURN_IN - 1 :], 0, -1).copy() for a in (spot, forward))
    return spot, forward


def samples(
    panel: Panel, draws: int, seed: int, valuation: Valuation = "linear"
) -> Iterator[list[Series]]:
    """Each draw's series, on a grid of one day a step."""
    rng, length = stream(seed, "panel", *astuple(panel)), panel.n + panel.d
    sampling: Sampling = "monthly" if length < 4000 else "daily"  # enough periods of signs
    days, unsettled = np.arange(float(length)), np.full(panel.d, np.nan)
    grid = Grid(sampling, np.arange(length), days, 1.0)
    known = np.append(days[panel.d :], unsettled)
    size, rows = batch_size((length + BURN_IN) * (1 + panel.currencies)), slice(0, panel.n)

    def series(code: int, spot: Array, forward: Array) -> Series:
        realised = np.append(spot[panel.d :], unsettled)
        return Series(
            str(code), "", grid, spot, forward, realised, known, rows, panel.d, valuation, None
        )

    for done in range(0, draws, size):
        for spots, forwards in zip(*_rates(rng, panel, min(size, draws - done)), strict=True):
            yield [series(code, spots[code], forwards[code]) for code in range(panel.currencies)]
