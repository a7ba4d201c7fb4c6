"""The tidy quotes file: date, pair, tenor, spot, forward and an optional realised_spot."""

import re
from collections.abc import Callable

import pandas as pd

from fxeff.config.base import parse_pair
from fxeff.config.files import FileSource
from fxeff.errors import DataError, listing
from fxeff.findings import Finding
from fxeff.quotes import COLUMNS, RATES, require_positive, reverse, without_duplicates
from fxeff.tables.blobs import Blob
from fxeff.tables.header import Header, top_rows
from fxeff.tables.numbers import is_number
from fxeff.tables.sheets import Sheet, read_sheets, text
from fxeff.tables.table import Table
from fxeff.tenor import Tenor

_REQUIRED = ["date", "pair", "tenor", "spot", "forward"]


def _names(row: list[str]) -> list[str]:
    names = [re.sub(r"[\W_]+", "_", cell.lower()).strip("_") for cell in row]
    return ["realised_spot" if re.fullmatch("reali[sz]ed_?spot", n) else n for n in names]


def tidy_header(sheet: Sheet) -> Header | None:
    for line, row in top_rows(sheet).items():
        if set(_REQUIRED) <= set(_names(row)):
            return Header(sheet.origin, [_names(row)], line)
    return None


def _tidy_sheet(blob: Blob, source: FileSource) -> tuple[Sheet, Header]:
    sheets = read_sheets(blob, source)
    found = [(sheet, header) for sheet in sheets if (header := tidy_header(sheet))]
    if len(found) > 1:
        titles = listing(sheet.title for sheet, _ in found)
        raise DataError(f"{blob.name} has quotes on several sheets: {titles}. Choose with sheet.")
    if not found:
        rows = [row for sheet in sheets for row in top_rows(sheet).values() if any(row)]
        nearest = max(rows, key=lambda row: len(set(_REQUIRED) & set(_names(row))), default=[])
        raise DataError(
            f"{blob.name} has no column {listing(n for n in _REQUIRED if n not in _names(nearest))}"
            f"; its header seems to be: {listing((c[:40] for c in nearest if c), 12)}. A tidy file "
            f"has {listing(_REQUIRED)}. Describe any other layout under columns; `fxeff inspect` "
            "prints a start."
        )
    return found[0]


def _check_columns(table: Table, log: list[Finding]) -> None:
    names = table.header.rows[0]
    last = max(j for j, name in enumerate(names) if name)
    for column in range(last + 1, len(names)):
        cells = text(table.body[column])
        if (beyond := is_number(cells)).any():
            raise DataError(
                f"{table.place} {beyond.idxmax()}: {cells[beyond.idxmax()]} lies beyond the last "
                "header. Look for an extra delimiter or an unquoted comma in this row."
            )
    if unused := [name for name in names if name and name not in (*_REQUIRED, "realised_spot")]:
        message = f"{table.sheet.origin}: not using the columns {listing(unused)}."
        # A misspelt realised_spot would change how forwards are paired.
        suspect = "realised_spot" not in names and any(re.search("real|spot", n) for n in unused)
        hint = " A spot at delivery must be headed realised_spot." if suspect else ""
        log.append(Finding("layout", message + hint, "warning" if suspect else "note"))


def _codes(table: Table, name: str, parse: Callable[[str], object]) -> pd.Series:
    cells = text(table.body[table.find([name])])
    parsed = {}
    for cell in cells.unique():
        try:
            parsed[cell] = str(parse(cell))
        except ValueError as error:
            raise DataError(f"{table.place} {(cells == cell).idxmax()}: {error}.") from None
    return cells.astype("category").map(parsed).astype("str")


def _read_one(blob: Blob, source: FileSource, log: list[Finding]) -> pd.DataFrame:
    sheet, header = _tidy_sheet(blob, source)
    table = Table(sheet, header, header.find(["date"], 0), source, log)
    if table.body.empty:
        raise DataError(f"{sheet.origin} has a header but no dated rows. Check the file.")
    _check_columns(table, log)
    pair, tenor = _codes(table, "pair", parse_pair), _codes(table, "tenor", Tenor.parse)
    quotes = pd.DataFrame({"date": table.dates, "pair": pair, "tenor": tenor})
    for rate in RATES:
        quotes[rate] = table.numbers(table.find([rate])) if rate in header.rows[0] else float("nan")
        if rate == "forward" and source.points:
            quotes["forward"] = quotes.spot + quotes.forward / source.points
        require_positive(quotes[rate], table.place, rate, f"the column {rate}")
    lines = quotes.index
    return quotes.assign(
        spot_at=table.place, spot_line=lines, forward_at=table.place, forward_line=lines
    )


def read_tidy(blobs: list[Blob], source: FileSource, log: list[Finding]) -> pd.DataFrame:
    quotes = pd.concat([_read_one(blob, source, log) for blob in blobs], ignore_index=True)
    # A pair quoted both ways round becomes one series, in the direction met first.
    pairs = list(quotes.pair.unique())
    for pair in [p for i, p in enumerate(pairs) if reverse(p) in pairs[:i]]:
        rows = quotes.pair == pair
        quotes.loc[rows, RATES] = 1 / quotes.loc[rows, RATES]
        quotes.loc[rows, "pair"] = reverse(pair)
        log.append(
            Finding("direction", f"Rows of {pair} are read as {reverse(pair)}, inverted.", "note")
        )
    keys, what = ["pair", "tenor", "date"], "{pair} {tenor} {rate}"
    return without_duplicates(quotes, keys, RATES, "forward", what, log)[COLUMNS]
