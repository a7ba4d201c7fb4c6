"""A simulation's jobs: running one, and reading back them all."""

import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from fxeff.config.simulations import CumbyHuizinga, Ligeralde, SizePower
from fxeff.simulation import cumby_huizinga, ligeralde


def simulate_part(text: str) -> pd.DataFrame:
    """Run one of the jobs that a simulation's config lists in `parts()`."""
    part = json.loads(text)
    settings, seed, name = part["settings"], part["seed"], part["name"]
    if part["kind"] == "ligeralde":
        return ligeralde.simulate(Ligeralde(**settings), seed, name)
    if part["kind"] == "cumby":
        return cumby_huizinga.simulate(CumbyHuizinga(**settings), seed, name)
    from fxeff.simulation import experiments, size_power  # only these need `market` and `study`

    if part["kind"] != "size":
        return experiments.simulate(part["kind"], seed=seed, name=name, **settings)
    return size_power.simulate(SizePower(seed=seed, **settings), name)


def load_parts(paths: Iterable[str]) -> dict[str, pd.DataFrame]:
    """The jobs' rates, joined by kind."""
    frames = defaultdict(list)
    for path in map(Path, paths):
        frame = pd.read_csv(path, dtype={"model": "str"})
        frames[path.name.split("_")[0]].append(frame)
    return {kind: pd.concat(found, ignore_index=True) for kind, found in frames.items()}
