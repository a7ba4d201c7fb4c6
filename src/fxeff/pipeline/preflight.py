"""Checking the config against the data before any job starts."""

from pathlib import Path

from fxeff.pipeline.plan import RunPlan, digest


def _check(plan: RunPlan, source: str, studies: list[str]) -> None:
    from fxeff.market.series import study_series
    from fxeff.sources.read import read_source
    from fxeff.study.design import designs

    quotes = read_source(source, plan.sources[source]).quotes
    for study in map(plan.config.plan, studies):
        designs(study_series(quotes, study), study)


def preflight(plan: RunPlan) -> None:
    """Read each source and pair each study's series, unless just these passed before.

    A source that is yet to be downloaded meets the same checks in its jobs.
    """
    passed, code = (
        Path(plan.records).with_name("checked"),
        [plan.code("quotes"), plan.code("estimate")],
    )
    passed.mkdir(exist_ok=True)
    waiting = {download.split("/")[0] for download in plan.missing_downloads}
    for source in (name for name in plan.sources if name not in waiting):
        data = digest(
            code, plan.source_json(source), plan.content(source), plan.stored_content(source)
        )
        stamps = {
            name: passed / digest(data, plan.config.plan(name).model_dump_json())
            for name in plan.config.studies
            if plan.source_of(name) == source
        }
        if unchecked := [name for name, stamp in stamps.items() if not stamp.exists()]:
            _check(plan, source, unchecked)
            for name in unchecked:
                stamps[name].touch()
