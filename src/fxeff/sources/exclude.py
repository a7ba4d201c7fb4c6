"""`exclude`: quotes that the user has set aside become gaps."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fxeff.config.files import Exclusion
from fxeff.errors import counted
from fxeff.findings import Finding
from fxeff.quotes import RATES
from fxeff.tenor import Tenor


def _within(dates: pd.Series, rule: Exclusion) -> pd.Series:
    return dates.between(pd.Timestamp(rule.start or "1900"), pd.Timestamp(rule.end or "2200"))


def _exclude(quotes: pd.DataFrame, rule: Exclusion) -> int:
    pairs = [pair for pair in quotes.pair.unique() if rule.currency in (pair[:3], pair[3:])]
    own = quotes.pair.isin(pairs)
    rows = own & _within(quotes.date, rule)
    if rule.tenor:
        rows &= quotes.tenor == str(Tenor.parse(rule.tenor))
    for name in () if rule.tenor else quotes.tenor[own & quotes.realised_spot.notna()].unique():
        # A realised spot is a quote of the day on which it settles an earlier forward.
        tenor = Tenor.parse(name)
        settled = quotes.date + pd.DateOffset(months=tenor.months, days=tenor.days)
        quotes.loc[own & (quotes.tenor == name) & _within(settled, rule), "realised_spot"] = np.nan
    quotes.loc[rows, RATES[1:] if rule.tenor else RATES] = np.nan
    return int(quotes.date[rows].nunique())


def apply_exclusions(quotes: pd.DataFrame, rules: Sequence[Exclusion], log: list[Finding]) -> None:
    for rule in rules:
        start, end, count = str(rule.start or ""), str(rule.end or ""), _exclude(quotes, rule)
        what = f"{rule.currency} {rule.tenor or ''}".strip()
        message = f"Excluded {what} from {start or 'the start'} to {end or 'the end'}"
        message += f" ({rule.reason})" * bool(rule.reason) + f": {counted(count, 'date')}."
        if not count:
            message += " Check its currency and its dates."
        log.append(
            Finding("excluded", message, "note" if count else "warning", start=start, end=end)
        )
