"""Whole runs on two cores, beside an earlier commit's: `python -m benchmarks.pipeline [WORK ...]`.

The earlier commit's code runs with today's libraries. All of it takes about 15 minutes.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import workloads
from benchmarks.measure import succeeded
from tests.support import BIN, ROOT, new_project, write_config

BASELINE = "3a6cf1f"
SNAKEMAKE = [BIN / "snakemake", "--cores", "2"]
IMPORTS = [sys.executable, "-c", "import pandas, statsmodels.api, matplotlib.pyplot"]


def shipped(scratch):
    rounds = []
    for i in range(3):
        folder = new_project(scratch / f"shipped-{i}")
        rounds.append([succeeded(work, folder)[0] for work in (IMPORTS, SNAKEMAKE, SNAKEMAKE)])
    base, cold, idle = map(statistics.median, zip(*rounds, strict=True))
    print(f"shipped: imports {base:.2f} s; cold run {cold:.1f} s, {cold / base:.1f}x; ", end="")
    print(f"nothing to do {idle:.2f} s, {idle / base:.2f}x")


def modern(scratch):
    """The two commands of `make modern`, with the recorded files served on the loopback."""
    folder, configs = new_project(scratch / "modern"), ["modern.yaml", "survey.yaml"]
    configs = [f"examples/{name}" for name in configs]
    refresh = [BIN / "fxeff", "refresh", "--missing", *(f"--configfile={c}" for c in configs)]
    base = statistics.median(succeeded(IMPORTS)[0] for _ in range(3))
    with workloads.recorded_services() as url:
        works, env = (refresh, [*SNAKEMAKE, "--configfile", *configs]), {"FXEFF_BASE_URL": url}
        seconds = sum(succeeded(work, folder, os.environ | env)[0] for work in works)
    print(f"modern: imports {base:.2f} s; {seconds:.1f} s, {seconds / base:.1f}x")


def compared(name, scratch):
    found = []
    for side, path in (("then", scratch / "baseline/src"), ("now", ROOT / "src")):
        folder = new_project(scratch / f"{name}-{side}")
        write_config(folder, getattr(workloads, name)(folder))
        found.append(succeeded(SNAKEMAKE, folder, os.environ | {"PYTHONPATH": str(path)}))
    (then, _), (now, memory) = found
    print(
        f"{name}: {now:.1f} s; at {BASELINE} {then:.1f} s; {then / now:.2f} times faster; ", end=""
    )
    print(f"largest job {memory:.2f} GB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "baseline").mkdir()
        archive = subprocess.check_output(["git", "archive", BASELINE], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=scratch / "baseline", check=True)
        for work in sys.argv[1:] or ["shipped", "modern", "workbook", "sterling", "daily"]:
            if work == "shipped":
                shipped(scratch)
            elif work in ("modern", "sterling") and not workloads.RECORDED.exists():
                print(f"{work}: needs recordings that are not distributed")
            elif work == "modern":
                modern(scratch)
            else:
                compared(work, scratch)
