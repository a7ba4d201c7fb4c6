"""Holm's adjustment for testing many hypotheses at once."""

import numpy as np

from fxeff.inference.arrays import Array


def holm(p_values: Array) -> Array:
    """Adjusted p-values, valid under any dependence. A NaN is not a test and stays NaN."""
    count = int((~np.isnan(p_values)).sum())
    order = np.argsort(p_values, kind="stable")[:count]
    adjusted = np.full(len(p_values), np.nan)
    steps = p_values[order] * np.arange(count, 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(steps), 1.0)
    return adjusted
