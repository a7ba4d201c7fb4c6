"""A whole study: quotes in, tidy tables out."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from fxeff.config.studies import StudyPlan
from fxeff.errors import EstimationError
from fxeff.findings import Finding
from fxeff.inference.result import TestResult
from fxeff.inference.score import Pieces
from fxeff.inference.wald import wald_test
from fxeff.market.series import Series, study_series
from fxeff.results import COLUMNS, StudyResults
from fxeff.study import regressions, stability
from fxeff.study.calibration import calibration_rows
from fxeff.study.design import Design, designs
from fxeff.study.regressions import Row
from fxeff.study.score_limit import limit_note, premium_ratio
from fxeff.study.verdicts import evidence, least_draws, verdicts

_IMPLIED = "The forwards are implied by interest parity, so this tests uncovered parity."
_FEW_HORIZONS = 7  # from the size study in docs/measured.md
_DOUBTS = {
    "peg": "Caution: the currency looks pegged.",
    "out of step": "Caution: the forwards look one row out of step with the spot.",
    "realised spot": "Caution: the realised spot seems to have the wrong date; do not rely on it.",
    "redenomination": "Caution: the spot has a jump like a redenomination.",
}


def _limit(series: Series) -> str:
    return limit_note(float(premium_ratio(series.error, series.premium)), series.steps)


def _score(design: Design, pieces: Pieces, looks_ahead: bool) -> TestResult:
    if looks_ahead:
        return TestResult("Score test", "", note="The score test is not valid with this timing.")
    test = design.score(pieces, design.rows())
    return replace(test, note=_limit(design.series)) if test.applies else test


def _estimate(
    design: Design, pieces: Mapping[str, Pieces], plan: StudyPlan, looks_ahead: bool
) -> dict[str, list[Row]]:
    """One regression's rows of each result table."""
    own, rows = pieces[design.series.currency], design.rows()
    sample = {"n": int(design.complete(rows).sum()), "overlap": design.overlap}
    try:
        fit = design.fit(rows)
    except EstimationError as error:
        names, reason = [*regressions.FIT_TESTS, "score"], {"note": str(error)}
        return {
            "tests": [sample | {"test": name} | reason for name in names],
            "coefficients": [{"term": term.name} | reason for term in design.terms],
        }
    tests, gated = regressions.thesis_tests(fit, plan.gate_level)
    tests |= regressions.serial_tests(fit, plan) | {"score": _score(design, own, looks_ahead)}
    others = regressions.other_covariances(fit, plan)
    robust = {name: wald_test(fit, estimate) for name, estimate in others.items()}
    found = {
        "tests": [sample | {"test": name} | regressions.outcome(t) for name, t in tests.items()],
        "coefficients": regressions.coefficient_rows(fit, gated),
        "robustness": [
            {"test": name} | regressions.robustness_row(t) for name, t in robust.items()
        ],
        "autocorrelations": regressions.correlogram_rows(fit),
    }
    for row in [*found["tests"], *found["coefficients"]]:
        row["note"] = f"{row['note']} {design.note}".strip()
    if design.spec.premium and len(design.terms) == 2:
        found["fama"] = [regressions.fama_row(fit, e) for e in (gated, others["cosine"])]
    if design.spec == stability.rolling_specification(plan):
        found["rolling"] = stability.rolling_slopes(design, plan)
    if not design.spec.overlapping and design.steps > 1:
        found["starting_rows"] = stability.starting_rows(design, None if looks_ahead else own, plan)
    if plan.study.calibration_draws:
        found["calibration"] = calibration_rows(design, pieces, tests | robust, plan)
    return found


def _errors(series: Series) -> pd.DataFrame:
    rates = {"spot": series.spot, "forward": series.forward, "realised_spot": series.realised}
    return pd.DataFrame(
        {"currency": series.currency, "horizon": series.horizon, "date": series.dates}
        | {"known_date": pd.to_datetime(series.known[series.rows], unit="D")}
        | {name: np.exp(values[series.rows]) for name, values in rates.items()}
        | {"error": series.error, "premium": series.premium}
    )


def _summary(series: Series, plan: StudyPlan) -> Row:
    present = int((~np.isnan(series.error)).sum())
    return {
        "currency": series.currency,
        "horizon": series.horizon,
        "sampling": series.sampling,
        "pairing": series.pairing,
        "first": f"{series.dates[0]:%Y-%m-%d}",
        "last": f"{series.dates[-1]:%Y-%m-%d}",
        "errors": present,
        "gaps": len(series.error) - present,
        "d": plan.study.steps_ahead or series.steps,
        "d_from_dates": series.steps,
        "premium_ratio": float(premium_ratio(series.error, series.premium)),
    }


def _findings(everything: list[Series], source: dict[str, Any], plan: StudyPlan) -> list[Finding]:
    """What the checks found in this study's series, and in its source at large."""
    pairs = {c + plan.numeraire for c in plan.study.currencies}
    pairs |= {pair[3:] + pair[:3] for pair in pairs}
    found = [
        Finding(**f) for f in source["findings"] if not f["currency"] or f["currency"] in pairs
    ]
    for series in everything:
        found += series.findings
        if note := _limit(series):
            found.append(Finding("score limit", note, True, series.currency, series.horizon))
    return found


def _cautions(series: Series, implied: bool, simulated: bool) -> list[str]:
    doubts = [_DOUBTS[f.check] for f in series.findings if f.check in _DOUBTS]
    if not simulated and len(series.error) < _FEW_HORIZONS * series.steps:
        doubts.append(
            f"The sample is under {_FEW_HORIZONS} horizons long, where the χ² p-value rejects too "
            "often; set calibration_draws."
        )
    return [text for text in (_IMPLIED * implied, *doubts, _limit(series)) if text]


def run_study(quotes: pd.DataFrame, source: dict[str, Any], plan: StudyPlan) -> StudyResults:
    """`source` is what `read_source` says about the quotes."""
    everything = study_series(quotes, plan)
    planned = designs(everything, plan)
    look_ahead = ""
    if any(design.looks_ahead for design in planned):
        look_ahead = (
            f"This study looks ahead: with steps_ahead: {plan.study.steps_ahead}, a regressor is "
            "settled after the forward is quoted."
        )
    rows: dict[str, list[Row]] = defaultdict(list)
    for horizon, group in groupby(planned, lambda design: design.series.horizon):
        pieces = {s.currency: Pieces(s.pieces()) for s in everything if s.horizon == horizon}
        for design in group:
            for name, found in _estimate(design, pieces, plan, bool(look_ahead)).items():
                rows[name] += [design.key | row for row in found]
    rows["series"] = [_summary(series, plan) for series in everything]
    tables = {name: pd.DataFrame(rows[name], columns=columns) for name, columns in COLUMNS.items()}
    tables["errors"] = pd.concat(map(_errors, everything)).reindex(columns=COLUMNS["errors"])

    implied = source["implied_forwards"]
    tables["evidence"] = evidence(
        tables["tests"], tables["coefficients"], tables["calibration"], plan
    )
    simulated = bool((tables["evidence"].basis == "sign flips").any())
    cautions = {(s.currency, s.horizon): _cautions(s, implied, simulated) for s in everything}
    tables["verdicts"] = verdicts(tables["evidence"], plan.level, look_ahead, cautions)

    findings, tested = _findings(everything, source, plan), tables["evidence"].p_value.count()
    if 0 < plan.study.calibration_draws < least_draws(tested, plan.level):
        message = (
            f"{plan.study.calibration_draws} draws could never reject after adjusting for {tested} "
            "regressions, so the verdicts use the χ² p-value. Raise calibration_draws to "
            f"{least_draws(tested, plan.level)} or more."
        )
        findings.append(Finding("calibration", message))
    if plan.level > 0.5:
        message = f"level is {plan.level:g}, but is a significance level: for 95% confidence, 0.05."
        findings.append(Finding("level", message))
    tables["checks"] = pd.DataFrame(map(asdict, findings), columns=COLUMNS["checks"])

    notice = " ".join(text for text in (look_ahead, _IMPLIED * implied) if text)
    for table in (table for table in tables.values() if "note" in table):
        table["note"] = (notice + " " + table.note.astype("str").fillna("")).str.strip()
    about = {"plan": plan.model_dump(mode="json"), "source": source}
    return StudyResults(about | {"looks_ahead": bool(look_ahead), "notice": notice}, tables)
