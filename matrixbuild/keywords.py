"""For editors. scripts/write_keywords.py writes this file from the settings."""

import datetime as dt
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Literal, TypedDict


class CityKeywords(TypedDict, total=False):
    name: str | None
    credits: Sequence[str] | None
    places: str | PathLike[str] | None
    encoding: str | None
    columns: Mapping[str, str] | None
    country: str | None
    region: str | None
    currency: str | None
    sources: Mapping[str, str] | None
    routing: Mapping[str, object] | None
    provider: Literal["mock", "embedded", "osrm", "bing", "azure", "valhalla", "ors"] | None
    url: str | None
    foot_url: str | None
    foot: bool | None
    depart: str | dt.datetime | None
    map: str | None
    max_cells: int | None
    requests_per_second: float | None
    connections: int | None
    timeout_s: float | None
    attempts: int | None
    cache_days: float | None
    snap_limit_m: float | None
    osm: str | PathLike[str] | None
    walk_km: float | None
    bicycle: bool | None
    step_free: bool | None
    margin_km: float | None
    detour: float | None
    tariff: str | Mapping[str, object] | None
    tariff_note: str | None
    tariff_currency: str | None
    tariff_decimals: int | None
    tariff_opening: float | None
    tariff_minimum: float | None
    tariff_per_km: float | None
    tariff_per_minute: float | None
    tariff_tiers: Sequence[Mapping[str, float]] | None
    tariff_steps_km: float | None
    tariff_steps_price: float | None
    tariff_per_slow_minute: float | None
    tariff_cruising_kmh: float | None
    tariff_surcharges: Sequence[Mapping[str, object]] | None
    tariff_walk_limit_km: float | None
    tariff_walk_speed_kmh: float | None
    tariff_walk_time: Literal["walking", "driving"] | None
    traffic: str | Path | Mapping[str, object] | None
    traffic_weekday: Sequence[float] | None
    traffic_weekend: Sequence[float] | None
    pickup_min: float | None
    transit: Mapping[str, object] | None
    gtfs: str | Path | Sequence[str | Path] | None
    dates: str | dt.date | Sequence[str | dt.date] | None
    same_weekday: bool | None
    stop_walk_min: float | None
    change_walk_min: float | None
    change_min: float | None
    transit_fare: float | None
    transit_encoding: str | None
    geocoding: Mapping[str, object] | None
    geocoder: Literal["nominatim", "photon", "bing", "azure", "extract"] | None
    geocoding_url: str | None
    geocoding_near: str | tuple[float, float] | None
    geocoding_radius_km: float | None
    geocoding_requests_per_second: float | None
    geocoding_timeout_s: float | None
    geocoding_attempts: int | None
    geocoding_cache_days: float | None
    matrices: Mapping[str, object] | None
    distances: str | PathLike[str] | None
    times: str | PathLike[str] | None
    distance_sheet: str | None
    time_sheet: str | None
    distance_unit: Literal["km", "m", "mi"] | None
    time_unit: Literal["min", "s", "h"] | None


class CalibrationKeywords(TypedDict, total=False):
    provider: Literal["mock", "embedded", "osrm", "bing", "azure", "valhalla", "ors"] | None
    osm: str | PathLike[str] | None
    url: str | None
    timeout_s: float | None
    columns: Mapping[str, str] | None
    timezone: str | None
    date_order: Literal["dmy", "mdy"] | None
    currency: str | None
    encoding: str | None
    sample: int | None
