"""A server on loopback that stands in for Geofabrik, the Mobility Database and the publishers."""

import gzip
import hashlib
import re
from contextlib import contextmanager

from tests.matrixbuild.osm.stand_ins import Answer, scripted_server


def as_a_file_server(content, asked):
    headers = {"ETag": hashlib.md5(content).hexdigest()}
    if start := int(asked.headers.get("Range", "bytes=0-")[6:-1]):
        headers["Content-Range"] = f"bytes {start}-{len(content) - 1}/{len(content)}"
    return Answer(content[start:], 206 if start else 200, headers)


@contextmanager
def file_host():
    """Its `files` map the end of a path to bytes, to an `Answer`, or to a function of both."""

    def answer(asked):
        found = next((it for end, it in host.files.items() if asked.path.endswith(end)), None)
        found = found(asked) if callable(found) else found
        if isinstance(found, bytes):
            return as_a_file_server(found, asked)
        return found or Answer(b"Not found", 404)

    with scripted_server(answer) as host:
        host.files = {}
        host.flags = [
            *("--extract-index", f"{host.url}/index-v1.json"),
            *("--feed-catalog", f"{host.url}/feeds_v2.csv"),
        ]
        yield host


@contextmanager
def real_catalogues(data):
    """Every address in them leads back here, where Newport's and Helsinki's files are."""
    with file_host() as host:

        def rehomed(content):
            return re.sub(rb"https?://", f"{host.url}/".encode(), content)

        index = gzip.decompress((data / "catalogs" / "index-v1.json.gz").read_bytes())
        host.files = {
            "/index-v1.json": rehomed(index),
            "/feeds_v2.csv": rehomed((data / "catalogs" / "feeds_v2.csv").read_bytes()),
            "/wales-latest.osm.pbf": (data / "newport" / "newport.osm.pbf").read_bytes(),
            "/finland-latest.osm.pbf": (data / "helsinki" / "helsinki.osm.pbf").read_bytes(),
            "/monaco-latest.osm.pbf": (data / "monaco" / "monaco.osm.pbf").read_bytes(),
            "/newportbus/dataset/current/download/gtfs": (data / "newport/gtfs.zip").read_bytes(),
            "/gtfs/hsl.zip": (data / "helsinki" / "gtfs.zip").read_bytes(),
        }
        yield host
