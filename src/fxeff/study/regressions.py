"""The tests, coefficients and robustness checks of one regression, as rows of the result files."""

from typing import Any

from scipy import special

from fxeff.config.studies import StudyPlan
from fxeff.inference.breusch_godfrey import breusch_godfrey, durbin_h
from fxeff.inference.covariance import Covariance, estimate_covariance
from fxeff.inference.cumby_huizinga import cumby_huizinga, residual_autocorrelations
from fxeff.inference.fit import Fit
from fxeff.inference.result import TestResult
from fxeff.inference.wald import wald_test
from fxeff.inference.white import takes_heteroskedastic, white_type

Row = dict[str, Any]

FIT_TESTS = (
    "wald_homoskedastic",
    "wald_heteroskedastic",
    "white_type",
    "wald_gated",
    "breusch_godfrey",
    "durbin_h",
    "cumby_huizinga",
)
_CORRELOGRAM_LAGS = 12
CONFIDENCE = 0.95


def thesis_tests(fit: Fit, gate_level: float) -> tuple[dict[str, TestResult], Covariance]:
    """Chapter V's four statistics, and the covariance that the gate chose."""
    plain, robust = (
        estimate_covariance(fit, "homoskedastic"),
        estimate_covariance(fit, "heteroskedastic"),
    )
    white = white_type(fit)
    gated = robust if takes_heteroskedastic(white.p_value, gate_level) else plain
    tests = [wald_test(fit, plain), wald_test(fit, robust), white, wald_test(fit, gated)]
    return dict(zip(FIT_TESTS, tests, strict=False)), gated


def serial_tests(fit: Fit, plan: StudyPlan) -> dict[str, TestResult]:
    return {
        "breusch_godfrey": breusch_godfrey(fit, 4),
        "durbin_h": durbin_h(fit),
        "cumby_huizinga": cumby_huizinga(fit, plan.study.cumby_huizinga_lags),
    }


def outcome(test: TestResult) -> Row:
    df = test.df if test.applies else None
    return {"statistic": test.statistic, "df": df, "p_value": test.p_value, "note": test.note}


def coefficient_rows(fit: Fit, estimate: Covariance) -> list[Row]:
    return [
        {
            "term": term,
            "estimate": fit.params[term],
            "std_error": estimate.std_errors[term],
            "covariance": estimate.kind,
            "note": estimate.note,
        }
        for term in fit.params.index
    ]


def other_covariances(fit: Fit, plan: StudyPlan) -> dict[str, Covariance]:
    lags = plan.study.newey_west_lags
    return {
        "newey_west": estimate_covariance(
            fit, "newey-west", lags=fit.overlap if lags is None else lags
        ),
        "quadratic_spectral": estimate_covariance(fit, "quadratic-spectral"),
        "quadratic_spectral_prewhitened": estimate_covariance(
            fit, "quadratic-spectral", prewhiten=True
        ),
        "cosine": estimate_covariance(fit, "cosine"),
    }


def robustness_row(test: TestResult) -> Row:
    law = {"distribution": test.distribution, "df_denominator": test.df_denominator}
    return {**test.settings, **law, **outcome(test)}


def fama_row(fit: Fit, estimate: Covariance) -> Row:
    """Fama's slope is one plus the premium's. The cosine estimator's interval uses Student's t."""
    slope, std_error, tail = (
        1 + fit.params["premium"],
        estimate.std_errors["premium"],
        (1 + CONFIDENCE) / 2,
    )
    width = (
        special.stdtrit(estimate.bandwidth, tail)
        if estimate.kind == "cosine"
        else special.ndtri(tail)
    )
    return {
        "slope": slope,
        "covariance": estimate.kind,
        "std_error": std_error,
        "lower": slope - width * std_error,
        "upper": slope + width * std_error,
        "confidence": CONFIDENCE,
        "note": estimate.note,
    }


def correlogram_rows(fit: Fit) -> list[Row]:
    table = residual_autocorrelations(fit, _CORRELOGRAM_LAGS).iloc[: fit.n - 1].reset_index()
    band = special.ndtri((1 + CONFIDENCE) / 2) * table.std_error
    return list(table.assign(overlap=fit.overlap, band=band).to_dict("records"))
