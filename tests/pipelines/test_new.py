import hashlib
import json
import tomllib
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import gaopt
import matrixbuild
from matrixbuild.common.geo import great_circle_km
from matrixbuild.places.reading import read_places
from pipelines.cli import app
from pipelines.new import city
from tests.matrixbuild.geocoding import gazetteer
from tests.matrixbuild.osm.stand_ins import Answer, node, scripted_server, write_extract
from tests.support import MONACO_EXTRACT, ROOT

MESSY_ROWS = [
    ["Our Monaco trip"],
    [],
    [None, "Place Name", "Latitude", "LONGITUDE", "Visit (min)", "Opening hours", "Notes"],
    [None, "Hotel", "43,738860", "7,427029", 0, None, "-5% with a card"],
    [None, "musee oceanographique", None, None, 300, "Mo-Su 10:00-18:00"],
    [],
    [None, "Jardin Exotique", "43°43'52.7\"N", "7°24'49.8\"E", 300],
    [None, "Stade Louis II", None, None, 45],
]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WAYFARE_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture
def town():
    return write_extract(
        Path("town.osm.pbf"),
        node(1, 50, 10, {"place": "town", "name": "Little Town"}),
        node(2, 50.001, 10, {"tourism": "museum", "name": "Museum", "opening_hours": "24/7"}),
        node(3, 50.002, 10, {"leisure": "park", "name": "Park"}),
        node(4, 50.003, 10, {"tourism": "hotel", "name": "Inn"}),
        node(5, 50.5, 10, {"historic": "castle", "name": "Far Castle"}),
    )


def wayfare(*arguments, exit_code=0):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == exit_code, done.stderr
    return done


def names_in(name):
    return [place.name for place in read_places(f"raw/{name}/places.csv").places]


def settings_of(name):
    return tomllib.loads(Path("raw", name, "city.toml").read_text(encoding="utf-8"))


def files_in(folder):
    return {
        file.relative_to(folder): file.read_bytes()
        for file in Path(folder).rglob("*")
        if file.is_file() and file.suffix != ".pyc"
    }


def test_from_a_messy_spreadsheet_to_a_two_day_plan_on_real_roads():
    pytest.importorskip("osrm")
    book = openpyxl.Workbook()
    for row in MESSY_ROWS:
        book.active.append(row)
    book.save("list.xlsx")
    wayfare("new", "may", "--places", "list.xlsx", "--osm", MONACO_EXTRACT, "--geocoder", "extract")
    assert "Musée Océanographique" in Path("processed/may/may.geocoded.csv").read_text("utf-8")
    trip = Path("raw/may/trip.toml")
    trip.write_text(trip.read_text().replace("# days", "days").replace("# hotel", "hotel"))
    before = files_in("raw")

    wayfare("run", "raw/may")
    dataset = matrixbuild.load("processed/may/may.npz")
    assert dataset.meta["provider"] == "embedded"
    assert great_circle_km(dataset.lat[1], dataset.lon[1], 43.7307, 7.4255) < 0.05
    assert dataset.column("Notes")[0] == "-5% with a card"
    plan = json.loads(Path("processed/may/itinerary.json").read_text("utf-8"))
    # The two five-hour visits cannot share a day.
    assert sorted(sum(stop in "23" for stop in day["route"]) for day in plan["days"]) == [1, 1]
    assert "Stade Louis II" in Path("processed/may/itinerary.html").read_text("utf-8")
    assert files_in("raw") == before


def test_with_no_source_it_builds_as_it_is():
    done = wayfare("new", "new-york", "--tariff", "new-york-2022-12")
    assert done.stdout.splitlines()[-1] == "Next: wayfare run raw/new-york"
    assert "three examples" in done.stderr
    dataset = matrixbuild.build("raw/new-york")
    assert (dataset.meta["title"], dataset.meta["currency"], len(dataset)) == ("New York", "USD", 3)


def test_ids_names_and_other_columns_stay_the_text_they_were():
    text = 'id;name;lat;lon;Ücret notu\n007;=1+1;41,1;29;@home\nb;"İş; ""A""";41,2;29;\n'
    Path("list.csv").write_bytes(text.encode("cp1254"))
    wayfare("new", "İzmir", "--places", "list.csv", "--encoding", "cp1254")
    places = read_places("raw/İzmir/places.csv").places
    assert places == read_places("list.csv", encoding="cp1254").places
    assert [(place.id, place.name) for place in places] == [("007", "=1+1"), ("b", 'İş; "A"')]
    assert ",=1+1" not in Path("raw/İzmir/places.csv").read_text("utf-8")


@pytest.mark.parametrize("example", ["istanbul", "Monaco"])
def test_an_example_is_copied_whole(example):
    wayfare("new", "mine", "--example", example)
    assert files_in("raw/mine") == files_in(ROOT / "raw" / example.lower())


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("", ["Museum", "Far Castle", "Park"]),
        ("--best 1", ["Museum"]),
        ("--category park --category castle", ["Far Castle", "Park"]),
        ("--category usual,hotel --radius 5", ["Inn", "Museum", "Park"]),
        ("--near 50.5,10", ["Far Castle"]),
        ("--near park --radius 0.05", ["Park"]),
        ("--box 50.0015,9,51,11", ["Far Castle", "Park"]),
    ],
)
def test_sights_are_chosen_by_the_flags(town, flags, names):
    wayfare("new", "little-town", "--osm", town, *flags.split())
    assert names_in("little-town") == names
    assert settings_of("little-town")["routing"] == {"provider": "embedded", "osm": town.name}
    assert "OpenStreetMap contributors" in Path("raw/little-town/city.toml").read_text("utf-8")


def test_a_large_extract_of_the_users_is_not_copied(town, monkeypatch):
    monkeypatch.setattr("pipelines.new.folder.LARGEST_COPY", 0)
    wayfare("new", "town", "--osm", town)
    assert settings_of("town")["routing"]["osm"] == str(town.resolve())
    assert not Path("raw/town", town.name).exists()


def test_a_url_is_downloaded_once_and_its_token_is_kept_nowhere(town):
    content = town.read_bytes()
    served = {"/a.osm.pbf": content, "/a.osm.pbf.md5": hashlib.md5(content).hexdigest().encode()}
    with scripted_server(lambda asked: Answer(served[asked.path])) as server:
        url = f"{server.url}/a.osm.pbf?token=s3cret"
        told = [wayfare("new", name, "--osm", url).output for name in ("one", "two")]
    assert [asked.path for asked in server.asked].count("/a.osm.pbf") == 1
    assert Path("raw/two", settings_of("two")["routing"]["osm"]).read_bytes() == content
    assert "s3cret" not in repr((told, files_in(".")))


def test_a_failed_download_or_a_faulty_list_leaves_no_city():
    Path("list.csv").write_text("name\nPalace\n")
    with scripted_server(lambda asked: Answer(status=404)) as server:
        url = f"{server.url}/a.osm.pbf"
        refused = wayfare("new", "x", "--osm", url, "--places", "list.csv", exit_code=2)
        assert "Palace (row 2)" in refused.stderr and "--geocoder" in refused.stderr
        assert server.asked == []
        assert "HTTP 404" in wayfare("new", "x", "--osm", url, exit_code=4).stderr
    assert not Path("raw").exists()


def test_geocoded_places_are_saved_with_their_credit_and_without_the_key(monkeypatch):
    monkeypatch.setenv("BING_MAPS_KEY", gazetteer.KEY)
    with scripted_server(gazetteer.answer) as server:
        flags = ("--places", "list.csv", "--geocoder", "bing", "--geocoder-url", server.url)
        Path("list.csv").write_text("name\nCasino\nAtlantis\n")
        assert "row 3 (Atlantis)" in wayfare("new", "monaco", *flags, exit_code=2).stderr
        assert not Path("raw").exists()
        Path("list.csv").write_text("name\nCasino\nPalace\n")
        wayfare("new", "monaco", *flags)
    assert matrixbuild.build("raw/monaco").lat.tolist() == [43.7394, 43.7313]
    assert matrixbuild.build("raw/monaco").meta["attribution"] == ["Coordinates © Microsoft"]
    assert "s3cret" not in repr(files_in("."))


@pytest.mark.parametrize("flags", [(), ("--example", "istanbul")])
def test_never_overwrites(flags):
    Path("raw/mine").mkdir(parents=True)
    assert "raw/mine already exists" in wayfare("new", "mine", *flags, exit_code=2).stderr
    assert list(Path("raw/mine").iterdir()) == []


def test_a_full_disk_leaves_nothing_half_made(monkeypatch):
    def fail(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(city, "filled_in", fail)
    assert "No space left" in wayfare("new", "mine", exit_code=2).stderr
    assert list(Path("raw").iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("../up", "as in up"),
        ("raw/paris", "as in paris"),
        ("NUL", "Windows reserves"),
        ("x --example monako", "did you mean 'monaco'"),
        ("x --example monaco --best 3", "takes no other flag"),
        ("x --places missing.csv", "missing.csv"),
        ("x --encoding cp1254", "give --places"),
        ("x --best 3", "give --osm"),
        ("x --dry-run", "goes with --find"),
        ("x --find --json", "--json with both"),
        ("x --feed-catalog feeds.csv", "only with --find"),
        ("x --find --box 50,9,51,11", "takes no --box"),
        ("x --guide missing.txt", "missing.txt: no such file"),
        ("x --checksum abc", "give --osm"),
        ("x --provider embedded", "give --osm"),
        ("x --geocoder extract", "give --osm"),
        ("x --provider osmr", "'osrm'"),
        ("x --tariff berlin", "berlin-2022-12"),
        ("x --url http://localhost:5000", "--provider osrm"),
        ("x --geocoder-url http://localhost:8080", "--geocoder nominatim"),
        ("x --provider osrm --url http://me:s3cret@localhost", "leave out any login"),
        ("x --osm ftp://localhost/a.pbf", "starts with https://"),
        (f"x --osm town.osm.pbf --checksum {'0' * 64}", "does not match"),
        ("x --osm town.osm.pbf --category musem", "did you mean 'museum'"),
        ("x --osm town.osm.pbf --best 0", "--best must be"),
        ("x --osm town.osm.pbf --radius nan", "--radius must be"),
        ("x --osm town.osm.pbf --radius 5", "nothing is called 'X'"),
        ("x --osm town.osm.pbf --near 10,50", "latitude comes before"),
        ("x --osm town.osm.pbf --near 95,10", "--near takes"),
        ("x --osm town.osm.pbf --box 51,9,50,11", "--box takes"),
        ("x --osm town.osm.pbf --box 50,9,51,11 --near 50,10", "not both"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(town, arguments, cause):
    said = wayfare("new", *arguments.split(), exit_code=2).stderr
    assert cause in said and "s3cret" not in said
    assert not Path("raw").exists()


def test_a_far_place_marked_with_hemispheres_stays_accepted():
    near = [f"Near {n},41.0{n},29.0{n}" for n in range(4)]
    Path("list.csv").write_text("\n".join(["name,lat,lon", *near, "Far,29.01 N,41.02 E"]))
    wayfare("new", "wide", "--places", "list.csv")
    assert matrixbuild.build("raw/wide").lat[-1] == 29.01


@pytest.mark.parametrize(
    ("point", "flags", "currency"),
    [
        ("51.58,-2.99", (), "GBP"),
        ("60.17,24.94", ("--tariff", "berlin-2022-12"), "EUR"),
        ("8.98,-79.52", (), "PAB"),
        ("51.58,-2.99", ("--tariff", "berlin-2022-12"), None),
    ],
)
def test_the_countrys_currency_is_written_unless_it_would_idle_the_tariff(point, flags, currency):
    Path("list.csv").write_text(f"name,lat,lon\nA,{point}\n")
    said = wayfare("new", "x", "--places", "list.csv", *flags).stderr
    assert settings_of("x").get("currency") == currency
    assert (f'currency = "{currency}"' in said) == (not flags)


def test_a_guide_fills_the_blanks_of_a_list_and_is_credited_wherever_it_is_shown():
    Path("list.csv").write_text("name,lat,lon,fee\nInn,50,10,\nToy Museum,50.001,10,5\n")
    Path("page.txt").write_text(
        "{{see|name=Toy Museum|lat=50.001|long=10|hours=Daily 10AM-4PM|price=€9"
        "|content=Old '''[[doll]]s''' <script>and</script> trains.}}"
    )
    wayfare("new", "x", "--places", "list.csv", "--guide", "page.txt")
    cells = read_places("raw/x/places.csv").places[1].columns
    assert (cells["fee"], cells["opening_hours"]) == ("5", "Daily 10AM-4PM")
    Path("raw/x/trip.toml").write_text("days = 1\ndate = 2027-05-14\n")
    wayfare("run", "raw/x", "--workers", 1)
    for suffix in ("html", "ics", "gpx", "geojson", "json"):
        text = Path(f"processed/x/itinerary.{suffix}").read_text("utf-8")
        assert "Old dolls and trains. (Wikivoyage, CC BY-SA)" in text.replace("\n ", "").replace(
            "\\,", ","
        )
    assert "creativecommons.org/licenses/by-sa" in Path("processed/x/itinerary.html").read_text()


def test_a_step_free_plan_warns_of_what_a_wheelchair_cannot_enter():
    rows = [
        {"name": name, "lat": 50, "lon": 10, "wheelchair": "no" * (name == "Tower")}
        for name in ("Inn", "Tower")
    ]
    city = matrixbuild.build(rows, step_free=True)
    for step_free in (True, False):
        warnings = " ".join(gaopt.plan(city, days=1, step_free=step_free).warnings)
        assert ("cannot enter Tower" in warnings) == step_free
