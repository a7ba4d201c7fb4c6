"""The figures of each series: rates, errors, residual correlogram and rolling slope."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator

from fxeff.report.canvas import ACCENT, INK, SHADE, figure
from fxeff.results import StudyResults


def _dates(axes: Axes, cells: pd.Series) -> Any:
    locator = AutoDateLocator(minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    return pd.to_datetime(cells).ffill().to_numpy()


def _rates(path: Path, rows: pd.DataFrame, series: str, unit: str) -> None:
    with figure(path, f"{series}: spot and forward rates", "Trade date", unit) as axes:
        dates = _dates(axes, rows.date)
        axes.plot(dates, rows.spot, color=INK, label="Spot")
        axes.plot(dates, rows.forward, color=ACCENT, linestyle=":", label="Forward")


def _errors(path: Path, rows: pd.DataFrame, series: str) -> None:
    with figure(path, f"{series}: forecast errors", "Trade date", "Percent (100 × log)") as axes:
        dates = _dates(axes, rows.date)
        axes.axhline(0, color="black", linewidth=0.5)
        axes.plot(dates, 100 * rows.error, color=INK, linewidth=0.5, label="Error")
        axes.plot(dates, 100 * rows.premium, color=ACCENT, linewidth=1.5, label="Premium")


def _correlogram(path: Path, rows: pd.DataFrame, series: str) -> None:
    overlap, name = rows.overlap.iloc[0], rows.specification.iloc[0]
    with figure(path, f"{series}: residuals of {name}", "Lag (rows)", "Autocorrelation") as axes:
        if overlap:
            axes.axvspan(0.5, overlap + 0.5, color=SHADE, linewidth=0, label="Overlap")
        axes.axhline(0, color="black", linewidth=0.5)
        axes.vlines(rows.lag, 0, rows.autocorrelation, INK, linewidth=min(4, 150 / len(rows)))
        band: dict[str, Any] = {"color": ACCENT, "linestyle": "--", "where": "mid"}
        axes.step(rows.lag, rows.band, label="95% band (Cumby-Huizinga)", **band)
        axes.step(rows.lag, -rows.band, **band)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))


def _rolling(path: Path, rows: pd.DataFrame, series: str) -> None:
    first = rows.iloc[0]
    title, x = (
        f"{series}: rolling {first.specification} slope",
        f"End of {first.years:.1f}-year window",
    )
    with figure(path, title, x, f"Slope on {first.term} (efficient: 0)") as axes:
        dates = _dates(axes, rows.end)
        axes.plot(dates, rows.estimate, color=INK, linewidth=1.3, label="Slope")
        axes.fill_between(
            dates, rows.lower, rows.upper, color=SHADE, label="95% band (heteroskedastic)"
        )
        axes.axhline(0, color="black", linewidth=0.5)


def _of(table: pd.DataFrame, key: tuple[str, str]) -> pd.DataFrame:
    return table[(table.currency == key[0]) & (table.horizon == key[1])]


def save_series_figures(results: StudyResults, key: tuple[str, str], folder: Path) -> None:
    rows, series = _of(results.tables["errors"], key), " ".join(key)
    stem = folder / "figures" / "-".join(key)
    _rates(Path(f"{stem}-rates"), rows, series, f"{results.plan.numeraire} per {key[0]}")
    _errors(Path(f"{stem}-errors"), rows, series)
    series += " (looks ahead)" if results.about["looks_ahead"] else ""
    if len(found := _of(results.tables["autocorrelations"], key)):
        # The first regression among those with the longest overlap.
        shown = found[found.specification == found.specification[found.overlap.idxmax()]]
        _correlogram(Path(f"{stem}-correlogram"), shown, series)
    if len(found := _of(results.tables["rolling"], key)):
        _rolling(Path(f"{stem}-rolling"), found, series)
