import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fxeff
from tests.support import overlapping_sample, shared


def stata(name):
    return pd.read_csv(shared(f"reference/ivreg2/ts_{name}.csv"))


def stata_fit(data, **options):
    frame = stata(data).set_index("t").assign(const=1.0)
    frame = frame.reindex(range(frame.index[0], frame.index[-1] + 1))
    X, Z = frame[["x", "w", "const"]], frame[["z1", "z2", "w", "const"]]
    return fxeff.iv(frame.y, X, Z, **options)


@pytest.mark.parametrize(
    ("data", "overlap", "kind", "expected"),
    [
        ("hac_data", 3, "heteroskedastic", "hac_vcov_truncated_bw3"),
        ("hac_data", 2, "newey-west", "hac_vcov_bartlett_bw3"),
        ("hac_data", 2, "newey-west-homoskedastic", "ac_vcov_bartlett_bw3"),
        ("gap_hac_data", 2, "newey-west", "gap_hac_vcov_bartlett_bw3"),
    ],
)
def test_2sls_covariances_equal_stata(data, overlap, kind, expected):
    fit = stata_fit(data, overlap=overlap)
    assert_allclose(fxeff.covariance(fit, kind), stata(expected), rtol=1e-6)


def test_coefficients_and_the_two_step_fit_equal_stata():
    first = stata_fit("hac_data", overlap=3)
    assert_allclose(first.params, stata("hac_coef_truncated_bw3").estimate, rtol=1e-6)
    fit = stata_fit("hac_data", overlap=2, method="two-step", covariance="newey-west")
    assert_allclose(fit.params, stata("gmm2s_coef_hac_bartlett_bw3").estimate, rtol=1e-6)
    assert_allclose(fxeff.covariance(fit), stata("gmm2s_vcov_hac_bartlett_bw3"), rtol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_two_step_fit_and_j_equal_equation_6(seed):
    y, Z = overlapping_sample(seed, n=300, k=4, q=2, gaps=0.05 * seed)
    X = np.column_stack([Z[:, 0], Z[:, 1:].sum(axis=1) + 0.3 * y])
    present = ~np.isnan(X).any(axis=1)
    y0, X0, Z0 = (np.where(present, a.T, 0).T for a in (y, X, Z))
    n = present.sum()

    def estimate(A):
        XZA = X0.T @ Z0 @ np.linalg.inv(A)
        return np.linalg.solve(XZA @ Z0.T @ X0, XZA @ Z0.T @ y0)

    first = estimate(Z0.T @ Z0 / n)
    g = Z0 * (y0 - X0 @ first)[:, None]
    A = g.T @ (np.abs(np.subtract.outer(range(300), range(300))) <= 2) @ g / n
    second = estimate(A)
    moments = Z0.T @ (y0 - X0 @ second) / n
    variance = n * np.linalg.inv(X0.T @ Z0 @ np.linalg.solve(A, Z0.T @ X0))

    two_stage, two_step = (fxeff.iv(y, X, Z, overlap=2, method=m) for m in ("2sls", "two-step"))
    assert_allclose(two_stage.params, first)
    assert_allclose(two_step.params, second)
    assert_allclose(fxeff.covariance(two_step), variance)
    assert_allclose(fxeff.wald(two_step).statistic, second @ np.linalg.solve(variance, second))
    for fit in (two_stage, two_step):
        j = fxeff.hansen_j(fit)
        assert j.df == 2
        assert_allclose(j.statistic, n * moments @ np.linalg.solve(A, moments))


def test_what_cannot_be_estimated_says_why():
    y, X = overlapping_sample(0)
    assert "more instruments" in fxeff.hansen_j(fxeff.iv(y, X, X)).note
    with pytest.raises(fxeff.EstimationError, match="2 instruments for 3"):
        fxeff.iv(y, X, X[:, :2])
    with pytest.raises(fxeff.EstimationError, match="instruments are collinear"):
        fxeff.iv(y, X, X[:, [0, 1, 2, 2]])
    with pytest.raises(fxeff.EstimationError, match="uncorrelated with every"):
        fxeff.iv(y[:8], [1, -1] * 4, np.ones(8))
    with pytest.raises(fxeff.EstimationError, match="newey-west"):
        fxeff.iv([1, -1] * 60, X[:, 0], X, overlap=1, method="two-step")
