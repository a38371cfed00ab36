"""A mode that the report has never heard of goes by its own name, and has its own line."""

import re
from dataclasses import replace

import pytest

from gaopt.report.files import render
from gaopt.report.presenter import view_of
from tests.gaopt.report import samples


def going_by(mode):
    plan = samples.two_days(samples.city())
    days = [
        replace(day, legs=tuple(replace(leg, mode=mode) for leg in day.legs)) for day in plan.days
    ]
    return view_of(replace(plan, days=tuple(days)))


@pytest.mark.parametrize("kind", ["html", "csv", "geojson", "gpx", "ics"])
def test_it_is_named_and_is_no_taxi(kind):
    text = render(going_by("gondola"), [kind])[kind].decode().lower()
    text = re.sub(r"<style>.*?</style>", "", text, flags=re.DOTALL).replace("\r\n ", "")
    assert "gondola" in text
    assert "taxi" not in text and "driving" not in text


def test_it_has_a_line_and_a_place_in_the_legend():
    page = render(going_by("gondola"), ["html"])["html"].decode()
    assert '<path class="dashed"' in page and '<path class="ride"' not in page
    assert '<i class="dashed"></i>Gondola' in page
    assert '<td class="rail dashed">' in page
