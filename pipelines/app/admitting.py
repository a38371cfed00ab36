"""A place that the user wants to add: is it new, and what will the trip's keys call it?"""

from typing import Any

from pydantic import Field

from gaopt.settings.places import SAME_PLACE_KM
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.categories import kind_of
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.text import fold
from pipelines.app.draft import TripDraft
from pipelines.app.trip_keys import settings_of, unique_term

_SAME_SPOT_KM = 0.005


class Addition(TripDraft):
    """`names` are the place's others on the map."""

    place: dict[str, Any]
    names: list[str] = Field(default=[], max_length=1000)


def admitted(dataset: Dataset, addition: Addition) -> dict[str, Any]:
    [place] = settings_of({"places": [addition.place]}).places
    if not (own := place.own):
        raise InputError(
            "say where it is: pick it from the map's places, or click on the map", "lat"
        )
    km = great_circle_km(own.lat, own.lon, dataset.lat, dataset.lon)
    names, kind = set(map(fold, [own.name, *addition.names])), kind_of(place.category or "")
    for row in km.argsort().tolist():
        listed = dataset.places[row]
        is_called_so = fold(listed.name) in names and km[row] <= SAME_PLACE_KM
        if is_called_so or (km[row] <= _SAME_SPOT_KM and listed.kind == kind):
            return {"id": listed.id, "is_listed": True}
    if fold(own.name) in map(fold, (*dataset.names, *dataset.ids)):
        raise InputError("another place has this name; give this one a name of its own", "name")
    term = unique_term(own.name, own.id, [*dataset.column("category"), place.category or ""])
    return {"id": own.id, "is_listed": False, "kind": kind, "term": term}
