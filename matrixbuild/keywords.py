"""For editors. scripts/write_keywords.py writes this file from the settings."""

import datetime as dt
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Literal, TypedDict

import numpy as np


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


class WalkerKeywords(TypedDict, total=False):
    walk_kmh: float | None
    step_free: bool | None


class NetworkKeywords(WalkerKeywords, total=False):
    osm: str | PathLike[str] | None
    transit: Mapping[str, object] | None
    gtfs: str | Path | Sequence[str | Path] | None
    dates: str | dt.date | Sequence[str | dt.date] | None
    same_weekday: bool | None
    stop_walk_min: float | None
    change_walk_min: float | None
    change_min: float | None
    transit_fare: float | None
    transit_encoding: str | None
    snap_limit_m: float | None
    margin_km: float | None
    traffic: str | Path | Mapping[str, object] | None
    traffic_weekday: Sequence[float] | None
    traffic_weekend: Sequence[float] | None
    pickup_min: float | None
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
    currency: str | None


class JourneyKeywords(WalkerKeywords, total=False):
    mode: str | Sequence[str] | None
    depart: str | dt.datetime | np.datetime64 | None
    arrive: str | dt.datetime | np.datetime64 | None
    window_min: int | None
    max_rides: int | None
    id_column: str | None


class TimesKeywords(JourneyKeywords, total=False):
    max_min: float | None
    percentiles: float | str | Sequence[float] | None
    details: bool | None


class AccessKeywords(JourneyKeywords, total=False):
    weight: str | None
    within_min: float | None
    decay: Literal["step", "linear", "exponential", "gaussian"] | None
    open_on_arrival: bool | None
    max_fare: float | None
    percentile: float | None
    max_min: float | None


class IsochroneKeywords(JourneyKeywords, total=False):
    minutes: float | str | Sequence[float] | None
    percentile: float | None
