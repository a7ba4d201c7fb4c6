import os
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

# Tests run side by side, so BLAS threads would only contend.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Each of the workflow's many jobs would otherwise compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """Each test works in its own folder, and can look up no address but this machine's."""
    lookup = socket.getaddrinfo

    def loopback_only(host, *arguments, **options):
        assert host in ("127.0.0.1", "localhost"), f"a test tried to reach {host}"
        return lookup(host, *arguments, **options)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")


@pytest.fixture(scope="session")
def shipped(tmp_path_factory):
    """A new project after a run of the shipped config, and what that run printed."""
    from tests.support import new_project, snakemake

    folder = new_project(tmp_path_factory.mktemp("shipped"))
    return folder, snakemake(folder)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append((self.path, self.headers["User-Agent"]))
        reply = server.faults.pop(0) if server.faults else server.answer(self.path)
        if reply == "hang":
            server.closing.wait(5)
            return
        status, headers, body = reply if isinstance(reply, tuple) else (200, {}, reply)
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    """A loopback service: it gives its `faults` in turn, and then what `answer(path)` returns."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as service:
        service.url = f"http://127.0.0.1:{service.server_port}"
        service.requests, service.faults, service.closing = [], [], threading.Event()
        threading.Thread(target=service.serve_forever, args=[0.01], daemon=True).start()
        yield service
        service.closing.set()
        service.shutdown()
