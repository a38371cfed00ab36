"""Starting a city in the page. Catalogues and files come from a server on loopback."""

import json
import shutil
import threading
import tomllib

import pytest
from playwright.sync_api import expect

import matrixbuild
from pipelines.app import city as served
from tests.pipelines.catalogue_host import file_host
from tests.support import ROOT

MONACO = ROOT / "raw" / "monaco"
EXTRACT = MONACO / "monaco.osm.pbf"
MARKUP = "<img src=x onerror=alert(1)>"
LIST = (
    f"Adı;Enlem;Boylam;Fiyat;Sayı\n{MARKUP};41,0256;28,9741;7;30\nAyasofya;41,0086;28,9802;9;45\n"
)
MY_MAP = """<kml><Document><Folder><name>With Gran</name>
<Placemark><name>Tea house</name><description>Ask for the terrace</description>
<Point><coordinates>28.9741,41.0256</coordinates></Point></Placemark>
<Placemark><name>Pier</name><Point><coordinates>28.9802,41.0186</coordinates></Point></Placemark>
</Folder></Document></kml>"""


def choose_list(tab, name, text):
    tab.press("New city")
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    tab["#upload [name=places]"].set_input_files(file)
    expect(tab["#preview table"]).to_be_visible()


def opened(tab, title):
    expect(tab["#plan-title"]).to_have_text(title)
    return tab.timetable()


def test_an_upload_is_corrected_priced_and_kept_until_it_is_saved(tab, town):
    before = town.files()
    choose_list(tab, "Smalltown.csv", LIST)
    expect(tab.setting("Role of Enlem", "#upload")).to_have_value("lat")
    tab.setting("Role of Sayı", "#upload").select_option("visit_min")
    expect(tab.setting("Role of Fiyat", "#upload")).to_have_value("fee")
    with tab.page.expect_response("**/preview?"):
        tab.setting("Role of Fiyat", "#upload").select_option("")
    tab.setting("Map", "#upload").select_option("none")
    tab.setting("Currency", "#upload").select_option("GBP")
    tab.setting("Taxi prices", "#upload").select_option("I know them")
    tab.press("Start")
    assert tab.refusal(tab["[name=per_km]"]) == "This is needed."
    tab["[name=per_km]"].fill("1,5")
    tab.press("Start")
    expect(tab["#days"]).to_contain_text(MARKUP)
    assert not tab["main img[src=x]"].count() and town.files() == before
    assert tab["#city option"].all_text_contents() == ["Town", "Smalltown"]

    plan = tab.timetable()
    tab.page.goto("about:blank")
    town.stop()
    town.start()
    tab.page.goto(f"{town.url}#city=smalltown")
    assert tab.timetable() == plan
    tab.save()
    dataset = matrixbuild.load("processed/smalltown/smalltown.npz")
    assert [(place.visit_min, place.fee) for place in dataset.places] == [(30, None), (45, None)]
    assert (dataset.currency, dataset.about.tariff["per_km"]) == ("GBP", 1.5)
    assert (town.root / "raw/smalltown/trips/my-trip.toml").is_file()
    assert not (town.root / "processed/.unsaved").exists()


def test_a_city_that_is_cancelled_or_removed_leaves_nothing(tab, town, monkeypatch):
    before, building, build = town.files(""), threading.Event(), served.build_matrices

    def endless(job, progress):
        build(job)
        building.set()
        while not threading.Event().wait(0.01):
            progress("Routing", 1, 4)

    with monkeypatch.context() as patch:
        patch.setattr(served, "build_matrices", endless)
        choose_list(tab, "holiday.kml", MY_MAP)
        tab.setting("Map", "#upload").select_option("none")
        tab.press("Start")
        expect(tab["progress"]).to_have_attribute("value", "0.25")
        expect(tab["progress"]).to_be_in_viewport()
        assert building.is_set() and town.files("") != before
        with tab.page.expect_response("**/drop?"):
            tab.press("Cancel", "#upload")
    assert town.files("") == before

    choose_list(tab, "holiday.kml", MY_MAP)
    tab.setting("Map", "#upload").select_option("none")
    tab.press("Start")
    opened(tab, "Holiday")
    tab.open_card("Tea house")
    assert "under “With Gran”" in tab.text("#facts") and "the terrace" in tab.text("#facts")
    tab.press("Close", "#place")
    tab.press("Remove it")
    tab.press("Remove", "#question")
    opened(tab, "Smalltown")
    assert town.files("") == before and tab["#city option"].count() == 1


def test_names_are_looked_up_in_an_extract_and_doubts_are_settled_on_the_map(tab, town):
    pytest.importorskip("osrm")
    choose_list(tab, "riviera.csv", "name\nJardin Japonais\nOcéanographique\nCasino\nAtlantis\n")
    tab.setting("Map", "#upload").select_option("none")
    tab.press("Start")
    assert "A map is needed" in tab.refusal(tab["[name=streets]"])
    tab.setting("Map", "#upload").select_option("file")
    tab["[name=extract]"].set_input_files(EXTRACT)
    tab.press("Start")
    expect(tab[".matches"]).to_contain_text("Only a part of the name was given")
    expect(tab[".matches li"].last).to_contain_text("Atlantis")
    expect(tab["#upload .pin"].first).to_be_in_viewport()
    tab[".matches li:has-text('Casino') input"].uncheck()
    tab.press("Confirm and start")
    stays = [stay for day in opened(tab, "Riviera") for stay in day]
    assert sorted(stay[6:] for stay in stays) == ["Jardin Japonais", "Océanographique"]


def test_a_city_comes_from_its_name_once_the_downloads_are_agreed(town, open_tab, width):
    pytest.importorskip("osrm")
    ring = [[7, 43], [8, 43], [8, 44], [7, 44], [7, 43]]
    with file_host() as host:
        region = {
            "properties": {"id": "riviera", "urls": {"pbf": f"{host.url}/riviera.osm.pbf"}},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        fetched = []
        host.files = {
            "/index-v1.json": json.dumps({"features": [region]}).encode(),
            "/riviera.osm.pbf": lambda asked: fetched.append(asked.method) or EXTRACT.read_bytes(),
        }
        town.stop()
        town.start(extract_index=f"{host.url}/index-v1.json")
        tab = open_tab(town, width)
        tab.press("New city")
        tab["#upload [name=name]"].fill("Monaco")
        tab.setting("Timetables of your own", "#upload").set_input_files(zipped_feed(town.root))
        tab.press("Look it up")
        expect(tab[".downloads"]).to_contain_text("The map of Riviera")
        expect(tab[".downloads"]).to_contain_text("MB, from 127.0.0.1")
        assert "GET" not in fetched
        tab.press("Download and start")
        assert all(opened(tab, "Monaco"))
    assert tab.setting("Public transport").is_checked()
    tab.enter("First day", "2101-03-01")
    assert "covers 2020-01-01 to 2099-12-31" in tab.refusal(tab.setting("First day"))
    tab.press("Use the same weekday's timetable")
    assert "1 March 2101" in tab.text("#subtitle")
    settings = tomllib.loads((town.root / "processed/.unsaved/monaco/city.toml").read_text())
    assert (settings["currency"], settings["transit"]["feeds"]) == ("EUR", ["buses.zip"])


def zipped_feed(folder):
    return shutil.make_archive(folder / "buses", "zip", MONACO / "timetable")
