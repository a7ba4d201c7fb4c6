"""Warnings about when a series is quoted and settled. Nothing here changes the data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fxeff.checks.check import Check
from fxeff.errors import counted
from fxeff.findings import Finding
from fxeff.inference.arrays import Mask
from fxeff.inference.regression import span
from fxeff.market.build import QuotedSeries
from fxeff.market.grid import Grid
from fxeff.market.pairing import value_date_counts
from fxeff.market.value_dates import add_tenor
from fxeff.quotes import where
from fxeff.tenor import Tenor

REALISED_SPOT = Check(
    "realised spot",
    "caution",
    "Correct the column or the tenor, or set pairing to value-date (daily data) or next-sample.",
    "The realised spot seems to have the wrong date; do not rely on it.",
)

_PROBES = 200
_REACH = 280  # rows either side of the expected quote: over a year of days


def realised_findings(rows: pd.DataFrame, spots: pd.Series, tenor: Tenor) -> Iterator[Finding]:
    """Look for the realised spots among the data's own spots, both indexed by day number.

    One that is quoted after the date on which it is taken as known makes the regressors look ahead.
    """
    rows = rows.dropna(subset="realised_spot")
    if len(rows) < 24:
        return
    probes = rows.iloc[:: -(-len(rows) // _PROBES)]
    days, trades = spots.index.to_numpy(), probes.index.to_numpy()
    offsets = np.arange(-_REACH, _REACH + 1)
    places = np.searchsorted(days, add_tenor(trades, tenor))[:, None] + offsets
    found = spots.reset_index(drop=True).reindex(places.ravel()).to_numpy().reshape(places.shape)
    misses = np.abs(np.log(found / probes.realised_spot.to_numpy()[:, None]))
    # The lower quartile, since weekends and month lengths spread the true quote over nearby rows.
    miss = np.sort(np.nan_to_num(misses, nan=np.inf), axis=0)[len(probes) // 4]
    best = int(miss.argmin())
    # The right quote may lie between the expected row and the one before it.
    if not 3 * miss[best] < miss[_REACH - 1 : _REACH + 1].min() < np.inf:
        return
    inside = ~np.isnan(found[:, best])
    wait = float(np.median(days[places[inside, best]] - trades[inside]))
    if offsets[best] > 0:
        effect = (
            "It is taken as known sooner, so regressors may look ahead and tests reject falsely."
        )
    elif wait < 0.75 * tenor.mean_days:
        effect = "That is well before delivery, so the errors are not those of these contracts."
    else:
        return
    yield REALISED_SPOT.found(
        f"{where(rows.iloc[0])} onwards: the {rows.pair.iloc[0]} {tenor} realised_spot is nearest "
        f"to the spot quoted {wait:.0f} days after the trade. {effect}"
    )


def pairing_findings(series: QuotedSeries) -> Iterator[Finding]:
    paired, method, traded = series.origin.paired, series.origin.method, series.origin.traded
    settled, last_quote = ~np.isnan(series.known), series.origin.spots.index[-1]
    if method == "value-date":
        yield Finding("value dates", value_date_counts(paired.how[traded]), "note")
        return
    due = paired.known <= last_quote
    due[span(settled)] = True
    if unsettled := int((traded & due & ~settled).sum()):
        message = f"Forwards with no spot at delivery, so left out: {unsettled:,}."
        if method == "realised":
            message += " To use the data's own later spots instead, set pairing."
        yield Finding(
            "unsettled", message, "warning" if unsettled > 0.05 * traded.sum() else "note"
        )
    if paired.mismatch > 0.1:
        message = f"Forwards are settled far from delivery, by {paired.description}."
        yield Finding("pairing", f"{message} Use daily data or a realised_spot.")


def daily_findings(grid: Grid, traded: Mask) -> Iterator[Finding]:
    """Signs that a daily series is not one quote per trading day."""
    dates = pd.to_datetime(grid.days[traded], unit="D")
    if (weekend := dates.day_of_week > 4).mean() > 0.02:
        yield Finding(
            "weekend",
            f"{counted(int(weekend.sum()), 'quote')} fall on a Saturday or Sunday, the first on "
            f"{dates[weekend][0]:%Y-%m-%d}, and count as trading days. Unless the market was open, "
            "they were filled in or moved by a time zone; remove or correct them.",
        )
    if (missing := 1 - traded[span(traded)].mean()) > 0.25:
        yield Finding(
            "sparse",
            f"{missing:.0%} of the trading days have no forward. If the data change frequency, "
            "set sampling to the longer interval, or keep to one part with start and end.",
        )
