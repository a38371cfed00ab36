"""The country that a point lies in, and its money."""

import csv
from functools import cache
from importlib.resources import files

from matrixbuild.common.geo import zone_at


@cache
def _zone_countries() -> dict[str, str]:
    lines = (files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {zone: country for country, _, zone, *_ in rows}


@cache
def country_at(lat: float, lon: float, zone: str = "") -> str:
    """Time zones follow the borders, but for the sea and Bangkok's, which takes in Hanoi."""
    zone = zone or zone_at(lat, lon)
    if zone in _zone_countries() and zone != "Asia/Bangkok":
        return _zone_countries()[zone]
    return nearest_towns([(lat, lon)])[0]["country_code"]


def nearest_towns(points: list[tuple[float, float]]) -> list[dict[str, str]]:
    limit = csv.field_size_limit()
    import reverse_geocode  # type: ignore[import-untyped]

    csv.field_size_limit(limit)  # The import lifts it for the whole process.
    return list(reverse_geocode.search(points))


def currency_of(country: str) -> str | None:
    """Where two are legal, the country's own comes before another's."""
    from babel.numbers import get_territory_currencies

    legal = get_territory_currencies(country)
    return min(legal, key=lambda code: not code.startswith(country), default=None)
