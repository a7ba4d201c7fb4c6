import numpy as np
import pytest
from numpy.testing import assert_allclose

import fxeff
from fxeff.inference import white_trace
from fxeff.inference.regression import least_squares
from fxeff.inference.white import white_statistic
from tests import literal
from tests.support import overlapping_sample


def statistic(y, X, q, **options):
    return fxeff.white_type(fxeff.ols(y, X, overlap=q), **options).statistic


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("centring", ["mean", "thesis"])
def test_trace_form_equals_equations_33_and_34(seed, centring):
    rng = np.random.default_rng(seed)
    q, intercept = int(rng.choice([0, 1, 2, 5, 14])), bool(seed % 4)
    y, X = overlapping_sample(seed, 150, rng.integers(2, 5), q, 0.15 * (seed % 3), intercept)
    expected = literal.white_type(y, X, q, intercept, centring == "thesis")
    assert_allclose(statistic(y, X, q, centring=centring), expected, rtol=1e-8)


@pytest.mark.parametrize("q", [0, 1, 3, 4, 5, 15])
def test_blocks_of_rows_give_the_literal_statistic(monkeypatch, q):
    monkeypatch.setattr(white_trace, "_BLOCK_CELLS", 1)
    monkeypatch.setattr(white_trace, "_LEAST_ROWS", 17)
    y, X = overlapping_sample(5, n=400, q=q, gaps=0.1)
    expected = literal.white_type(y, X, q)
    assert expected > 0
    assert_allclose(statistic(y, X, q), expected, rtol=1e-9)


@pytest.mark.parametrize(("n", "q"), [(400, 1), (400, 7), (600, 30), (45, 24)])
@pytest.mark.parametrize("gaps", [0, 0.02, 0.3])
def test_running_sums_give_the_literal_statistic(monkeypatch, n, q, gaps):
    monkeypatch.setattr(white_trace, "_RUNNING", 1)
    monkeypatch.setattr(white_trace, "_RUNNING_CELLS", 1)
    monkeypatch.setattr(white_trace, "_ROWS_PER_EDGE", 1)
    monkeypatch.setattr(white_trace, "_banded", None)
    y, X = overlapping_sample(5, n=n, k=2, q=q, gaps=gaps)
    assert_allclose(statistic(y, X, q), literal.white_type(y, X, q), rtol=1e-8)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("scale", "shift"), [(1e-8, 0), (1e8, 0), (1, 1e4), (1e-2, 1e4)])
def test_units_levels_and_column_order_change_nothing(seed, scale, shift):
    y, X = overlapping_sample(seed, n=200, gaps=0.1 * (seed % 2))
    moved = (X * [1, scale, 1] + [0, shift, 0])[:, np.roll([0, 1, 2], seed)]
    assert_allclose(statistic(y * scale, moved, 3), statistic(y, X, 3), rtol=1e-7, equal_nan=False)
    for test in (fxeff.wald, fxeff.cumby_huizinga):
        before, after = (test(fxeff.ols(y, design, overlap=3)) for design in (X, moved))
        assert_allclose(after.statistic, before.statistic, rtol=1e-6, equal_nan=False)


def test_a_dummys_square_is_dropped_with_its_degree_of_freedom():
    y, X = overlapping_sample(0, k=2, q=0)
    X[:, 1] = X[:, 1] > np.median(X[:, 1])
    fit = fxeff.ols(y, X)
    test = fxeff.white_type(fit)
    centred, squares = X[:, 1] - X[:, 1].mean(), fit.resid**2
    expected = (centred @ squares) ** 2 / (2 * squares.mean() ** 2 * (centred @ centred))
    assert (test.df, test.note) == (1, "Left out 1 redundant pair.")
    assert_allclose(test.statistic, expected)


def test_no_statistic_sends_the_gate_to_the_heteroskedastic_covariance():
    y, X = overlapping_sample(0)
    samples = (overlapping_sample(seed, n=25, q=8) for seed in range(200))
    indefinite = next(s for s in samples if np.isnan(literal.white_type(*s, 8)))
    for fit, reason in [
        (fxeff.ols(y, X[:, 0]), "only regressor is the intercept"),
        (fxeff.ols(y[:6], X[:6]), "Too few rows"),
        (fxeff.ols(*indefinite, overlap=8), "indefinite"),
        (fxeff.iv(y, X, X), "derived for OLS"),
    ]:
        assert reason in fxeff.white_type(fit).note
        assert fxeff.gate(fit) == "heteroskedastic"


def test_the_gate_follows_the_p_value():
    fit = fxeff.ols(*overlapping_sample(2), overlap=3)
    p = fxeff.white_type(fit).p_value
    for level, kind in [(p * 0.99, "homoskedastic"), (min(p * 1.01, 1), "heteroskedastic")]:
        gated = fxeff.wald(fit, "gated", gate_level=level)
        assert gated.statistic == fxeff.wald(fit, kind).statistic


def test_a_batch_gives_each_samples_own_statistic():
    samples = [overlapping_sample(seed) for seed in range(6)]
    y, x = np.array([y for y, _ in samples]), np.array([X.T for _, X in samples])
    batch, _ = white_statistic(least_squares(y.reshape(2, 3, -1), x.reshape(2, 3, 3, -1), 3))
    assert_allclose(batch.ravel(), [literal.white_type(y, X, 3) for y, X in samples])


def test_without_overlap_the_thesis_centring_is_the_true_mean():
    y, X = overlapping_sample(1, q=0)
    expected = literal.white_type(y, X, 0, thesis_centring=True)
    assert_allclose(statistic(y, X + np.array([0, 0, 1e4]), 0, centring="thesis"), expected)
