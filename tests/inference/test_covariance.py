import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.covariance.kernel import QuadraticSpectral
from arch.covariance.var import PreWhitenedRecolored
from numpy.testing import assert_allclose
from scipy import stats

import fxeff
from tests import literal
from tests.support import ROOT, overlapping_sample


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", ["homoskedastic", "heteroskedastic"])
def test_band_covariances_equal_the_printed_sums(seed, kind):
    q = seed % 5
    y, X = overlapping_sample(seed, q=q, gaps=0.1 * (seed % 3), intercept=seed < 6)
    fit = fxeff.ols(y, X, overlap=q)
    expected, b = literal.band_covariance(y, X, q, kind == "homoskedastic"), literal.fit(y, X)[0]
    assert_allclose(fit.params, b, rtol=1e-10)
    assert_allclose(fxeff.covariance(fit, kind), expected, rtol=1e-9)
    test = fxeff.wald(fit, covariance=kind)
    assert_allclose(test.statistic, b @ np.linalg.solve(expected, b), rtol=1e-9)
    assert_allclose(test.p_value, stats.chi2.sf(test.statistic, 3))


@pytest.mark.parametrize("q", [0, 1, 4, 12])
@pytest.mark.parametrize(
    ("kind", "kernel"), [("heteroskedastic", "uniform"), ("newey-west", "bartlett")]
)
@pytest.mark.filterwarnings("ignore:Newey-West has no lags")
def test_equals_statsmodels_hac(q, kind, kernel):
    y, X = overlapping_sample(q, n=400, q=q)
    options = {"maxlags": q, "kernel": kernel, "use_correction": False}
    peer = sm.OLS(y, X).fit(cov_type="HAC", cov_kwds=options)
    fit = fxeff.ols(y, X, overlap=q)
    assert_allclose(fxeff.covariance(fit, kind), peer.cov_params(), rtol=1e-9)
    R, r = [[0, 1, -1], [1, 0, 0]], [0.1, 0.2]
    test = fxeff.wald(fit, kind, restrictions=R, value=r)
    assert_allclose(test.statistic, peer.wald_test((R, r), scalar=True).statistic, rtol=1e-9)


SANDWICH = json.loads((ROOT / "tests/data/sandwich.json").read_text())


@pytest.mark.parametrize(
    ("case", "kind", "options"),
    [
        ("truncated", "heteroskedastic", {}),
        ("newey_west", "newey-west", {}),
        ("newey_west_9", "newey-west", {"lags": 9}),
        ("newey_west_auto", "newey-west", {"lags": "auto"}),
        ("newey_west_auto_prewhitened", "newey-west", {"lags": "auto", "prewhiten": True}),
        ("quadratic_spectral", "quadratic-spectral", {}),
        ("quadratic_spectral_fixed", "quadratic-spectral", {"bandwidth": 7.5}),
        ("quadratic_spectral_prewhitened", "quadratic-spectral", {"prewhiten": True}),
    ],
)
def test_equals_r_sandwich(case, kind, options):
    quotes = pd.read_csv(ROOT / "data/bekaert_hodrick_weekly.csv").query("pair == 'USDGBP'")
    y, premium = np.log(quotes.forward / quotes.realised_spot), np.log(quotes.spot / quotes.forward)
    X = pd.DataFrame({"const": 1.0, "lag": y.shift(5), "premium": premium})
    estimate = fxeff.estimate_covariance(fxeff.ols(y, X, overlap=4), kind, **options)
    expected = SANDWICH["cases"][case]
    assert_allclose(estimate.matrix, np.reshape(expected["vcov"], (3, 3)), rtol=1e-8)
    assert_allclose(estimate.bandwidth, expected["bandwidth"], rtol=1e-8)
    assert estimate.divisor == 773


@pytest.mark.parametrize("gaps", [0.0, 0.1])
def test_cosine_estimator_equals_its_definition(gaps):
    y, X = overlapping_sample(3, n=1000, gaps=gaps)
    b, e, X0, present = literal.fit(y, X)
    n, terms = present.sum(), 40 if gaps == 0 else int(0.4 * present.sum() ** (2 / 3))
    assert present[0] and present[-1]
    waves = np.cos(np.pi * np.outer(np.arange(1, terms + 1), np.arange(1000) + 0.5) / 1000)
    low = np.sqrt(2 / n) * waves @ (X0 * e[:, None])
    bread = np.linalg.inv(X0.T @ X0)
    expected = n * bread @ (low.T @ low / terms) @ bread
    f = b @ np.linalg.solve(expected, b) * (terms - 2) / (3 * terms)
    test = fxeff.wald(fxeff.ols(y, X, overlap=3), "cosine")
    assert (test.settings["bandwidth"], test.df, test.df_denominator) == (terms, 3, terms - 2)
    assert_allclose([test.statistic, test.p_value], [f, stats.f.sf(f, 3, terms - 2)], rtol=1e-9)


@pytest.mark.parametrize("kind", ["homoskedastic", "heteroskedastic", "gated"])
def test_alternating_values_have_a_negative_variance(kind):
    fit = fxeff.ols([1, -1] * 5, np.ones(10), overlap=1)
    variance = (1 - 2 * 0.9 * (0.9 if kind == "homoskedastic" else 1)) / 10
    with pytest.warns(fxeff.CovarianceWarning, match="negative variance"):
        assert_allclose(fxeff.covariance(fit, kind), [[variance]])
    test = fxeff.wald(fit, kind)
    assert np.isnan([test.statistic, test.p_value]).all()
    assert "negative variance" in test.note
    assert np.isnan(fxeff.estimate_covariance(fit, kind).std_errors).all()


def test_two_negative_eigenvalues_are_caught_though_the_determinant_is_positive():
    t = np.arange(40)
    y, X = (-1.0) ** t, np.column_stack([np.ones(40), np.sin(t / 7)])
    matrix = literal.band_covariance(y, X, 1, False)
    assert np.linalg.det(matrix) > 0
    assert "not positive definite" in fxeff.wald(fxeff.ols(y, X, overlap=1)).note


@pytest.mark.parametrize(
    ("y", "X", "message"),
    [
        ([1, 2], [[1, 2], [1, 3]], "Too few rows"),
        ([np.nan] * 4, np.ones(4), "Too few rows"),
        ([1, 2, 4, 3], [[1, 2], [2, 4], [3, 6], [4, 8]], "collinear: column 1"),
        ([1, 2, 4, 3], np.zeros(4), "collinear"),
        ([1, 2, np.inf], np.ones(3), "infinite in row 2"),
        ([1, 2, 3], np.ones(4), "3 rows and X has 4"),
        (["a", "b", "c"], np.ones(3), "must hold numbers"),
        (pd.Series([1, 2, 4]), pd.Series([1, 1, 1], index=[1, 2, 3]), "different indexes"),
        (pd.Series([1, 2, 4], pd.date_range("2020", periods=3)[::-1]), np.ones(3), "rising order"),
        (pd.Series([1, 2, 4], ["2020-03-01", "2020-02-01", "2020-01-01"]), np.ones(3), "rising"),
        (pd.Series([1, 2, 4], pd.date_range("2020", periods=3).date[::-1]), np.ones(3), "rising"),
    ],
)
def test_bad_input_gets_a_reason(y, X, message):
    with pytest.raises(fxeff.FxeffError, match=message):
        fxeff.ols(y, X)


def test_a_matrix_in_place_of_a_covariances_name_gets_the_choices():
    fit = fxeff.ols(*overlapping_sample(0), overlap=3)
    with pytest.raises(fxeff.FxeffError, match=r"one of homoskedastic.*got a ndarray"):
        fxeff.wald(fit, fxeff.covariance(fit))


def test_degenerate_fits_give_a_reason_not_a_number():
    y, X = overlapping_sample(0, n=12)
    assert "Too few rows" in fxeff.wald(fxeff.ols(y, X, overlap=11)).note
    assert "exact" in fxeff.wald(fxeff.ols(X @ [1, 2, 3], X)).note
    assert "Too few rows" in fxeff.wald(fxeff.ols(y, X), "cosine").note


def test_dropped_dates_are_warned_about():
    y = pd.Series(np.arange(9.0) ** 2, pd.date_range("2020-01-03", periods=9, freq="7D"))
    with pytest.warns(UserWarning, match="missing after 2020-01-17"):
        fxeff.ols(y.drop(y.index[3]), np.ones(8))


def test_an_option_of_another_estimator_is_refused():
    with pytest.raises(fxeff.FxeffError, match="takes no lags"):
        fxeff.wald(fxeff.ols(*overlapping_sample(0)), "heteroskedastic", lags=4)


def test_labels_are_kept_and_statsmodels_gaps_restored():
    y, X = overlapping_sample(1, gaps=0.2)
    index = pd.date_range("2000", periods=len(y), freq="W")
    y, X = pd.Series(y, index), pd.DataFrame(X, index, ["const", "a", "b"])
    fit = fxeff.ols(y, X, overlap=3)
    assert fit.resid.index.equals(index)
    assert fit.resid.isna().equals(y.isna() | X.b.isna())
    assert list(fit.params.index) == list(fxeff.covariance(fit).columns) == ["const", "a", "b"]
    assert fxeff.wald(fit, value=fit.params[::-1]).statistic == 0
    for peer in (
        sm.OLS(y, X, missing="drop").fit(),
        sm.OLS.from_formula("y ~ a + b", X.assign(y=y)).fit(),
    ):
        assert_allclose(fxeff.covariance(fxeff.ols(peer, overlap=3)), fxeff.covariance(fit))
    with pytest.raises(fxeff.FxeffError, match="Only an OLS"):
        fxeff.ols(sm.WLS(y, X, missing="drop").fit())


def test_a_result_is_frozen_and_prints_its_null_and_settings():
    test = fxeff.wald(fxeff.ols(*overlapping_sample(0), overlap=3), "newey-west")
    assert all(part in str(test) for part in ["Null:", "Bartlett", "bandwidth=3", "divisor=120"])
    with pytest.raises(dataclasses.FrozenInstanceError):
        test.statistic = 0


@pytest.mark.parametrize("prewhiten", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_quadratic_spectral_estimator_equals_arch(seed, prewhiten):
    y, X = overlapping_sample(seed, n=20 + 150 * seed)
    _, e, _, _ = literal.fit(y, X)
    options = {"center": False, "bandwidth_method": "andrews", "weights": [0, 1, 1]}
    peer = QuadraticSpectral(X * e[:, None], **options)
    if prewhiten:
        peer = PreWhitenedRecolored(X * e[:, None], lags=1, kernel="quadratic-spectral", **options)
    bread = np.linalg.inv(X.T @ X)
    ours = fxeff.estimate_covariance(fxeff.ols(y, X), "quadratic-spectral", prewhiten=prewhiten)
    assert_allclose(ours.bandwidth, peer.bandwidth, rtol=1e-9)
    assert_allclose(ours.matrix, len(y) * bread @ peer.cov.long_run @ bread, rtol=1e-8)
