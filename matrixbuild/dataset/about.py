"""What a dataset says about itself: the known keys of `meta`, typed and checked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from matrixbuild.common.frozen import FrozenDict
from matrixbuild.errors import InputError


@dataclass(frozen=True)
class About:
    """docs/dataset.md explains each key. `abstract` figures have no unit and no clock."""

    name: str = "trip"
    title: str = ""
    source: str = ""
    provider: str = ""
    origin: str = ""
    fetched_at: str = ""
    currency: str = ""
    city_currency: str = ""
    country: str = ""
    region: str = ""
    time_zone: str = ""
    mode: str = ""
    depart: str = ""
    estimated: bool = False
    estimated_walks: bool = False
    estimated_times: bool = False
    fares_unknown: bool = False
    incomplete: bool = False
    distance_only: bool = False
    abstract: bool = False
    round_trip: bool = False
    step_free: bool = False
    paper_data: bool = False
    walks_kept_km: float = 0.0
    walk_kmh: float = 0.0
    leg_modes: Sequence[str] = ()
    figures: int = 0
    cached_figures: int = 0
    attribution: Sequence[str] = ()
    assumed: Sequence[str] = ()
    warnings: Sequence[str] = ()
    rows: Sequence[int] = ()
    trip_places: Sequence[str] = ()
    snap_m: Sequence[float | None] = ()
    understood: Sequence[Sequence[str]] = ()
    columns: Mapping[str, Sequence[str]] = field(default_factory=FrozenDict)
    tariff: Mapping[str, Any] | str = ""
    taxi: Mapping[str, Any] = field(default_factory=FrozenDict)
    kerbs: Mapping[str, Any] = field(default_factory=FrozenDict)
    boats: Mapping[str, Any] = field(default_factory=FrozenDict)
    made_from: Mapping[str, Any] = field(default_factory=FrozenDict)


def read_about(meta: Mapping[str, Any], places: int) -> About:
    """Unknown keys pass unchecked. A known key that is null counts as absent."""
    shapes, known = _shapes(places), {}
    for key in fields(About):
        if (value := meta.get(key.name)) is not None:
            wanted, fits = shapes.get(key.name) or shapes[key.type]
            if not fits(value):
                raise InputError(f"meta: {key.name} must be {wanted}")
            known[key.name] = value
    return About(**known)


def _shapes(places: int) -> dict[object, tuple[str, Callable[[Any], bool]]]:
    """What a value must be, by its key or else by its type."""

    def per_place(value: Any, *kinds: type) -> bool:
        return _is_list_of(value, *kinds) and len(value) == places

    def is_columns(value: Any) -> bool:
        return isinstance(value, dict) and all(per_place(cells, str) for cells in value.values())

    return {
        str: ("text", lambda value: isinstance(value, str)),
        int: ("a whole number", lambda value: isinstance(value, int)),
        float: ("a number", lambda value: isinstance(value, int | float)),
        bool: ("true or false", lambda value: isinstance(value, bool)),
        Sequence[str]: ("a list of texts", lambda value: _is_list_of(value, str)),
        "tariff": ("an object or a name", lambda value: isinstance(value, dict | str)),
        Mapping[str, Any]: ("an object", lambda value: isinstance(value, dict)),
        "rows": ("one whole number per place", lambda value: per_place(value, int)),
        "snap_m": (
            "one number or null per place",
            lambda value: value == [] or per_place(value, int, float, type(None)),
        ),
        "understood": (
            "a list of titles with their roles",
            lambda value: (
                _is_list_of(value, list, tuple)
                and all(_is_list_of(pair, str) and len(pair) == 2 for pair in value)
            ),
        ),
        "columns": ("an object with one text per place under each key", is_columns),
    }


def _is_list_of(value: Any, *kinds: type) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(item, kinds) for item in value)
