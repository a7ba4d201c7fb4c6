"""`fxeff inspect`: what a file holds, and a source block to start from.

The output is YAML, with the description in comments, so that it can be pasted whole.
"""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from fxeff.config.files import FileSource, Layout
from fxeff.config.services import Service
from fxeff.config.sources import AnySource
from fxeff.errors import DataError, counted, listing
from fxeff.sources.described import named_pair
from fxeff.sources.read import read_source
from fxeff.sources.tidy import tidy_header
from fxeff.tables.blobs import load
from fxeff.tables.files import read_sheets
from fxeff.tables.header import date_columns, find_header, top_rows
from fxeff.tables.numbers import is_number
from fxeff.tables.sheets import Sheet, text
from fxeff.tables.table import Table

_MOST_COLUMNS = 60
_SERVICES = {"XUDLUSS": "bank-of-england", "IEXE0101": "bank-of-canada", "hkd_fer_spot": "hkma"}
_ADVICE = [
    "Replace each ??? (docs/data.md has recipes), and delete the columns that you do not need.",
    "pair: the direction of the numbers. GBPUSD is dollars per pound, USDJPY yen per dollar.",
    "points: for a forward in points, what to divide by (often 10000, or 100 for yen).",
]


def _entry(keys: dict[str, Any]) -> str:
    """A YAML mapping on one line. JSON's quoting is valid YAML for any text."""
    return (
        "{" + ", ".join(f"{k}: {json.dumps(v, ensure_ascii=False)}" for k, v in keys.items()) + "}"
    )


def _guess(heading: str, values: pd.Series) -> dict[str, Any]:
    """Only what the heading states. The scale of points is never guessed."""
    tenor = re.search(r"(?<!\d)(\d{1,2}[WMY])(?![A-Z])", heading.upper())
    side = re.search(r"\b(?:PX_)?(BID|ASK|OFFER)", heading.upper())
    rate = "forward" if tenor else "spot" if "SPOT" in heading.upper() else "???"
    keys = {"pair": named_pair(heading) or "???", "rate": rate}
    keys |= {"tenor": tenor[1]} if tenor else {}
    if re.search(r"\b(PTS|POINTS?|PIPS)\b", heading.upper()) or (tenor and values.min() <= 0):
        keys["points"] = "???"
    return keys | ({"side": "bid" if side[1] == "BID" else "ask"} if side else {})


def _range(values: pd.Series) -> str:
    if not values.count():
        return "empty"
    return f"{counted(values.count(), 'value')} from {values.min():.6g} to {values.max():.6g}"


def _selector(table: Table, column: int) -> int | str | list[str]:
    """The shortest run of a column's lowest labels that finds it, or else its number."""
    labels = table.header.labels[column] if table.header.rows else []
    for start in reversed(range(len(labels))):
        try:
            if table.find(labels[start:]) == column:
                return labels[start:] if start < len(labels) - 1 else labels[start]
        except DataError:
            continue
    return column + 1


def _describe(
    table: Table, columns: list[int], shared: dict[str, Any]
) -> tuple[list[str], list[str]]:
    """Comment lines about a table's columns, and an entry for each series in it."""
    dates = table.dates
    span = f"{dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
    lines = [f"{table.sheet.origin}: {counted(len(dates), 'row')}, {span}"]
    numbers, labels = {}, {}
    for j in columns[:_MOST_COLUMNS]:
        cells = text(table.body[j])
        try:
            numbers[j] = table.numbers(j)
            lines.append(f"  column {j + 1}, {table.heading(j)}: {_range(numbers[j])}")
        except DataError as error:
            if is_number(cells).any():
                numbers[j] = pd.to_numeric(cells, errors="coerce")
                lines.append(f"  column {j + 1}: {error}")
            else:
                labels[table.heading(j).split(" / ")[-1]] = cells
                lines.append(
                    f"  column {j + 1}, {table.heading(j)}: text ({listing(cells.unique(), 8)})"
                )
    # In a long table, each combination of its text columns is a series.
    long = bool(labels) and bool(table.header.rows) and dates.duplicated().any()
    series = (
        pd.DataFrame(labels).drop_duplicates().head(_MOST_COLUMNS).to_dict("records")
        if long
        else [{}]
    )
    entries = [
        _entry(
            shared
            | {"column": _selector(table, j)}
            | ({"where": where} if where else {})
            | _guess(
                " ".join([table.heading(j), *where.values()]), values.loc[table.rows_where(where)]
            )
        )
        for j, values in numbers.items()
        for where in series
        if values.count()
    ]
    if len(columns) > _MOST_COLUMNS:
        lines.append(f"  and {counted(len(columns) - _MOST_COLUMNS, 'more column')}")
    return lines, entries


def _sheet(sheet: Sheet, several: bool) -> tuple[list[str], list[str]]:
    starts = date_columns(top_rows(sheet))
    lines = [] if starts else [f"{sheet.origin}: no column of dates"]
    entries: list[str] = []
    for start, end in zip(starts, [*starts[1:], sheet.cells.shape[1]], strict=False):
        shared: dict[str, Any] = {"sheet": sheet.title} if several else {}
        shared |= {"date_column": start + 1} if len(starts) > 1 else {}
        layout = Layout(date_column=start + 1)
        try:
            table = Table(sheet, *find_header(sheet, layout), layout, [])
        except DataError as error:
            lines += [str(error), *(listing(row, 8) for row in list(top_rows(sheet).values())[:5])]
            continue
        columns = [j for j in range(0 if start == starts[0] else start, end) if j != start]
        found = _describe(table, columns, shared)
        lines, entries = lines + found[0], entries + found[1]
    return lines, entries


def _as_read(source: AnySource, heading: str) -> list[str]:
    try:
        about = read_source("", source).about
    except DataError as error:
        return [heading, f"A run would stop here: {error}"]
    series = [
        f"  {s['pair']} {s['tenor']}: {counted(s['rows'], 'row')}, {s['first']} to {s['last']}"
        for s in about["coverage"]
    ]
    return [heading, *series, *(finding["message"] for finding in about["findings"])]


def inspect_file(path: str) -> str:
    blob, kind = load(path), "file"
    entries: list[str] = []
    if code := next((code for code in _SERVICES if code.encode() in blob.content[:20_000]), None):
        kind = _SERVICES[code]
        source = Service.model_validate({"kind": kind, "path": path})
        lines = _as_read(source, f"{path} has the series of the source kind {kind}.")
    elif any(map(tidy_header, sheets := read_sheets(blob, Layout()))):
        lines = _as_read(FileSource(path=[path]), f"{path} is a tidy quotes file.")
    else:
        described = [_sheet(sheet, len(sheets) > 1) for sheet in sheets]
        lines, entries = ([item for part in described for item in part[i]] for i in (0, 1))
        lines += ["", *_ADVICE]
    name = re.sub(r"[\W_]+", "-", Path(path).name.split(".")[0])[:60].strip("-") or "mine"
    block = ["sources:", f"  {json.dumps(name, ensure_ascii=False)}:", f"    kind: {kind}"]
    block += [
        f"    path: {json.dumps(path, ensure_ascii=False)}",
        *["    columns:"] * bool(entries),
    ]
    comments = (
        "".join(c if c.isprintable() else " " for c in f"# {line}").rstrip() for line in lines
    )
    return "\n".join([*comments, *block, *(f"      - {entry}" for entry in entries)])
