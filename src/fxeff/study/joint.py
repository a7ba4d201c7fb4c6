"""All the series of one horizon -> what can only be said of them together."""

from fxeff import rows
from fxeff.checks.series import check_series
from fxeff.findings import Finding
from fxeff.progress import Advance
from fxeff.results import Tables, tabulate
from fxeff.study.sample import Sample


def check_row(finding: Finding) -> rows.Check:
    return rows.Check(**finding.as_json())


def joint_tables(sample: Sample, horizon: str, advance: Advance) -> Tables:
    findings = [finding for series in sample.at(horizon) for finding in check_series(series)]
    return tabulate(map(check_row, findings))
