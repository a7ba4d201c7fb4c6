"""One sentence per currency and horizon, from the score test with Holm's adjustment."""

import math

import numpy as np
import pandas as pd

from fxeff.config.studies import StudyPlan
from fxeff.inference.holm import holm
from fxeff.results import COLUMNS, KEY, NO_VERDICT, NOT_REJECTED, REJECTED, SERIES, p_phrase
from fxeff.study.calibration import SCORE_DRAWS_FACTOR


def least_draws(regressions: int, level: float) -> int:
    """With fewer calibration_draws, no simulated p-value could survive Holm's adjustment."""
    return math.ceil(regressions / level / SCORE_DRAWS_FACTOR)


def evidence(
    tests: pd.DataFrame, coefficients: pd.DataFrame, calibration: pd.DataFrame, plan: StudyPlan
) -> pd.DataFrame:
    """For each regression, the p-value behind the verdict before and after adjustment.

    It is the score test's simulated p-value where the study has draws enough, else its χ² p-value.
    """
    p = tests.pivot(index=KEY, columns="test", values="p_value")
    table = (
        tests[tests.test == "score"].set_index(KEY)[["p_value", "note"]].assign(basis="chi-square")
    )
    simulated = calibration[(calibration.test == "score") & (calibration.draws > 0)].set_index(KEY)
    if len(simulated) and plan.study.calibration_draws >= least_draws(
        table.p_value.count(), plan.level
    ):
        table.loc[simulated.index, "p_value"] = simulated.simulated_p_value
        table.loc[simulated.index, "basis"] = "sign flips"
    return table.assign(
        adjusted_p_value=holm(table.p_value.to_numpy()),
        p_gated=p.wald_gated,
        p_homoskedastic=p.wald_homoskedastic,
        p_heteroskedastic=p.wald_heteroskedastic,
        covariance=coefficients.groupby(KEY).covariance.first(),
    ).reset_index()[COLUMNS["evidence"]]


def _names(rows: pd.DataFrame) -> str:
    *first, last = rows.specification
    return f"{', '.join(first)} and {last}" if first else str(last)


def _main_clause(rows: pd.DataFrame, best: pd.Series, level: float) -> str:
    rejecting = rows[rows.adjusted_p_value < level]
    at = f"at the {100 * level:g}% level"
    if len(rejecting):
        return (
            f"efficiency is rejected {at}, by the {_names(rejecting)} "
            f"regression{'s' * (len(rejecting) > 1)} (adjusted {p_phrase(best.adjusted_p_value)}). "
            "This may be a risk premium, not irrationality."
        )
    text = f"efficiency is not rejected {at} (smallest adjusted {p_phrase(best.adjusted_p_value)})."
    if len(alone := rows[rows.p_value < level]):
        text += f" Before the adjustment, the score test rejects in {_names(alone)}."
    return text


def _thesis_clauses(rows: pd.DataFrame, level: float) -> list[str]:
    both = rows.dropna(subset=["p_gated", "adjusted_p_value"])
    ours, gated = both.adjusted_p_value < level, both.p_gated < level
    clauses = []
    if gated.any() != ours.any():
        where = f"in {_names(both[gated])}" if gated.any() else "nowhere"
        clauses.append(
            f"The thesis's gated test, which has no adjustment, disagrees with this verdict: it "
            f"rejects {where}."
        )
    elif (gated != ours).any():
        cases = (("also rejects", gated & ~ours), ("does not reject", ours & ~gated))
        differences = " and ".join(f"{verb} in {_names(both[c])}" for verb, c in cases if c.any())
        clauses.append(f"The thesis's gated test agrees overall, but {differences}.")
    rows = rows.dropna(subset=["p_homoskedastic", "p_heteroskedastic"])
    split = rows[(rows.p_homoskedastic < level) != (rows.p_heteroskedastic < level)]
    for (kind, rejects), group in split.groupby([split.covariance, split.p_gated < level]):
        outcome = (
            "rejects where the other would not"
            if rejects
            else "does not reject where the other would"
        )
        clauses.append(
            f"The gate changed the thesis's answer in {_names(group)}: it chose the {kind} "
            f"covariance, which {outcome}."
        )
    return clauses


def _verdict(
    rows: pd.DataFrame, level: float, look_ahead: str, cautions: list[str]
) -> dict[str, object]:
    subject = f"{rows.currency.iloc[0]} at {rows.horizon.iloc[0]}:"
    tested = rows.dropna(subset="adjusted_p_value")
    if look_ahead or tested.empty:
        reason = look_ahead or rows.note.iloc[0]
        return {
            "verdict": NO_VERDICT,
            "adjusted_p_value": np.nan,
            "sentence": f"{subject} no verdict. {reason}",
        }
    best = tested.sort_values(["adjusted_p_value", "p_value"], kind="stable").iloc[0]
    clauses = [_main_clause(tested, best, level), *_thesis_clauses(rows, level), *cautions]
    if len(untested := rows.drop(tested.index)):
        clauses.append(f"{_names(untested)} could not be tested.")
    return {
        "verdict": REJECTED if best.adjusted_p_value < level else NOT_REJECTED,
        **best[["adjusted_p_value", "p_value", "specification", "basis"]].to_dict(),
        "caution": " ".join(cautions),
        "sentence": " ".join([subject, *clauses]),
    }


def verdicts(
    table: pd.DataFrame, level: float, look_ahead: str, cautions: dict[tuple[str, str], list[str]]
) -> pd.DataFrame:
    """`cautions` are sentences to add, by currency and horizon."""
    rows = [
        {"currency": currency, "horizon": horizon}
        | _verdict(rows, level, look_ahead, cautions[currency, horizon])
        for (currency, horizon), rows in table.groupby(SERIES, sort=False)
    ]
    return pd.DataFrame(rows, columns=COLUMNS["verdicts"])
