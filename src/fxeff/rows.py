"""The rows of the result files, one class for each. docs/results.md explains the columns.

A released column keeps its name and its place, so a new one goes at the end of its class.
"""

import datetime
from dataclasses import dataclass
from math import nan
from typing import TypedDict, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(kw_only_default=True, frozen_default=True)
def row(cls: type[T]) -> type[T]:
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)


class SeriesKey(TypedDict):
    currency: str
    horizon: str


class RegressionKey(SeriesKey):
    specification: str


@row
class Row:
    pass


@row
class OfSeries(Row):
    currency: str
    horizon: str


@row
class OfRegression(OfSeries):
    specification: str


@row
class Test(OfRegression):
    n: int
    overlap: int
    test: str
    statistic: float = nan
    df: int | None = None
    p_value: float = nan
    note: str = ""


@row
class Coefficient(OfRegression):
    term: str
    estimate: float = nan
    std_error: float = nan
    covariance: str = ""
    note: str = ""


@row
class Evidence(OfRegression):
    basis: str
    p_value: float
    adjusted_p_value: float
    p_gated: float
    p_homoskedastic: float
    p_heteroskedastic: float
    covariance: str
    note: str
    series_p_value: float
    study_p_value: float
    cumby_huizinga_adjusted: float


@row
class Calibration(OfRegression):
    test: str
    statistic: float
    p_value: float
    simulated_p_value: float = nan
    false_rejection_rate: float = nan
    level: float
    false_rejection_rate_5_percent: float = nan
    draws: int
    note: str


@row
class Robustness(OfRegression):
    test: str
    kernel: str
    bandwidth: float
    divisor: int
    statistic: float
    distribution: str
    df: int | None
    df_denominator: int | None
    p_value: float
    note: str


@row
class Fama(OfRegression):
    slope: float
    std_error: float
    lower: float
    upper: float
    confidence: float
    covariance: str
    note: str


@row
class StartingRow(OfRegression):
    start: int
    n: int
    term: str = ""
    estimate: float = nan
    wald_gated: float = nan
    p_gated: float = nan
    p_score: float = nan
    note: str


@row
class Rolling(OfRegression):
    end: datetime.date
    years: float
    term: str
    estimate: float = nan
    lower: float = nan
    upper: float = nan
    note: str
    fama_slope: float
    fama_lower: float
    fama_upper: float


@row
class Autocorrelation(OfRegression):
    overlap: int
    lag: int
    autocorrelation: float
    std_error: float
    band: float
    statistic: float
    p_value: float
    note: str


@row
class Verdict(OfSeries):
    verdict: str
    adjusted_p_value: float = nan
    p_value: float = nan
    specification: str = ""
    basis: str = ""
    caution: str = ""
    sentence: str
    series_p_value: float = nan
    study_p_value: float = nan


@row
class Sample(OfSeries):
    sampling: str
    pairing: str
    first: str
    last: str
    errors: int
    gaps: int
    d: int
    d_from_dates: int
    premium_ratio: float
    note: str = ""
    derived: str
    implied: bool


@row
class Error(OfSeries):
    date: datetime.date
    known_date: datetime.date
    spot: float
    forward: float
    realised_spot: float
    error: float
    premium: float
    note: str


@row
class Check(OfSeries):
    check: str
    warning: bool
    message: str
    gravity: str
    caution: str
    remedy: str
    start: str
    end: str


@row
class Slope(OfSeries):
    effects: str
    period: str
    n: int
    slope: float = nan
    lower: float = nan
    upper: float = nan
    statistic: float = nan
    p_value: float = nan
    note: str = ""
    std_error: float = nan
    uniform_std_error: float = nan
    intercept: float = nan
    intercept_std_error: float = nan
    covariance: str = ""
    lags: int | None = None
    r_squared: float = nan
    first: str = ""
    last: str = ""
    feedback: float = nan
    simulated_p_value: float = nan
    simulated_lower: float = nan
    simulated_upper: float = nan


@row
class Pooled(Row):
    horizon: str
    specification: str
    statistic: float = nan
    df: int | None = None
    p_value: float = nan
    adjusted_p_value: float = nan
    currencies: int
    n: int
    note: str = ""


@row
class Member(OfSeries):
    pooled: bool
    note: str = ""


@row
class Break(OfSeries):
    kind: str
    date: str
    statistic: float = nan
    p_value: float = nan
    slope_before: float = nan
    slope_after: float = nan
    note: str = ""


@row
class PooledRolling(Row):
    horizon: str
    end: datetime.date
    years: float
    fama_slope: float
    fama_lower: float
    fama_upper: float
    note: str = ""


@row
class Descriptive(OfSeries):
    variable: str
    n: int
    mean: float
    std_dev: float
    minimum: float
    maximum: float
    skewness: float
    excess_kurtosis: float
    autocorrelation: float
    unit_root: float = nan
    unit_root_p_value: float = nan
    unit_root_lags: int | None = None
    note: str = ""


@row
class Accuracy(OfSeries):
    rmse_ratio: float
    statistic: float = nan
    p_value: float = nan
    n: int
    rmse: float
    random_walk_rmse: float
    note: str = ""


@row
class Carry(Row):
    horizon: str
    date: datetime.date
    gain: float
    cumulative: float
    note: str


@row
class CarrySummary(Row):
    horizon: str
    currencies: int
    n: int
    yearly_mean: float
    volatility: float
    sharpe_ratio: float
    skewness: float
    worst_drawdown: float
    statistic: float
    p_value: float
    note: str = ""


@row
class Basis(OfSeries):
    date: datetime.date
    basis: float
    market_premium: float
    parity_premium: float
    note: str


@row
class PredictorSlope(OfRegression):
    term: str
    n: int
    slope: float = nan
    lower: float = nan
    upper: float = nan
    statistic: float = nan
    p_value: float = nan
    feedback: float = nan
    simulated_p_value: float = nan
    simulated_lower: float = nan
    simulated_upper: float = nan
    note: str = ""


@row
class Decomposition(OfSeries):
    n: int
    fama_slope: float = nan
    errors: float = nan
    risk: float = nan
    fama_std_error: float = nan
    errors_std_error: float = nan
    risk_std_error: float = nan
    note: str = ""


TABLES: dict[str, type[Row]] = {
    "tests": Test,
    "coefficients": Coefficient,
    "evidence": Evidence,
    "calibration": Calibration,
    "robustness": Robustness,
    "fama": Fama,
    "starting_rows": StartingRow,
    "rolling": Rolling,
    "autocorrelations": Autocorrelation,
    "verdicts": Verdict,
    "series": Sample,
    "errors": Error,
    "checks": Check,
    "slopes": Slope,
    "pooled": Pooled,
    "pool": Member,
    "breaks": Break,
    "pooled_rolling": PooledRolling,
    "descriptives": Descriptive,
    "accuracy": Accuracy,
    "carry": Carry,
    "carry_summary": CarrySummary,
    "basis": Basis,
    "predictors": PredictorSlope,
    "decomposition": Decomposition,
}
