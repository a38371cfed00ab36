"""Starting a city from a list that the browser sends."""

import re
from pathlib import PureWindowsPath
from typing import Any

from matrixbuild import InputError
from matrixbuild.common.files import on_disk
from matrixbuild.common.progress import Progress
from matrixbuild.places.reading import read_places
from pipelines.app.catalogue import Catalogue
from pipelines.app.city import OpenCity
from pipelines.new.city import new_city
from pipelines.new.folder import free_folder
from pipelines.new.order import CityOrder

_PREVIEW_ROWS = 5
_MOST_UNSAVED = 20
_SUFFIX = re.compile(r"\.[a-z]{2,8}")


def preview(content: bytes, filename: str, encoding: str | None) -> dict[str, Any]:
    """Each column with its role, and what was read from its first cells."""
    with on_disk(content, _safe_suffix(filename), filename) as file:
        listed = read_places(file, encoding=encoding)
        warnings = [text.replace(str(file), filename) for text in listed.warnings]
    rows = [
        {
            **place.columns,
            "id": place.id,
            "name": place.name,
            "lat": "" if place.lat is None else f"{place.lat:.5f}",
            "lon": "" if place.lon is None else f"{place.lon:.5f}",
            "point": "" if place.lat is None else f"{place.lat:.5f}, {place.lon:.5f}",
        }
        for place in listed.places[:_PREVIEW_ROWS]
    ]
    return {
        "count": len(listed.places),
        "unlocated": sum(place.lat is None for place in listed.places),
        "columns": [
            {"title": title, "role": role, "cells": [row.get(role or title, "") for row in rows]}
            for title, role in listed.understood
        ],
        "warnings": warnings,
    }


def start_city(
    catalogue: Catalogue,
    content: bytes,
    filename: str,
    name: str,
    *,
    encoding: str | None,
    roads_of: str | None,
    tariff: str | None,
    progress: Progress,
) -> OpenCity:
    """`roads_of` is a city whose extract routes this one, and finds rows without coordinates."""
    cities = catalogue.cities()
    if name in [city.name for city in cities]:
        raise InputError(f"there is a city {name!r} already; choose another name")
    if sum(not city.is_saved for city in cities) >= _MOST_UNSAVED:
        raise InputError(f"{_MOST_UNSAVED} cities are unsaved; save one, or start the app again")
    free_folder(name)
    extract = catalogue[roads_of].extract if roads_of else None
    with on_disk(content, _safe_suffix(filename), filename) as file:
        order = CityOrder(
            name,
            places=file,
            encoding=encoding,
            osm=str(extract) if extract else None,
            geocoder="extract" if extract else None,
            tariff=tariff,
        )
        new = new_city(order, root=catalogue.scratch, progress=progress)
    return catalogue.add(new.folder)


def _safe_suffix(filename: str) -> str:
    """Of the name that was sent, nothing else reaches the disk."""
    suffix = PureWindowsPath(filename).suffix.lower()
    return suffix if _SUFFIX.fullmatch(suffix) else ".csv"
