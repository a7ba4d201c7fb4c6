import itertools

import pandas as pd

from tests.support import tidy_quotes

G10 = ["GBP", "EUR", "JPY", "CHF", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK"]


def codes(count):
    made_up = ("".join(letters) for letters in itertools.product("XYZ", "BCDEF", "BCEFG"))
    return list(itertools.islice(itertools.chain(G10, made_up), count))


def daily_quotes(currencies, tenors, years):
    """Simulated business days in the tidy format."""
    days, names = pd.bdate_range(end="2024-12-31", periods=261 * years), codes(currencies)
    frames = (
        tidy_quotes(days, f"{c}USD", t, seed, scaled=True)
        for seed, c in enumerate(names)
        for t in tenors
    )
    return pd.concat(frames), names
