"""The size and power page and tables."""

from pathlib import Path

import pandas as pd

from fxeff.report.formats import save_tables
from fxeff.report.html import render
from fxeff.report.table import TEST_NAMES, Cell, Column, Table, number

_LOW, _HIGH = 3.5, 6.5


def _cell(row: pd.Series) -> Cell:
    if row.experiment == "power":
        adjusted = row.size_adjusted
        return Cell(number(row.percent, 1), number(adjusted, 1), values=(row.percent, adjusted))
    return Cell(
        number(row.percent, 1),
        marks="" if _LOW <= row.percent <= _HIGH else "*",
        values=(row.percent,),
    )


def _table(name: str, title: str, rates: pd.DataFrame, labels: list[str]) -> Table:
    power = rates.experiment.iloc[0] == "power"
    rows = [
        [*(Cell(str(part)) for part in key), *(_cell(row) for _, row in group.iterrows())]
        for key, group in rates.groupby(labels, sort=False)
    ]
    columns = [Column(label.replace("_", " "), label=True) for label in labels]
    columns += [Column(TEST_NAMES[test], "adjusted" * power) for test in rates.test.unique()]
    key = [f"Percent of up to {rates.draws.max():,} samples rejected at 5%."]
    key.append(
        "In parentheses: adjusted for size." if power else f"* is outside {_LOW}% to {_HIGH}%."
    )
    return Table(name, title, columns, rows, key=key)


def _overview(size: pd.DataFrame) -> Table:
    def cell(rates: pd.Series) -> Cell:
        inside = f"{rates.between(_LOW, _HIGH).sum()} of {len(rates)}"
        return Cell(f"{number(rates.min(), 1)} to {number(rates.max(), 1)}", inside)

    groups = [
        *size.groupby("regressors", sort=False),
        *size.groupby("shocks", sort=False),
        ("all", size),
    ]
    tests = size.test.unique()
    rows = [
        [Cell(name), *(cell(g.percent[g.test == test]) for test in tests)] for name, g in groups
    ]
    columns = [
        Column("Cells", label=True),
        *(Column(TEST_NAMES[test], "on target") for test in tests),
    ]
    key = [f"Percent of true nulls rejected at 5%, and the cells within {_LOW}% to {_HIGH}%."]
    return Table("overview", "Size over all cells", columns, rows, key=key)


def size_power_report(rates: pd.DataFrame, settings: str, folder: Path) -> str:
    """Write tables/ under `folder`, and return the page."""
    size, power, limit = (rates[rates.experiment == name] for name in ("size", "power", "limit"))
    sections = {
        "Overview": [_overview(size)],
        "Size": [
            _table(f"size-{name}", f"Size: {name}", rows, ["shocks", "n", "d"])
            for name, rows in size.groupby("regressors", sort=False)
        ],
        "Power": [
            _table(f"power-{name}", f"Power under GARCH: {name}", rows, ["n", "d"])
            for name, rows in power.groupby("regressors", sort=False)
        ],
    }
    if len(limit):
        limit = limit.round({"premium_ratio": 2})
        title, labels = "Size as the premium varies more", ["d", "share", "premium_ratio"]
        sections["The score test's limit"] = [_table("limit", title, limit, labels)]
    save_tables([table for tables in sections.values() for table in tables], folder / "tables")
    lead = ["Simulated spot and forward markets; docs/simulations.md gives the designs."]
    title = "Size and power of the efficiency tests"
    return render(
        "simulation.html", title=title, lead=lead, figures=[], sections=sections, settings=settings
    )
