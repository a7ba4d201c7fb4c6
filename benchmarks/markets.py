import itertools

import pandas as pd

from tests.support import tidy_quotes

G10 = ["GBP", "EUR", "JPY", "CHF", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK"]


def daily_quotes(currencies, tenors, years):
    """Simulated business days in the tidy format."""
    days = pd.bdate_range(end="2024-12-31", periods=261 * years)
    made_up = ("".join(letters) for letters in itertools.product("XYZ", "ABCDE", "ABCDE"))
    codes = list(itertools.islice(itertools.chain(G10, made_up), currencies))
    frames = (tidy_quotes(days, f"{c}USD", t, seed) for seed, c in enumerate(codes) for t in tenors)
    return pd.concat(frames), codes
