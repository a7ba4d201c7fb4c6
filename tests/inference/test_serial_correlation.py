from typing import get_args

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

import fxeff
from fxeff.inference.breusch_godfrey import Form
from fxeff.inference.psi import Psi
from tests import literal
from tests.support import overlapping_sample


def autoregression(seed=0, n=200):
    """y, and X = (1, y lagged once, y lagged twice)."""
    y = np.random.default_rng(seed).normal(size=n + 2)
    for t in range(2, n + 2):
        y[t] += 0.6 * y[t - 1] - 0.4 * y[t - 2]
    return y[2:], np.column_stack([np.ones(n), y[1:-1], y[:-2]])


def lagged_residuals(e, lags):
    return np.column_stack([np.r_[np.zeros(j), e[:-j]] for j in lags])


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("lags", [1, 4, 9])
@pytest.mark.parametrize("intercept", [True, False])
def test_breusch_godfrey_equals_statsmodels(lags, intercept):
    peer = sm.OLS(*overlapping_sample(lags, q=1, intercept=intercept)).fit()
    lm, f = (fxeff.breusch_godfrey(peer, lags, form, add_intercept=True) for form in ("lm", "f"))
    expected = tuple(sm.stats.acorr_breusch_godfrey(peer, nlags=lags))[:4]
    assert_allclose([lm.statistic, lm.p_value, f.statistic, f.p_value], expected, rtol=1e-9)
    if intercept:
        assert fxeff.breusch_godfrey(peer, lags).statistic == lm.statistic


def test_without_an_intercept_the_default_is_godfreys_equation_16():
    # R's lmtest 0.9.40 on this sample: bgtest(y ~ 0 + X, order = 4, type = "Chisq"), and "F".
    peer = sm.OLS(*overlapping_sample(4, q=1, intercept=False)).fit()
    lm, f = (fxeff.breusch_godfrey(peer, 4, form).statistic for form in ("lm", "f"))
    assert_allclose([lm, f], [42.0943307913, 15.2641631467], rtol=1e-10)
    second = sm.OLS(peer.resid, np.c_[peer.model.exog, lagged_residuals(peer.resid, range(1, 5))])
    assert_allclose(lm, 120 * second.fit().rsquared)


@pytest.mark.parametrize("lags", [[4], [1, 4], [1, 2, 3]])
def test_the_other_forms_equal_their_equations(lags):
    y, X = autoregression()
    peer = sm.OLS(y, X).fit()
    e, n, U = peer.resid, len(y), lagged_residuals(peer.resid, lags)
    second = sm.OLS(e, np.column_stack([U, X])).fit()
    d, r = second.params[: len(lags)], U.T @ e / (e @ e)
    M = U.T @ U - U.T @ X @ np.linalg.solve(X.T @ X, X.T @ U)
    eq17 = peer.scale**2 * n * np.eye(len(lags)) - U.T @ X @ peer.cov_params() @ X.T @ U
    psi = np.r_[0, sm.tsa.ArmaProcess(np.r_[1, -peer.params[1:]]).arma2ma(5)]
    G = np.array([[psi[j], psi[j - 1]] for j in lags])
    eq23 = np.eye(len(lags)) - n * G @ (peer.cov_params()[1:, 1:] * (n - 3) / n) @ G.T
    expected = {
        "lm": n * second.rsquared,
        "durbin": d @ M @ d / (second.ssr / n),
        "godfrey": e @ U @ np.linalg.solve(eq17, U.T @ e),
        "breusch": n * r @ np.linalg.solve(eq23, r),
    }
    indefinite = {"godfrey": eq17, "breusch": eq23}
    for form, value in expected.items():
        test = fxeff.breusch_godfrey(peer, lags, form)
        if form in indefinite and np.linalg.eigvalsh(indefinite[form])[0] < 0:
            assert "not positive definite" in test.note
        else:
            assert_allclose(test.statistic, value, rtol=1e-8)


def test_durbins_h_equals_its_formula_and_its_square_is_equation_23():
    y, X = autoregression()
    peer = sm.OLS(y, X).fit()
    e, n = peer.resid, len(y)
    h = e[1:] @ e[:-1] / (e @ e) * np.sqrt(n / (1 - (n - 3) * peer.bse[1] ** 2))
    test = fxeff.durbin_h(peer)
    assert_allclose([test.statistic, test.p_value], [h, 2 * stats.norm.sf(abs(h))])
    assert_allclose(fxeff.breusch_godfrey(peer, 1, "breusch").statistic, h**2)
    assert fxeff.durbin_h(peer, lagged=1) == test


def test_portmanteau_tests_equal_statsmodels():
    peer = sm.OLS(*autoregression()).fit()
    expected = acorr_ljungbox(peer.resid, [8], boxpierce=True, model_df=2).iloc[0]
    ljung, box = fxeff.ljung_box(peer, 8), fxeff.box_pierce(peer, 8)
    assert_allclose([ljung.statistic, ljung.p_value, box.statistic, box.p_value], expected)


@pytest.mark.parametrize(
    "test", [fxeff.breusch_godfrey, fxeff.durbin_h, fxeff.box_pierce, fxeff.ljung_box]
)
def test_overlap_and_instruments_point_to_cumby_huizinga(test):
    y, X = autoregression()
    for fit in (fxeff.ols(y, X, overlap=1), fxeff.iv(y, X, X)):
        assert np.isnan(test(fit).statistic)
        assert "Cumby-Huizinga" in test(fit).note


def test_other_invalid_uses_name_the_test_to_use():
    fit = fxeff.ols(*overlapping_sample(0, q=0))
    assert "Breusch-Godfrey" in fxeff.durbin_h(fit).note
    assert "Breusch-Godfrey" in fxeff.ljung_box(fit).note
    assert fxeff.ljung_box(fit, exogenous=True).df == 4
    y, X = autoregression()
    X[:, 2] = X[:, 1] + 0.01 * X[:, 0] * np.random.default_rng(1).normal(size=len(y))
    assert "undefined" in fxeff.durbin_h(fxeff.ols(y, X)).note


@pytest.mark.parametrize("psi", get_args(Psi))
@pytest.mark.parametrize("exogenous", [False, True])
@pytest.mark.parametrize(("q", "s", "gaps"), [(1, 1, 0), (2, 3, 0), (3, 2, 0.1)])
def test_cumby_huizinga_equals_proposition_2(psi, exogenous, q, s, gaps):
    y, X = overlapping_sample(q, n=250, k=2, q=q, gaps=0 if psi == "var" else gaps)
    _, e, X0, present = literal.fit(y, X)
    A = X0.T @ X0 / present.sum()
    expected, _ = literal.cumby_huizinga(e, X0, X0, A, present, q, s, psi, exogenous)
    test = fxeff.cumby_huizinga(fxeff.ols(y, X, overlap=q), s, psi=psi, exogenous=exogenous)
    assert_allclose(test.statistic, expected, rtol=1e-8)


@pytest.mark.parametrize("method", ["2sls", "two-step"])
def test_cumby_huizinga_after_instruments(method):
    y, Z = overlapping_sample(1, n=200, k=4, q=2)
    X = np.column_stack([Z[:, 0], Z[:, 1:].sum(axis=1) + 0.3 * y])
    g = Z * fxeff.iv(y, X, Z).resid[:, None]
    band = np.abs(np.subtract.outer(range(200), range(200))) <= 2
    A = (Z.T @ Z if method == "2sls" else g.T @ band @ g) / 200
    fit = fxeff.iv(y, X, Z, overlap=2, method=method)
    factor = 200 / (200 - np.arange(3, 6))
    expected, _ = literal.cumby_huizinga(fit.resid, X, Z, A, y == y, 2, 3, factor=factor)
    assert_allclose(fxeff.cumby_huizinga(fit, 3).statistic, expected, rtol=1e-8)


def test_the_gaussian_bandwidth_is_lowered_and_reported():
    y, X = overlapping_sample(0, n=60, q=4)
    _, e, X0, present = literal.fit(y, X)
    test = fxeff.cumby_huizinga(fxeff.ols(y, X, overlap=4), 12)
    assert test.settings["bandwidth"] < 4 and "lowered from 4" in test.note
    expected, _ = literal.cumby_huizinga(e, X0, X0, X0.T @ X0 / 60, present, 4, 12)
    assert_allclose(test.statistic, expected)


@pytest.mark.parametrize("gaps", [0, 0.2])
def test_the_sample_moment_form_is_breusch_godfrey_without_overlap(gaps):
    fit = fxeff.ols(*overlapping_sample(4, q=1, gaps=gaps))
    test = fxeff.cumby_huizinga(fit, 4, psi="homoskedastic", small_sample=False)
    assert_allclose(test.statistic, fxeff.breusch_godfrey(fit, 4).statistic, equal_nan=False)


def test_the_lag_table_has_proposition_1s_standard_errors():
    y, X = overlapping_sample(2, n=200, q=2)
    fit = fxeff.ols(y, X, overlap=2)
    table = fxeff.cumby_huizinga_table(fit, 3)
    _, V = literal.cumby_huizinga(fit.resid, X, X, X.T @ X / 200, y == y, 2, 1)
    assert list(table.index) == [3, 4, 5]
    assert_allclose(table.std_error[3], np.sqrt(V[0, 0] / 200))
    assert table.joint_statistic[5] == fxeff.cumby_huizinga(fit, 3).statistic
    full = fxeff.residual_autocorrelations(fit, 3)
    assert_allclose(full.autocorrelation, sm.tsa.acf(fit.resid, nlags=5)[1:])
    assert full.std_error.isna().tolist() == [True, True, False, False, False]


@pytest.mark.parametrize("seed", range(120))
def test_a_statistic_is_never_negative_and_never_a_bare_nan(seed):
    rng = np.random.default_rng(seed)
    n, q = rng.choice([14, 25, 60]), int(rng.choice([0, 0, 1, 5, 12, 30]))
    y, Z = overlapping_sample(seed, n, 3, q, gaps=rng.choice([0, 0.3]))
    lags = int(rng.integers(1, 13))
    X = np.column_stack([Z[:, 0], np.r_[0, y[:-1]] if seed % 2 else Z[:, 1]])
    if (~np.isnan(y + X.sum(axis=1) + Z.sum(axis=1))).sum() < 4:
        y, X = np.nan_to_num(y), np.nan_to_num(X)
    for fit in (fxeff.ols(y, X, overlap=q), fxeff.iv(y, X, Z, overlap=q)):
        tests = [fxeff.cumby_huizinga(fit, lags, psi=psi) for psi in get_args(Psi)]
        tests += [fxeff.breusch_godfrey(fit, lags, form) for form in get_args(Form)]
        tests += [fxeff.wald(fit, kind) for kind in ("homoskedastic", "gated", "cosine")]
        tests += [fxeff.white_type(fit), fxeff.hansen_j(fit), fxeff.ljung_box(fit, lags, True)]
        for test in tests:
            assert (test.statistic >= 0 and 0 <= test.p_value <= 1) or (
                np.isnan(test.statistic) and test.note
            ), test
