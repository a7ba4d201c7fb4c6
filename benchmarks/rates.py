"""Rejection and false-alarm rates in percent, from more draws than the tests can afford."""

import contextlib
import tempfile

import pandas as pd
from threadpoolctl import threadpool_limits

from tests.checks.test_checks import CLEAN_MARKETS, share_warned
from tests.inference.test_misuse import rejected_with_gaps
from tests.study.test_predictors import honest_p_value
from tests.study.test_surveys import rational_p_values


def show(name, shares):
    print(f"{name}:", ", ".join(f"{key} {100 * share:.1f}" for key, share in shares.items()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), threadpool_limits(1):
        show("Rational surveys", (pd.DataFrame(map(rational_p_values, range(1000))) <= 0.05).mean())
        honest = pd.DataFrame({"slope": map(honest_p_value, range(1000))})
        show("The future change", (honest < 0.05).mean())
        for missing in (0.3, 0.5):
            show(f"{missing:.0%} missing", rejected_with_gaps(missing, 4000))
        show("Clean series warned", {m[0]: share_warned(*m, 400) for m in CLEAN_MARKETS})
