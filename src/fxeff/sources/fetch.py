"""Downloading a source for the first time, and refreshing it without ever losing good data."""

from collections.abc import Iterator
from contextlib import contextmanager

from fxeff.config.files import FileSource
from fxeff.config.sources import AnySource
from fxeff.downloads.http import get
from fxeff.downloads.store import Download, Response, downloads, store, stored
from fxeff.errors import DataError, FetchError
from fxeff.findings import Finding, confined
from fxeff.sources.described import cached_tables, column_rates
from fxeff.sources.read import read_source
from fxeff.sources.services import service
from fxeff.sources.tidy import read_tidy
from fxeff.tables.blobs import unpacked


def _download(download: Download, source: AnySource) -> list[Response]:
    """One request's responses, once they are known to hold what was asked for."""
    if not isinstance(source, FileSource):
        responses = service(source.kind).fetch(source, download.item)
        if len(source.items()) == 1:
            read_source(download.source, source, {download: responses})
        return responses
    responses = [get(download.item, source, redirects=True)]
    blobs = [unpacked(response.url, response.content) for response in responses]
    log: list[Finding] = []
    if source.columns:
        tables = cached_tables(lambda _: blobs, [])
        columns = [column for column in source.described() if download.item in (column.url or ())]
        for column in columns:
            with confined(log, column.pair[0]):
                column_rates(tables(column)[0], column)
        usable = len(log) < len(columns)
    else:
        usable = not read_tidy(blobs, source, log).empty
    if not usable:
        raise DataError(next(found.message for found in log if found.gravity == "refusal"))
    return responses


@contextmanager
def _explained(name: str, outcome: str) -> Iterator[None]:
    try:
        yield
    except (DataError, FetchError) as error:
        raise FetchError(
            f"sources.{name}: the download failed. {error}\n{outcome} You can also open the "
            "address in a browser, save the file by hand and name it with path."
        ) from None


def fetch(download: Download, source: AnySource) -> None:
    with _explained(download.source, "Nothing was stored."):
        store(download, _download(download, source))


def _unchanged(download: Download, responses: list[Response]) -> bool:
    try:
        return [old.content for _, old in stored(download)] == [new.content for new in responses]
    except DataError:
        return False


def _require_no_loss(name: str, source: AnySource, fresh: dict[Download, list[Response]]) -> None:
    """A body cut off at a line's end still parses, but it has fewer rows than before."""
    about = read_source(name, source, fresh).about
    new = {(series["pair"], series["tenor"]): series for series in about["coverage"]}
    try:
        old = read_source(name, source).about["coverage"]
    except DataError:
        return  # nothing usable is stored
    for found in about["findings"]:
        if found["gravity"] == "refusal" and any(s["pair"] == found["currency"] for s in old):
            raise FetchError(found["message"])
    for before in old:
        after = new.get((before["pair"], before["tenor"]), {"rows": 0, "last": ""})
        if after["last"] < before["last"] or after["rows"] < before["rows"]:
            raise FetchError(
                f"It has {after['rows']:,} rows of {before['pair']} {before['tenor']} where the "
                f"stored one has {before['rows']:,} up to {before['last']}, so it may be cut off. "
                "If the publisher did remove rows, add --allow-shorter."
            )


def refresh(name: str, source: AnySource, allow_shorter: bool = False) -> bool:
    """Download a source again, all or nothing. Returns whether anything changed."""
    with _explained(name, "What was stored before is kept."):
        fetched = {download: _download(download, source) for download in downloads(name, source)}
        fresh = {d: responses for d, responses in fetched.items() if not _unchanged(d, responses)}
        if fresh and allow_shorter:
            read_source(name, source, fresh)
        elif fresh:
            _require_no_loss(name, source, fresh)
    for download, responses in fresh.items():
        store(download, responses)
    return bool(fresh)
