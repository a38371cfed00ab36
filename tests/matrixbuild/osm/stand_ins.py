"""Synthetic extracts, and a server on loopback whose replies a test scripts."""

import json
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import osmium
from osmium.osm.mutable import Node, Relation, Way


def node(number, lat, lon, tags=None):
    return Node(id=number, location=(lon, lat), tags=tags or {})


def way(number, nodes, tags=None):
    return Way(id=number, nodes=nodes, tags=tags or {})


def relation(number, members, tags):
    return Relation(id=number, members=members, tags=tags)


def write_extract(path, *items):
    with osmium.SimpleWriter(path) as writer:
        for item in items:
            writer.add(item)
    return path


class Asked(NamedTuple):
    path: str
    query: dict
    headers: dict
    at: float
    method: str = "GET"


class Answer(NamedTuple):
    """A body that is not bytes is sent as JSON. `cut_at` drops the connection after that byte."""

    body: object = b""
    status: int = 200
    headers: dict | None = None
    cut_at: int | None = None
    delay_s: float = 0


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        query, headers = dict(parse_qsl(url.query)), dict(self.headers)
        asked = Asked(url.path, query, headers, time.time(), self.command)
        self.server.asked.append(asked)
        answer = self.server.answer(asked)
        body = answer.body if isinstance(answer.body, bytes) else json.dumps(answer.body).encode()
        time.sleep(answer.delay_s)
        with suppress(ConnectionError):
            self.send_response(answer.status)
            for name, value in {"Content-Length": len(body), **(answer.headers or {})}.items():
                self.send_header(name, value)
            self.end_headers()
            if self.command == "GET":
                self.wfile.write(body[: answer.cut_at])

    do_HEAD = do_GET  # noqa: N815

    def log_message(self, *arguments):
        pass


@contextmanager
def scripted_server(answer):
    """The server has `url`, the list `asked`, and `answer`, which a test may replace."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.asked, server.answer = [], answer
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
