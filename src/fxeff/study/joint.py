"""All the series of one horizon -> their checks, their pool, and what the pool shows."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from fxeff import rows
from fxeff.checks.interest import against_parity
from fxeff.checks.peers import Peers
from fxeff.checks.score_limit import SCORE_LIMIT
from fxeff.checks.series import check_series
from fxeff.config.studies import StudyPlan
from fxeff.findings import Finding
from fxeff.market.build import QuotedSeries
from fxeff.progress import Advance
from fxeff.results import Tables, tabulate
from fxeff.study.breaks import break_rows
from fxeff.study.carry import carry_tables
from fxeff.study.families import draws_table
from fxeff.study.predictors import predictor_rows
from fxeff.study.sample import Sample
from fxeff.study.scores import flipped_tests
from fxeff.study.slopes import slope_rows
from fxeff.study.stability import pooled_rolling
from fxeff.study.stack import Stack


def horizon_findings(sample: Sample, horizon: str) -> list[Finding]:
    found: list[Finding] = []
    peers = Peers(sample.market.quotes, sample.plan, horizon, sample.source["excluded"])
    for series in sample.at(horizon):
        found += (replace(f, **series.key) for f in sample.source_findings(**series.key))
        found += check_series(series, peers, sample.is_implied(**series.key))
        if not sample.is_survey and (parity := sample.other_premium(series)) is not None:
            found += (replace(f, **series.key) for f in against_parity(series, parity))
    return found


def _interval(series: QuotedSeries) -> tuple[str, float]:
    return series.grid.sampling, 0.0 if series.grid.sampling == "daily" else series.grid.spacing


def _left_out(
    everything: list[QuotedSeries], findings: list[Finding], plan: StudyPlan
) -> dict[str, str]:
    """The currencies that the pool leaves out, each with its reason."""
    reasons = {}
    if plan.study.pool:
        codes = (s.currency for s in everything if s.currency not in plan.study.pool)
        reasons = dict.fromkeys(codes, "It is not listed under pool.")
    else:
        for found in findings[::-1]:
            if found.gravity == "caution" and found.check != SCORE_LIMIT.name:
                reasons[found.currency] = f"Its data are under caution ({found.check})."
    rest = [series for series in everything if series.currency not in reasons]
    for usual, _ in Counter(map(_interval, rest)).most_common(1):
        reason = "It is quoted at another interval than the rest. Set sampling to the longer one."
        reasons |= {series.currency: reason for series in rest if _interval(series) != usual}
    return reasons


def _pooled_regressions(sample: Sample, members: list[QuotedSeries], advance: Advance) -> Tables:
    plan, horizon = sample.plan, members[0].horizon
    specs = [spec for spec in plan.study.specifications if not spec.other_currencies]
    if not specs:
        return {}
    stacked = [[sample.designs(series, spec)[0] for series in members] for spec in specs]
    flipped = flipped_tests(stacked, plan.study.verdict_draws, plan.seed, advance)

    def found() -> Iterator[rows.Pooled]:
        for spec, designs, test in zip(specs, stacked, flipped, strict=True):
            applies = test.statistic >= 0
            yield rows.Pooled(
                horizon=horizon,
                specification=spec.name,
                statistic=test.statistic,
                df=len(designs[0].terms) if applies else None,
                p_value=test.p_value,
                currencies=sum(len(design.used_rows) > 0 for design in designs),
                n=sum(len(design.used_rows) for design in designs),
                note="" if applies else "Too few rows, or collinear regressors.",
            )

    keys = [rows.RegressionKey(currency="", horizon=horizon, specification=s.name) for s in specs]
    return tabulate(found()) | draws_table(keys, flipped)


def joint_tables(sample: Sample, horizon: str, advance: Advance) -> Tables:
    everything, plan = sample.at(horizon), sample.plan
    findings = horizon_findings(sample, horizon)
    found: list[rows.Row] = [rows.Check(**finding.as_json()) for finding in findings]
    if sample.looks_ahead:
        return tabulate(found)
    reasons, tables = _left_out(everything, findings, plan), {}
    for series in everything:
        reason = reasons.get(series.currency, "")
        found.append(rows.Member(**series.key, pooled=not reason, note=reason))
    if members := [series for series in everything if series.currency not in reasons]:
        tables = _pooled_regressions(sample, members, advance)
        tables |= {} if sample.is_survey else carry_tables(members)
    if len(members) > 1:
        stack = Stack(list(map(sample.fama, members)))
        key = rows.SeriesKey(currency="", horizon=horizon)
        found += [*slope_rows(stack, key, plan), *break_rows(stack, key, plan)]
        found += pooled_rolling(stack, plan)
        for spec in (
            s for s in plan.study.specifications if s.predictors and not s.other_currencies
        ):
            found += predictor_rows(
                Stack([sample.designs(one, spec)[0] for one in members]), "", plan
            )
    return tabulate(found) | tables
