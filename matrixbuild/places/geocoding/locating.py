"""Filling in the coordinates of a place list."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.places.geocoding.cache import CachedGeocoder, NotCachedError
from matrixbuild.places.geocoding.match import Geocoder
from matrixbuild.places.geocoding.review import doubts, write_review
from matrixbuild.places.geocoding.searching import Lookup, find_places, name_and_address
from matrixbuild.places.geocoding.settings import GeocodingSettings
from matrixbuild.places.place import ListedPlace
from matrixbuild.places.reading import PlaceList

_MOST_FAULTS_SHOWN = 10

# The user's word on the matches, with the extract if there is one. A place
# whose finding is not returned is left out.
Review = Callable[[list[Lookup], Path | None], list[Lookup]]


def locate(
    place_list: PlaceList,
    settings: GeocodingSettings,
    policy: CachePolicy,
    *,
    city: str,
    extract: Path | None = None,
    review_path: Path | None = None,
    progress: Progress = silent,
    review: Review | None = None,
) -> PlaceList:
    """The list with every place located. The matches go to `review_path`, even if some fail."""
    path, places = place_list.path, place_list.places
    unlocated = [place for place in places if place.lat is None]
    if not unlocated:
        return place_list
    if settings.geocoder is None:
        raise InputError(_how_to_choose(path, unlocated))

    if settings.geocoder == "extract":
        policy = policy._replace(offline=False)
    with closing(_open(settings, unlocated, city, extract, policy.folder, progress)) as geocoder:
        cached = CachedGeocoder(geocoder, policy, settings.cache_days)
        try:
            findings = find_places(places, cached, settings, city, progress)
        except NotCachedError as missing:
            raise ServiceError(f"{path}, {missing}; build once without --offline") from None

    if review:
        findings = review(findings, extract)
    if review_path:
        write_review(review_path, findings)
    where = f"; the matches are in {review_path}" if review_path else ""
    if faults := [finding for finding in findings if finding.fault]:
        raise InputError(_explain(path, faults) + where)

    found = {finding.place.id: finding.match for finding in findings}
    located = tuple(
        replace(place, lat=match.lat, lon=match.lon) if (match := found.get(place.id)) else place
        for place in places
        if place.lat is not None or place.id in found
    )
    summary = f"{len(findings):,} of {len(places):,} places were located by {geocoder.title}"
    warnings = (*place_list.warnings, summary + where, *doubts(findings))
    return replace(place_list, places=located, warnings=warnings, geocoded=True)


def _open(
    settings: GeocodingSettings,
    places: list[ListedPlace],
    city: str,
    extract: Path | None,
    cache: Path,
    progress: Progress,
) -> Geocoder:
    """Each kind is imported only when chosen: most builds need none."""
    if settings.geocoder in ("nominatim", "photon"):
        from matrixbuild.places.geocoding.open_data import NominatimGeocoder, PhotonGeocoder

        if settings.geocoder == "photon":
            return PhotonGeocoder(settings, cache, progress)
        return NominatimGeocoder(settings, cache, progress)
    if settings.geocoder in ("bing", "azure"):
        from matrixbuild.places.geocoding.microsoft import AzureGeocoder, BingGeocoder

        keyed = BingGeocoder if settings.geocoder == "bing" else AzureGeocoder
        return keyed(settings, cache, progress)

    from matrixbuild.places.geocoding.extract import ExtractGeocoder

    if extract is None:
        raise InputError(
            "the geocoder 'extract' needs an OpenStreetMap extract: "
            "give --osm FILE, or osm under [routing] in city.toml"
        )
    queries = [text for place in places for text in name_and_address(place) if text]
    centre = settings.near if isinstance(settings.near, str) else city
    return ExtractGeocoder(extract, [centre, *queries], progress)


def _how_to_choose(path: Path, unlocated: list[ListedPlace]) -> str:
    rows = listing([f"{place.name} (row {place.row})" for place in unlocated])
    return (
        f"{path}: no coordinates for {rows}. Fill in lat and lon, or choose a geocoder with "
        "--geocoder, or under [geocoding] in city.toml: extract (offline, with --osm FILE), "
        "nominatim, photon, bing or azure"
    )


def _explain(path: Path, faults: list[Lookup]) -> str:
    lines = [
        f"{path}, row {finding.place.row} ({finding.place.name}): {finding.fault}"
        for finding in faults[:_MOST_FAULTS_SHOWN]
    ]
    if len(faults) > len(lines):
        lines.append(f"and {len(faults) - len(lines):,} more rows")
    advice = "Correct the name, add an address, or fill in lat and lon"
    if any(finding.match for finding in faults):
        advice += (
            ". If a far match is right, set near or radius_km under [geocoding] in city.toml "
            "(for `wayfare new`: --near, --radius)"
        )
    return "\n".join([*lines, advice])
