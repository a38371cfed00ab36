import csv

import pytest

from matrixbuild import InputError
from matrixbuild.common.settings import validate_settings
from matrixbuild.places.geocoding.settings import GeocodingSettings
from matrixbuild.places.reading import read_places
from tests.matrixbuild.geocoding.gazetteer import BAKERY, CASINO, PALACE, points


def test_a_located_list_needs_no_geocoder(find, tmp_path):
    assert find(PALACE, geocoder=None).warnings == ()
    assert list(tmp_path.iterdir()) == []


def test_with_no_geocoder_the_error_says_how_to_choose(find, server):
    with pytest.raises(InputError, match=r"Casino \(row 3\).*--geocoder.*nominatim"):
        find(PALACE, "Casino", geocoder=None)
    assert server.asked == []


def test_places_with_coordinates_give_the_centre_and_are_left_alone(find, server):
    assert points(*find(PALACE, "Casino", city="Holiday").places) == points(PALACE, CASINO)
    assert [asked.query["q"] for asked in server.asked] == ["Casino"]


@pytest.mark.parametrize("city", ["Holiday", "Unheard of"])
def test_a_folder_that_is_not_named_after_its_city(find, city):
    assert points(*find("Casino", "Palace", "Bakery", city=city).places[:2]) == points(
        CASINO, PALACE
    )
    with pytest.raises(InputError, match=r"Louvre.*km from the other matches"):
        find("Louvre", "Palace", "Bakery", city=city)


def test_a_stated_centre_is_not_second_guessed(find):
    with pytest.raises(InputError, match="km from 'Holiday, Florida'"):
        find("Palace", near="Holiday")
    with pytest.raises(InputError, match="near: 'Atlantis' was not found"):
        find("Palace", near="Atlantis")


def test_a_wider_radius_admits_a_far_match(find):
    assert find(PALACE, "Louvre", radius_km=800).places[1].lat == 48.8611


def test_an_address_chooses_between_namesakes(find):
    assert "'Bakery, Cap-d'Ail', 3.6 km away" in find("Bakery").warnings[-1].replace('"', "'")
    located = find(("Bakery", "3 Avenue Hugo"))
    assert points(*located.places) == points(BAKERY)
    assert len(located.warnings) == 1


def test_a_private_name_falls_back_on_its_address_and_the_reverse(find):
    located = find(("Our flat", "3 Avenue Hugo"), ("Palace", "On the rock"))
    assert points(*located.places) == [(43.7212, 7.4052), *points(PALACE)]
    assert "row 3 (Palace)" in located.warnings[-1]


def test_a_name_and_an_address_that_disagree_are_flagged(find):
    located = find(("Casino", "3 Avenue Hugo"))
    assert points(*located.places) == [(43.7212, 7.4052)]
    assert "its name points elsewhere, to 'Casino, Monaco'" in located.warnings[-1]


def test_a_whole_town_is_flagged(find):
    assert "row 3 (Monaco)" in find("Palace", "Monaco").warnings[-1]


def test_the_review_file_reads_back_as_a_place_list(find, tmp_path):
    find("Casino", "Palace")
    assert points(*read_places(tmp_path / "review.csv").places) == points(CASINO, PALACE)


def test_it_is_written_on_failure_too_and_holds_no_formula(find, tmp_path):
    with pytest.raises(InputError, match=r"review\.csv"):
        find("Palace", "=1+1")
    text = (tmp_path / "review.csv").read_text(encoding="utf-8-sig")
    found, missed = csv.DictReader(text.splitlines())
    assert (found["row"], found["match"], found["check"]) == ("2", PALACE.label, "")
    assert (missed["name"], missed["lat"], missed["check"]) == ("'=1+1", "", "no match for '=1+1'")


@pytest.mark.parametrize("near", [[91, 0], [1, 2, 3], " ", 5, ["a", "b"], [float("nan"), 0]])
def test_a_bad_centre_is_refused(near):
    with pytest.raises(InputError, match=r"near`?: give a name"):
        validate_settings(GeocodingSettings, None, {"near": near}, {})
