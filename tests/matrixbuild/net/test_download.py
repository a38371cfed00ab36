import hashlib
import os
import random

import pytest

from matrixbuild import InputError, ServiceError
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.net.download import cached_download, download
from matrixbuild.net.retries import Retries
from matrixbuild.roads.cache import clear
from tests.matrixbuild.osm.stand_ins import Answer, scripted_server

OLD, NEW = (random.Random(seed).randbytes(10_000) for seed in (1, 2))


class Mirror:
    """Serves like Geofabrik: the latest file redirects to a dated one, and has an .md5."""

    def __init__(self):
        self.content = OLD
        self.has_md5 = self.has_etag = self.takes_ranges = True
        self.cuts = []
        self.after_cut = None
        self.starts = []

    def __call__(self, asked):
        digest = hashlib.md5(self.content).hexdigest()
        if asked.path == "/latest.osm.pbf.md5" and self.has_md5:
            return Answer(f"{digest}  dated.osm.pbf\n".encode())
        if asked.path == "/latest.osm.pbf":
            return Answer(status=302, headers={"Location": "/dated.osm.pbf"})
        if asked.path != "/dated.osm.pbf":
            return Answer(b"Not found", 404)
        content, size = self.content, len(self.content)
        headers = {"ETag": f'"{digest}"'} if self.has_etag else {}
        start = int(asked.headers.get("Range", "bytes=0-")[6:-1]) if self.takes_ranges else 0
        self.starts.append(start)
        if start >= size:
            return Answer(status=416, headers={"Content-Range": f"bytes */{size}"})
        if start:
            headers["Content-Range"] = f"bytes {start}-{size - 1}/{size}"
        cut = self.cuts.pop(0) if self.cuts else None
        if cut is not None:
            self.content = self.after_cut or content
        return Answer(content[start:], 206 if start else 200, headers, cut)


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setattr(Retries, "_sleep", lambda *_: None)
    return Mirror()


@pytest.fixture
def server(mirror):
    with scripted_server(mirror) as running:
        yield running


@pytest.fixture
def target(tmp_path):
    return tmp_path / "extracts" / "region.osm.pbf"


@pytest.fixture
def fetch(server, target):
    return lambda **options: download(
        f"{server.url}/latest.osm.pbf", target, **options
    ).read_bytes()


def test_follows_the_redirect_shows_progress_and_fetches_once(fetch, mirror, server):
    shown = []
    assert fetch(progress=lambda *status: shown.append(status)) == fetch() == OLD
    assert mirror.starts == [0]
    assert shown[-1][0].startswith("Downloading")
    assert all(asked.headers["User-Agent"].startswith("Wayfare") for asked in server.asked)


def test_resumes_for_as_long_as_it_gets_further(fetch, mirror):
    mirror.cuts = [1000] * 8
    assert fetch() == OLD
    assert mirror.starts == list(range(0, 9000, 1000))


def test_a_later_run_resumes(fetch, mirror, target):
    mirror.cuts = [4000] + [0] * 5
    with pytest.raises(ServiceError, match="a new run carries on"):
        fetch()
    assert not target.exists()
    assert fetch() == OLD
    assert mirror.starts.count(0) == 1


def test_a_run_stopped_while_verifying_fetches_nothing_again(fetch, mirror, target):
    target.parent.mkdir()
    target.with_name(f"{target.name}.part").write_bytes(OLD)
    assert fetch() == OLD
    assert mirror.starts == []


def test_a_server_that_ignores_ranges(fetch, mirror):
    mirror.takes_ranges, mirror.has_md5, mirror.cuts = False, False, [4000]
    assert fetch() == OLD


@pytest.mark.parametrize("has_etag", [True, False])
@pytest.mark.parametrize("has_md5", [True, False])
@pytest.mark.parametrize("new", [NEW, NEW[:3000]], ids=["same size", "shorter"])
def test_a_file_that_changes_midway_is_never_spliced(fetch, mirror, has_etag, has_md5, new):
    mirror.has_etag, mirror.has_md5 = has_etag, has_md5
    mirror.cuts, mirror.after_cut = [4000], new
    assert fetch() == new


def test_a_newer_edition_replaces_the_old(fetch, mirror):
    fetch()
    mirror.content = NEW
    assert fetch() == NEW


def test_a_wrong_checksum_leaves_the_earlier_file(fetch, mirror, target):
    checksum = f"sha256:{hashlib.sha256(OLD).hexdigest()}"
    assert fetch(checksum=checksum.upper()) == OLD
    mirror.content = NEW
    with pytest.raises(ServiceError, match="does not match its checksum"):
        fetch(checksum="0" * 32)
    assert target.read_bytes() == OLD
    assert not list(target.parent.glob("*.part"))


def test_says_when_there_was_nothing_to_verify_against(fetch, mirror):
    mirror.has_md5, shown = False, []
    fetch(progress=lambda message, *counts: shown.append(message))
    assert "not verified" in shown[-1]


def test_a_busy_server_does_not_pass_for_one_without_a_checksum(fetch, mirror, server):
    server.answer = lambda asked: Answer(status=503) if "md5" in asked.path else mirror(asked)
    with pytest.raises(ServiceError, match="HTTP 503"):
        fetch()


def test_a_missing_file_is_asked_for_once_and_no_secret_is_shown(server, target):
    url = server.url.replace("//", "//me:hunter2@") + "/gone.osm.pbf?token=hunter2"
    with pytest.raises(ServiceError, match=r"gone\.osm\.pbf: HTTP 404") as raised:
        download(url, target)
    assert "hunter2" not in str(raised.value)
    assert [asked.path for asked in server.asked] == ["/gone.osm.pbf.md5", "/gone.osm.pbf"]


def test_a_huge_size_is_refused_at_once(fetch, server):
    server.answer = lambda asked: Answer(b"x", headers={"Content-Length": 10**15})
    with pytest.raises(InputError, match="too large"):
        fetch(checksum="0" * 32)


@pytest.mark.parametrize("checksum", ["sha256:abc", "crc:" + "0" * 32, "md5:" + "0" * 64])
def test_a_malformed_checksum_is_refused_before_any_request(fetch, server, checksum):
    with pytest.raises(InputError, match="is not a checksum"):
        fetch(checksum=checksum)
    assert server.asked == []


@pytest.mark.parametrize("has_etag", [True, False])
def test_a_cached_copy_follows_the_server_and_is_touched_only_by_a_change(
    server, mirror, tmp_path, has_etag
):
    mirror.has_etag, url, shown = has_etag, f"{server.url}/latest.osm.pbf", []
    with pytest.raises(ServiceError, match=r"offline, and .*latest\.osm\.pbf is not in the cache"):
        cached_download(url, cache_policy(tmp_path, offline=True))
    mirror.cuts = [4000]
    copy = cached_download(url, cache_policy(tmp_path))
    os.utime(copy, (1, 1))
    assert (
        cached_download(url, cache_policy(tmp_path), progress=lambda *status: shown.append(status))
        == copy
    )
    assert bool(shown) != has_etag
    assert cached_download(url, cache_policy(tmp_path, refresh=True)).stat().st_mtime == 1

    mirror.content = NEW
    assert cached_download(url, cache_policy(tmp_path, offline=True)).read_bytes() == OLD
    assert cached_download(url, cache_policy(tmp_path)).read_bytes() == NEW
    clear(tmp_path)
    assert not copy.exists()


def test_an_outage_or_a_huge_file_leaves_the_cached_copy_but_does_not_pass_it_off(
    server, mirror, tmp_path
):
    url = f"{server.url}/latest.osm.pbf"
    copy = cached_download(url, cache_policy(tmp_path))
    mirror.content = NEW
    with pytest.raises(InputError, match="too large"):
        cached_download(url, cache_policy(tmp_path), max_bytes=5000)
    server.answer = lambda asked: Answer(status=503)
    with pytest.raises(ServiceError, match="HTTP 503"):
        cached_download(url, cache_policy(tmp_path))
    assert copy.read_bytes() == OLD
