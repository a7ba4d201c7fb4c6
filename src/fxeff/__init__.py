"""Inference on overlapping data, and tests of forward exchange market efficiency.

The names in `__all__` are the public interface; submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fxeff.errors import EstimationError, FxeffError
    from fxeff.inference.breusch_godfrey import breusch_godfrey, durbin_h
    from fxeff.inference.covariance import (
        Covariance,
        CovarianceWarning,
        covariance,
        estimate_covariance,
    )
    from fxeff.inference.cumby_huizinga import (
        cumby_huizinga,
        cumby_huizinga_table,
        residual_autocorrelations,
    )
    from fxeff.inference.fit import Fit, ols
    from fxeff.inference.instruments import hansen_j, iv
    from fxeff.inference.portmanteau import box_pierce, ljung_box
    from fxeff.inference.result import TestResult
    from fxeff.inference.score import score
    from fxeff.inference.wald import wald
    from fxeff.inference.white import gate, white_type
    from fxeff.market.pieces import contract_pieces
    from fxeff.market.value_dates import value_dates

__all__ = [
    "Covariance",
    "CovarianceWarning",
    "EstimationError",
    "Fit",
    "FxeffError",
    "TestResult",
    "box_pierce",
    "breusch_godfrey",
    "contract_pieces",
    "covariance",
    "cumby_huizinga",
    "cumby_huizinga_table",
    "durbin_h",
    "estimate_covariance",
    "gate",
    "hansen_j",
    "iv",
    "ljung_box",
    "ols",
    "residual_autocorrelations",
    "score",
    "value_dates",
    "wald",
    "white_type",
]

# Loaded on first use: the Snakefile imports this package, and a run with nothing to do should
# not wait for NumPy and pandas.
_HOMES = {
    "errors": "EstimationError FxeffError",
    "inference.breusch_godfrey": "breusch_godfrey durbin_h",
    "inference.covariance": "Covariance CovarianceWarning covariance estimate_covariance",
    "inference.cumby_huizinga": "cumby_huizinga cumby_huizinga_table residual_autocorrelations",
    "inference.fit": "Fit ols",
    "inference.instruments": "hansen_j iv",
    "inference.portmanteau": "box_pierce ljung_box",
    "inference.result": "TestResult",
    "inference.score": "score",
    "inference.wald": "wald",
    "inference.white": "gate white_type",
    "market.pieces": "contract_pieces",
    "market.value_dates": "value_dates",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("fxeff")
    for module, names in _HOMES.items():
        if name in names.split():
            globals()[name] = getattr(import_module(f"fxeff.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'fxeff' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
