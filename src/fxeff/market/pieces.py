"""Splitting each forecast error into the gains of the periods in which its contract is open."""

from typing import Any

import numpy as np
import pandas as pd

from fxeff.errors import FxeffError
from fxeff.inference import inputs
from fxeff.inference.arrays import Array
from fxeff.market.grid import steps_until_known


def split_errors(days: Array, spot: Array, forward: Array, known: Array, realised: Array) -> Array:
    """pieces[t, l], the change in contract t's value that starts in period t + l.

    Rates are logs, (..., N), with NaN for no quote; days and known are (N,). A contract is worth
    its forward when traded and the realised spot once known. On a grid date between, it is worth
    that day's spot plus the share of that day's premium that the remaining days make up.
    The pieces, (..., N, L), sum to the error, and are NaN where it is.
    """
    count = len(days)
    rows = np.flatnonzero(~np.isnan(known + days))
    length = steps_until_known(days, rows, known[rows])
    pieces = np.zeros((length, *spot.shape))
    following, premium = realised.copy(), forward - spot
    for offset in range(length - 1, 0, -1):
        now, then = slice(0, count - offset), slice(offset, count)
        left = (known[now] - days[then]) / (known[now] - days[now])
        value = spot[..., then] + premium[..., then] * left
        valued = (left > 0) & ~np.isnan(value)
        np.subtract(following[..., now], value, out=pieces[offset][..., now], where=valued)
        np.copyto(following[..., now], value, where=valued)
    pieces[0] = following - forward
    pieces[:, np.isnan(realised + premium + known + days)] = np.nan
    return np.moveaxis(pieces, 0, -1)


def _days(argument: str, dates: Any) -> Array:
    if np.asarray(dates).dtype.kind in "fiu":
        return inputs.variables(argument, dates).values.ravel()
    elapsed = pd.DatetimeIndex(dates).tz_localize(None) - pd.Timestamp(0)
    return np.asarray(elapsed / pd.Timedelta(days=1), dtype=float)


def contract_pieces(
    dates: inputs.Dates,
    spot: inputs.Data,
    forward: inputs.Data,
    known: inputs.Dates,
    realised_spot: inputs.Data,
) -> Array:
    """The pieces that `score` takes, (N, L), from rates in levels on an even grid of N periods.

    `dates` are the trade dates and `known` the dates on which each `realised_spot` is quoted, both
    as dates or as numbers of days. NaN marks a missing rate.
    """
    names = {"spot": spot, "forward": forward, "realised_spot": realised_spot}
    rates = [inputs.variables(name, values) for name, values in names.items()]
    days, settled = _days("dates", dates), _days("known", known)
    timing = [inputs.Variables("dates", days[None]), inputs.Variables("known", settled[None])]
    inputs.common_index(*rates, *timing)
    for rate in rates:
        if len(rate.values) > 1 or (rate.values <= 0).any():
            raise FxeffError(f"{rate.argument} must be one column of positive rates, not logs.")
    if (np.diff(days[~np.isnan(days)]) <= 0).any() or (settled <= days).any():
        raise FxeffError("dates must rise, and each known date must be after its trade date.")
    log_spot, log_forward, log_realised = (np.log(rate.values[0]) for rate in rates)
    return split_errors(days, log_spot, log_forward, settled, log_realised)
