"""What a reader must not miss, for the top of the report and the end of a run."""

from collections.abc import Iterable

import pandas as pd

from fxeff.errors import listing
from fxeff.findings import GRAVITIES
from fxeff.results import NO_VERDICT, REJECTED, StudyResults
from fxeff.wording import p_phrase

_MOST_LINES, _MOST_CASES = 12, 2


def _grouped(checks: pd.DataFrame) -> list[str]:
    """The gravest first. A check that many series share is said once, with its first case."""
    checks = checks.sort_values("gravity", key=lambda g: g.map(GRAVITIES.index), kind="stable")
    found = []
    for (_, check), rows in checks.groupby(["gravity", "check"], sort=False):
        cases = []
        for (currency, message), same in rows.groupby(["currency", "message"], sort=False):
            horizons = ", ".join(same.horizon.unique())
            cases.append(f"{currency} {horizons}: {message}" if horizons else message)
        if len(cases) > _MOST_CASES and check != "excluded":
            about = listing(filter(None, rows.currency.unique()), 12)
            cases = [f"{cases[0]} There are {len(cases) - 1} more like it in checks.csv ({about})."]
        found += cases
    return found


def check_messages(study: StudyResults, warnings: bool) -> list[str]:
    checks = study.tables["checks"]
    return _grouped(checks[checks.warning == warnings])


def all_warnings(studies: Iterable[StudyResults]) -> list[str]:
    checks = pd.concat([study.tables["checks"] for study in studies])
    return _grouped(checks[checks.warning])


def headline(study: StudyResults) -> str:
    return str(study.about["verdict"]["sentence"])


def _shortened(lines: list[str]) -> list[str]:
    extra = len(lines) - _MOST_LINES
    return lines if extra <= 1 else [*lines[:_MOST_LINES], f"  ... and {extra} more in the report"]


def _study_lines(study: StudyResults) -> list[str]:
    verdicts = study.tables["verdicts"]
    verdicts = verdicts[verdicts.verdict != NO_VERDICT].sort_values(
        "adjusted_p_value", kind="stable"
    )
    lines = [
        f"    {row.currency} {row.horizon}: {row.verdict}"
        + f" by {row.specification}" * (row.verdict == REJECTED)
        + f" (adjusted {p_phrase(row.adjusted_p_value)})"
        + "; see its caution in the report" * bool(row.caution)
        for row in verdicts.itertuples()
    ]
    return [f"  {study.plan.name}: {headline(study)}", *_shortened(lines)]


def study_summary(study: StudyResults) -> str:
    return "\n".join([*_study_lines(study), *_shortened(all_warnings([study]))])


def terminal_summary(studies: list[StudyResults], outdated: list[str], page: str) -> str:
    lines = ["", "Verdicts", *(line for study in studies for line in _study_lines(study))]
    if warnings := all_warnings(studies):
        lines += ["Warnings", *_shortened([f"  {text}" for text in warnings])]
    if outdated:
        lines.append(
            f"Not in this config, so marked as outdated in results/: {listing(outdated, 5)}"
        )
    # Text from a user's file must not steer the terminal.
    lines = ["".join(c if c.isprintable() else "?" for c in line) for line in lines]
    return "\n".join([*lines, f"Report: {page}", ""])
