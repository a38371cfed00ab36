"""A trip's keys: as the page's fields hold them, and which of them a request may not give."""

import datetime
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from gaopt import Plan
from gaopt.settings.plan import PlanSettings
from gaopt.settings.trip_file import read_trip
from gaopt.settings.wishes import rows_named
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.clock import show_time
from matrixbuild.common.settings import keys_of, types_in
from matrixbuild.common.text import fold

Keys = dict[str, Any]

_PLACE = ("hotel", "at", "arrive_at", "leave_from")
_PLACES = ("must_see", "skip", "seen")
_BY_PLACE = ("booked", "on_day", "ratings")
_RESPELT = ("day_start", "day_end", "now", "date", "meal", "modes", "rain_days", "children")
_TABLES = ("places", "passes")
_OF_ONE_SEARCH = ("keep", "remedies", "alternatives")


@cache
def file_keys() -> set[str]:
    """The keys that name a file, or whose table may."""
    return {
        name
        for key in keys_of(PlanSettings)
        if Path in types_in(key.field.annotation)
        for name in (key.keyword, key.path[0])
    } | {"earlier", "preferences"}


def settings_of(keys: Mapping[str, Any]) -> PlanSettings:
    for key in sorted(keys.keys() & file_keys()):
        raise InputError(
            f"`{key}` names a file, which only a trip file in the city's folder may do"
        )
    return read_trip(PlanSettings, keys, {})


def with_settings(plan: Plan, settings: PlanSettings) -> Plan:
    """In these very words, so that planning on from it finds that nothing has changed."""
    own = {key: value for key, value in plan.trip.items() if key not in _OF_ONE_SEARCH}
    given = {key: value for key, value in settings.as_trip().items() if key not in file_keys()}
    return replace(plan, trip=own | given)


@lru_cache(maxsize=8)
def terms_for(dataset: Dataset) -> list[str]:
    """Each place by its name, which a person can read, unless that could mean something else."""
    meanings = Counter(map(fold, (*dataset.names, *dataset.ids)))
    categories = set(dataset.column("category"))
    return [
        unique_term(name, place_id, categories) if meanings[fold(name)] == 1 else place_id
        for name, place_id in zip(dataset.names, dataset.ids, strict=True)
    ]


def unique_term(name: str, place_id: str, categories: Iterable[str]) -> str:
    """For a name that no other place has."""
    is_taken = fold(name) in ("none", "any", *map(fold, categories))
    return place_id if is_taken or "," in name else name


def as_fields(stored: Mapping[str, Any], dataset: Dataset) -> Keys:
    """One spelling for each value. What cannot be read stays, for the planner to complain of."""
    fields: Keys = {}
    for key in stored.keys() - file_keys() - {"keep"}:
        fields[key] = stored[key]
        with suppress(ValueError, TypeError, AttributeError):
            fields[key] = _spelt(key, stored[key], dataset)
    return dict(json.loads(json.dumps(fields, default=_plain)))


def as_stored(key: str, value: Any) -> Any:
    """TOML has dates of its own."""
    with suppress(ValueError, TypeError):
        return datetime.date.fromisoformat(value) if key == "date" else value
    return value


def _spelt(key: str, value: Any, dataset: Dataset) -> Any:
    def term(place: Any) -> str:
        return "none" if fold(str(place)) == "none" else terms_for(dataset)[dataset.index(place)]

    if key in _PLACE:
        return list(map(term, value)) if isinstance(value, list) else term(value)
    if key in _BY_PLACE:
        return {term(place): wish for place, wish in value.items()}
    if key not in (*_PLACES, *_TABLES, *_RESPELT):
        return value
    room = {"days": 100} if key == "rain_days" else {}
    read = getattr(PlanSettings.model_validate({key: value, **room}), key)
    if key in _TABLES:
        tables = [table.model_dump(exclude_none=True) for table in read]
        changed = (table for table in tables if key == "places" and "lat" not in table)
        for table in changed:
            table["name"] = term(table["name"])
        return tables
    if key in _PLACES:
        return [terms_for(dataset)[row] for row in sorted(rows_named(dataset, key, read))]
    if key in ("day_start", "day_end"):
        return list(map(show_time, read)) if len(read) > 1 else show_time(read[0])
    if key == "meal":
        spans = [read] if read and not isinstance(read[0], tuple) else read or []
        return ["-".join(map(show_time, dict.fromkeys(span))) for span in spans] or "none"
    return show_time(read) if key == "now" else read


def _plain(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    return f"{value:%H:%M}" if isinstance(value, datetime.time) else str(value)
