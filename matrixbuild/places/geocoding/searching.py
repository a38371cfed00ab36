"""Which questions to ask about each place, and which answer to believe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError
from matrixbuild.places.geocoding.cache import CachedGeocoder, NotCachedError
from matrixbuild.places.geocoding.match import Match, SearchArea
from matrixbuild.places.geocoding.settings import GeocodingSettings
from matrixbuild.places.place import ListedPlace

# Matches closer than this are taken for the same place.
_SAME_PLACE_KM = 1.0
_MOST_POINTS_COMPARED = 500


@dataclass(frozen=True)
class Lookup:
    """The outcome for one place. With a `fault`, `match` is None or was rejected."""

    place: ListedPlace
    match: Match | None
    km_from_centre: float | None = None
    fault: str = ""


def name_and_address(place: ListedPlace) -> tuple[str, str]:
    """What there is to search for. A list without names repeats the id or address as one."""
    address = place.columns.get("address", "").strip()
    unnamed = address and place.name.strip() in (place.id, address)
    return "" if unnamed else place.name.strip(), address


def find_places(
    places: Sequence[ListedPlace],
    geocoder: CachedGeocoder,
    settings: GeocodingSettings,
    city: str,
    progress: Progress,
) -> list[Lookup]:
    """A finding for each place that lacks coordinates."""
    unlocated = [place for place in places if place.lat is None]

    def candidates_in(area: SearchArea | None) -> list[list[Match]]:
        found, missing = [], []
        for done, place in enumerate(unlocated):
            progress("Locating places", done, len(unlocated))
            try:
                found.append(_candidates(place, geocoder, area))
            except NotCachedError:
                missing.append(f"row {place.row} ({place.name})")
        if missing:
            raise NotCachedError(listing(missing))
        return found

    area = _stated_area(places, geocoder, settings)
    if area:
        candidates = candidates_in(area)
    else:
        # The city's name is only a guess at where it is: a folder may be called "holiday".
        area = _named_area(city, geocoder, settings.radius_km)
        candidates = candidates_in(area)
        answered = [matches for matches in candidates if matches]
        inside = sum(any(map(area.holds, matches)) for matches in answered) if area else 0
        if 2 * inside < len(answered):
            best = [(matches[0].lat, matches[0].lon) for matches in answered]
            area = _area_among(best, settings.radius_km, "the other matches")
    return [
        _judge(place, matches, area) for place, matches in zip(unlocated, candidates, strict=True)
    ]


def _stated_area(
    places: Sequence[ListedPlace], geocoder: CachedGeocoder, settings: GeocodingSettings
) -> SearchArea | None:
    if isinstance(settings.near, tuple):
        return SearchArea(*settings.near, settings.radius_km, "the centre")
    if settings.near:
        if area := _named_area(settings.near, geocoder, settings.radius_km):
            return area
        raise InputError(f"geocoding.near: {settings.near!r} was not found; give [lat, lon]")
    known = [(p.lat, p.lon) for p in places if p.lat is not None and p.lon is not None]
    return _area_among(known, settings.radius_km, "the other places") if known else None


def _named_area(name: str, geocoder: CachedGeocoder, radius_km: float) -> SearchArea | None:
    try:
        matches = geocoder.search(name, None)
    except NotCachedError:
        raise NotCachedError(f"the centre of {name!r}") from None
    best = min(matches, key=lambda match: not match.is_region, default=None)
    return SearchArea(best.lat, best.lon, radius_km, repr(best.label)) if best else None


def _area_among(points: Sequence[tuple[float, float]], radius_km: float, origin: str) -> SearchArea:
    """Centred on the point nearest to all others, which a few strays do not move."""
    lat, lon = np.array(points[:: 1 + len(points) // _MOST_POINTS_COMPARED]).T
    central = great_circle_km(lat[:, None], lon[:, None], lat, lon).sum(axis=1).argmin()
    return SearchArea(float(lat[central]), float(lon[central]), radius_km, origin)


def _candidates(
    place: ListedPlace, geocoder: CachedGeocoder, area: SearchArea | None
) -> list[Match]:
    name, address = name_and_address(place)
    if not (name and address):
        return geocoder.search(name or address, area)

    def near(matches: list[Match]) -> list[Match]:
        return [match for match in matches if area is None or area.holds(match)]

    by_both = (
        geocoder.search(f"{name}, {address}", area) if geocoder.reads_name_with_address else []
    )
    if near(by_both):
        return by_both
    by_address, by_name = geocoder.search(address, area), geocoder.search(name, area)
    # An address that gives only a town does not say where in it the place is.
    spots = [match for match in near(by_address) if not match.is_region]
    at_address = [m for m in by_name if any(m.km_from(spot) <= _SAME_PLACE_KM for spot in spots)]
    if near(by_name):
        # The address may be a long street, or out of date.
        doubt = f"its name points elsewhere, to {near(by_name)[0].label!r}"
        spots = [replace(spot, doubt=doubt) for spot in spots]
    name_only = [replace(match, doubt="found by its name alone") for match in by_name]
    elsewhere = [match for match in by_address if not match.is_region]
    return at_address or spots or near(name_only) or by_both or elsewhere or name_only


def _judge(place: ListedPlace, matches: list[Match], area: SearchArea | None) -> Lookup:
    if not matches or area is None:
        asked = " or ".join(repr(text) for text in name_and_address(place) if text)
        return Lookup(place, None, fault=f"no match for {asked}")
    inside = [match for match in matches if area.holds(match)]
    if not inside:
        nearest = min(matches, key=lambda match: match.km_from(area))
        km = nearest.km_from(area)
        fault = f"the nearest match, {nearest.label!r}, is {km:,.0f} km from {area.origin}"
        return Lookup(place, nearest, km, fault)
    best = inside[0]
    rival = next((m for m in inside if not m.doubt and m.km_from(best) > _SAME_PLACE_KM), None)
    if best.is_region:
        best = replace(best, doubt="it is the middle of a whole town or district")
    elif rival and not best.doubt:
        best = replace(best, doubt=f"{rival.label!r}, {rival.km_from(best):.1f} km away, also fits")
    return Lookup(place, best, best.km_from(area))
