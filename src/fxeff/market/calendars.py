"""Settlement calendars from QuantLib, as sorted arrays of day numbers (days since 1970)."""

from functools import cache, reduce
from typing import Any

import numpy as np

from fxeff.inference.arrays import Index

_QUANTLIB_1970 = 25569
_CENTRES = {
    "USD": "UnitedStates.FederalReserve",
    "EUR": "TARGET",
    "GBP": "UnitedKingdom",
    "JPY": "Japan",
    "CHF": "Switzerland",
    "CAD": "Canada",
    "AUD": "Australia",
    "NZD": "NewZealand",
    "SEK": "Sweden",
    "NOK": "Norway",
    "DKK": "Denmark",
    "DEM": "Germany.Settlement",
    "FRF": "France",
    "ITL": "Italy",
    "ATS": "Austria",
    "FIM": "Finland",
    "ARS": "Argentina",
    "BRL": "Brazil",
    "CLP": "Chile",
    "CNY": "China.IB",
    "CZK": "CzechRepublic",
    "HKD": "HongKong",
    "HUF": "Hungary",
    "IDR": "Indonesia",
    "ILS": "Israel",
    "INR": "India",
    "ISK": "Iceland",
    "KRW": "SouthKorea.Settlement",
    "MXN": "Mexico",
    "PLN": "Poland",
    "RON": "Romania",
    "RUB": "Russia",
    "SAR": "SaudiArabia",
    "SGD": "Singapore",
    "THB": "Thailand",
    "TRY": "Turkey",
    "TWD": "Taiwan",
    "UAH": "Ukraine",
    "ZAR": "SouthAfrica",
}


def day_numbers(dates: Any) -> Index:
    return np.asarray(dates, dtype="datetime64[D]").astype(np.int64)


def day_text(day: float) -> str:
    return str(np.datetime64(int(day), "D"))


def missing_calendars(pair: str) -> list[str]:
    """A sentence for each of the pair's currencies that has no calendar."""
    return [
        f"{currency} has no holiday calendar, so only its weekends are closed."
        for currency in (pair[:3], pair[3:])
        if currency not in _CENTRES
    ]


@cache
def _open_in(currency: str, year: int) -> Index:
    import QuantLib as ql

    name, _, market = _CENTRES.get(currency, "WeekendsOnly").partition(".")
    centre = getattr(ql, name)
    calendar = centre(getattr(centre, market)) if market else centre()
    days = range(*day_numbers([f"{year}-01-01", f"{year + 1}-01-01"]).tolist())
    return np.array([d for d in days if calendar.isBusinessDay(ql.Date(d + _QUANTLIB_1970))])


def open_days(currencies: list[str], first: int, last: int) -> Index:
    """The days open in all these centres, over the whole years that hold `first` to `last`."""
    start, end = np.array([first, last], "datetime64[D]").astype("datetime64[Y]").astype(int) + 1970
    years = range(max(start, 1901), min(end, 2199) + 1)
    days = [np.concatenate([_open_in(currency, year) for year in years]) for currency in currencies]
    return reduce(np.intersect1d, days)
