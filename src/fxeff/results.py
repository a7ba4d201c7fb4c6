"""A study's result files: what `study` writes and `report` reads. docs/report.md explains them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fxeff.config.studies import StudyPlan
from fxeff.files import FORMULA_START, read_json, write_csv, write_json

if TYPE_CHECKING:
    import pandas as pd

SERIES = ["currency", "horizon"]
KEY = [*SERIES, "specification"]
REJECTED, NOT_REJECTED, NO_VERDICT = "rejected", "not rejected", "no verdict"

_BY_REGRESSION = {
    "tests": "n overlap test statistic df p_value note",
    "coefficients": "term estimate std_error covariance note",
    "evidence": "basis p_value adjusted_p_value p_gated p_homoskedastic p_heteroskedastic "
    "covariance note",
    "calibration": "test statistic p_value simulated_p_value false_rejection_rate level "
    "false_rejection_rate_5_percent draws note",
    "robustness": "test kernel bandwidth divisor statistic distribution df df_denominator p_value "
    "note",
    "fama": "slope std_error lower upper confidence covariance note",
    "starting_rows": "start n term estimate wald_gated p_gated p_score note",
    "rolling": "end years term estimate lower upper note",
    "autocorrelations": "overlap lag autocorrelation std_error band statistic p_value note",
}
_BY_SERIES = {
    "verdicts": "verdict adjusted_p_value p_value specification basis caution sentence",
    "series": "sampling pairing first last errors gaps d d_from_dates premium_ratio note",
    "errors": "date known_date spot forward realised_spot error premium note",
    "checks": "check warning message",
}
COLUMNS = {name: KEY + columns.split() for name, columns in _BY_REGRESSION.items()} | {
    name: SERIES + columns.split() for name, columns in _BY_SERIES.items()
}
FILES = [*(f"{name}.csv" for name in COLUMNS), "study.json"]
_TEXT = [*KEY, "note", "caution", "basis", "covariance", "term", "message"]


@dataclass(frozen=True)
class StudyResults:
    about: dict[str, Any]  # plan, source, looks_ahead, and the notice that every table carries
    tables: dict[str, "pd.DataFrame"]

    @property
    def plan(self) -> StudyPlan:
        return StudyPlan.model_validate(self.about["plan"])


def p_phrase(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def save_results(results: StudyResults, folder: Path) -> None:
    for name, table in results.tables.items():
        counts = {column: "Int64" for column in ("df", "df_denominator") if column in table}
        write_csv(folder / f"{name}.csv", table.astype(counts))
    write_json(folder / "study.json", results.about)


def load_results(folder: Path) -> StudyResults:
    import pandas as pd  # not at the top, since the Snakefile reads FILES

    tables = {
        name: pd.read_csv(
            folder / f"{name}.csv",
            dtype=dict.fromkeys(_TEXT, "str"),
            keep_default_na=False,  # NAN and NA are possible names
            na_values={column: [""] for column in columns if column not in _TEXT},
        )
        for name, columns in COLUMNS.items()
    }
    messages = tables["checks"].message  # may start with the name of a user's file
    tables["checks"]["message"] = messages.str.replace(f"^'({FORMULA_START})", r"\1", regex=True)
    return StudyResults(read_json(folder / "study.json"), tables)
