"""What was read from a source, as the stages after it see it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from fxeff.files import atomic, read_json, write_json


@dataclass(frozen=True)
class Reading:
    quotes: pd.DataFrame
    about: dict[str, Any]  # description, files, coverage and findings, ready for JSON


def save_reading(reading: Reading, folder: Path) -> None:
    with atomic(folder / "quotes.parquet") as scratch:
        reading.quotes.to_parquet(scratch)
    write_json(folder / "source.json", reading.about)


def load_reading(folder: Path) -> Reading:
    return Reading(pd.read_parquet(folder / "quotes.parquet"), read_json(folder / "source.json"))
