"""One polite GET: a time-out, a few retries with back-off, and no browser disguise."""

import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

import requests

import fxeff
from fxeff.config.files import SourceBase
from fxeff.config.services import Service
from fxeff.config.shown import public_url
from fxeff.downloads.store import Response
from fxeff.errors import FetchError
from fxeff.limits import check_limit

_LONGEST_WAIT = 120
# A server that trickles its body never trips the time-out, so the whole has a bound too.
_TIMEOUTS_PER_BODY = 20


class _Transient(Exception):
    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


def service_url(source: Service, default: str) -> str:
    """`base_url` replaces the service's host. It may also spell out part or all of the path."""
    if not source.base_url:
        return default
    base, path = source.base_url.rstrip("/"), urlsplit(default).path
    shared = max(
        i for i in range(len(path) + 1) if path[i : i + 1] in "/" and base.endswith(path[:i])
    )
    return base + path[shared:]


def _retry_after(header: str) -> float | None:
    try:
        if header.strip().isdigit():
            return float(header)
        return max((parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds(), 0.0)
    except (TypeError, ValueError):
        return None


def _body(reply: requests.Response, url: str, timeout: float) -> bytes:
    status = f"HTTP {reply.status_code} {reply.reason}"
    if reply.status_code == 429 or reply.status_code >= 500:
        raise _Transient(f"answered {status}", _retry_after(reply.headers.get("Retry-After", "")))
    if reply.is_redirect:
        raise FetchError(f"{url} answered with a redirect ({status}), which marks an error page.")
    if reply.status_code != 200:
        raise FetchError(f"{url} refused the request: {status}.")
    length = reply.headers.get("Content-Length", "")
    check_limit(url, int(length) if length.isdigit() else 0, "bytes")
    body, deadline = bytearray(), time.monotonic() + _TIMEOUTS_PER_BODY * timeout
    for chunk in reply.iter_content(2**14):
        body += chunk
        check_limit(url, len(body), "bytes")
        if time.monotonic() > deadline:
            raise _Transient("timed out while sending; raise timeout")
    return bytes(body)


def _attempt(url: str, timeout: float, redirects: bool) -> bytes:
    headers = {"User-Agent": f"fxeff/{fxeff.__version__}"}
    try:
        with requests.get(
            url, headers=headers, timeout=timeout, allow_redirects=redirects, stream=True
        ) as reply:
            return _body(reply, public_url(url), timeout)
    except requests.RequestException as error:
        # The library's own messages repeat the URL, which may hold a key.
        if isinstance(error, requests.Timeout) or "timed out" in str(error):
            raise _Transient(f"timed out after {timeout:g} s") from None
        if isinstance(error, requests.exceptions.ChunkedEncodingError):
            raise _Transient("sent a body that was cut off") from None
        raise _Transient(f"could not be reached ({type(error).__name__})") from None


def get(url: str, source: SourceBase, redirects: bool = False) -> Response:
    shown, attempts = public_url(url), 0
    while True:
        attempts += 1
        try:
            content = _attempt(url, source.timeout, redirects)
            return Response(shown, datetime.now(UTC).isoformat(timespec="seconds"), content)
        except _Transient as failure:
            wait = 2.0 ** (attempts - 2) if failure.wait is None else failure.wait
            if attempts > source.retries:
                raise FetchError(f"{shown} {failure} (attempts: {attempts}).") from None
            if wait > _LONGEST_WAIT:
                raise FetchError(f"{shown} {failure}. Try again in {wait:.0f} s.") from None
            time.sleep(wait)
