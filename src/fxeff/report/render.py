"""A study's tables and figures as files, all at once or a share of them in each job."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fxeff.progress import with_progress
from fxeff.report.figures import save_series_figures
from fxeff.report.formats import save_tables
from fxeff.report.study_tables import study_tables
from fxeff.results import SERIES, StudyResults
from fxeff.workload import share

Step = tuple[float, Callable[[Path], None]]  # a rough cost, and what writes into a folder


def _tables(results: StudyResults, folder: Path) -> None:
    save_tables([t for group in study_tables(results).values() for t in group], folder / "tables")


def render_study(results: StudyResults, folder: Path, part: int = 1, parts: int = 1) -> None:
    series = results.tables["series"][SERIES].itertuples(index=False, name=None)
    steps: list[Step] = [(1, partial(save_series_figures, results, key)) for key in series]
    steps.append((1 + len(steps) / 10, partial(_tables, results)))
    own = share(steps, [cost for cost, _ in steps], part, parts)
    (folder / "figures").mkdir(parents=True)
    name = f"{results.plan.name}, tables and figures" + f", part {part} of {parts}" * (parts > 1)
    for (_, write), _ in with_progress(name, own, [cost for cost, _ in own], "steps"):
        write(folder)
