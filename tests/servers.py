"""Real routing servers on loopback, and a proxy that counts requests and injects faults.

Import the fixtures that you need into a conftest.py. The benchmarks use the context managers.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.support import MONACO_EXTRACT

PROGRAMS = Path(sys.executable).parent


def _package_folder(name):
    found = find_spec(name)
    if found is None:
        pytest.skip(f"the package {name} has no wheel for this Python")
    return Path(found.origin).parent


def _environment():
    """Valhalla's commands look for themselves on the PATH."""
    return {**os.environ, "PATH": os.pathsep.join([str(PROGRAMS), os.environ.get("PATH", "")])}


def _run(*command):
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True, env=_environment()
    ).stdout


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _serving(command, port, folder):
    """Yield the URL once the port answers. Both servers have wrappers, so a group is stopped."""
    with subprocess.Popen(
        list(map(str, command)),
        cwd=folder,
        env=_environment(),
        start_new_session=True,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as server:
        try:
            deadline = time.monotonic() + 120
            while True:
                assert server.poll() is None and time.monotonic() < deadline, f"{command} failed"
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.03)
            yield f"http://127.0.0.1:{port}"
        finally:
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGKILL)


def prepare_osrm(
    folder, mode="car", extract=MONACO_EXTRACT, steps=("partition", "customize"), lua=None
):
    """Prepare a map with OSRM's own programs, and its own profile unless `lua` is another."""
    profile = _package_folder("osrm") / "share" / "profiles" / f"{mode}.lua"
    if lua:
        profile = shutil.copytree(profile.parent, folder / "profiles") / profile.name
        profile.write_text(lua)
    _run(sys.executable, "-m", "osrm", "extract", extract, "-p", profile, "-o", folder / mode)
    for step in steps:
        _run(sys.executable, "-m", "osrm", step, folder / f"{mode}.osrm")
    return folder / f"{mode}.osrm"


def osrm_server(prepared, *options):
    port = free_port()
    algorithm = "CH" if prepared.with_suffix(".osrm.hsgr").exists() else "MLD"
    listen = ["--ip", "127.0.0.1", "--port", port, "--algorithm", algorithm]
    command = [sys.executable, "-m", "osrm", "routed", prepared, *listen, *options]
    return _serving(command, port, prepared.parent)


def valhalla_server(folder):
    _package_folder("valhalla")
    port, file = free_port(), folder / "valhalla.json"
    # Its files and sockets move into the folder; a socket's path is relative, to keep it short.
    defaults = _run(PROGRAMS / "valhalla_build_config").replace("ipc:///tmp/", "ipc://")
    config = json.loads(defaults.replace("/data/valhalla", str(folder)))
    config.pop("statsd", None)
    config["mjolnir"].update(tile_dir=str(folder / "tiles"), concurrency=1)
    config["httpd"]["service"]["listen"] = f"tcp://127.0.0.1:{port}"
    file.write_text(json.dumps(config))
    _run(PROGRAMS / "valhalla_build_tiles", "-c", file, MONACO_EXTRACT)
    return _serving([PROGRAMS / "valhalla_service", file, 1], port, folder)


@pytest.fixture(scope="session")
def car_map(tmp_path_factory):
    lua = (files("matrixbuild.roads.providers") / "taxi.lua").read_text()
    return prepare_osrm(tmp_path_factory.mktemp("osrm"), "taxi", lua=lua)


@pytest.fixture(scope="session")
def osrm_url(car_map):
    """osrm-routed on Monaco, for cars, with the default limits."""
    with osrm_server(car_map) as url:
        yield url


@pytest.fixture(scope="session")
def small_osrm_url(car_map):
    """The same, limited to tables of 20 x 20."""
    with osrm_server(car_map, "--max-table-size", 20) as url:
        yield url


@pytest.fixture(scope="session")
def foot_osrm_url(tmp_path_factory):
    with osrm_server(prepare_osrm(tmp_path_factory.mktemp("osrm"), "foot")) as url:
        yield url


@pytest.fixture(scope="session")
def valhalla_url(tmp_path_factory):
    with valhalla_server(tmp_path_factory.mktemp("valhalla")) as url:
        yield url


class Request(NamedTuple):
    path: str
    headers: dict
    body: bytes

    @property
    def cells(self):
        """The size of an OSRM table request."""
        url = urlsplit(self.path)
        every = url.path.rpartition("/")[2]
        query = parse_qs(url.query)
        sources, destinations = (query.get(key, [every])[0] for key in ("sources", "destinations"))
        return len(sources.split(";")) * len(destinations.split(";"))


class Proxy(ThreadingHTTPServer):
    """Stands before a server on loopback. `requests` lists all that came in.

    `fault(number)` decides the fate of each request: None to pass it on; "cut", "stall",
    "trickle" or "html"; a reply as (status, headers, body); or a function that edits the JSON.
    """

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), _Forwarder)
        self.upstream = urlsplit(upstream).netloc
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests = []
        self.fault = lambda number: None
        self.counting = threading.Lock()
        self.released = threading.Event()

    @property
    def cells(self):
        return sum(request.cells for request in self.requests)

    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)


class _Forwarder(BaseHTTPRequestHandler):
    def answer(self):
        proxy = self.server
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        with proxy.counting:
            proxy.requests.append(Request(self.path, dict(self.headers), sent))
            fault = proxy.fault(len(proxy.requests) - 1)
        if fault == "stall":
            proxy.released.wait()
            return
        if fault == "html":
            fault = (200, {}, b"<html><h1>Back soon</h1></html>")
        status, headers, body = fault if isinstance(fault, tuple) else self.forward(sent)
        if callable(fault):
            content = json.loads(body)
            fault(content)
            body = json.dumps(content).encode()
        self.send_response(status)
        for name, value in {**headers, "Content-Length": len(body)}.items():
            self.send_header(name, value)
        self.end_headers()
        while fault == "trickle" and not proxy.released.wait(0.05):
            self.wfile.write(b" ")
        self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    do_GET = do_POST = answer  # noqa: N815

    def forward(self, sent):
        upstream = HTTPConnection(self.server.upstream, timeout=60)
        try:
            upstream.request(self.command, self.path, sent or None)
            reply = upstream.getresponse()
            return reply.status, {}, reply.read()
        finally:
            upstream.close()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def proxy_to():
    """Makes a `Proxy` before the URL given, and stops it after the test."""
    proxies = []

    def start(upstream):
        proxies.append(Proxy(upstream))
        threading.Thread(target=proxies[-1].serve_forever, args=[0.01], daemon=True).start()
        return proxies[-1]

    yield start
    for proxy in proxies:
        proxy.released.set()
        proxy.shutdown()
        proxy.server_close()
