"""The statistical kernels against literal sums and statsmodels, on one core."""

import sys
import time
import warnings

import numpy as np
import statsmodels.api as sm
from statsmodels.stats.sandwich_covariance import cov_hac_simple, weights_uniform
from threadpoolctl import threadpool_limits

import fxeff
from benchmarks.measure import best_times, succeeded
from fxeff.config.simulations import Ligeralde
from fxeff.simulation import ligeralde
from fxeff.simulation.runner import stream
from tests import literal
from tests.support import overlapping_sample

ALONE = """
import numpy as np, fxeff
rng = np.random.default_rng(0)
X = np.column_stack([np.ones({n}), rng.normal(size=({n}, 2))])
assert fxeff.white_type(fxeff.ols(rng.normal(size={n}), X, overlap={q})).df == 5
"""


def white_time(n, q):
    y, X = overlapping_sample(0, n, 3, q)
    return best_times(lambda: fxeff.white_type(fxeff.ols(y, X, overlap=q)), repeats=5)[0]


def white():
    y, X = overlapping_sample(0, 10_000, 3, 65)
    start = time.perf_counter()
    expected = literal.white_type(y, X, 65)
    slow, fast = time.perf_counter() - start, white_time(10_000, 65)
    np.testing.assert_allclose(fxeff.white_type(fxeff.ols(y, X, overlap=65)).statistic, expected)
    print(f"White-type, n=10,000, q=65: {fast:.3f} s; literal {slow:.1f} s; {slow / fast:.0f}x")
    for n, q in ((10_000, 260), (100_000, 65)):
        seconds = white_time(n, q)
        _, memory = succeeded([sys.executable, "-c", ALONE.format(n=n, q=q)])
        print(f"  n={n:,}, q={q}: {seconds:.2f} s, {seconds / fast:.1f}x that, {memory:.2f} GB")


def one_draw(draws=250):
    beta = Ligeralde().coefficients[1]
    y, x = ligeralde.sample(stream(0), draws, "C1", 700, 4, beta.actual)
    hac = {"maxlags": 3, "kernel": "uniform", "use_correction": False}

    def peer():
        for values, regressors in zip(y, x, strict=True):
            fit = sm.OLS(values, regressors.T).fit(cov_type="HAC", cov_kwds=hac)
            fit.wald_test(np.eye(3), scalar=True)
            sm.stats.het_white(fit.resid, sm.add_constant(regressors.T))

    def batched():
        ligeralde.p_values(y, x, 4, beta)  # one batch, of the size that the simulation uses

    def singly():
        for values, regressors in zip(y, x, strict=True):
            fit = fxeff.ols(values, regressors.T, overlap=3)
            fxeff.wald(fit, "homoskedastic"), fxeff.wald(fit), fxeff.white_type(fit)

    theirs, ours, alone = np.array(best_times(peer, batched, singly)) / draws * 1e3
    print(f"One draw: {ours:.3f} ms batched; statsmodels {theirs:.2f} ms; {theirs / ours:.1f}x")
    print(f"  through the public functions, unbatched: {alone:.2f} ms, {theirs / alone:.1f}x")


def covariance():
    y, X = overlapping_sample(0, 10_000, 3, 260)
    fit, peer = fxeff.ols(y, X, overlap=260), sm.OLS(y, X).fit()
    np.testing.assert_allclose(
        fxeff.covariance(fit), cov_hac_simple(peer, 260, weights_uniform, False), rtol=1e-8
    )
    theirs, ours = 1e3 * np.array(
        best_times(
            lambda: cov_hac_simple(peer, 260, weights_uniform, False),
            lambda: fxeff.covariance(fit),
            calls=10,
        )
    )
    print(f"D_H, n=10,000, q=260: {ours:.2f} ms; statsmodels {theirs:.1f} ms; {theirs / ours:.0f}x")


if __name__ == "__main__":
    warnings.simplefilter("ignore", FutureWarning)
    with threadpool_limits(1):
        covariance()
        one_draw()
        white()
