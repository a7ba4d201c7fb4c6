"""results/ always belongs to the config and the data, and nothing of the user's is lost."""

import errno
import subprocess
import time
from pathlib import PureWindowsPath

import psutil
import pytest

from fxeff.config.load import parse_config
from fxeff.downloads import store
from fxeff.pipeline.job import job
from fxeff.pipeline.plan import RunPlan
from tests.support import BIN, new_project, snakemake, write_config

SOURCES = {"s": {"path": "data/verbeek_monthly.csv"}}
STUDY = {"source": "s", "currencies": "GBP", "horizons": "1M", "specifications": ["R2"]}


def contents(folder):
    files = (p for p in folder.rglob("*") if p.is_file() and "_logs" not in p.parts)
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in files}


def test_edited_and_deleted_results_come_back_and_a_removed_study_is_marked(tmp_path):
    new_project(tmp_path, {"sources": SOURCES, "studies": {"a": STUDY}})
    snakemake(tmp_path, "--cores", "1")
    results = tmp_path / "results"
    before = contents(results)
    for name in ("a/tables/1M-R2.tex", "a/figures/GBP-1M-rates.pdf", "a/fama.csv"):
        (results / name).unlink()
    mine = {"a/verdicts.csv": b"edited", "a/tables/1M-R2.md": b"mine", "report.html": b"notes"}
    for name, text in (mine | {"a/tables/own.tex": b"own"}).items():
        (results / name).write_bytes(text)
    output = snakemake(tmp_path)
    assert "changed by hand" in output and "rule estimate" not in output
    after = contents(results)
    assert {name: after.pop(name) for name in before} == before
    assert sorted(after.values()) == sorted([*mine.values(), b"own"])

    write_config(tmp_path, {"sources": SOURCES, "studies": {"b": STUDY}})
    assert "marked as outdated in results/: a" in snakemake(tmp_path, "--cores", "1")
    assert (results / "a/NOT-CURRENT.txt").exists() and (results / "a/tables/own.tex").exists()


def test_a_job_ends_when_snakemake_alone_is_killed(tmp_path):
    new_project(
        tmp_path, {"sources": SOURCES, "studies": {"a": STUDY | {"calibration_draws": 10**6}}}
    )
    with subprocess.Popen([BIN / "snakemake", "-c1"], cwd=tmp_path, stderr=subprocess.PIPE) as run:
        assert any(b"steps done" in line for line in run.stderr)
        jobs = psutil.Process(run.pid).children(recursive=True)
        run.kill()
    for _ in range(100):
        if not (alive := [one for one in jobs if one.is_running() and one.status() != "zombie"]):
            break
        time.sleep(0.1)
    for one in alive:
        one.kill()
    assert jobs and not alive


@pytest.mark.parametrize(
    "snakefile",
    [
        'configfile: "other.yaml"\ninclude: SNAKEFILE\n',
        "import yaml\nmodule fx:\n    snakefile: SNAKEFILE\n"
        '    config: yaml.safe_load(open("other.yaml"))\nuse rule * from fx as fx_*\n',
    ],
)
def test_a_config_from_the_users_own_snakefile_is_used(tmp_path, snakefile):
    new_project(tmp_path)
    write_config(tmp_path, {"sources": SOURCES, "studies": {"mine": STUDY}}, "other.yaml")
    (tmp_path / "Snakefile").write_text(f"from fxeff.project import SNAKEFILE\n{snakefile}")
    output = snakemake(tmp_path, "--dry-run", "results/report.html")
    assert "study=mine" in output and "study=weekly" not in output


def test_a_full_disk_ends_a_job_with_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr("gc.freeze", lambda: None)
    with (
        pytest.raises(SystemExit, match=r"No space left.* Free some space"),
        job(tmp_path / "no/log"),
    ):
        raise OSError(errno.ENOSPC, "No space left on device", "results/a/tests.csv")


def test_a_downloads_path_matches_its_rule_on_windows(monkeypatch):
    config = parse_config({"sources": {"s": {"kind": "hkma"}}, "studies": {"a": STUDY}})
    plan = RunPlan(config, 1)
    monkeypatch.setattr(store, "RAW", PureWindowsPath("data/raw"))
    assert plan.records("s") == [f"data/raw/{plan.missing_downloads[0]}.json"]
