"""Files in any layout, read column by column as the config describes them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
import pandas as pd

from fxeff.checks.labels import DIRECTION
from fxeff.config.files import Column, Layout
from fxeff.errors import DataError, counted
from fxeff.findings import Finding, confined
from fxeff.quotes import (
    COLUMNS,
    concatenated,
    moved_dates,
    require_positive,
    reverse,
    without_duplicates,
)
from fxeff.tables.blobs import Blob
from fxeff.tables.files import read_sheets
from fxeff.tables.sheets import Sheet
from fxeff.tables.table import Table, dated_table
from fxeff.tenor import Tenor

# One series of rates: date, value, and value_at and value_line for where it was read.
Rates: TypeAlias = pd.DataFrame
Tables = Callable[[Column], list[Table]]


def cached_tables(blobs: Callable[[Layout], list[Blob]], log: list[Finding]) -> Tables:
    """A column's tables, with each file parsed once however many columns it holds."""
    sheets: dict[str, list[list[Sheet]]] = {}
    tables: dict[str, list[Table]] = {}

    def of(column: Column) -> list[Table]:
        files = column.model_dump_json(include={"path", "url", "sheet", "encoding", "delimiter"})
        if files not in sheets:
            sheets[files] = [read_sheets(blob, column) for blob in blobs(column)]
        layout = column.model_dump_json(include=set(Layout.model_fields))
        if layout not in tables:
            tables[layout] = [dated_table(found, column, log) for found in sheets[files]]
        return tables[layout]

    return of


def named_pair(heading: str) -> str | None:
    """The dollar pair that a header or ticker spells out, if it does."""
    found = re.search(r"(?<![A-Z])(USD/?[A-Z]{3}|[A-Z]{3}/?USD)(?![A-Z])", heading.upper())
    return found[1].replace("/", "") if found else None


def _direction_doubts(column: Column, table: Table, spot_pair: str) -> Iterator[Finding]:
    """Numbers cannot show that points, or both rates at once, are labelled the wrong way round."""
    pair, heading = column.pair[0], table.heading(table.find(column.column))
    heading = " ".join([heading, *column.where.values()])
    about = f"{table.sheet.origin}: '{heading}' is described as {pair}"
    if named_pair(heading) == reverse(pair):
        message = f"{about}, but is named the other way round."
        yield DIRECTION.found(message)
    elif column.points and pair != spot_pair:
        message = (
            f"{about} points, but the spot is {spot_pair}. Points usually run like their spot."
        )
        yield DIRECTION.found(message)


def column_rates(table: Table, column: Column) -> Rates:
    """The values that one table has for one column."""
    position, dates = table.find(column.column), table.dates
    if column.where:
        dates = dates.loc[table.rows_where(column.where)]
    undated, dates = dates.index[dates.isna()], dates.dropna()
    if column.shift_rows:
        dates = dates.sort_values(kind="stable").shift(-column.shift_rows).dropna()
    dates = dates[
        dates.between(pd.Timestamp(column.start or "1900"), pd.Timestamp(column.end or "2200"))
    ]
    values = table.numbers(position, dates.index.append(undated)).dropna()
    if not column.points:
        require_positive(values, table.place, column.rate, table.heading(position))
    return table.located(values).assign(date=dates.loc[values.index])


def joined(parts: list[Rates], what: str, log: list[Finding]) -> Rates:
    """One series from several, with one row a date."""
    rates = without_duplicates(pd.concat(parts), ["date"], ["value"], "value", what, log)
    return rates.set_index("date", drop=False).rename_axis(None).sort_index()


def _at(row: pd.Series) -> str:
    return f"{row.value_at} {row.value_line}"


def _mid(bid: Rates, ask: Rates, what: str, log: list[Finding]) -> Rates:
    both = bid.index.intersection(ask.index)
    if alone := len(bid) + len(ask) - 2 * len(both):
        first = pd.concat([bid.drop(both), ask.drop(both)]).iloc[0]
        message = f"{what} has only a bid or an ask on {counted(alone, 'date')}, which are gaps."
        log.append(Finding("one side", f"{_at(first)}: {message}"))
    bid, ask = bid.loc[both], ask.loc[both]
    if (crossed := bid.value > ask.value).any():
        first = bid[crossed].iloc[0]
        message = (
            f"{_at(first)}: the bid of {what} ({first.value:.10g}) is above the ask, on "
            f"{counted(crossed.sum(), 'date')} in all. The mid is used as it is."
        )
        log.append(Finding("bid above ask", message))
    return bid.assign(value=(bid.value + ask.value) / 2)


def _outrights(points: Rates, spot: pd.Series, scale: float, what: str) -> Rates:
    spot = spot.reindex(points.index)
    if ((points.value / spot - 1).abs() < 0.1).sum() > 0.9 * spot.count() > 0:
        first = points[spot.notna()].iloc[0]
        raise DataError(
            f"{_at(first)}: {what} is described as points, but {first.value:.10g} and the rest are "
            "close to the spot, like outrights. Remove points from this column."
        )
    rates = points.assign(value=spot + points.value / scale)
    if (bad := rates.value <= 0).any():
        first = points.loc[bad.idxmax()]
        raise DataError(
            f"{_at(first)}: {first.value:.10g} points at a scale of {scale:g} make {what} "
            "negative. Correct the value, or points."
        )
    return rates


def _series(
    columns: list[Column],
    pair: str,
    spot: pd.Series,
    tables: Tables,
    log: list[Finding],
    align: str | None,
) -> Rates:
    """One rate of a pair, in the pair's direction, from all the columns that hold it."""
    what = " ".join([pair, *(columns[0].tenor or ()), columns[0].rate])
    groups: dict[tuple[str, float | None, bool], list[Column]] = defaultdict(list)
    for column in columns:
        log += _direction_doubts(column, tables(column)[0], pair)
        groups[column.pair[0], column.points, column.side is not None].append(column)
    parts = []
    for (quoted, points, sided), group in groups.items():
        sides = [
            joined(
                [column_rates(t, c) for c in group if c.side == side for t in tables(c)], what, log
            )
            for side in (("bid", "ask") if sided else (None,))
        ]
        rates = _mid(sides[0], sides[1], what, log) if sided else sides[0]
        if align and len(spot):
            rates = joined(
                [rates.assign(date=moved_dates(rates.date, spot.index.to_series(), align))],
                what,
                log,
            )
        power = 1 if quoted == pair else -1
        if points:
            rates = _outrights(rates, spot**power, points, what)
        parts.append(rates.assign(value=rates.value**power))
    return joined(parts, what, log)


def pair_quotes(pair: str, tenor: str, series: dict[str, Rates]) -> pd.DataFrame:
    """Quotes from a spot, a forward and perhaps a realised_spot, on the dates that any has."""
    columns = {"realised_spot": np.nan}
    for rate, rates in series.items():
        columns |= {
            rate: rates.value,
            f"{rate}_at": rates.value_at,
            f"{rate}_line": rates.value_line,
        }
    quotes = pd.DataFrame(columns).rename_axis("date").reset_index()
    return quotes.assign(pair=pair, tenor=tenor)[COLUMNS]


def _pair(
    pair: str, columns: list[Column], tables: Tables, log: list[Finding], align: str | None
) -> Iterator[pd.DataFrame]:
    groups: dict[str, dict[str, list[Column]]] = defaultdict(lambda: defaultdict(list))
    for column in columns:
        groups[str(Tenor.parse(column.tenor[0])) if column.tenor else ""][column.rate].append(
            column
        )
    spot = _series(groups.pop("")["spot"], pair, pd.Series(), tables, log, None)
    for tenor, rates in groups.items():
        with confined(log, pair, tenor):
            if "forward" not in rates:
                raise DataError(f"columns has a realised_spot but no forward for {pair} {tenor}.")
            series = {
                r: _series(own, pair, spot.value, tables, log, align) for r, own in rates.items()
            }
            yield pair_quotes(pair, tenor, {"spot": spot, **series})


def read_described(
    columns: list[Column], tables: Tables, log: list[Finding], align: str | None = None
) -> pd.DataFrame:
    frames, done = list[pd.DataFrame](), set()
    for pair in (column.pair[0] for column in columns if column.rate == "spot"):
        if pair not in done:
            done |= {pair, reverse(pair)}
            own = [column for column in columns if column.pair[0] in (pair, reverse(pair))]
            with confined(log, pair):
                frames += _pair(pair, own, tables, log, align)
    return concatenated(frames)
