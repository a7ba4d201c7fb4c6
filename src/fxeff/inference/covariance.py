"""The covariance of the coefficients, by the estimator's name."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypedDict, Unpack, get_args

import numpy as np
import pandas as pd

from fxeff.errors import FxeffError, listing
from fxeff.inference import long_run
from fxeff.inference.arrays import Array, is_definite
from fxeff.inference.fit import Fit, as_fit, untestable
from fxeff.inference.inputs import require_choice, whole_number
from fxeff.inference.regression import Regression
from fxeff.inference.spectral import quadratic_spectral
from fxeff.inference.white import gate

Kind = Literal[
    "homoskedastic",
    "heteroskedastic",
    "gated",
    "newey-west",
    "newey-west-homoskedastic",
    "quadratic-spectral",
    "cosine",
]


class Options(TypedDict, total=False):
    lags: int
    bandwidth: float
    prewhiten: bool
    terms: int
    gate_level: float


_KINDS = get_args(Kind)
_OPTIONS = {
    "gated": ["gate_level"],
    "newey-west": ["lags"],
    "newey-west-homoskedastic": ["lags"],
    "quadratic-spectral": ["bandwidth", "prewhiten"],
    "cosine": ["terms"],
}


class CovarianceWarning(UserWarning):
    """The matrix that `covariance` returns cannot be used for inference."""


@dataclass(frozen=True, eq=False)
class Covariance:
    """Var(b) as computed, with how. If `note` is not empty, it says why `std_errors` are NaN.

    `bandwidth` is the last lag with any weight, the quadratic spectral kernel's scale, or the
    number of cosine terms. `divisor` is n: there is no degrees-of-freedom factor.
    """

    matrix: Array | pd.DataFrame
    std_errors: Array | pd.Series
    kind: str
    kernel: str
    bandwidth: float
    divisor: int
    note: str
    _long_run: Array = field(repr=False)

    @property
    def settings(self) -> Mapping[str, object]:
        return {
            "covariance": self.kind,
            "kernel": self.kernel,
            "bandwidth": self.bandwidth,
            "divisor": self.divisor,
        }


def _long_run(regression: Regression, kind: str, options: Options) -> tuple[Array, str, float, str]:
    """V, its kernel, its bandwidth, and the reason if there is no estimate."""
    q, length = regression.overlap, len(regression.present)
    unknown = np.full((len(regression.z),) * 2, np.nan)
    if kind == "homoskedastic":
        return long_run.homoskedastic(regression), "truncated", q, ""
    if kind == "heteroskedastic":
        return long_run.heteroskedastic(regression), "truncated", q, ""
    if kind == "cosine":
        terms = long_run.cosine_terms(regression.n)
        terms = whole_number("terms", options["terms"], 1) if "terms" in options else terms
        k = len(regression.params)
        if k <= terms < length:
            return long_run.cosine(regression, terms), "equal-weighted cosine", terms, ""
        reason = f"Too few rows: {k} coefficients need from {k} to n - 1 cosine terms, not {terms}."
        return unknown, "equal-weighted cosine", terms, reason
    if kind == "quadratic-spectral":
        prewhiten, bandwidth = options.get("prewhiten", False), options.get("bandwidth")
        if bandwidth is not None and not 0 < bandwidth < np.inf:
            raise FxeffError(f"bandwidth must be a positive number; got {bandwidth!r}.")
        kernel = "quadratic spectral" + (", prewhitened" if prewhiten else "")
        try:
            matrix, bandwidth = quadratic_spectral(regression, bandwidth, prewhiten)
        except ValueError as error:
            reason = f"The scores' autoregression failed ({error}). Use newey-west or cosine."
            return unknown, kernel, np.nan, reason
        return matrix, kernel, bandwidth, ""
    lags = whole_number("lags", options.get("lags", q), 0)
    if kind == "newey-west":
        return long_run.newey_west(regression, lags), "Bartlett", lags, ""
    return long_run.homoskedastic(regression, long_run.bartlett_weights(lags)), "Bartlett", lags, ""


def _indefinite(fit: Fit, kind: str, v: Array, variances: Array) -> str:
    regression = fit._regression
    used = regression.factors[0]
    if is_definite(used.T @ v @ used, regression.variance):
        return ""
    worst = int(variances.argmin())
    cause = "is indefinite or singular"
    if variances[worst] < 0:
        cause = f"gives {fit._x.names[worst]} a negative variance ({variances[worst]:.3g})"
    remedy = "Use a longer sample or fewer regressors."
    if kind in ("homoskedastic", "heteroskedastic") and fit.overlap:
        remedy = "Use a longer sample, or the newey-west or cosine covariance."
    return f"The {kind} covariance is not positive definite: it {cause}. {remedy}"


def estimate_covariance(
    fit: Fit, kind: Kind | None = None, **options: Unpack[Options]
) -> Covariance:
    """Var(b) with its standard errors, kernel, bandwidth and divisor.

    homoskedastic, heteroskedastic: the thesis's band estimators D₀/n and D_H/n (eq. 20, 18).
    gated: whichever of those the White-type test chooses at `gate_level` (0.10).
    newey-west, newey-west-homoskedastic: Bartlett weights up to `lags` (the overlap).
    quadratic-spectral: with `bandwidth` (Andrews') and `prewhiten` (False).
    cosine: the equal-weighted cosine estimator with `terms` (floor(0.4 n^(2/3))).

    The default is heteroskedastic, or a two-step fit's own weighting. After a two-step fit every
    estimator uses the first step's residuals, as the weighting did.
    """
    fit = as_fit(fit)
    regression = fit._regression
    name: str = fit._weighting.get("kind", "heteroskedastic") if kind is None else kind
    require_choice("The covariance", name, _KINDS)
    if stray := sorted(set(options) - set(_OPTIONS.get(name, []))):
        raise FxeffError(
            f"The {name} covariance takes no {stray[0]}. "
            f"Its options: {listing(_OPTIONS.get(name, []))}."
        )
    if name == fit._weighting.get("kind"):
        options = fit._weighting["options"] | options
    if name == "gated":
        name = gate(fit, options.get("gate_level", 0.10))
    v, kernel, bandwidth, reason = _long_run(regression, name, options)
    matrix = regression.loading @ v @ regression.loading.T / fit.n
    matrix = (matrix + matrix.T) / 2
    note = untestable(fit) or reason or _indefinite(fit, name, v, matrix.diagonal())
    std_errors = np.full(len(matrix), np.nan) if note else np.sqrt(matrix.diagonal())
    if (labels := fit._x.columns) is not None:
        matrix = pd.DataFrame(matrix, index=labels, columns=labels)
        std_errors = pd.Series(std_errors, index=labels)
    return Covariance(matrix, std_errors, name, kernel, bandwidth, fit.n, note, v)


def covariance(
    fit: Fit, kind: Kind | None = None, **options: Unpack[Options]
) -> Array | pd.DataFrame:
    """Var(b) as a (k, k) array, or a DataFrame if X had labels. See `estimate_covariance`.

    A matrix that is not positive definite is returned as computed, with a CovarianceWarning.
    """
    estimate = estimate_covariance(fit, kind, **options)
    if estimate.note:
        warnings.warn(estimate.note, CovarianceWarning, stacklevel=2)
    return estimate.matrix
