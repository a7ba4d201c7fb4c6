"""A study's series, each built when it is first asked for."""

from collections.abc import Iterable
from functools import cached_property, partial

from fxeff.config.studies import Specification, StudyPlan, preset
from fxeff.errors import DataError, NoSample
from fxeff.findings import Finding
from fxeff.market.build import QuotedSeries, build_series
from fxeff.reading import Reading
from fxeff.study.design import Design, designs
from fxeff.study.scope import resolved
from fxeff.tenor import Tenor


class Sample:
    def __init__(self, reading: Reading, plan: StudyPlan) -> None:
        self.plan, self.quotes, self.source = (
            resolved(plan, reading.about),
            reading.quotes,
            reading.about,
        )
        self._found = [Finding.from_json(found) for found in reading.about["findings"]]
        self._built: dict[tuple[str, str], QuotedSeries | NoSample] = {}

    def source_findings(self, currency: str, horizon: str) -> list[Finding]:
        """What the readers found in the quotes that a series is made from."""
        pairs = currency + self.plan.numeraire, self.plan.numeraire + currency
        tenors = "", str(Tenor.parse(horizon))
        return [
            found for found in self._found if found.currency in pairs and found.horizon in tenors
        ]

    def series(self, currency: str, horizon: str) -> QuotedSeries | NoSample:
        """The series, or the reason why it has no contracts to test."""
        if (currency, horizon) not in self._built:
            for found in self.source_findings(currency, horizon):
                if found.gravity == "refusal":
                    raise DataError(found.message)
            try:
                self._built[currency, horizon] = build_series(
                    self.quotes, self.plan, currency, horizon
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
        return designs(series, partial(self.at, series.horizon), self.plan, specifications)

    def fama(self, series: QuotedSeries) -> Design:
        """Fama's regression, which every study has, whatever its specifications."""
        return self.designs(series, preset("premium"))[0]

    def release(self) -> None:
        """Free the pieces, which are large on daily data."""
        for series in self._built.values():
            vars(series).pop("pieces", None)

    def check_horizons(self) -> None:
        """Some series may have no contracts, but not all of a horizon's."""
        for horizon in self.plan.study.horizons:
            first = self.series(self.plan.study.currencies[0], horizon)
            if isinstance(first, NoSample) and not self.at(horizon):
                raise first

    def every_design(self) -> list[Design]:
        """Building them all finds whatever the data lack."""
        self.check_horizons()
        horizons = self.plan.study.horizons
        return [d for horizon in horizons for s in self.at(horizon) for d in self.designs(s)]

    @cached_property
    def looks_ahead(self) -> bool:
        return bool(self.plan.study.steps_ahead) and any(d.looks_ahead for d in self.every_design())
