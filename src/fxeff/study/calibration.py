"""Calibration by sign flips: the tests rerun on efficient markets made from the user's own sample.

One random sign per period multiplies every piece that arises in it. That keeps the sample's
volatility, gaps and true overlap, and removes anything predictable.
"""

from collections.abc import Mapping

import numpy as np
from scipy import special

from fxeff.config.studies import StudyPlan
from fxeff.inference import long_run
from fxeff.inference.arrays import Array
from fxeff.inference.cumby_huizinga import ell
from fxeff.inference.regression import Regression, least_squares
from fxeff.inference.result import TestResult, chi2_tail, f_tail
from fxeff.inference.score import TIE, Pieces, random_signs, score_statistic, simulated_p_value
from fxeff.inference.wald import cosine_f, wald_statistic
from fxeff.inference.white import infeasible, takes_heteroskedastic, white_statistic
from fxeff.market.series import Series
from fxeff.study.design import Design
from fxeff.study.regressions import Row

CALIBRATED = (
    "wald_homoskedastic",
    "wald_heteroskedastic",
    "wald_gated",
    "score",
    "newey_west",
    "cosine",
    "cumby_huizinga",
)
# More periods than there are days in any sample. Signs are drawn for all of them, so currencies
# share each period's sign, and adding one to a study does not change the others' draws.
_PERIODS = 2**17
_BATCH_CELLS = 4_000_000


def _periods(series: Series, pieces: Pieces) -> np.ndarray:
    rows = series.rows.start + np.arange(pieces.periods)
    return series.grid.periods[np.minimum(rows, len(series.grid.periods) - 1)]


def _gated(y: Array, x: Array, design: Design, both: Array, cuts: Array, level: float) -> Array:
    """The gated statistic as far as `cuts` can tell, from the two Wald statistics, (2, B).

    The White-type test is the dearest step, and matters only where the two differ about a cut.
    """
    sides = np.where(np.isnan(both), -1, np.searchsorted(np.sort(cuts), both, "right"))
    gated, differ = both[1].copy(), sides[0] != sides[1]
    if differ.any():
        regression = least_squares(y[differ], x[differ], design.overlap)
        if not infeasible(regression):
            robust = takes_heteroskedastic(chi2_tail(*white_statistic(regression)), level)
            gated[differ] = np.where(robust, both[1, differ], both[0, differ])
    return gated


def _statistic(name: str, regression: Regression, observed: TestResult) -> Array:
    """One of the tests that need only the fit, with the observed test's settings."""
    q, df = regression.overlap, observed.df or 0
    if name == "cumby_huizinga":
        return ell(regression, list(range(q + 1, q + df + 1))).statistic
    bandwidth = int(str(observed.settings["bandwidth"]))
    if name == "newey_west":
        return wald_statistic(regression, long_run.newey_west(regression, bandwidth))
    return cosine_f(
        wald_statistic(regression, long_run.cosine(regression, bandwidth)), df, bandwidth
    )[0]


def _simulate(
    design: Design,
    pieces: Mapping[str, Pieces],
    observed: Mapping[str, TestResult],
    plan: StudyPlan,
) -> dict[str, Array]:
    own, rows, k = design.series.currency, design.rows(), len(design.terms)
    periods = {code: _periods(series, pieces[code]) for code, series in design.used.items()}
    ends = np.cumsum([len(p) for p in periods.values()])[:-1]
    cells = len(design.series.error) * k * (k + 1) // 2 * (2 * design.overlap + 1)
    batch, draws = int(np.clip(_BATCH_CELLS // cells, 1, 128)), plan.study.calibration_draws
    cuts = special.chdtri(k, [plan.level, 0.05])
    if "wald_gated" in observed:
        cuts = np.append(cuts, observed["wald_gated"].statistic * (1 - TIE))
    rng = np.random.default_rng(plan.seed)
    found: dict[str, list[Array]] = {name: [] for name in observed}
    for done in range(0, draws, batch):
        flips = random_signs(
            rng, min(batch, draws - done), np.concatenate([*periods.values()]), _PERIODS
        )
        signs = dict(zip(periods, np.split(flips, ends, axis=1), strict=True))
        errors = {
            code: np.where(np.isnan(series.error), np.nan, pieces[code].errors(signs[code]))
            for code, series in design.used.items()
        }
        full = design.regressors(errors)
        y = errors[own][:, rows]
        x = np.broadcast_to(full[..., rows], (len(y), k, y.shape[1]))
        regression = least_squares(y, x, design.overlap)
        estimators = (long_run.homoskedastic, long_run.heteroskedastic)
        both = np.array([wald_statistic(regression, v(regression)) for v in estimators])
        for name, test in observed.items():
            if name == "score":
                w = pieces[own].grouped(np.where(design.complete(rows), full, 0.0))
                found[name].append(score_statistic(w, signs[own]))
            elif name == "wald_gated":
                found[name].append(_gated(y, x, design, both, cuts, plan.gate_level))
            elif name in CALIBRATED[:2]:
                found[name].append(both[CALIBRATED.index(name)])
            else:
                found[name].append(_statistic(name, regression, test))
    return {name: np.concatenate(parts) for name, parts in found.items()}


def calibration_rows(
    design: Design, pieces: Mapping[str, Pieces], tests: Mapping[str, TestResult], plan: StudyPlan
) -> list[Row]:
    """For each test: its simulated p-value, and how often it would falsely reject on this sample."""
    observed = {name: tests[name] for name in CALIBRATED if tests[name].applies}
    simulated = _simulate(design, pieces, observed, plan) if observed else {}
    rows = []
    for name in CALIBRATED:
        test = tests[name]
        row: Row = {"test": name, "statistic": test.statistic, "p_value": test.p_value}
        draws = simulated.get(name, np.empty(0))
        valid = draws[~np.isnan(draws)]
        row |= {"draws": len(valid), "level": plan.level, "note": "" if test.applies else test.note}
        if len(valid):
            df = test.df or 0
            p = (
                f_tail(valid, df, test.df_denominator)
                if test.df_denominator
                else chi2_tail(valid, df)
            )
            row["simulated_p_value"] = simulated_p_value(test.statistic, valid)
            row["false_rejection_rate"] = (p < plan.level).mean()
            row["false_rejection_rate_5_percent"] = (p < 0.05).mean()
        if len(valid) < len(draws):
            row["note"] = f"{len(draws) - len(valid)} draws had no statistic and are left out."
        rows.append(row)
    return rows
