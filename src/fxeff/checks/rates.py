"""Warnings about quotes that may be wrong. Nothing here changes the data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fxeff.checks.check import Check
from fxeff.errors import counted
from fxeff.findings import Finding
from fxeff.quotes import where
from fxeff.tenor import Tenor

REDENOMINATION = Check(
    "redenomination",
    "caution",
    "Use start and end to stay on one side of a redenomination.",
    "The spot has a jump like a redenomination.",
)
OUT_OF_STEP = Check(
    "out of step",
    "caution",
    "Describe the column with shift_rows: {shift}.",
    "The forwards look one row out of step with the spot.",
)
PEG = Check("peg", "caution", caution="The currency looks pegged.")

_PEG_VOLATILITY = 0.02
_STALE_ROWS = 5


def _spread(values: pd.Series) -> float:
    """A standard deviation that outliers do not move."""
    return float(1.4826 * (values - values.median()).abs().median())


def _first(rows: pd.DataFrame, flagged: pd.Series, rate: str) -> str:
    row = rows.loc[flagged.idxmax()]
    return f"{where(row, rate)}: the {row.pair} {rate} {row[rate]:.10g} on {row.date:%Y-%m-%d}"


def _in_all(flagged: pd.Series) -> str:
    return f" ({counted(flagged.sum(), 'row')} in all)" if flagged.sum() > 1 else ""


def _reverts(values: pd.Series, least: float, spreads: float) -> pd.Series:
    """Rows that are far from both neighbours, on the same side."""
    step = values.diff()
    back, far = -step.shift(-1), max(least, spreads * _spread(step))
    return (step * back > 0) & (np.minimum(step.abs(), back.abs()) > far)


def _jumps(rows: pd.DataFrame, spot: pd.Series, premium: pd.Series) -> Iterator[Finding]:
    spike, step = _reverts(spot, 0.03, 8), spot.diff()
    if spike.any():
        cause = "jumps away and straight back, like a misprint"
        yield Finding("spike", f"{_first(rows, spike, 'spot')} {cause}{_in_all(spike)}.")
    jump = (step.abs() > max(0.15, 10 * _spread(step))) & ~spike & ~spike.shift(fill_value=False)
    if jump.any():
        cause = (
            f"is {np.exp(step[jump.idxmax()]):.4g} times the one before{_in_all(jump)}: a jump "
            "like a redenomination, a devaluation or a misprint."
        )
        yield REDENOMINATION.found(f"{_first(rows, jump, 'spot')} {cause}.")
    if (odd := _reverts(premium, 0.002, 15) & ~spike).any():
        cause = f"gives a spike in the premium, like a misprint{_in_all(odd)}"
        yield Finding("spike", f"{_first(rows, odd, 'forward')} {cause}.")
    change = np.log(rows.realised_spot) - spot
    if (
        odd := change.abs() > max(0.15, 10 * _spread(change.dropna()) if change.count() else 0)
    ).any():
        cause = f"is far from its row's spot, like a spike or a redenomination{_in_all(odd)}"
        yield Finding("spike", f"{_first(rows, odd, 'realised_spot')} {cause}.")


def _stale(rows: pd.DataFrame, pegged: bool) -> Iterator[Finding]:
    least = _STALE_ROWS * (4 if pegged else 1)
    for rate in ("spot", "forward"):
        runs = rows[rate].groupby((rows[rate].diff() != 0).cumsum()).transform("size")
        if runs.max() >= least:
            cause = f"is repeated for {runs.max()} rows, like a stale quote or a dead currency"
            others = f"; {(runs >= least).sum():,} rows lie in such runs"
            yield Finding("stale", f"{_first(rows, runs == runs.max(), rate)} {cause}{others}.")
            return


def _gaps(rows: pd.DataFrame, spacing: pd.Series) -> Iterator[Finding]:
    if (long := spacing > max(14, 3.5 * spacing.median())).any():
        cause = f"comes after a gap of {spacing.max():.0f} days; long gaps: {long.sum()}"
        yield Finding("long gap", f"{_first(rows, spacing == spacing.max(), 'forward')} {cause}.")


def _out_of_step(rows: pd.DataFrame, spot: pd.Series, premium: pd.Series) -> Iterator[Finding]:
    """Against the right spot the premium is smooth; against a neighbour it has the spot's noise."""
    for shift, side in ((1, "before"), (-1, "after")):
        now, shifted = (
            p.diff().abs().mean() for p in (premium, premium + spot - spot.shift(shift))
        )
        if len(rows) > 12 and shifted < now / 2:
            yield OUT_OF_STEP.found(
                f"{where(rows.iloc[0])} onwards: the {rows.pair.iloc[0]} {rows.tenor.iloc[0]} "
                f"forwards look one row out of step with the spot. Against the spot of the row "
                f"{side}, the premium moves {shifted / now:.0%} as much. If so, every result for "
                f"it is wrong.",
                shift=-shift,
            )


def warnings_about(rows: pd.DataFrame, tenor: Tenor) -> list[Finding]:
    """Check one series' complete quotes, indexed by day number."""
    if len(rows) < 3:
        return []
    spot = np.log(rows.spot)
    premium, spacing = np.log(rows.forward) - spot, rows.index.to_series().diff()
    yearly = spot.diff() * np.sqrt(365 / spacing)
    # The mean absolute move, so that a peg with a few realignments is still a peg.
    volatility = np.sqrt(np.pi / 2) * yearly.abs().clip(upper=yearly.abs().quantile(0.95)).mean()
    pegged = bool(volatility < _PEG_VOLATILITY)
    findings = [
        *_jumps(rows, spot, premium),
        *_stale(rows, pegged),
        *_gaps(rows, spacing),
        *_out_of_step(rows, spot, premium),
    ]
    if pegged:
        message = (
            f"{rows.pair.iloc[0]} looks pegged: its spot usually moves {volatility:.1%} a year. "
            "The premium then prices a change of the peg that the sample may not hold, so tests "
            "can mislead."
        )
        findings.append(PEG.found(message))
    if (carry := premium.abs().median() * 365 / tenor.mean_days) > 0.3:
        message = (
            f"The {rows.pair.iloc[0]} {tenor} premium is usually {carry:.0%} a year. Unless "
            "inflation was that high, check the tenor and the scale of the points."
        )
        findings.append(Finding("large premium", message))
    return findings
