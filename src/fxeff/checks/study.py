"""Every check of a study's series at one horizon."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from fxeff.checks.series import check_series
from fxeff.findings import Finding
from fxeff.market.build import QuotedSeries
from fxeff.tenor import Tenor


def _from_source(series: QuotedSeries, source: dict[str, Any]) -> Iterator[Finding]:
    """What the readers found in the quotes that this series was made from."""
    pairs = {series.origin.pair, series.origin.pair[3:] + series.origin.pair[:3]}
    for found in map(Finding.from_json, source["findings"]):
        if found.currency in pairs and found.horizon in ("", str(Tenor.parse(series.horizon))):
            yield replace(found, **series.key)


def check_horizon(everything: Sequence[QuotedSeries], source: dict[str, Any]) -> list[Finding]:
    return [
        f for series in everything for f in (*_from_source(series, source), *check_series(series))
    ]
