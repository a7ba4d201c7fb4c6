"""Every check of one series."""

from dataclasses import replace

from fxeff.checks import timing
from fxeff.checks.rates import warnings_about
from fxeff.checks.score_limit import SCORE_LIMIT, limit_note, premium_ratio
from fxeff.findings import Finding
from fxeff.market.build import QuotedSeries
from fxeff.market.calendars import missing_calendars
from fxeff.market.series import Series
from fxeff.tenor import Tenor


def series_limit(series: Series) -> str:
    if series.valuation == "decaying":
        return ""
    return limit_note(float(premium_ratio(series.error, series.premium)), series.steps)


def check_series(series: QuotedSeries) -> list[Finding]:
    origin, tenor, daily = (
        series.origin,
        Tenor.parse(series.horizon),
        series.grid.sampling == "daily",
    )
    findings = warnings_about(origin.rows, tenor)
    if origin.method == "realised":
        findings += timing.realised_findings(origin.rows, origin.spots, tenor)
    if daily:
        findings += timing.daily_findings(series.grid, origin.traded)
    findings += timing.pairing_findings(series)
    if origin.method == "value-date" or daily:
        findings += [Finding("calendar", note) for note in missing_calendars(origin.pair)]
    if note := series_limit(series):
        findings.append(SCORE_LIMIT.found(note.removesuffix(f" {SCORE_LIMIT.remedy}"), note=note))
    return [replace(found, currency=series.currency, horizon=series.horizon) for found in findings]
