"""A table per specification and horizon, laid out like the thesis's Tables 7-11."""

import math
import re
from statistics import NormalDist
from typing import Any

import pandas as pd

from fxeff.config.studies import Specification, StudyPlan
from fxeff.errors import listing
from fxeff.published import printed
from fxeff.report.table import (
    NONE,
    TEST_NAMES,
    THESIS_TESTS,
    Cell,
    Column,
    Formula,
    Table,
    number,
    percent,
    plain,
    star,
    test_cell,
)

_THESIS_LEVEL = 0.10


def term_symbol(term: str) -> str:
    """'DEM y[t-d-1]' -> 'y_{DEM, t−d−1}'."""
    if lag := re.fullmatch(r"(?:(\w{3}) )?y\[(.*)\]", term):
        return f"y_{{{f'{lag[1]}, ' if lag[1] else ''}{lag[2].replace('-', '−')}}}"
    return "(ln F_{t} − ln S_{t})" if term == "premium" else ""


def _equation(terms: list[str]) -> Formula:
    right = " + ".join(f"β_{{{j}}} {term_symbol(term)}".strip() for j, term in enumerate(terms))
    return Formula(f"y_{{t}} = {right} + u_{{t}}, where y_{{t}} = ln S_{{delivery}} − ln F_{{t}}")


def _z_star(estimate: float, std_error: float, level: float) -> str:
    return "*" if abs(estimate) > NormalDist().inv_cdf(1 - level / 2) * std_error else ""


def _coefficient(row: pd.Series, level: float) -> Cell:
    # Four decimals, or as many as show two digits of the standard error.
    places = max(4, 1 - math.floor(math.log10(row.std_error))) if row.std_error > 0 else 4
    below = "" if pd.isna(row.estimate) else number(row.std_error, places)
    marks = _z_star(row.estimate, row.std_error, level)
    return Cell(number(row.estimate, places), below, marks, (row.estimate, row.std_error))


def _our_row(
    tests: pd.DataFrame, coefficients: pd.DataFrame, terms: list[str], level: float
) -> list[Cell]:
    tests, coefficients = tests.set_index("test"), coefficients.set_index("term")
    chosen = f"wald_{coefficients.covariance.iloc[0]}"
    return [
        Cell(tests.currency.iloc[0]),
        plain(tests.n.iloc[0]),
        *(
            _coefficient(coefficients.loc[t], level) if t in coefficients.index else Cell("")
            for t in terms
        ),
        *(
            test_cell(tests.statistic[t], tests.p_value[t], level, "†" * (t == chosen))
            for t in THESIS_TESTS
        ),
    ]


def _printed_row(row: Any, terms: int, level: float) -> list[Cell]:
    def cell(top: float, below: float, marks: str) -> Cell:
        return Cell(f"{top:g}", f"{below:g}", marks, (top, below))

    chosen = "wald_heteroskedastic" if row.p_white_type < _THESIS_LEVEL else "wald_homoskedastic"
    cells = [Cell(f"{row.currency}, thesis"), Cell(NONE, values=(math.nan,))]
    for b, se in ((row[f"b{j}"], row[f"se{j}"]) for j in range(terms)):
        cells.append(cell(b, se, _z_star(b, se, level)))
    for test in THESIS_TESTS:
        p = row[f"p_{test.removeprefix('wald_')}"]
        cells.append(cell(row[test], p, star(p, level) + "†" * (test == chosen)))
    return cells


def _sample(spec: Specification, series: pd.DataFrame) -> str:
    low, high = series.d.min(), series.d.max()
    d = f"d = {low}" if low == high else f"d = {low} to {high}, by currency"
    if spec.overlapping:
        return f"All rows, with {d}, so the overlap is d − 1."
    return f"Every d-th row from the first, with {d}, so there is no overlap."


def chapter_v_table(
    tables: dict[str, pd.DataFrame], plan: StudyPlan, spec: Specification, horizon: str
) -> Table:
    """`tables` are the study's results at this horizon."""
    tests, coefficients = (
        tables[n][tables[n].specification == spec.name] for n in ("tests", "coefficients")
    )
    terms = list(coefficients.term.unique())
    if spec.other_currencies:  # rows may have different terms, so put all in the study's order
        order = ["con", *plan.study.currencies, "pre"]
        terms.sort(key=lambda term: order.index(term[:3]))
    thesis = printed("ligeralde_chapter_v")
    thesis = thesis[
        thesis.table.isin(plan.study.thesis_tables or ()) & (thesis.specification == spec.name)
    ]
    thesis = thesis[thesis.currency.isin(plan.study.currencies)]
    rows, quoted = [], set()
    for currency, own in tests.groupby("currency", sort=False):
        rows.append(
            _our_row(own, coefficients[coefficients.currency == currency], terms, plan.level)
        )
        for _, row in thesis[thesis.currency == currency].iterrows():
            quoted.add(len(rows))
            rows.append(_printed_row(row, len(terms), plan.level))
    key = [
        _sample(spec, tables["series"]),
        Formula(
            "q(D_{0}) and q(D_{H}) test that all coefficients are zero, with the homoskedastic and "
            "the heteroskedastic covariance. † marks the one that the White-type test chose at "
            f"{percent(plan.gate_level)}, and the standard errors follow it."
        ),
        f"* is significant at {percent(plan.level)}.",
    ]
    if quoted:
        key.append(
            f"Thesis rows are as printed in Table {listing(thesis.table.unique())} of Ligeralde "
            "(1989), with our marks. The data differ: the thesis's quotes are not public."
        )
    columns = [Column("Currency", label=True), Column("n")]
    columns += [Column(Formula(f"β_{{{j}}}"), "s.e.") for j in range(len(terms))]
    columns += [Column(TEST_NAMES[test], "p") for test in THESIS_TESTS]
    title = f"{spec.name} at {horizon}"
    return Table(
        f"{horizon}-{spec.name}",
        title,
        columns,
        rows,
        _equation(terms),
        key,
        quoted=frozenset(quoted),
    )
