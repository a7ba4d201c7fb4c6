"""Whole runs on two cores. With the argument `daily`, also 30 years of days (several minutes)."""

import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.markets import daily_quotes
from benchmarks.measure import succeeded
from tests.support import BIN, new_project

SNAKEMAKE = [BIN / "snakemake", "--cores", "2"]
IMPORTS = [sys.executable, "-c", "import pandas, statsmodels.api, matplotlib.pyplot"]


def shipped(scratch):
    rounds = []
    for i in range(3):
        folder = new_project(scratch / f"shipped-{i}")
        rounds.append([succeeded(work, folder)[0] for work in (IMPORTS, SNAKEMAKE, SNAKEMAKE)])
    base, cold, idle = map(statistics.median, zip(*rounds, strict=True))
    print(f"Imports {base:.2f} s; cold run {cold:.1f} s, {cold / base:.1f}x; ", end="")
    print(f"nothing to do {idle:.2f} s, {idle / base:.2f}x")


def daily(scratch):
    tenors, times = ["1M", "3M", "6M", "1Y"], []
    for count in (1, 10):
        quotes, codes = daily_quotes(count, tenors, 30)
        study = {"source": "s", "currencies": codes, "horizons": tenors}
        config = {"sources": {"s": {"path": "quotes.csv"}}, "studies": {"daily": study}}
        folder = new_project(scratch / f"daily-{count}", config)
        quotes.to_csv(folder / "quotes.csv", index=False)
        seconds, memory = succeeded(SNAKEMAKE, folder)
        times.append(seconds)
        size = (folder / "results/report.html").stat().st_size / 1e6
        print(f"Currencies: {count}; {seconds:.0f} s, {seconds / times[0]:.1f}x; ", end="")
        print(f"largest job {memory:.2f} GB; report {size:.1f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        shipped(Path(name))
        if "daily" in sys.argv:
            daily(Path(name))
