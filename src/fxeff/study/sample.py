"""A study's series, each built when it is first asked for."""

from collections.abc import Iterable
from functools import cached_property

from fxeff.config.studies import Specification, StudyPlan, preset
from fxeff.market.build import QuotedSeries, build_series
from fxeff.reading import Reading
from fxeff.study.design import Design, designs
from fxeff.study.scope import resolved


class Sample:
    def __init__(self, reading: Reading, plan: StudyPlan) -> None:
        self.plan, self._quotes = resolved(plan, reading.about), reading.quotes
        self.source = reading.about
        self._built: dict[tuple[str, str], QuotedSeries] = {}

    def series(self, currency: str, horizon: str) -> QuotedSeries:
        if (currency, horizon) not in self._built:
            self._built[currency, horizon] = build_series(
                self._quotes, self.plan, currency, horizon
            )
        return self._built[currency, horizon]

    def at(self, horizon: str, currencies: Iterable[str] | None = None) -> list[QuotedSeries]:
        codes = self.plan.study.currencies if currencies is None else currencies
        return [self.series(code, horizon) for code in codes]

    def designs(self, series: QuotedSeries, only: Specification | None = None) -> list[Design]:
        specifications = [only] if only else self.plan.study.specifications
        return designs(
            series, lambda codes: self.at(series.horizon, codes), self.plan, specifications
        )

    def fama(self, series: QuotedSeries) -> Design:
        """Fama's regression, which every study has, whatever its specifications."""
        return self.designs(series, preset("premium"))[0]

    def release(self) -> None:
        """Free the pieces, which are large on daily data."""
        for series in self._built.values():
            vars(series).pop("pieces", None)

    def every_design(self) -> list[Design]:
        """Building them all finds whatever the data lack."""
        horizons = self.plan.study.horizons
        return [d for horizon in horizons for s in self.at(horizon) for d in self.designs(s)]

    @cached_property
    def looks_ahead(self) -> bool:
        return bool(self.plan.study.steps_ahead) and any(d.looks_ahead for d in self.every_design())
