"""The papers' formulas summed as printed: slow, and sharing no code with the library.

Arrays here have a row per date, and a row with NaN is a gap.
"""

import numpy as np
import pandas as pd


def fit(y, X):
    """Coefficients, then residuals and regressors with zeros at the gaps, and the rows present."""
    present = ~np.isnan(y) & ~np.isnan(X).any(axis=1)
    b = np.linalg.lstsq(X[present], y[present], rcond=None)[0]
    X = np.where(present[:, None], X, 0.0)
    return b, np.where(present, y - X @ b, 0.0), X, present


def autocovariance(e, present, lag):
    """γ, scaled up for the pairs that gaps remove."""
    n, N = present.sum(), len(e)
    pairs = (present[lag:] & present[: N - lag]).sum()
    return e[lag:] @ e[: N - lag] / n * max(n - lag, 0) / pairs if pairs else 0.0


def band_covariance(y, X, q, homoskedastic):
    """Var(b) from thesis eq. 18 or 20."""
    _, e, X, present = fit(y, X)
    n, N = present.sum(), len(y)
    V = np.zeros((X.shape[1],) * 2)
    for t in range(N):
        for s in range(max(t - q, 0), min(t + q + 1, N)):
            lag = abs(t - s)
            weight = autocovariance(e, present, lag) if homoskedastic else e[t] * e[s]
            V += weight * np.outer(X[t], X[s]) / n
    bread = np.linalg.inv(X.T @ X / n)
    return bread @ V @ bread / n


def white_type(y, X, q, intercept=True, thesis_centring=False):
    """Eq. 34, with Λ from the sums of eq. 33. An intercept is X's first column."""
    _, e, X, present = fit(y, X)
    n, N, k = present.sum(), len(y), X.shape[1]
    pairs = [(i, j) for i in range(k) for j in range(i, k)][int(intercept) :]
    gammas = [autocovariance(e, present, lag) for lag in range(q + 1)]

    def gamma(lag):
        return gammas[abs(lag)] if abs(lag) <= q else 0.0

    psi, m = np.zeros((q + 1, N, len(pairs))), np.zeros(len(pairs))
    for tau in range(q + 1):
        t = np.array([t for t in range(tau, N) if present[t] and present[t - tau]], dtype=int)
        raw = np.column_stack(
            [X[t, i] * X[t - tau, j] + (tau > 0) * X[t - tau, i] * X[t, j] for i, j in pairs]
        )
        w, divisor = e[t] * e[t - tau], n if thesis_centring else max(len(t), 1)
        psi[tau, t] = raw - raw.sum(axis=0) / divisor
        m += psi[tau, t].T @ (w - w.sum() / divisor)

    Lambda = np.zeros((len(pairs),) * 2)
    for tau in range(q + 1):
        for j in range(q + 1 - tau):
            for A in range(j - q, q + 1):
                weight = gamma(A) * gamma(A - j) + gamma(A - tau - j) * gamma(A + tau)
                first, last = max(0, -A), min(N, N - A)
                total = psi[tau, first:last].T @ psi[tau + j, first + A : last + A]
                Lambda += weight * (total + total.T if j else total) / n
    if np.linalg.eigvalsh(Lambda)[0] <= 0:
        return np.nan
    return m @ np.linalg.solve(Lambda, m) / n


def cumby_huizinga(e, X, Z, A, present, q, s, psi="gaussian", exogenous=False, factor=None):
    """Proposition 2, and V of Proposition 1. Gaps hold zeros."""
    n, N, h = present.sum(), len(e), Z.shape[1]
    lags = np.arange(q + 1, q + s + 1)
    U = np.array([[e[t - j] if t >= j and present[t] else 0.0 for j in lags] for t in range(N)])
    sigma2 = e @ e / n
    XZA = X.T @ Z @ np.linalg.inv(A)
    D = n * np.linalg.solve(XZA @ Z.T @ X, XZA)
    B = -(U.T @ X / n) / sigma2 * (not exogenous)
    eta = e[:, None] * np.column_stack([Z, U])

    def weighted(weights):
        R = [eta[i:].T @ eta[: N - i] / n for i in range(len(weights))]
        return R[0] + sum(w * (r + r.T) for w, r in zip(weights[1:], R[1:], strict=True))

    def rho(lag):
        return autocovariance(e, present, abs(lag)) / sigma2 if abs(lag) <= q else 0.0

    V_eps = sigma2 * np.array([[rho(i - j) for j in range(N)] for i in range(N)])
    if psi == "gaussian":
        for last in range(q, -1, -1):
            Psi = weighted([np.exp(-(i**2) / (2 * last**2)) if i else 1 for i in range(last + 1)])
            if np.linalg.eigvalsh(Psi)[0] > 0:
                break
    elif psi == "bartlett":
        Psi = weighted([(q - i + 1) / (q + 1) for i in range(q + 1)])
    elif psi == "truncated":
        Psi = weighted([1] * (q + 1))
    elif psi == "var":
        from statsmodels.tsa.api import VAR

        var = VAR(eta).fit(q, trend="n")
        total = var.ma_rep(q).sum(axis=0)
        Psi = total @ var.sigma_u @ total.T
    elif psi == "homoskedastic":
        Psi = np.column_stack([Z, U]).T @ V_eps @ np.column_stack([Z, U]) / n
    else:
        sums = [sum(rho(m - d) * rho(m) for m in range(-q, q + 1)) for d in range(s)]
        V_r = np.array([[sums[abs(i - j)] for j in range(s)] for i in range(s)])
        if not present.all():
            both = np.array(
                [[present[t] and t >= j and present[t - j] for t in range(N)] for j in lags]
            )
            band = np.array([[rho(t - u) for u in range(N + s)] for t in range(N + s)])
            terms = [
                [band[:N, :N] * band[j : j + N, i : i + N] for j in range(s)] for i in range(s)
            ]
            V_r = np.einsum("it,ijtu,ju->ij", both, terms, both) / n
        C = U.T @ V_eps @ Z / (n * sigma2)
        Psi = np.block([[Z.T @ V_eps @ Z / n, sigma2 * C.T], [sigma2 * C, V_r * sigma2**2]])
    V_d, C, V_r = D @ Psi[:h, :h] @ D.T, Psi[h:, :h] / sigma2, Psi[h:, h:] / sigma2**2
    V = V_r + B @ V_d @ B.T + C @ D.T @ B.T + B @ D @ C.T
    r = U.T @ e / (e @ e) * (np.sqrt((n + 2) / (n - lags)) if factor is None else factor)
    return n * r @ np.linalg.solve(V, r), V


def score(days, spot, forward, known, realised, X):
    """The score test, contract by contract, from rates in levels."""
    s, f = np.log(spot), np.log(forward)
    w = np.zeros_like(X)
    for t in np.flatnonzero(~np.isnan(X).any(axis=1) & ~np.isnan(realised + forward + spot)):
        between = [u for u in range(t + 1, len(days)) if days[u] < known[t]]
        between = [u for u in between if not np.isnan(s[u] + f[u])]
        left = [(known[t] - days[u]) / (known[t] - days[t]) for u in between]
        values = [s[u] + (f[u] - s[u]) * share for u, share in zip(between, left, strict=True)]
        changes = np.diff([f[t], *values, np.log(realised[t])])
        for period, piece in zip([t, *between], changes, strict=True):
            w[period] += X[t] * piece
    return w.sum(axis=0) @ np.linalg.solve(w.T @ w, w.sum(axis=0))


def valued_pieces(days, known, first, last, value):
    """{(t, period): change} as contract t goes from first[t] to last[t] by way of value(t, u)."""
    pieces = {}
    for t in np.flatnonzero(~np.isnan(first + last + known)):
        between = [u for u in range(t + 1, len(days)) if days[u] < known[t]]
        between = [u for u in between if not np.isnan(value(t, u))]
        changes = np.diff([first[t], *(value(t, u) for u in between), last[t]])
        pieces |= {(t, u): change for u, change in zip([t, *between], changes, strict=True)}
    return pieces


def contracts(series, decaying=False):
    """A frame with a row per piece: the contract, the calendar period, and P, A(x) and A(1)."""
    days, known, s = series.grid.days, series.known, series.spot
    x, d = series.forward - series.spot, series.steps
    window, h = pd.Series(x[series.rows]), -(-d // 4)
    pairs = pd.concat([window, window.shift(-h)], axis=1).dropna().to_numpy()
    root = np.polyfit(*pairs.T, 1)[0] ** (1 / h)
    root = min(root + (1 + 3 * root) / window.count(), 1) if decaying else 1

    def share(t, u):
        return (known[t] - days[u]) / (known[t] - days[t]) + 0 * x[u]

    def premium(t, u):
        if root == 1:
            return x[u] * share(t, u)
        left, whole = ((known[t] - days[v]) / series.grid.spacing for v in (u, t))
        mean = window.mean()
        return mean * share(t, u) + (x[u] - mean) * (1 - root**left) / (1 - root**whole)

    zero = 0 * x
    columns = {
        "P": valued_pieces(days, known, s + x, series.realised, lambda t, u: s[u] + premium(t, u)),
        "Ax": {k: -v for k, v in valued_pieces(days, known, x, zero, premium).items()},
        "A1": {k: -v for k, v in valued_pieces(days, known, zero + 1, zero, share).items()},
    }
    frame = pd.DataFrame(columns).rename_axis(["t", "u"]).reset_index()
    periods = series.grid.periods
    return frame.assign(
        currency=series.currency,
        period=periods[frame.u],
        traded=periods[frame.t],
        day=days[frame.t],
        x=x[frame.t],
        y=(series.realised - series.forward)[frame.t],
    )


def slope_statistic(pieces, b, tested, free):
    """The score test that the slope on `tested` is b, and the slope.

    Each regressor is (its value, its pieces), both over the rows of `pieces`.
    """
    first = ~pieces.duplicated(["currency", "t"]).to_numpy()
    x, X2 = np.asarray(tested[0], float), np.column_stack([v for v, _ in free]).astype(float)
    A2, y = np.column_stack([a for _, a in free]).astype(float), pieces.y.to_numpy()
    z = x - X2 @ np.linalg.lstsq(X2[first], x[first])[0]
    g = np.linalg.lstsq(X2[first], (y - b * x)[first])[0]
    w = (z * (pieces.P - b * tested[1] - A2 @ g)).groupby(pieces.period).sum()
    return w.sum() ** 2 / (w**2).sum(), z[first] @ y[first] / (z[first] @ z[first])
