"""One sentence per currency and horizon, from the score test with Holm's adjustment."""

import math
from collections.abc import Iterator

import pandas as pd

from fxeff.config.studies import StudyPlan
from fxeff.inference.holm import holm
from fxeff.results import KEY, NO_VERDICT, NOT_REJECTED, REJECTED, SERIES, Tables, p_phrase, table
from fxeff.rows import Verdict

# The score test's calibration draws on, up to this many times calibration_draws.
SCORE_DRAWS_FACTOR = 20


def least_draws(regressions: int, level: float) -> int:
    """With fewer calibration_draws, no simulated p-value could survive Holm's adjustment."""
    return math.ceil(regressions / level / SCORE_DRAWS_FACTOR)


def evidence(tables: Tables, plan: StudyPlan) -> pd.DataFrame:
    """For each regression, the p-value behind the verdict before and after adjustment.

    It is the score test's simulated p-value where the study has draws enough, else its χ² p-value.
    """
    tests, calibration = tables["tests"], tables["calibration"]
    p = tests.pivot(index=KEY, columns="test", values="p_value")
    found = (
        tests[tests.test == "score"].set_index(KEY)[["p_value", "note"]].assign(basis="chi-square")
    )
    simulated = calibration[(calibration.test == "score") & (calibration.draws > 0)].set_index(KEY)
    if len(simulated) and plan.study.calibration_draws >= least_draws(
        found.p_value.count(), plan.level
    ):
        found.loc[simulated.index, "p_value"] = simulated.simulated_p_value
        found.loc[simulated.index, "basis"] = "sign flips"
    found = found.assign(
        adjusted_p_value=holm(found.p_value.to_numpy()),
        p_gated=p.wald_gated,
        p_homoskedastic=p.wald_homoskedastic,
        p_heteroskedastic=p.wald_heteroskedastic,
        covariance=tables["coefficients"].groupby(KEY).covariance.first(),
    )
    return table("evidence", found.reset_index())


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


def _verdict(rows: pd.DataFrame, level: float, look_ahead: str, cautions: list[str]) -> Verdict:
    subject = f"{rows.currency.iloc[0]} at {rows.horizon.iloc[0]}:"
    key = {"currency": rows.currency.iloc[0], "horizon": rows.horizon.iloc[0]}
    tested = rows.dropna(subset="adjusted_p_value")
    if look_ahead or tested.empty:
        reason = look_ahead or rows.note.iloc[0]
        return Verdict(**key, verdict=NO_VERDICT, sentence=f"{subject} no verdict. {reason}")
    best = tested.sort_values(["adjusted_p_value", "p_value"], kind="stable").iloc[0]
    clauses = [_main_clause(tested, best, level), *_thesis_clauses(rows, level), *cautions]
    if len(untested := rows.drop(tested.index)):
        clauses.append(f"{_names(untested)} could not be tested.")
    return Verdict(
        **key,
        verdict=REJECTED if best.adjusted_p_value < level else NOT_REJECTED,
        **best[["adjusted_p_value", "p_value", "specification", "basis"]].to_dict(),
        caution=" ".join(cautions),
        sentence=" ".join([subject, *clauses]),
    )


def verdicts(
    found: pd.DataFrame, level: float, look_ahead: str, cautions: dict[tuple[str, str], list[str]]
) -> Iterator[Verdict]:
    """`cautions` are sentences to add, by currency and horizon."""
    for key, rows in found.groupby(SERIES, sort=False):
        yield _verdict(rows, level, look_ahead, cautions[key])
