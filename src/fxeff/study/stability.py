"""How a regression's answer moves with the starting row, and over time."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fxeff.config.studies import Specification, StudyPlan
from fxeff.errors import EstimationError
from fxeff.inference.covariance import estimate_covariance
from fxeff.inference.wald import wald_test
from fxeff.inference.white import white_type
from fxeff.rows import Rolling, StartingRow
from fxeff.study.design import Design
from fxeff.study.regressions import NORMAL_WIDTH, gated_covariance

_WINDOWS = 60


def starting_rows(design: Design, plan: StudyPlan, looks_ahead: bool) -> Iterator[StartingRow]:
    """A non-overlapping regression from each of its d possible first rows."""
    column = min(1, len(design.terms) - 1)
    for start in range(design.steps):
        rows = design.rows(start)
        row = partial(StartingRow, **design.key, start=start + 1, n=design.complete(rows).sum())
        try:
            fit = design.fit(rows)
        except EstimationError as error:
            yield row(note=str(error))
            continue
        gated = wald_test(fit, gated_covariance(fit, white_type(fit), plan.gate_level))
        yield row(
            term=design.names[column],
            estimate=fit.params[column],
            wald_gated=gated.statistic,
            p_gated=gated.p_value,
            p_score=np.nan if looks_ahead else design.score(rows).p_value,
            note=gated.note,
        )


def rolling_specification(plan: StudyPlan) -> Specification | None:
    """The study's first overlapping specification with the premium, or else with any slope."""
    specs = [s for s in plan.study.specifications if s.overlapping]
    with_slope = (s for s in specs if s.lags or s.other_currencies)
    return next((s for s in specs if s.premium), next(with_slope, None))


def rolling_slopes(design: Design, plan: StudyPlan) -> Iterator[Rolling]:
    """The premium's slope, or else the first, in windows of `rolling_years` or half the sample."""
    series, length = design.series, len(design.series.error)
    width = min(round(plan.study.rolling_years * 365.25 / series.grid.spacing), length // 2)
    if len(design.terms) < 2 or width < max(24, 4 * design.steps):
        return
    column = design.names.index("premium") if design.spec.premium else 1
    dates, years = series.dates.to_series().ffill().array, width * series.grid.spacing / 365.25
    for end in np.unique(np.linspace(width, length, _WINDOWS).astype(int)):
        row = partial(
            Rolling, **design.key, end=dates[end - 1], years=years, term=design.names[column]
        )
        try:
            fit = design.fit(slice(end - width, end))
        except EstimationError as error:
            yield row(note=str(error))
            continue
        estimate = estimate_covariance(fit, "heteroskedastic")
        slope, half = fit.params[column], NORMAL_WIDTH * estimate.std_errors[column]
        yield row(estimate=slope, lower=slope - half, upper=slope + half, note=estimate.note)
