"""The smallest of Geofabrik's regions that covers a city."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from matrixbuild.common.text import printable
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.finding.catalogue import PublicCatalogue
from matrixbuild.finding.towns import Town, plain, towns_within
from matrixbuild.osm.box import Circle
from matrixbuild.osm.footprint import Footprint

EXTRACT_INDEX = "https://download.geofabrik.de/index-v1.json"
_BEARINGS = 24


@dataclass(frozen=True)
class MapRegion:
    id: str
    name: str
    url: str
    footprint: Footprint


def find_extracts(index: PublicCatalogue, town: Town, radius_km: float | None) -> list[MapRegion]:
    """The one that covers the city. On a border, the smallest that holds its centre comes second.

    Unless a radius is given, a city with a region of its own takes that, as a city state does.
    """
    with index.read_as("Geofabrik's index of extracts"):
        features = json.loads(index.content)["features"]
        regions = [_region(feature) for feature in features if feature["geometry"]]
    holders = [region for region in regions if region.footprint.holds(town.lat, town.lon)]
    holders.sort(key=lambda region: region.footprint.area_km2)
    if not holders:
        raise InputError(f"{index.label} has no extract for {town.label}; give one with --osm")
    circle = Circle(town.lat, town.lon, radius_km or town.usual_radius_km)
    points = _inhabited_points(circle)
    # At the edge of the largest region lies what no extract would add.
    points = [point for point in points if any(r.footprint.holds(*point) for r in holders)]
    chosen = next(
        (
            region
            for region in holders
            if all(region.footprint.holds(*point) for point in points)
            or (radius_km is None and plain(region.name) == plain(town.name))
        ),
        holders[-1],
    )
    choices = list({region.id: region for region in (chosen, holders[0])}.values())
    for region in choices:
        if fault := index.fault_of(region.url):
            raise ServiceError(f"{index.label} lists the extract {region.id}, but {fault}")
    return choices


def _region(feature: Any) -> MapRegion:
    facts, geometry = feature["properties"], feature["geometry"]
    polygons = geometry["coordinates"]
    if geometry["type"] == "Polygon":
        polygons = [polygons]
    rings = [np.array(ring, float)[:, 1::-1] for polygon in polygons for ring in polygon]
    region_id, name = printable(facts["id"]), printable(facts.get("name", ""))
    return MapRegion(region_id, name, facts["urls"]["pbf"].strip(), Footprint(rings))


def _inhabited_points(circle: Circle) -> list[tuple[float, float]]:
    """Its towns, and a ring half-way out. The sea and the far shore beyond need no covering."""
    south, west, north, east = Circle(circle.lat, circle.lon, circle.radius_km / 2).box
    ring = [
        (
            circle.lat + (north - south) / 2 * math.cos(angle),
            circle.lon + min(east - west, 1) / 2 * math.sin(angle),
        )
        for angle in np.linspace(0, 2 * math.pi, _BEARINGS, endpoint=False)
    ]
    return [(town.lat, town.lon) for town in towns_within(circle)] + ring
