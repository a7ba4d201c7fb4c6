import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest

from tests import services
from tests.support import BIN, ROOT, command, new_project, snakemake, write_config

SOURCES = {
    "weekly": {"path": "data/bekaert_hodrick_weekly.csv"},
    "monthly": {"path": "data/verbeek_monthly.csv"},
}
A = {"source": "weekly", "currencies": "GBP", "horizons": "30D", "specifications": ["R2"]}
B = {"source": "monthly", "currencies": "GBP", "horizons": "1M", "specifications": ["premium"]}
SIMULATIONS = {
    "monte_carlo": {
        "draws": 40,
        "ligeralde": {"variances": ["C1", "C5"], "sizes": 50},
        "cumby_huizinga": {"models": [1, "simultaneous"], "shocks": "arch", "sizes": 100},
    },
    "size_power": {"draws": 5, "sizes": 60, "steps": 5, "shocks": "garch", "limit_size": 60}
    | {"limit_shares": 0.5, "panel_currencies": 2, "panel_steps": 1, "panel_size": 40},
}


def jobs(output):
    """The jobs that a run or dry run lists, as 'rule wildcard'."""
    found = re.findall(
        r"rule (\w+):\n(?:    (?!wildcards).*\n)*(?:    wildcards: \w+=([^,\n]*))?", output
    )
    return {f"{rule} {name}".strip() for rule, name in found} - {"all"}


def contents(folder):
    files = (p for p in folder.rglob("*.*") if p.is_file() and "_logs" not in p.parts)
    return {p.relative_to(folder): p.read_bytes() for p in files}


def test_a_change_reruns_exactly_what_depends_on_it(tmp_path):
    config = {"sources": SOURCES, "studies": {"a": A, "b": B}}
    new_project(tmp_path, config)
    shutil.copytree(ROOT / "src/fxeff", tmp_path / "src/fxeff")
    shutil.copytree(ROOT / "workflow", tmp_path / "workflow", dirs_exist_ok=True)
    shutil.copy(ROOT / "Snakefile", tmp_path)

    def run(*arguments):
        return jobs(snakemake(tmp_path, *arguments, env={"PYTHONPATH": str(tmp_path / "src")}))

    def pending_after_appending(path, text):
        old, stat = path.read_bytes(), path.stat()
        path.write_bytes(old + text)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
        pending = run("--dry-run")
        path.write_bytes(old)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
        return pending

    def work(*studies, rules=("estimate", "collect", "render", "publish")):
        return {"page", *(f"{rule} {study}" for rule in rules for study in studies)}

    everything, reports = run(), work("a", "b", rules=["render", "publish"])
    assert everything == work("a", "b") and run("--cores", "1") == set()
    code, row = tmp_path / "src/fxeff", b"2002-01-01,GBPUSD,1M,1.45,1.44,\n"
    assert pending_after_appending(code / "simulation/runner.py", b"#") == set()
    assert pending_after_appending(code / "report/templates/style.css", b" ") == reports
    assert pending_after_appending(code / "inference/wald.py", b"#") == everything
    new_data = pending_after_appending(tmp_path / "data/verbeek_monthly.csv", row)
    assert new_data == work("b")

    untouched = {p: p.stat().st_mtime_ns for p in (tmp_path / "results/b").rglob("*")}
    write_config(tmp_path, config | {"studies": {"a": A | {"specifications": ["R4"]}, "b": B}})
    assert run() == work("a")
    assert untouched == {path: path.stat().st_mtime_ns for path in untouched}
    assert not list(tmp_path.glob("results/a/tables/*R2*"))

    write_config(tmp_path, config | {"studies": {"b": B}}, "other.yaml")
    assert run("--configfile", "other.yaml") == {"page"}
    assert "a: R4" not in (page := (tmp_path / "results/report.html").read_text("utf-8"))
    assert "b: premium" in page

    shutil.rmtree(tmp_path / ".snakemake")
    assert run("--dry-run") == everything


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"horizon": "1M"}, "no key 'horizon'. Did you mean horizons?"),
        ({"currencies": "CHF"}, "The choices are: DEM, GBP, JPY"),
        ({"end": "1975-01-17"}, "30D is longer than the sample"),
        ({"source": "lost"}, "data/lost.csv: No such file"),
    ],
)
def test_a_mistake_ends_the_run_with_one_line_before_any_job(tmp_path, study, message):
    sources = SOURCES | {"lost": {"path": "data/lost.csv"}}
    new_project(tmp_path, {"sources": sources, "studies": {"b": B, "a": A | study}})
    lines = snakemake(tmp_path, ok=False).splitlines()
    (line,) = (line for line in lines if not line.startswith("Using workflow specific profile"))
    assert message in line and not (tmp_path / "results").exists()


def test_a_killed_run_resumes_and_a_live_one_keeps_its_lock(tmp_path):
    config = {"sources": SOURCES, "studies": {"a": A | {"calibration_draws": 300}, "b": B}}
    whole, killed = (new_project(tmp_path / name, config) for name in ("whole", "killed"))
    snakemake(whole)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        [BIN / "snakemake", "-c2"], cwd=killed, start_new_session=True, **quiet
    ) as run:
        while not list(killed.glob(".snakemake/fxeff/studies/*/*/.render*")) and run.poll() is None:
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGSTOP)
        try:
            assert "cannot be locked" in snakemake(killed, ok=False)
        finally:
            os.killpg(run.pid, signal.SIGKILL)
    assert not (killed / "results/report.html").exists()
    snakemake(killed)
    assert contents(killed / "results") == contents(whole / "results")


def test_downloads_are_fetched_once_and_refreshed_on_request(tmp_path, server):
    block = services.source_block("fred", server) | {"retries": 0}
    study = {"source": "s", "currencies": "GBP", "horizons": "3M", "specifications": "premium"}
    new_project(tmp_path, {"sources": {"s": block}, "studies": {"parity": study}})
    server.answer = lambda path: (403, {}, b"")
    assert "save the file by hand" in snakemake(tmp_path, ok=False)
    server.answer = lambda path: services.fred(path, rows=300)
    assert "Uncovered parity" in snakemake(tmp_path)
    page = (tmp_path / "results/report.html").read_text("utf-8")
    assert "implied by interest parity" in page and f"{server.url}/graph" in page

    assert "unchanged" in command("fxeff", "refresh", folder=tmp_path)
    server.faults = [services.HTML]
    assert "is kept" in command("fxeff", "refresh", folder=tmp_path, ok=False)
    asked = len(server.requests)
    assert jobs(snakemake(tmp_path)) == set()
    assert not any("fetch" in job for job in jobs(snakemake(tmp_path, "--dry-run", "--forceall")))
    assert len(server.requests) == asked
    server.answer = services.fred
    assert "new data" in command("fxeff", "refresh", "s", folder=tmp_path)
    assert "estimate parity" in jobs(snakemake(tmp_path, "--dry-run"))


def test_a_cluster_gives_the_same_numbers(tmp_path):
    study = A | {"calibration_draws": 50}
    config = {"sources": SOURCES, "studies": {"R&D études": study}, **SIMULATIONS}
    local, cluster = (new_project(tmp_path / name) for name in ("local", "cluster"))
    for folder in (local, cluster):
        write_config(folder, config, "other.yaml")
    targets = ["all", "monte_carlo", "size_power", "--configfile", "other.yaml"]
    assert "Size and power tables" in snakemake(local, *targets, "--cores", "1")
    submit = cluster / "submit.sh"
    submit.write_text('#!/bin/sh\necho "$1" >> submitted\nsh "$2" >> jobs.log 2>&1 &\necho $!\n')
    submit.chmod(0o755)
    executor = [
        "--executor",
        "cluster-generic",
        "--jobs",
        "3",
        "--seconds-between-status-checks",
        "1",
    ]
    executor += ["--cluster-generic-submit-cmd", "./submit.sh {threads}:{resources.mem_mb}"]
    parts = ["results/monte-carlo/parts/ligeralde_C5_50.csv", "results/size-power/breaks.csv"]
    snakemake(cluster, "all", *parts, *targets[3:], *executor, env={"OPENBLAS_NUM_THREADS": "8"})
    assert all("BLAS threads: 1." in log.read_text() for log in cluster.glob("**/estimate-*.log"))
    assert len(list(cluster.glob("**/estimate-*.log"))) == 2
    assert len(re.findall(r"^1:\d+$", (cluster / "submitted").read_text(), re.M)) == 8
    made, expected = contents(cluster / "results"), contents(local / "results")
    expected = {p: b for p, b in expected.items() if p in made or p.parts[0] == "R&D études"}
    assert made == expected and Path("report.html") in made

    for name, printed in (("ligeralde", 40), ("cumby_huizinga", 22)):
        rates = pd.read_csv(local / f"results/monte-carlo/{name}.csv")
        columns = pd.read_csv(ROOT / f"src/fxeff/published/{name}_monte_carlo.csv").columns
        assert list(rates.columns[: len(columns) + 2]) == [*columns, "published", "draws"]
        assert rates.published.count() == printed
    (local / "results/monte-carlo/parts/ligeralde_C5_50.csv").unlink()
    (local / "results/monte-carlo/report.html").unlink()
    assert snakemake(local, "--dry-run", *targets).count("rule simulate:") == 1


def test_the_slurm_profile_is_accepted(tmp_path):
    new_project(tmp_path)
    output = command(
        "snakemake", "--dry-run", "--profile", "workflow/profiles/slurm", folder=tmp_path
    )
    assert "estimate weekly" in jobs(output)


@pytest.mark.xdist_group("shipped")
def test_the_shipped_run_ends_with_its_verdicts_and_makes_snakemakes_report(shipped):
    folder, output = shipped
    ending = output[output.index("\nVerdicts\n") :]
    ending = ending[: ending.index("Report: results/report.html")]
    assert len(ending.splitlines()) < 16 and "is no proof of efficiency" in ending
    assert re.search(r"weekly: An unbiased forward is rejected .* −0.72 \(95% interval", ending)
    assert "good condition" in snakemake(folder, "--lint")
    snakemake(folder, "--report", "provenance.html")
    assert "verdicts.csv" in (folder / "provenance.html").read_text("utf-8")
