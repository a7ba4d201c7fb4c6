"""results/report.html: the answers first, then each study, then what reproduces it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fxeff.report.html import embedded, render
from fxeff.report.study_tables import serial_correlation_warning, study_tables
from fxeff.report.summary import all_warnings, check_messages, headline
from fxeff.report.table import Cell, Column, Table, plain
from fxeff.report.timing import timing_table
from fxeff.results import StudyResults

_FIGURES = {
    "rates": "spot and forward rates over time",
    "errors": "forecast errors and the premium over time",
    "correlogram": "residual autocorrelations by lag, with the overlap shaded",
    "rolling": "the slope in rolling windows",
}


@dataclass(frozen=True)
class Shown:
    """A study on the page: its results, its rendered files by name, and where the user has them."""

    results: StudyResults
    files: Mapping[str, Path]
    folder: str


def _figures(files: Mapping[str, Path], currency: str, horizon: str) -> list[dict[str, str]]:
    paths = {kind: files.get(f"figures/{currency}-{horizon}-{kind}.svg") for kind in _FIGURES}
    return [
        {"src": embedded(path), "alt": f"{currency} {horizon}: {_FIGURES[kind]}"}
        for kind, path in paths.items()
        if path
    ]


def _study(shown: Shown) -> dict[str, Any]:
    results = shown.results
    plan, series, source = results.plan, results.tables["series"], results.about["source"]
    verdicts = results.tables["verdicts"].to_dict("records")
    origin = source["description"] if source["description"] != "file" else source["name"]
    return {
        "plan": plan,
        "folder": shown.folder,
        "looks_ahead": results.about["looks_ahead"],
        "notice": results.about["notice"],
        "headline": headline(results),
        "data": f"{origin}, {' or '.join(series.sampling.unique())}",
        "dates": f"{series['first'].min()} to {series['last'].max()}",
        "verdicts": {(row["currency"], row["horizon"]): row for row in verdicts},
        "tables": study_tables(results),
        "serial_correlation": serial_correlation_warning(results.tables, plan.level),
        "warnings": check_messages(results, True),
        "remarks": check_messages(results, False),
        "figures": {
            f"{row.currency} at {row.horizon}": _figures(shown.files, row.currency, row.horizon)
            for row in series.itertuples()
        },
    }


def _coverage(source: dict[str, Any]) -> Table:
    names = ["Pair", "Tenor", "From", "To", "Rows", "Rows lacking a rate"]
    rows: list[list[Cell]] = [[plain(value) for value in s.values()] for s in source["coverage"]]
    columns = [Column(name, label=j < 2) for j, name in enumerate(names)]
    return Table("", f"Coverage of {source['name']}", columns, rows)


def report_page(studies: list[Shown], config: str, versions: dict[str, str]) -> str:
    everything = [study.results for study in studies]
    sources = {study.about["source"]["name"]: study.about["source"] for study in everything}
    return render(
        "report.html",
        studies=[_study(study) for study in studies],
        warnings=all_warnings(everything),
        timing=timing_table(everything),
        sources=[source | {"table": _coverage(source)} for source in sources.values()],
        config=config,
        versions=versions,
    )


def notebook_view(results: StudyResults) -> str:
    """The answer as a piece of HTML that brings no style of its own to the page around it."""
    return render("notebook.html", study=_study(Shown(results, {}, "")))
