"""Small files that stand for kinds of fault seen in real lists, each with its right result."""

import csv
import datetime

import pandas as pd
import pytest
from scipy.io import loadmat

import gaopt
from matrixbuild import InputError, build, load
from matrixbuild.cell_review import cell_warnings
from tests.matrixbuild.tables.files import workbook
from tests.support import FIXTURES, invoke

FILES = FIXTURES / "misread"
MONDAY = datetime.date(2027, 5, 10)
TEN_TO_FIVE = [None] + [(10, 17)] * 6


def week_of(place):
    days = (place.hours.spans(MONDAY + datetime.timedelta(day), 0, 1440) for day in range(7))
    return [(spans[-1].opens / 60, spans[-1].closes / 60) if spans else None for spans in days]


@pytest.mark.parametrize(
    ("name", "week"),
    [
        ("hours-a-day-per-line", [None, (9, 17), (13, 16)]),
        ("hours-closed-first", TEN_TO_FIVE),
        ("hours-days-last", TEN_TO_FIVE),
        ("hours-closed-only", [None] + [(0, 24)] * 6),
        ("hours-exception", [(9, 18)] * 4 + [(14, 18)]),
        ("hours-shared-am", [None, None, (0, 7)]),
        ("hours-shared-pm", [None, (13, 17)]),
        ("hours-all-day", [(0, 24), (0, 24), None]),
        ("columns-opening-closing", [(14, 17)] * 7),
        ("columns-other-titles", [None, (0, 24)]),
    ],
)
def test_hours(name, week):
    assert week_of(build(FILES / f"{name}.csv").places[0])[: len(week)] == week


def test_ordinary_hours():
    places = {place.name: place for place in build(FILES / "hours-ordinary.csv").places}
    days = {name: "".join("x" if day else "." for day in week_of(places[name])) for name in places}
    assert [days[name] for name in "ABDGI"] == [
        "x..xxxx",
        ".xxxxxx",
        ".xxxxxx",
        ".....xx",
        ".xxxxxx",
    ]
    assert [week_of(places[name])[5] for name in "CFH"] == [(9, 17), (10, 24), (9, 15)]
    assert places["E"].hours.starts(MONDAY, 0, 1440, 30) == ((540, 960),)
    assert week_of(places["J"])[0] == pytest.approx((6.2, 20.7), abs=0.15)


def test_hours_from_the_map():
    city = build(FILES / "hours-from-the-map.csv")
    park, house, hall, odd = city.places
    assert park.hours.spans(datetime.date(2027, 2, 28), 0, 1440)[0].closes == 18 * 60
    assert house.hours.spans(datetime.date(2027, 9, 30), 0, 1440)
    assert not house.hours.spans(datetime.date(2027, 10, 1), 0, 1440)
    assert hall.hours.spans(MONDAY, 600, 1800)[0].closes == 26 * 60
    assert odd.hours is None
    assert "row 5, Odd One" in gaopt.plan(city, date=MONDAY).warnings[0]
    (guess,) = gaopt.plan(city, date=MONDAY, skip="Odd One").warnings
    assert "Night Hall (id 3), opening_hours: 10:00-2:00 is taken to end the next morning" in guess


@pytest.mark.parametrize(
    ("name", "closed", "open"),
    [
        ("istanbul", ["2027-05-17", "2027-03-09"], "2027-05-10"),
        ("london", ["2027-01-01", "2027-03-29", "2027-12-25"], "2027-05-10"),
        ("on-a-weekday", ["2027-05-10"], "2027-05-17"),
    ],
)
def test_holidays(name, closed, open):
    city = build(FILES / f"holiday-{name}.csv")
    scores = [gaopt.plan(city, date=date).score for date in (open, *closed)]
    assert scores == [1] + [0] * len(closed)


def test_a_country_overrules_the_coordinates():
    city = build(FILES / "holiday-london.csv", country="TR")
    assert gaopt.plan(city, date="2027-05-17").score == 0
    with pytest.raises(InputError, match="`region`: DE has no region 'XY'"):
        build(FILES / "holiday-london.csv", country="DE", region="XY")


def hours_on(place, date):
    spans = place.hours.spans(datetime.date.fromisoformat(date), 0, 1440)
    return [(one.opens / 60, one.closes / 60) for one in spans]


def test_parts_of_prose_add_up_and_a_closed_day_stays_closed():
    glass, salt = build(FILES / "hours-evening.csv").places
    assert hours_on(glass, "2027-05-13") == [(10, 17), (18, 21)]
    assert hours_on(salt, "2027-05-10") == hours_on(salt, "2027-01-11") == []
    assert (hours_on(salt, "2027-05-11"), hours_on(salt, "2027-01-12")) == ([(9, 19)], [(9, 16)])


def test_a_twelve_hour_clock_is_read_and_said():
    city = build(FILES / "hours-padded.csv")
    museum, temple = (hours_on(place, "2027-05-11") for place in city.places)
    assert (museum, temple) == ([(9.5, 17.5)], [(8, 12), (14, 17)])
    plan = gaopt.plan(city, date="2027-05-11")
    for warnings in (cell_warnings(city), plan.warnings):
        assert (
            "row 2, Stepwell Museum (id 1), opening_hours: 09:30-05:30 is taken as" in warnings[0]
        )
    assert all(visit.check_hours for visit in plan.days[0].visits)


def test_plain_hours():
    places = build(FILES / "hours-plain.csv").places
    assert [hours_on(place, "2027-06-01") for place in places] == [
        [(0, 24)],
        [(10, 17)],
        [(9, 18)],
        [(9, 17)],
    ]
    dates = ("01-20", "05-14", "05-15", "10-31", "11-01")
    assert [bool(hours_on(places[2], f"2027-{date}")) for date in dates] == [0, 0, 1, 1, 0]


@pytest.mark.parametrize(
    ("name", "closed", "open"),
    [
        ("Summer time", "2027-03-27 2027-11-01", "2027-03-28 2027-03-29 2027-10-31"),
        ("Months with years", "2027-01-15 2026-11-01", "2027-11-15 2027-04-01"),
        ("Day step", "2027-01-02 2027-01-30 2027-02-01", "2027-01-01 2027-01-15 2027-01-31"),
        ("Sunday before", "2027-12-12 2027-12-25 2027-12-26", "2027-12-19"),
        ("Open with a remark", "", "2027-05-15"),
        ("Stockholm shop", "2027-06-25", "2027-06-24"),
    ],
)
def test_hours_by_the_specification(name, closed, open):
    (place,) = (one for one in build(FILES / "hours-by-the-spec.csv").places if one.name == name)
    assert not any(hours_on(place, date) for date in closed.split())
    assert all(hours_on(place, date) for date in open.split())


def test_a_plan_warns_of_a_day_that_is_a_holiday_in_some_towns():
    rows = pd.read_csv(FILES / "hours-by-the-spec.csv")
    city = build(rows[rows.name == "Munich shop"])
    (warning,) = gaopt.plan(city, date="2028-08-15").warnings
    assert "Munich shop" in warning and "2028-08-15 is a holiday for some, Assumption" in warning
    assert not gaopt.plan(city, date="2028-08-16").warnings


def test_weekday_and_weekend_columns():
    city = build(FILES / "columns-weekday-weekend.csv")
    market, museum, _, stage, *_ = city.places
    assert week_of(market) == [(6, 19)] * 5 + [(6, 17), None]
    assert week_of(museum) == [(10, 18)] * 5 + [(12, 16)] * 2
    assert stage.hours is None and "row 5, Puppet Stage" in cell_warnings(city)[0]
    (visit,) = (
        gaopt.plan(city, skip=[name for name in city.names if name != "Ice Cellar"]).days[0].visits
    )
    assert visit.hours is None and visit.check_hours


def test_a_best_time_is_a_wish_and_a_price_range_is_no_fee():
    city = build(FILES / "columns-best-time.csv")
    assert [(place.hours, place.fee) for place in city.places] == [(None, None)] * 3
    assert str(city.places[0].best_time) == "06:00-08:00"
    assert "'Price range'" in city.about.warnings[0]


def test_japans_standard_titles():
    lighthouse, warehouse = build(FILES / "columns-japanese.csv").places
    assert (week_of(lighthouse), lighthouse.fee) == ([None] + [(9, 16.5)] * 6, 300)
    assert (week_of(warehouse), warehouse.fee) == ([None] * 4 + [(13, 17)] * 3, 0)


def test_an_age_or_a_year_is_no_price():
    places = build(FILES / "fee-ages.csv").places
    assert [(place.fee, place.child_fee) for place in places] == [(8, 4), (12, None)]


def test_ordinary_fees():
    assert [place.fee for place in build(FILES / "fee-ordinary.csv").places] == [
        1200,
        2400,
        0,
        1600,
    ]


def test_visit_lengths_in_hours():
    city = build(FILES / "visit-hours.csv")
    assert [place.visit_min for place in city.places] == [30, 120, 540, 90]
    assert "look like hours, and are read so" in city.about.warnings[0]


def test_nested_hours_and_tickets():
    for place in build(FILES / "nested-tickets.json").places:
        assert week_of(place) == [(9, 17)] * 5 + [(12, 15)] * 2
        assert (place.fee, place.child_fee) == (14, 4)


def test_a_portals_records():
    city = build(FILES / "portal-records.json")
    assert (city.names, city.lat.tolist()) == (("Musée des Cordes", "Maison du Sel"), [47.21] * 2)
    assert week_of(city.places[0]) == [None, *[(14, 18)] * 5, None]


def test_fees_and_visit_lengths():
    city = build(FILES / "fee-words.csv")
    assert [place.fee for place in city.places] == [None, 6, 0, 12]
    assert all(name in " ".join(gaopt.plan(city).warnings) for name in ("Opera", "Tower"))
    (museum,) = build(FILES / "columns-other-titles.csv").places
    assert (museum.visit_min, museum.fee) == (120, 12)
    assert "look like hours" in build(FILES / "columns-hours-not-minutes.csv").about.warnings[0]


@pytest.mark.parametrize(
    ("file", "names"),
    [
        ("name-beside-place.csv", "musée des horloges, musée du sel"),
        ("name-beside-district.csv", "Saat Müzesi, Tuz Müzesi, Cam Müzesi"),
        ("name-wikidata.geojson", "Old Fort, Clock Museum"),
        ("overpass.geojson", "Harbour Hotel, Sea Museum, Old Fort"),
        ("overpass.json", "Sea Museum, Rose Garden"),
        ("directions-layer.kml", "Sea Museum, Rose Garden"),
        ("backup.kmz", "Sea Museum, Stamp Museum, Rose Garden"),
        ("strict.xlsx", "A, B, C"),
    ],
)
def test_names(file, names):
    assert ", ".join(build(FILES / file).names) == names


def test_categories_come_from_the_tags():
    assert build(FILES / "overpass.geojson").column("category") == ("hotel", "museum", "attraction")


@pytest.mark.parametrize(
    ("file", "position"),
    [
        ("takeout.json", (43.7272, 7.4193)),
        ("longitude-first.csv", (27.71, 85.31)),
        ("decimal-comma.kml", (43.73, 7.42)),
    ],
)
def test_positions(file, position):
    city = build(FILES / file)
    assert (city.lat[0], city.lon[0]) == position


def test_an_emoji_survives_matlabs_format(tmp_path):
    build(FILES / "emoji.csv", out=tmp_path, formats="mat")
    assert loadmat(tmp_path / "emoji.mat", simplify_cells=True)["names"][0].startswith("Gelato")
    assert load(tmp_path / "emoji.mat").names[0] == "Gelato 🍦"


def own(distances, times=None, **units):
    files = {"distances": distances, "times": times}
    paths = {key: FILES / f"matrix-{name}.csv" for key, name in files.items() if name}
    return build(FILES / "matrix-places.csv", **paths, **units)


def test_units_are_checked_against_the_coordinates():
    with pytest.raises(InputError, match=r"(?s)`distance_unit='m'`.*`time_unit='s'`"):
        own("metres", "seconds")
    city = own("metres", "seconds", distance_unit="m", time_unit="s")
    assert (city.drive_km[0, 1], city.drive_min[0, 1], city.about.warnings) == (1.4, 4, [])
    assert "`distance_unit='m'`" in own("metres", distance_unit="km").about.warnings[0]


@pytest.mark.parametrize("name", ["triangle", "km"])
def test_a_triangle_is_mirrored_and_missing_times_are_estimated(name):
    city = own(name)
    assert city.drive_km.tolist() == [[0, 1.4, 2.1], [1.4, 0, 0.9], [2.1, 0.9, 0]]
    assert 3 < city.drive_min[0, 1] < 6 and city.about.estimated_times
    assert any("times are estimated" in line for line in gaopt.plan(city).assumed)


def test_a_build_shows_what_it_understood_and_a_flag_overrules_it(tmp_path):
    (tmp_path / "town.csv").write_text(
        "Title,Local name,y,x,Adult,Child,When,Notes\n"
        'Fort,Kale,41.0,29.0,12,6,"9am-5pm, closed Mondays",old\nPark,Bahçe,41.01,29,0,0,soon,\n'
    )
    flags = ["--columns", "name=Local name,fee=Child", "--columns", "hours=When"]
    done = invoke("matrixbuild", "build", tmp_path / "town.csv", *flags, "--out", tmp_path)
    assert "name from 'Local name'" in done.stdout and "fee from 'Child'" in done.stdout
    assert "Unused columns: 'Title', 'Adult', 'Notes'" in done.stdout
    assert "row 3, Bahçe (id 2), opening_hours" in done.stderr
    review = csv.DictReader((tmp_path / "town.hours.csv").read_text("utf-8-sig").splitlines())
    assert [row["understood"] for row in review] == ["09:00-17:00; Mo off", "unknown"]


def test_a_list_gives_one_plan_however_a_spreadsheet_saves_it(tmp_path):
    titles = ["name", "lat", "lon", "opening hours", "fee", "visit length", "score"]
    rows = [
        ["Kız Kulesi", 41.021, 29.004, "Tu-Su 09:00-17:00", 12.5, 90, 7.5],
        ["Çarşı", 41.011, 28.968, "Mo-Sa 10:00-19:00", 0, 150, 6],
        ["Saray", 41.039, 29.0, "9am-4pm", 1250, 240, 9],
        ["Park", 41.013, 28.981, "24/7", 2.25, 135, 1.5],
    ]
    frame = pd.DataFrame(rows, columns=titles)
    frame.to_csv(tmp_path / "plain.csv", index=False)
    frame.to_csv(tmp_path / "turkish.csv", index=False, sep=";", decimal=",", encoding="cp1254")
    frame.to_csv(tmp_path / "unicode.txt", index=False, sep="\t", encoding="utf-16")
    frame.to_excel(tmp_path / "numbers.xlsx", index=False)
    clocks = [[*row[:5], datetime.time(*divmod(row[5], 60)), row[6]] for row in rows]
    workbook(tmp_path / "times.xlsx", Places=[titles, *clocks])
    first, *others = (
        gaopt.plan(build(source), aim="score", date="2027-05-11").days
        for source in (frame, *tmp_path.iterdir())
    )
    assert len(first[0].visits) == 3 and others == [first] * 5
