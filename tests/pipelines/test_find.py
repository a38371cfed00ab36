"""`wayfare new --find`, against catalogues and files on loopback.

All that needs the list of towns is in this one file, so that one worker loads it.
"""

import json
import tomllib
from datetime import date
from pathlib import Path

import osmium
import pytest
from typer.testing import CliRunner

import matrixbuild
from matrixbuild import InputError
from matrixbuild.finding.towns import find_town
from matrixbuild.places.reading import read_places
from pipelines.cli import app
from pipelines.new.first_trip import coming_days
from tests.matrixbuild.modes.transit import feeds
from tests.matrixbuild.osm.stand_ins import Answer, node, relation, way, write_extract
from tests.pipelines.catalogue_host import as_a_file_server, file_host, real_catalogues
from tests.servers import free_port

LAT, LON = 41.15, -8.61
DATES = "2026-03-10..2026-03-11"
COLUMNS = (
    "id,provider,location.country_code,location.municipality,urls.direct_download,urls.latest,"
    "urls.authentication_type,status,redirect.id,"
    + ",".join(
        f"location.bounding_box.{end}_{axis}"
        for axis in ("latitude", "longitude")
        for end in ("minimum", "maximum")
    )
)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WAYFARE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("matrixbuild.net.retries.Retries._sleep", lambda *_: None)


def wayfare(*arguments, exit_code=0):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == exit_code, done.stderr
    return done


def find(host, *flags, name="porto", exit_code=0):
    return wayfare(
        "new", name, "--find", "--dates", DATES, *host.flags, *flags, exit_code=exit_code
    )


def toml_of(path):
    return tomllib.loads(Path(path).read_text(encoding="utf-8"))


def timetable(*lines, north=0.0, **calendar):
    stops = {"A": (LAT + north, LON), "B": (LAT + north + 0.02, LON)}
    trips = dict.fromkeys(lines, "A 09:00, B 09:10")
    tables = feeds.feed(trips, positions=stops, calendar=[feeds.service(**calendar)])
    return feeds.write(Path("made.zip"), tables).read_bytes()


def region(host, name, degrees, west=None):
    south, north, west, east = LAT - degrees, LAT + degrees, west or LON - degrees, LON + degrees
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return {
        "properties": {"id": name, "urls": {"pbf": f"{host.url}/{name}.osm.pbf"}},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


def list_regions(host, *regions):
    host.files["/index-v1.json"] = json.dumps({"features": regions}).encode()


def list_feeds(host, *rows):
    """Each row is an id, or a line in which @ stands for the host."""
    usual = "{0},Firm {0},PT,Porto,@/{0}.zip,@/mirror-{0}.gtfs,,,,,,,"
    lines = [row if "," in row else usual.format(row) for row in rows]
    host.files["/feeds_v2.csv"] = (
        "\n".join([COLUMNS, *lines]).replace("@/", f"{host.url}/").encode()
    )


@pytest.fixture
def host():
    """A synthetic Porto, in a region that has another town too."""
    extract = write_extract(
        Path("made.osm.pbf"),
        node(1, LAT, LON, {"tourism": "museum", "name": "Museum"}),
        node(2, LAT + 0.02, LON, {"tourism": "hotel", "name": "Inn"}),
        node(3, LAT + 0.01, LON, {"amenity": "restaurant", "name": "Grill"}),
        node(4, LAT + 0.5, LON, {"tourism": "museum", "name": "Far Museum"}),
        node(5, LAT + 0.51, LON),
        *(node(6 + at, LAT + 0.001 * (at % 2), LON + 0.001 * (at + 5)) for at in range(3)),
        way(1, [1, 3, 2], {"highway": "residential"}),
        way(2, [4, 5], {"highway": "residential"}),
        way(3, [6, 7, 8, 6]),
        relation(1, [("w", 3, "")], {"type": "site", "historic": "fort", "name": "Fort"}),
    )
    with file_host() as host:
        host.files = {"/north.osm.pbf": extract.read_bytes(), "/buses.zip": timetable("1")}
        list_regions(host, region(host, "country", 3), region(host, "north", 1))
        list_feeds(host, "buses")
        yield host


def fetched(host):
    return [asked.path for asked in host.asked if asked.method == "GET"]


@pytest.mark.parametrize(
    ("name", "near", "expected"),
    [
        ("Lisboa", None, ("PT", 38.7, -9.1)),
        ("MÜNCHEN", None, ("DE", 48.1, 11.6)),
        ("Rome", None, ("IT", 41.9, 12.5)),
        ("Cologne", None, ("DE", 50.9, 7.0)),
        ("Valencia", "España", ("ES", 39.5, -0.4)),
        ("Monaco", None, ("MC", 43.7, 7.4)),
        ("Newport", "Newport, GB", ("GB", 51.6, -3.0)),
        ("Newport", "Rhode Island", ("US", 41.5, -71.3)),
        ("Porto", "Newport, OR, USA", ("US", 44.6, -124.1)),
        ("Newport", (50.7, -1.3), ("GB", 50.7, -1.3)),
    ],
)
def test_a_town_is_found_in_its_own_spelling_or_in_english(name, near, expected):
    town, _ = find_town(name, near)
    assert (town.country, round(town.lat, 1), round(town.lon, 1)) == expected


def test_a_name_in_doubt_lists_namesakes_that_can_be_typed_back():
    with pytest.raises(InputError, match="several towns") as refusal:
        find_town("Newport", None)
    for label in ("Newport, Wales, GB", "Newport, Rhode Island, US", "Newport, Oregon, US"):
        assert f'--near "{label}"' in str(refusal.value)
        assert find_town("Newport", label)[0].label == label
    with pytest.raises(InputError, match="did you mean 'Porto'"):
        find_town("Portoo", None)


def test_the_first_trip_avoids_closing_days():
    # New Year's Day is a Friday, and then come a Sunday and a Monday.
    assert coming_days(date(2026, 12, 31), LAT, LON) == [date(2027, 1, 5), date(2027, 1, 6)]


def test_a_name_gives_a_city_that_is_ready_to_plan(host):
    done = find(host, "--provider", "mock")
    assert "Map: north, 0.0 MB, © OpenStreetMap contributors (ODbL)" in done.stderr
    assert "a trip of two days from Tuesday 2026-03-10" in done.stdout
    city = toml_of("raw/porto/city.toml")
    assert (city["currency"], city["transit"]) == ("EUR", {"feeds": ["buses.zip"]})
    names = [place.name for place in read_places("raw/porto/places.csv").places]
    assert sorted(names) == ["Fort", "Grill", "Inn", "Museum"] and names[0] == "Inn"
    kept = {f"{it.type_str()}{it.id}" for it in osmium.FileProcessor("raw/porto/porto.osm.pbf")}
    assert {"w1", "r1"} <= kept and not kept & {"n4", "w2"}

    with Path("raw/porto/city.toml").open("a") as file:
        file.write('currency = "EUR"\nopening = 3\nper_km = 1\n')
    dataset = matrixbuild.build("raw/porto")
    assert dataset.currency == "EUR"
    inputs = dataset.meta["made_from"]["inputs"]
    assert [it["url"] for it in inputs if it["role"] == "feed"] == [f"{host.url}/buses.zip"]


def test_a_dry_run_downloads_nothing_and_writes_nothing(host):
    told = json.loads(find(host, "--dry-run", "--json").stdout)
    assert (told["city"]["name"], told["city"]["country"]) == ("Porto", "PT")
    assert told["extract"] == {"id": "north", "url": f"{host.url}/north.osm.pbf"}
    assert [(it["id"], it["provider"]) for it in told["feeds"]] == [("buses", "Firm buses")]
    assert "Firm buses (buses), 0.0 MB, licence: not stated" in find(host, "--dry-run").stdout
    assert set(fetched(host)) == {"/index-v1.json", "/feeds_v2.csv"} and not Path("raw").exists()


def test_a_city_on_a_border_needs_the_parent_unless_that_is_too_large(host, monkeypatch):
    list_regions(host, region(host, "country", 3), region(host, "north", 1, west=LON - 0.01))
    assert json.loads(find(host, "--dry-run", "--json").stdout)["extract"]["id"] == "country"
    host.files["/country.osm.pbf"] = bytes(5000)
    monkeypatch.setattr("pipelines.new.search.LARGEST_EXTRACT", 4000)
    assert "ends at a border" in find(host).stderr
    assert "/country.osm.pbf" not in fetched(host)


def test_only_feeds_that_serve_the_city_are_kept_and_each_once(host):
    list_feeds(
        host,
        *("buses", "twin", "trams", "dead", "page", "junk", "far", "old"),
        "keyed,Firm keyed,PT,Porto,@/keyed.zip,,1,,,,,,",
        "local,Firm local,PT,Porto,file:///etc/hosts,,,,,,,,",
        "gone,Firm gone,PT,Porto,@/gone.zip,,,deprecated,../heir,,,,",
        "../heir,Firm heir,PT,,@/heir.zip,,,,,,,,",
        "boats,Lake boats,PT,,@/boats.zip,,,,,-89,69,-170,179",
    )
    host.files |= {
        "/twin.zip": timetable("1", last="20270101"),
        "/trams.zip": b"<!DOCTYPE html><p>Moved",
        "/mirror-trams.gtfs": timetable("T"),
        "/page.zip": b"<html>Log in</html>",
        "/junk.zip": b"PK no zip",
        "/far.zip": timetable("F", north=2),
        "/old.zip": timetable("O", first="20200101", last="20201231"),
        "/heir.zip": timetable("H"),
    }
    said = find(host).stderr
    assert toml_of("raw/porto/city.toml")["transit"]["feeds"] == [
        "buses.zip",
        "trams.zip",
        "_._heir.zip",
    ]
    causes = {
        "twin": "it repeats Firm buses",
        "dead": "HTTP 404",
        "page": "a web page",
        "junk": "not a feed",
        "far": "nearest stop is 223 km away",
        "old": "it covers 2020-01-01 to 2020-12-31",
        "keyed": "it needs a key",
        "local": "not an http or https",
    }
    for name, cause in causes.items():
        assert any(f"({name})" in line and cause in line for line in said.splitlines()), name
    assert "/mirror-dead.gtfs" in fetched(host)
    assert not {"/keyed.zip", "/gone.zip", "/boats.zip"} & {asked.path for asked in host.asked}


def test_a_countrywide_feed_stands_in_and_replaces_what_it_holds(host):
    list_feeds(host, "all,Rail,PT,,@/all.zip,,,,,37,42,-9,-6", "buses")
    host.files["/all.zip"] = timetable("1", "2")
    find(host)
    assert toml_of("raw/porto/city.toml")["transit"]["feeds"] == ["all.zip"]


def test_no_feed_and_no_hotel_are_no_errors(host):
    list_feeds(host, "dead")
    said = find(host, "--near", f"{LAT},{LON}", "--radius", 1.5).stderr
    assert "no feed serves the city" in said and "no hotel is known" in said
    assert toml_of("raw/porto/city.toml")["transit"] == {}
    places = {place.id: place.name for place in read_places("raw/porto/places.csv").places}
    assert places[toml_of("raw/porto/trip.toml")["hotel"]] == "The centre"


def test_a_catalogue_on_loopback_may_not_lead_to_a_private_network_but_a_file_may(host):
    list_feeds(host, "buses", "inner,Firm,PT,Porto,http://192.168.0.1/a.zip,,,,,,,,")
    Path("feeds.csv").write_bytes(host.files["/feeds_v2.csv"])
    for flags, ids in (((), ["buses"]), (("--feed-catalog", "feeds.csv"), ["buses", "inner"])):
        told = json.loads(find(host, "--dry-run", "--json", *flags).stdout)
        assert [it["id"] for it in told["feeds"]] == ids


def test_a_feed_above_the_limit_is_passed_over(host, monkeypatch):
    monkeypatch.setattr("matrixbuild.finding.service.LARGEST_FEED", 100)
    assert "is too large" in find(host).stderr


def test_a_cut_download_is_resumed_and_then_kept(host):
    content = host.files["/north.osm.pbf"]
    host.files["/north.osm.pbf"] = lambda asked: as_a_file_server(content, asked)._replace(
        cut_at=len(content) // 2 + 1
    )
    find(host)
    ranges = [it.headers.get("Range") for it in host.asked if it.path == "/north.osm.pbf"]
    assert ranges[-1] == f"bytes={len(content) // 2 + 1}-"
    host.files["/north.osm.pbf"] = lambda asked: as_a_file_server(content, asked)._replace(cut_at=0)
    find(host, "--near", "Porto", name="again")


@pytest.mark.parametrize(
    ("path", "reply", "cause"),
    [
        ("/north.osm.pbf", Answer(bytes(900), cut_at=300), "the map of north cannot be had"),
        ("/north.osm.pbf", None, "HTTP 404"),
        ("/north.osm.pbf", b"<html>Busy</html>", "a web page in place of the extract"),
        ("/north.osm.pbf", bytes(900), "cannot be read as an OpenStreetMap extract"),
        ("/index-v1.json", None, "--extract-index takes another"),
        ("/index-v1.json", b'{"regions": []}', "layout has changed: it has no 'features'"),
        ("/index-v1.json", b"<html>Moved</html>", "it is a web page"),
        ("/feeds_v2.csv", b"feed,firm\n1,Buses\n", "layout has changed: it has no 'id'"),
        ("/feeds_v2.csv", f"data_type,{COLUMNS}\ntimetable,1".encode(), "is 'timetable', not"),
        ("/feeds_v2.csv", b"", "the file is empty"),
    ],
)
def test_a_service_that_fails_is_named_and_leaves_no_city(host, path, reply, cause):
    host.files[path] = reply
    assert cause in find(host, exit_code=4).stderr
    assert not Path("raw").exists()


def test_no_network_is_named_and_leaves_no_city(host):
    nowhere = f"http://127.0.0.1:{free_port()}/index-v1.json"
    said = find(host, "--extract-index", nowhere, exit_code=4).stderr
    assert "no connection" in said and "your network" in said and not Path("raw").exists()


@pytest.fixture(scope="module")
def real_host(reference_data):
    with real_catalogues(reference_data) as host:
        yield host


@pytest.mark.parametrize(
    ("name", "near", "extract", "own", "never"),
    [
        ("istanbul", None, "turkey", ["mdb-3128"], []),
        ("lisboa", None, "portugal", ["mdb-2929", "mdb-2921"], ["mdb-1032"]),
        ("newport", "Newport, GB", "wales", ["mdb-1945"], ["mdb-23", "mdb-554", "mdb-1951"]),
        ("newport", "Newport, Oregon", "us/oregon", ["mdb-23"], ["mdb-554", "mdb-1945"]),
        ("newport", "50.70,-1.29", "isle-of-wight", ["mdb-1951"], ["mdb-1945"]),
        ("aachen", None, "europe", [], []),
        ("amsterdam", None, "netherlands", ["mdb-1077"], []),
        ("washington", None, "us-south", [], ["mdb-1080"]),
    ],
)
def test_the_real_catalogues(reference_data, name, near, extract, own, never):
    folder = reference_data / "catalogs"
    flags = [
        "--extract-index",
        folder / "index-v1.json.gz",
        "--feed-catalog",
        folder / "feeds_v2.csv",
    ]
    flags += ["--near", near] if near else []
    told = json.loads(wayfare("new", name, "--find", "--dry-run", "--json", *flags).stdout)
    ids = [feed["id"] for feed in told["feeds"]]
    assert told["extract"]["id"] == extract and {*own} <= {*ids[:5]}
    lake_boats = "mdb-784"
    assert not {lake_boats, *never} & {*ids}


@pytest.mark.parametrize(
    ("name", "near", "dates", "currency"),
    [
        ("newport", "Newport, GB", "2023-06-13..2023-06-14", "GBP"),
        ("helsinki", "FI", "2022-02-22", "EUR"),
    ],
)
def test_from_a_name_to_a_plan_with_public_transport(real_host, name, near, dates, currency):
    pytest.importorskip("osrm")
    wayfare("new", name, "--find", "--near", near, "--dates", dates, *real_host.flags)
    wayfare("run", f"raw/{name}", "--workers", 1)
    plan = json.loads(Path("processed", name, "itinerary.json").read_text("utf-8"))
    assert (plan["currency"], len(plan["days"])) == (currency, 2)
    assert "transit" in {leg["mode"] for day in plan["days"] for leg in day["legs"]}
    assert "TRY" not in Path("processed", name, "itinerary.html").read_text("utf-8")
    assert matrixbuild.verify(f"processed/{name}/{name}.npz").same
