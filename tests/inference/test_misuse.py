"""Gaps, and input that would give a plausible wrong number."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import fxeff
from fxeff.inference.arrays import autoregress
from tests.support import overlapping_sample

DATES = pd.date_range("1990-01-05", periods=120, freq="W-FRI")
Y, X = (pd.DataFrame(a, DATES) for a in overlapping_sample(0))
X.columns = ["const", "a", "b"]
ORDER = np.random.default_rng(0).permutation(120)


def gappy(rng, n, q, missing):
    y = np.convolve(rng.normal(size=n + q), np.ones(q + 1), "valid")
    x = np.column_stack([np.ones(n), autoregress(rng.normal(size=n), 0.8)])
    return fxeff.ols(np.where(rng.random(n) < missing, np.nan, y), x, overlap=q)


def rejected_with_gaps(missing, draws):
    rng, found = np.random.default_rng(0), []
    for _ in range(draws):
        fit, white = gappy(rng, 1000, 4, missing), gappy(rng, 1000, 0, missing)
        tests = {
            "Wald": fxeff.wald(fit, "homoskedastic"),
            "White-type": fxeff.white_type(fit),
            "Ljung-Box": fxeff.ljung_box(white, 8, exogenous=True),
            "Box-Pierce": fxeff.box_pierce(white, 8, exogenous=True),
            "Breusch-Godfrey": fxeff.breusch_godfrey(white, form="godfrey"),
            "Stata's Wald": fxeff.wald(fit, "homoskedastic", gap_correction=False),
        }
        found.append({name: test.p_value < 0.05 for name, test in tests.items()})
    return pd.DataFrame(found).mean()


@pytest.mark.parametrize("missing", [0.3, 0.5])
def test_with_gaps_each_test_rejects_3_to_7_and_a_half_percent(missing):
    *corrected, stata = rejected_with_gaps(missing, 800)
    assert min(corrected) >= 0.03 and max(corrected) <= 0.075 < stata, corrected


def test_statas_form_takes_the_plain_autocovariances():
    fit = gappy(np.random.default_rng(0), 200, 0, 0.3)
    e = np.nan_to_num(fit.resid)
    expected = fit.n * sum((e[j:] @ e[:-j] / (e @ e)) ** 2 for j in (1, 2, 3))
    assert_allclose(
        fxeff.box_pierce(fit, 3, exogenous=True, gap_correction=False).statistic, expected
    )


INDEXES = {
    "pyarrow": pd.Index(DATES.astype("timestamp[ns][pyarrow]")),
    "objects": pd.Index(list(DATES), dtype=object),
    "dates": pd.Index(DATES.date),
    "one pair": pd.MultiIndex.from_product([["GBP"], DATES]),
    "year and week": pd.MultiIndex.from_arrays([1990 + np.arange(120) // 52, np.arange(120) % 52]),
    "integers": DATES.strftime("%Y%m%d").astype(int),
    "years": pd.Index(1900 + np.arange(120) / 4),
    "quarters": pd.period_range("1990", periods=120, freq="Q").astype(str),
    "categories": pd.CategoricalIndex(DATES),
} | {form: DATES.strftime(form) for form in ("%Y/%m/%d", "%d/%m/%Y", "%m/%d/%y", "%d %b %Y")}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", INDEXES)
def test_unsorted_dates_are_refused_in_any_spelling(name):
    y, x = Y.set_axis(INDEXES[name]), X.set_axis(INDEXES[name])
    assert fxeff.ols(y, x, overlap=3).n == 120
    for rows in (ORDER, slice(None, None, -1)):
        with pytest.raises(fxeff.FxeffError, match="rising order"):
            fxeff.ols(y.iloc[rows], x.iloc[rows], overlap=3)


def test_unsorted_rows_are_refused_behind_a_statsmodels_result():
    y = Y[0].mask(Y.index == DATES[7])
    with pytest.raises(fxeff.FxeffError, match="rising order"):
        fxeff.ols(sm.OLS(y.iloc[ORDER], X.iloc[ORDER], missing="drop").fit(), overlap=3)


def test_a_stacked_panel_is_refused():
    y, x = (pd.concat([a, a], keys=["A", "B"]) for a in (Y, X))
    for change in (
        lambda a: a,
        lambda a: a.swaplevel().sort_index(),
        lambda a: a.droplevel(0).sort_index(),
    ):
        with pytest.raises(fxeff.FxeffError, match="stacked panel"):
            fxeff.ols(change(y), change(x))


@pytest.mark.parametrize(
    "column", [pd.Categorical(DATES.quarter), DATES.to_numpy(), DATES.to_period(), DATES - DATES[0]]
)
def test_categories_and_dates_are_not_numbers(column):
    for regressors in (X.assign(extra=column), column):
        with pytest.raises(fxeff.FxeffError, match=r"holds (categories|dates)"):
            fxeff.ols(Y.to_numpy(), regressors)


def test_labelled_arguments_are_matched_by_label():
    fit = fxeff.ols(Y, X, overlap=3)
    assert_allclose(fxeff.ols(Y, X.iloc[ORDER], overlap=3).params, fit.params)
    assert_allclose(fxeff.iv(Y, X, X.iloc[ORDER], overlap=3).params, fit.params)
    restrictions = pd.DataFrame(np.eye(3), X.columns, X.columns)
    test = fxeff.wald(fit, restrictions=restrictions, value=pd.Series({"b": 2, "const": 0, "a": 1}))
    assert_allclose(test.statistic, fxeff.wald(fit, value=[0, 1, 2]).statistic)


def test_pieces_remember_their_dates():
    spot = pd.Series(np.exp(Y[0].cumsum() / 100), DATES)
    rates, known = (spot, spot * np.exp(X.a / 1000)), DATES + pd.Timedelta(days=28)
    pieces = fxeff.contract_pieces(DATES, *rates, known, spot.shift(-4))
    numbers = [days.strftime("%Y%m%d").astype(int) for days in (DATES, known)]
    for days, ends in (numbers, (DATES.to_period("D"), known.to_period("D"))):
        assert_allclose(fxeff.contract_pieces(days, *rates, ends, spot.shift(-4)), pieces)
    with pytest.raises(fxeff.FxeffError, match="dated 1990-01-05, and of X 1990-01-12"):
        fxeff.score(pieces, X.shift(7, "D"))
    with pytest.raises(fxeff.FxeffError, match="not a tenor"):
        fxeff.value_dates("EURUSD", "2024-03-05", 30)


@pytest.mark.parametrize("kept", [np.sort(ORDER[:84]), np.r_[:40, 80:120]])
def test_dropped_days_are_warned_about(kept):
    days = pd.bdate_range("2000", periods=120)
    with pytest.warns(UserWarning, match=r"missing.* Reindex"):
        fxeff.ols(Y.set_axis(days).iloc[kept], X.set_axis(days).iloc[kept], overlap=3)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("newey-west", {}, "no lags"),
        ("newey-west", {"lags": 500}, "too many"),
        (None, {}, "as if they overlapped"),
    ],
)
def test_a_covariance_that_was_probably_not_meant_is_warned_about(kind, options, message):
    with pytest.warns(fxeff.CovarianceWarning, match=message):
        fxeff.wald(fxeff.ols(Y, X), kind, **options)
    with pytest.raises(fxeff.FxeffError, match="does not state an overlap"):
        fxeff.wald(sm.OLS(Y, X).fit(cov_type="HAC", cov_kwds={"maxlags": None}))


def test_hansens_j_with_cosine_weights_is_an_f_test_that_holds_its_size():
    rng, tests = np.random.default_rng(0), []
    for _ in range(400):
        y = np.convolve(rng.normal(size=204), np.ones(5), "valid")
        Z = np.column_stack([np.ones(200), autoregress(rng.normal(size=(200, 6)), 0.5)])
        tests.append(fxeff.hansen_j(fxeff.iv(y, Z[:, :2], Z, 4, "two-step", "cosine")))
    assert 0.02 < np.mean([test.p_value < 0.05 for test in tests]) < 0.08
    assert_allclose(tests[0].p_value, stats.f.sf(tests[0].statistic, 5, 13 - 5 + 1))
