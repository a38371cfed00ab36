import pytest

from matrixbuild import ServiceError
from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.net import reach
from matrixbuild.net.address import parse_address
from matrixbuild.net.download import cached_download, size_of
from tests.matrixbuild.osm.stand_ins import Answer, scripted_server

INTERNET = frozenset({"public"})


@pytest.mark.parametrize(
    ("zone", "hosts"),
    [
        ("loopback", "127.0.0.1 localhost a.localhost. ::1 ::ffff:127.0.0.1 2130706433 0x7f.1 0"),
        ("private", "10.0.0.1 192.168.1.1 169.254.1.1 100.64.0.1 fe80::1 fd00::1"),
    ],
)
def test_an_address_is_judged_however_it_is_spelt(zone, hosts):
    for host in hosts.split():
        with pytest.raises(ServiceError, match=f"is a {zone} address"):
            reach.require_within(INTERNET, host, look_up=False)
        reach.require_within(INTERNET | {zone}, host, look_up=False)


def test_a_catalogue_may_lead_to_where_it_stands():
    assert reach.reach_from(parse_address("http://localhost:1/a", "")) == {"public", "loopback"}


def test_a_name_is_judged_by_what_it_resolves_to(monkeypatch):
    monkeypatch.setattr("socket.getaddrinfo", lambda *_: [(2, 1, 6, "", ("127.0.0.1", 0))])
    with pytest.raises(ServiceError, match="loopback"):
        reach.require_within(INTERNET, "feeds.example")


def test_nothing_beyond_reach_is_asked(tmp_path):
    with scripted_server(lambda asked: Answer(b"secret")) as server:
        with pytest.raises(ServiceError, match="loopback"):
            cached_download(f"{server.url}/a.zip", cache_policy(tmp_path), reach=INTERNET)
        assert size_of(f"{server.url}/a.zip", INTERNET) is None
        assert server.asked == []
        assert size_of(f"{server.url}/a.zip", reach.ANYWHERE) == 6


def test_a_redirect_does_not_lead_beyond_reach(tmp_path, monkeypatch):
    # Here the number plays a server on the internet, and only the name is the user's machine.
    monkeypatch.setattr(reach, "_zone_of", lambda number: "public")

    def answer(asked):
        host = "localhost" if asked.path == "/bad" else "127.0.0.1"
        moved = Answer(status=302, headers={"Location": f"//{host}:{server.server_port}/file"})
        return Answer(b"content") if asked.path == "/file" else moved

    policy = cache_policy(tmp_path)
    with scripted_server(answer) as server:
        with pytest.raises(ServiceError, match="localhost is a loopback address"):
            cached_download(f"{server.url}/bad", policy, reach=INTERNET)
        assert [asked.path for asked in server.asked] == ["/bad"]
        assert cached_download(f"{server.url}/ok", policy, reach=INTERNET).read_text() == "content"
