"""A source -> checked quotes, with their coverage and provenance."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from fxeff.config.sources import AnySource, FileSource, Fred, Layout
from fxeff.errors import DataError
from fxeff.findings import Finding
from fxeff.sources import bank_of_canada, bank_of_england, fred, hkma
from fxeff.sources.blobs import Blob, read_bytes, unpacked
from fxeff.sources.described import cached_tables, read_described
from fxeff.sources.downloads import Download, Response, downloads, stored
from fxeff.sources.refusals import check_forwards
from fxeff.sources.tidy import read_tidy

BANKS = {"bank-of-england": bank_of_england, "bank-of-canada": bank_of_canada, "hkma": hkma}


@dataclass(frozen=True)
class Reading:
    quotes: pd.DataFrame
    about: dict[str, Any]  # description, files, coverage and findings, ready for JSON


class _Files:
    """A source's local files and downloads, noting the provenance of each one opened."""

    def __init__(self, name: str, source: AnySource, fresh: Mapping[Download, list[Response]]):
        self.downloads = {download.item: download for download in downloads(name, source)}
        self.provenance: dict[str, dict[str, Any]] = {}
        self._fresh = fresh

    def _opened(self, name: str, content: bytes, **origin: str) -> Blob:
        digest = hashlib.sha256(content).hexdigest()
        self.provenance[name] = {"file": name, "bytes": len(content), "sha256": digest, **origin}
        return unpacked(name, content)

    def open(self, paths: list[str] | None, items: list[str] | None) -> list[Blob]:
        blobs = [self._opened(path, read_bytes(Path(path).expanduser())) for path in paths or ()]
        for download in (self.downloads[item] for item in items or ()):
            if download in self._fresh:
                named = [(response.url, response) for response in self._fresh[download]]
            else:
                named = [(path.as_posix(), response) for path, response in stored(download)]
            blobs += [
                self._opened(n, r.content, url=r.url, retrieved=r.retrieved) for n, r in named
            ]
        return blobs


def _parse(source: AnySource, files: _Files, log: list[Finding]) -> tuple[pd.DataFrame, str]:
    if isinstance(source, FileSource):

        def blobs(layout: Layout) -> list[Blob]:
            return files.open(layout.path, layout.url)

        if source.columns:
            return read_described(source.described(), cached_tables(blobs, log), log), "file"
        return read_tidy(blobs(source), source, log), "file"
    opened = files.open(source.path, list(files.downloads))
    service: Any = fred if isinstance(source, Fred) else BANKS[source.kind]
    return service.read(opened, source, log), service.DESCRIPTION


def coverage(quotes: pd.DataFrame) -> list[dict[str, Any]]:
    """For each pair and tenor, the dates that have both rates, and how many rows lack one."""
    series = []
    for (pair, tenor), rows in quotes.groupby(["pair", "tenor"], observed=True):
        dates = rows.dropna(subset=["spot", "forward"]).date
        if len(dates):
            span = {"first": f"{dates.min():%Y-%m-%d}", "last": f"{dates.max():%Y-%m-%d}"}
            counts = {"rows": len(dates), "incomplete": len(rows) - len(dates)}
            series.append({"pair": pair, "tenor": tenor, **span, **counts})
    return series


def read_source(
    name: str, source: AnySource, fresh: Mapping[Download, list[Response]] | None = None
) -> Reading:
    """Read and check a source. Responses in `fresh` stand in for those that are stored."""
    log: list[Finding] = []
    files = _Files(name, source, fresh or {})
    quotes, description = _parse(source, files, log)
    labels = dict.fromkeys(["pair", "tenor", "spot_at", "forward_at"], "category")
    quotes = quotes.astype(labels).sort_values(["pair", "tenor", "date"], ignore_index=True)
    if not (covered := coverage(quotes)):
        raise DataError(
            f"{', '.join(files.provenance)}: no date has both a spot and a forward. Check the "
            "columns, the dates, and start and end."
        )
    check_forwards(quotes, source.trust_forwards, log)
    about = {
        "name": name,
        "description": description,
        "implied_forwards": isinstance(source, Fred),
        "files": list(files.provenance.values()),
        "coverage": covered,
        "findings": [asdict(finding) for finding in dict.fromkeys(log)],
    }
    return Reading(quotes, about)
