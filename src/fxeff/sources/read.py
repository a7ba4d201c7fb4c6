"""A source -> checked quotes, with their coverage and provenance."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fxeff.checks.known import known_faults
from fxeff.checks.labels import unmatched_dates
from fxeff.checks.refusals import check_forwards
from fxeff.config.files import FileSource, Layout
from fxeff.config.services import Service
from fxeff.config.sources import AnySource
from fxeff.downloads.store import Download, Response, downloads, stored
from fxeff.errors import DataError, listing
from fxeff.findings import Finding
from fxeff.reading import Reading
from fxeff.sources.described import cached_tables, read_described
from fxeff.sources.exclude import apply_exclusions
from fxeff.sources.services import service
from fxeff.sources.tidy import read_tidy
from fxeff.tables.blobs import Blob, read_bytes, unpacked

FRAME = "the DataFrame"  # stands for a caller's frame where a source names its file


class _Files:
    """A source's local files and downloads, noting the provenance of each one opened."""

    def __init__(
        self,
        name: str,
        source: AnySource,
        fresh: Mapping[Download, list[Response]],
        frame: pd.DataFrame | None,
    ):
        self.downloads = {download.item: download for download in downloads(name, source)}
        self.provenance: dict[str, dict[str, Any]] = {}
        self._fresh, self._frame = fresh, frame

    def _opened(self, name: str, content: bytes, **origin: str) -> Blob:
        digest = hashlib.sha256(content).hexdigest()
        self.provenance[name] = {"file": name, "bytes": len(content), "sha256": digest, **origin}
        return unpacked(name, content)

    def open(self, paths: list[str] | None, items: list[str] | None) -> list[Blob]:
        if (frame := self._frame) is not None and paths == [FRAME]:
            levels = [name for name in frame.index.names if name and name not in frame.columns]
            frame = frame.reset_index(levels) if levels else frame
            self._opened(FRAME, frame.to_csv(index=False).encode())
            return [Blob(FRAME, b"", frame)]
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
            return read_described(
                source.described(), cached_tables(blobs, log), log, source.align
            ), "file"
        return read_tidy(blobs(source), source, log), "file"
    opened = files.open(source.path, list(files.downloads))
    module = service(source.kind)
    return module.read(opened, source, log), module.DESCRIPTION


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
    name: str,
    source: AnySource,
    fresh: Mapping[Download, list[Response]] | None = None,
    frame: pd.DataFrame | None = None,
) -> Reading:
    """Read and check a source. Responses in `fresh` stand in for those that are stored."""
    log: list[Finding] = []
    files = _Files(name, source, fresh or {}, frame)
    quotes, description = _parse(source, files, log)
    labels = dict.fromkeys(["pair", "tenor", "spot_at", "forward_at"], "category")
    quotes = quotes.astype(labels).sort_values(["pair", "tenor", "date"], ignore_index=True)
    apply_exclusions(quotes, source.exclude, log)
    log += [*check_forwards(quotes, source.trust_forwards), *unmatched_dates(quotes)]
    refused = [found for found in log if found.gravity == "refusal"]
    covered = coverage(quotes)
    usable = [
        series
        for series in covered
        if not any(
            f.currency == series["pair"] and f.horizon in ("", series["tenor"]) for f in refused
        )
    ]
    if refused and not usable:
        raise DataError(refused[0].message)
    if not usable:
        raise DataError(
            f"{listing(files.provenance, 3)}: no date has both a spot and a forward. Check the "
            "columns, start and end. If their dates differ within a month, set align: month."
        )
    log += known_faults(quotes)
    about = {
        "name": name,
        "description": description,
        "implied_forwards": isinstance(source, Service) and source.implied_forwards,
        "files": list(files.provenance.values()),
        "coverage": covered,
        "excluded": [rule.model_dump(mode="json") for rule in source.exclude],
        "findings": [finding.as_json() for finding in dict.fromkeys(log)],
    }
    return Reading(quotes, about)
