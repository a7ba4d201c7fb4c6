"""A study's series, each built when it is first asked for."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from fxeff.config.studies import Specification, StudyPlan, preset
from fxeff.errors import ConfigError, DataError, NoSample
from fxeff.findings import Finding
from fxeff.inference.arrays import Array
from fxeff.market.build import QuotedSeries, build_series
from fxeff.market.derived import StudyQuotes
from fxeff.periods import known_on
from fxeff.quotes import SURVEY, reverse
from fxeff.reading import Reading
from fxeff.study.design import Design, designs
from fxeff.study.scope import resolved
from fxeff.tenor import Tenor


class Sample:
    def __init__(self, reading: Reading, plan: StudyPlan) -> None:
        self.plan = resolved(plan, reading.about)
        self.source = reading.about
        self._values = reading.values
        self.market = StudyQuotes(reading, self.plan)
        self.is_survey = plan.study.expectation == "survey"
        self._found = [Finding.from_json(found) for found in reading.about["findings"]]
        self._built: dict[tuple[str, str], QuotedSeries | NoSample] = {}

    def is_implied(self, currency: str, horizon: str) -> bool:
        """Whether a series' forwards come from interest rates, and are no one's quotes."""
        return bool(self.source["implied_forwards"] or self.market.how[currency, horizon].rates)

    def source_findings(self, currency: str, horizon: str) -> list[Finding]:
        """What the readers found in the quotes that a series is made from."""
        how = self.market.how[currency, horizon]
        subjects = {*how.legs, *map(reverse, how.legs), *how.rates}
        tenors = "", SURVEY if self.is_survey else str(Tenor.parse(horizon))
        return [
            found for found in self._found if found.currency in subjects and found.horizon in tenors
        ]

    def other_premium(self, series: QuotedSeries) -> Array | None:
        """Over a series' window: the premium beside a survey, or parity's beside the market's."""
        if self.is_survey:
            found = self.market.premium_beside(**series.key, forecasts=series.origin.rows)
        elif self.is_implied(**series.key):
            return None
        else:
            found = self.market.parity_premium(**series.key, dates=series.origin.rows.date)
        premium = found.reindex(series.grid.days[series.rows]).to_numpy(dtype=float)
        return None if np.isnan(premium).all() else premium

    def _predictor(self, name: str, series: QuotedSeries) -> Array:
        """Over the series' grid, the newest value that is known on each date."""
        rows = self._values[
            (self._values.predictor == name) & self._values.currency.isin(["", series.currency])
        ]
        if rows.empty:
            (about,) = (one for one in self.source["predictors"] if one["name"] == name)
            faults = [f["message"] for f in about["findings"] if f["currency"] == series.currency]
            raise DataError(
                faults[-1]
                if faults
                else f"predictors.{name} has no series for {series.currency}. Add one."
            )
        days = series.grid.days
        return np.where(
            np.isnan(days), np.nan, known_on(rows, pd.to_datetime(np.nan_to_num(days), unit="D"))
        )

    def series(self, currency: str, horizon: str) -> QuotedSeries | NoSample:
        """The series, or the reason why it has no contracts to test."""
        if (currency, horizon) not in self._built:
            for found in self.source_findings(currency, horizon):
                if found.gravity == "refusal":
                    raise DataError(found.message)
            try:
                self._built[currency, horizon] = build_series(
                    self.market.quotes, self.plan, currency, horizon
                )
            except NoSample as reason:
                self._built[currency, horizon] = reason
        return self._built[currency, horizon]

    def at(self, horizon: str, currencies: Iterable[str] | None = None) -> list[QuotedSeries]:
        codes = self.plan.study.currencies if currencies is None else currencies
        found = (self.series(code, horizon) for code in codes)
        return [series for series in found if isinstance(series, QuotedSeries)]

    def designs(self, series: QuotedSeries, only: Specification | None = None) -> list[Design]:
        specifications = [only] if only else self.plan.study.specifications
        return [
            replace(
                design, predictors={n: self._predictor(n, series) for n in design.spec.predictors}
            )
            for design in designs(
                series, partial(self.at, series.horizon), self.plan, specifications
            )
        ]

    def fama(self, series: QuotedSeries) -> Design:
        """Fama's regression, which every study has, whatever its specifications."""
        return self.designs(series, preset("premium"))[0]

    def release(self) -> None:
        """Free the pieces, which are large on daily data."""
        for series in self._built.values():
            vars(series).pop("pieces", None)

    def _check_overlap(self, name: str) -> None:
        everything = [series for horizon in self.plan.study.horizons for series in self.at(horizon)]
        if all(np.isnan(self._predictor(name, s)[s.rows]).all() for s in everything):
            rows, dates = self._values[self._values.predictor == name], everything[0].dates
            known = f"from {rows.known.min():%Y-%m-%d} to {rows.until.max():%Y-%m-%d}"
            raise ConfigError(
                f"predictors.{name} is known {known}, and on none of the trade dates of the study "
                f"{self.plan.name}, from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}. Check its "
                "dates, known_after and max_age."
            )

    def check(self) -> None:
        """Some series may have no contracts, or lack a predictor's values, but not all."""
        for horizon in self.plan.study.horizons:
            first = self.series(self.plan.study.currencies[0], horizon)
            if isinstance(first, NoSample) and not self.at(horizon):
                raise first
        for name in self.plan.study.predictors:
            self._check_overlap(name)

    def every_design(self) -> list[Design]:
        """Building them all finds whatever the data lack."""
        self.check()
        horizons = self.plan.study.horizons
        return [d for horizon in horizons for s in self.at(horizon) for d in self.designs(s)]

    @cached_property
    def looks_ahead(self) -> bool:
        return bool(self.plan.study.steps_ahead) and any(d.looks_ahead for d in self.every_design())
