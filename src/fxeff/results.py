"""A study's results as tables: what `study` makes and `report` reads."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from fxeff.config.studies import StudyPlan
from fxeff.files import FORMULA_START, read_json, write_csv, write_json
from fxeff.rows import TABLES, Row
from fxeff.wording import HYPOTHESES, Hypothesis

SERIES = ["currency", "horizon"]
KEY = [*SERIES, "specification"]
REJECTED, NOT_REJECTED, NO_VERDICT = "rejected", "not rejected", "no verdict"

Tables: TypeAlias = dict[str, pd.DataFrame]
_DATE = "datetime64[s]"
_DTYPES: dict[object, str] = {str: "str", float: "float64", bool: "bool", date: _DATE}
_DTYPES |= {int: "int64", int | None: "Int64"}
_COLUMNS = {
    name: {field.name: _DTYPES[field.type] for field in fields(row)} for name, row in TABLES.items()
}


@dataclass(eq=False)
class StudyResults:
    about: dict[str, Any]  # plan, source, looks_ahead, and the notice that every table carries
    tables: Tables

    @property
    def hypothesis(self) -> Hypothesis:
        return HYPOTHESES[self.about["hypothesis"]]

    @property
    def mark(self) -> str:
        """What follows the title of each of its tables and figures."""
        if self.about["looks_ahead"]:
            return " (looks ahead)"
        return " (implied forwards)" if self.about["hypothesis"] == "parity" else ""

    def at(self, horizon: str) -> Tables:
        return {name: table[table.horizon == horizon] for name, table in self.tables.items()}

    @cached_property
    def plan(self) -> StudyPlan:
        return StudyPlan.model_validate(self.about["plan"])


def table(name: str, columns: Mapping[str, Any] | pd.DataFrame) -> pd.DataFrame:
    """A result table from whole columns, which must be exactly those of its row class."""
    if stray := set(columns) ^ set(_COLUMNS[name]):
        raise TypeError(f"The columns of {name} and of its row class differ in {sorted(stray)}.")
    return pd.DataFrame(columns)[list(_COLUMNS[name])].astype(_COLUMNS[name])


def empty(name: str) -> pd.DataFrame:
    return table(name, {column: [] for column in _COLUMNS[name]})


def tabulate(rows: Iterable[Row]) -> Tables:
    """Rows of any classes, sorted into the tables that have some."""
    found: dict[type[Row], list[Row]] = defaultdict(list)
    for row in rows:
        found[type(row)].append(row)
    return {
        name: table(name, {c: [getattr(row, c) for row in found[kind]] for c in _COLUMNS[name]})
        for name, kind in TABLES.items()
        if kind in found
    }


def joined(parts: Iterable[Tables]) -> Tables:
    """Tables of the same name, one after another."""
    found = defaultdict(list)
    for part in parts:
        for name, frame in part.items():
            found[name].append(frame)
    return {name: pd.concat(frames, ignore_index=True) for name, frames in found.items()}


def save_results(results: StudyResults, folder: Path) -> None:
    for name, frame in results.tables.items():
        write_csv(folder / f"{name}.csv", frame)
    write_json(folder / "study.json", results.about)


def _load(path: Path, columns: dict[str, str]) -> pd.DataFrame:
    text = [column for column, dtype in columns.items() if dtype == "str"]
    frame = pd.read_csv(
        path,
        dtype={column: "str" if dtype == _DATE else dtype for column, dtype in columns.items()},
        keep_default_na=False,  # NAN and NA are possible names
        na_values={column: [""] for column in columns if column not in text},
    )
    for column in text:
        if frame[column].str.startswith("'").any():
            frame[column] = frame[column].str.replace(f"^'({FORMULA_START})", r"\1", regex=True)
    return frame.astype(columns)


def load_results(folder: Path) -> StudyResults:
    tables = {name: _load(folder / f"{name}.csv", columns) for name, columns in _COLUMNS.items()}
    return StudyResults(read_json(folder / "study.json"), tables)


def main_slopes(slopes: pd.DataFrame) -> pd.DataFrame:
    """The rows of slopes.csv that have a currency's or the pool's slope over the whole sample."""
    whole = (slopes.period == "") & slopes.effects.isin(["", "pooled"])
    return slopes[whole & slopes.slope.notna()]


def whole_sample(slopes: pd.DataFrame) -> dict[tuple[str, str], Any]:
    """The `main_slopes` by currency and horizon, with no currency for the pool."""
    return {(row.currency, row.horizon): row for row in main_slopes(slopes).itertuples()}
