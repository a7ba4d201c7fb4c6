"""How a regression's answer moves with the starting row, and over time."""

import numpy as np
from scipy import special

from fxeff.config.studies import Specification, StudyPlan
from fxeff.errors import EstimationError
from fxeff.inference.covariance import estimate_covariance
from fxeff.inference.score import Pieces
from fxeff.study.design import Design
from fxeff.study.regressions import CONFIDENCE, Row, thesis_tests

_WINDOWS = 60


def starting_rows(design: Design, pieces: Pieces | None, plan: StudyPlan) -> list[Row]:
    """A non-overlapping regression from each of its d possible first rows."""
    found = []
    for start in range(design.steps):
        rows = design.rows(start)
        row: Row = {"start": start + 1, "n": int(design.complete(rows).sum())}
        try:
            fit = design.fit(rows)
        except EstimationError as error:
            found.append(row | {"note": str(error)})
            continue
        gated = thesis_tests(fit, plan.gate_level)[0]["wald_gated"]
        row |= {"term": fit.params.index[min(1, len(fit.params) - 1)]}
        row |= {"estimate": fit.params[row["term"]], "wald_gated": gated.statistic}
        score = design.score(pieces, rows).p_value if pieces else np.nan
        found.append(row | {"p_gated": gated.p_value, "p_score": score, "note": gated.note})
    return found


def rolling_specification(plan: StudyPlan) -> Specification | None:
    """The study's first overlapping specification with the premium, or else with any slope."""
    specs = [s for s in plan.study.specifications if s.overlapping]
    with_slope = (s for s in specs if s.lags or s.other_currencies)
    return next((s for s in specs if s.premium), next(with_slope, None))


def rolling_slopes(design: Design, plan: StudyPlan) -> list[Row]:
    """The premium's slope, or else the first, in windows of `rolling_years` or half the sample."""
    series, length = design.series, len(design.series.error)
    width = min(round(plan.study.rolling_years * 365.25 / series.grid.spacing), length // 2)
    if len(design.terms) < 2 or width < max(24, 4 * design.steps):
        return []
    term = "premium" if design.spec.premium else design.terms[1].name
    dates = series.dates.to_series().ffill()
    found = []
    for end in np.unique(np.linspace(width, length, _WINDOWS).astype(int)):
        row: Row = {"end": dates.iloc[end - 1], "years": width * series.grid.spacing / 365.25}
        try:
            fit = design.fit(slice(end - width, end))
        except EstimationError as error:
            found.append(row | {"term": term, "note": str(error)})
            continue
        estimate = estimate_covariance(fit, "heteroskedastic")
        slope, half = (
            fit.params[term],
            special.ndtri((1 + CONFIDENCE) / 2) * estimate.std_errors[term],
        )
        row |= {"term": term, "estimate": slope, "lower": slope - half, "upper": slope + half}
        found.append(row | {"note": estimate.note})
    return found
