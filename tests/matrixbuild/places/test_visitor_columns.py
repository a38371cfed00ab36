"""best_time, child_fee, description and url."""

import pytest

from matrixbuild import build, load
from matrixbuild.attributes.best_time import BestTime, parse_best_time
from matrixbuild.attributes.cells import parse_url
from matrixbuild.places.reading import read_places

ROW = {"name": "Fort", "lat": 43.73, "lon": 7.42}


def stored(cells, **options):
    return dict(read_places([ROW | cells], **options).places[0].columns)


@pytest.mark.parametrize(
    ("typed", "canonical"),
    [
        ("In the MORNING", "morning"),
        ("at sunset", "sunset"),
        ("Gün batımı", "sunset"),
        ("night", "after dark"),
        ("After-dark.", "after dark"),
        ("5-7pm", "17:00-19:00"),
        ("between 17:00 and 19:00", "17:00-19:00"),
        ("afternoon", "12:00-17:00"),
        ("Evening", "17:00-21:00"),
        ("22:00 – 01:00", "22:00-01:00"),
    ],
)
def test_best_times(typed, canonical):
    best = parse_best_time(typed)
    assert str(best) == canonical and parse_best_time(canonical) == best


@pytest.mark.parametrize("typed", ["spring", "not at night", "17:00", "3-5", "30:00-02:00"])
def test_what_is_no_best_time(typed):
    with pytest.raises(ValueError, match=r"such as|24-hour"):
        parse_best_time(typed)


@pytest.mark.parametrize(
    "typed",
    ["javascript:alert(1)", "javascript://x.org/%0aalert(1)", "ftp://x.org", "me@x.org", "//x.org",
     "https://", "see x.org", 'https://x.org/"><b>', "https://x.org/a\nb", "4.5"],
)  # fmt: skip
def test_what_is_no_web_address(typed):
    with pytest.raises(ValueError, match="not a web address"):
        parse_url(typed)


@pytest.mark.parametrize(
    ("title", "cell", "key"),
    [
        *(
            (title, "5", "child_fee")
            for title in ("child_fee", "Child price", "Fee (child)", "Kinderpreis", "Çocuk ücreti")
        ),
        ("Price (adult/child)", "10/5", "fee"),
        ("Fee (children free)", "10", "fee"),
        ("Children", "yes", "Children"),
        ("Best time to visit", "17:00-19:00", "best_time"),
        ("Best time to visit", "April", "Best time to visit"),
        ("Açıklama", "An old fort", "description"),
        ("Description", "Mo-Fr 09:00-17:00", "opening_hours"),
        ("contact:website", "www.x.org", "url"),
        ("Link", "click here", "Link"),
    ],
)
def test_titles(title, cell, key):
    assert stored({title: cell}) == {key: cell}


def test_a_column_that_serves_another_role_keeps_it():
    (place,) = read_places([{"Beschreibung": "Fort", "url": "geo:43.73,7.42"}]).places
    assert (place.name, place.lat, place.columns) == ("Fort", 43.73, {})
    street = {"description": "1 Rue Basse"}
    assert stored(street, columns={"address": "description"}) == {"address": "1 Rue Basse"}
    assert "description" not in stored(street, columns={"description": ""})


def test_they_survive_every_format(tmp_path):
    titles = ("Price", "Child price", "Best time", "Description", "URL")
    rows = [
        ("10", "€4,50", "22:00-01:00", "Walls &amp; towers.<br>Steep.", "www.x.org/a?b=1"),
        ("10", "", "", "", "HTTP://x.org"),
        ("10", "ask", "spring", "", "javascript:alert(1)"),
    ]
    listed = [
        ROW | {"name": name, "lat": 43.7 + at / 100} | dict(zip(titles, rows[at], strict=True))
        for at, name in enumerate("ABC")
    ]
    build(listed, name="city", out=tmp_path, formats=["npz", "mat", "xlsx"])
    for suffix in ("npz", "mat", "xlsx"):
        full, blank, bad = load(tmp_path / f"city.{suffix}").places
        assert (full.fee, full.child_fee, full.child_fee_currencies) == (10, 4.5, ("EUR",))
        assert full.best_time == BestTime("hours", (1320, 1500))
        assert (full.description, full.url) == ("Walls & towers. Steep.", "https://www.x.org/a?b=1")
        assert (blank.child_fee, blank.best_time, blank.description) == (None, None, None)
        assert blank.url == "http://x.org" and not blank.unread
        assert set(bad.unread) == {"child_fee", "best_time", "url"} and bad.url is None
        assert "sunset, after dark" in bad.unread["best_time"]
