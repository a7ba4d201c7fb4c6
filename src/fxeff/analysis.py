"""A study without a project folder, for scripts and notebooks."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import pandas as pd

from fxeff.config.load import parse_config
from fxeff.config.shown import config_text
from fxeff.config.studies import Conventions
from fxeff.errors import FxeffError, disk_message
from fxeff.files import write_text
from fxeff.publish import files_under, publish
from fxeff.reading import with_predictors
from fxeff.results import StudyResults, save_results
from fxeff.sources.read import FRAME, read_input, read_source
from fxeff.study.run import run_study


class Analysis(StudyResults):
    """What `analyse` returns. `tables` has the frames that the workflow saves, by file name."""

    def __init__(self, results: StudyResults, config: str) -> None:
        super().__init__(results.about, results.tables)
        self._config = config

    def __repr__(self) -> str:
        from fxeff.report.summary import study_summary

        return study_summary(self)

    def _repr_html_(self) -> str:
        from fxeff.report.page import notebook_view

        return notebook_view(self)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write the result files, tables, figures and report.html. Returns the report's path.

        Other files in the folder are left alone.
        """
        from fxeff.pipeline.stamps import versions
        from fxeff.report.page import Shown, report_page
        from fxeff.report.render import render_study

        try:
            with TemporaryDirectory() as name:
                scratch = Path(name)
                save_results(self, scratch)
                render_study(self, scratch)
                shown = Shown(self, files_under([scratch]), ".")
                write_text(scratch / "report.html", report_page([shown], self._config, versions()))
                publish(files_under([scratch]), Path(folder))
        except OSError as error:
            fallback = f"{folder}: {error.strerror}. Name another folder."
            raise FxeffError(disk_message(error) or fallback) from None
        return Path(folder, "report.html")


def analyse(
    quotes: pd.DataFrame | str | os.PathLike[str] | Mapping[str, object],
    currencies: Sequence[str] | Literal["all"] = "all",
    horizons: Sequence[str] | None = None,
    *,
    name: str = "study",
    **settings: object,
) -> Analysis:
    """Run one study, as the workflow would, and return its results.

    `quotes` is a tidy frame, the path of a tidy file, or the keys of a source in the config.
    `settings` are a study's keys, such as `adjustment="flips"`, or the config's top-level ones,
    such as `seed` or `predictors`. By default it takes every currency and horizon that the quotes
    have.
    """
    frame = quotes if isinstance(quotes, pd.DataFrame) else None
    if isinstance(quotes, str | os.PathLike):
        quotes = {"path": os.fspath(quotes)}
    elif frame is None and not isinstance(quotes, Mapping):
        raise FxeffError(f"quotes must be a DataFrame or a path, not a {type(quotes).__name__}.")
    given = {key: settings.pop(key, None) for key in (*Conventions.model_fields, "predictors")}
    top = {key: value for key, value in given.items() if value is not None}
    study = {"source": "quotes", "currencies": currencies, "horizons": horizons, **settings}
    study["horizons"] = "all" if horizons is None else horizons
    source = {"path": FRAME} if frame is not None else dict(quotes)
    config = parse_config(
        {**top, "sources": {"quotes": source}, "studies": {name: study}}, "analyse"
    )
    reading = read_source("quotes", config.used_sources()["quotes"], frame=frame)
    others = [read_input(key, config.used_inputs()[key]) for key in config.inputs_of(name)[1:]]
    return Analysis(
        run_study(with_predictors(reading, others), config.plan(name)), config_text(config)
    )
