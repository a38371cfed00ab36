"""Taxi tariffs: what a ride costs, and which legs are walked."""

import re
from itertools import pairwise
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, field_validator, model_validator

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.settings import Section, setting
from matrixbuild.common.text import suggestion
from matrixbuild.modes.taxi.tariff_presets import CITIES, PRESETS
from matrixbuild.modes.taxi.week import DAYS, DAYTIME, HOURS, hour_of_week

# ISO 4217 currencies whose minor unit is not a hundredth.
_DECIMALS = {
    **dict.fromkeys(("BIF", "CLP", "DJF", "GNF", "ISK", "JPY", "KMF", "KRW"), 0),
    **dict.fromkeys(("PYG", "RWF", "UGX", "VND", "VUV", "XAF", "XOF", "XPF"), 0),
    **dict.fromkeys(("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"), 3),
}
_ROWS_AT_ONCE = 64
# Places this far beyond an area's edge belong to another city.
_SUBURBS_KM = 30
# Binary floats fall just short of exact halves and whole steps, as in 12.65 + 8.51 * 35.
NUDGE = 1 + 1e-13

WALKING_KEYS = {"walk_limit_km", "walk_speed_kmh", "walk_time"}

Amount = Annotated[float, Field(ge=0, le=1e9)]
Positive = Annotated[float, Field(ge=1e-6, le=1e9)]


class Meter(NamedTuple):
    """The one form that every tariff takes, from which the price of a ride is worked out.

    `base` is each ride's price for its distance, and minutes beyond its `brisk_min` are slow.
    `factors` and `surcharges` go by the hour of the week in which a ride starts. `units` is the
    number of minor units in one of the currency, or 0 to leave fares unrounded.
    """

    base: Floats
    brisk_min: Floats
    per_minute: float = 0.0
    per_slow_minute: float = 0.0
    minimum: float = 0.0
    factors: Floats = np.ones(HOURS)
    surcharges: Floats = np.zeros(HOURS)
    units: float = 0.0

    def fare(self, minutes: ArrayLike, start: ArrayLike | None = None) -> Floats:
        """`start` is a minute of the week, or None for a weekday's daytime."""
        possible = np.isfinite(minutes) & np.isfinite(self.brisk_min)
        minutes = np.where(possible, minutes, 0.0)
        slow_min = np.maximum(minutes - self.brisk_min, 0)
        price = self.base + self.per_minute * minutes + self.per_slow_minute * slow_min
        factor, surcharge = (
            np.median(hourly[DAYTIME]) if start is None else hourly[hour_of_week(start)]
            for hourly in (self.factors, self.surcharges)
        )
        price = np.maximum(price, self.minimum) * factor + surcharge
        if self.units:
            price = np.floor(price * self.units * NUDGE + 0.5) / self.units
        return np.where(possible, price, np.inf)


class Tier(Section):
    """The rate for the part of a ride beyond `from_km`."""

    from_km: Positive
    per_km: Amount


class Steps(Section):
    """A meter that adds `price` for each full `km`."""

    km: Positive
    price: Amount


class Surcharge(Section):
    """What a ride pays on top if it starts within these hours of these days.

    Hours that pass midnight belong to the day on which they begin.
    """

    from_hour: Annotated[int, Field(ge=0, le=23)] = 0
    to_hour: Annotated[int, Field(ge=0, le=24)] = 24
    days: tuple[str, ...] = DAYS
    amount: Amount = 0
    percent: Annotated[float, Field(ge=0, le=1000)] = 0

    @field_validator("days")
    @classmethod
    def _are_days(cls, days: tuple[str, ...]) -> tuple[str, ...]:
        for day in days:
            if not re.fullmatch(f"({'|'.join(DAYS)})[a-z]*", day.title()):
                raise ValueError(f"{day!r} is not a day; list them one by one: {', '.join(DAYS)}")
        return tuple(day.title()[:3] for day in days)

    def hours(self) -> list[int]:
        """The hours of the week in which it is due."""
        length = (self.to_hour - self.from_hour) % 24 or 24
        starts = {24 * DAYS.index(day) + self.from_hour for day in self.days}
        return [(start + hour) % HOURS for start in starts for hour in range(length)]


class Area(Section):
    """A circle on the map, in which a tariff or a traffic model holds."""

    lat: Annotated[float, Field(ge=-90, le=90)]
    lon: Annotated[float, Field(ge=-180, le=180)]
    radius_km: Amount

    def km_to(self, lat: Floats, lon: Floats) -> Floats:
        return great_circle_km(self.lat, self.lon, lat, lon)

    def is_elsewhere(self, lat: Floats, lon: Floats) -> bool:
        """Whether every place that has coordinates is in another city."""
        km = self.km_to(lat, lon)
        return bool(np.isfinite(km).any() and np.nanmin(km) > self.radius_km + _SUBURBS_KM)


class Tariff(Section):
    """The `[tariff]` table: a preset, changed by any other keys.

    The preset is the paper's unless the table names one, or names a currency of its own.
    """

    preset: str | None = setting(None, "PRESET", "The taxi tariff.", name="tariff")
    note: str = ""
    currency: str
    decimals: Annotated[int, Field(ge=0, le=4)] | None = None
    opening: Amount = 0
    minimum: Amount = 0
    per_km: Amount = 0
    per_minute: Amount = 0
    tiers: tuple[Tier, ...] = ()
    steps: Steps | None = None
    per_slow_minute: Amount = 0
    cruising_kmh: Positive = 30
    surcharges: tuple[Surcharge, ...] = ()
    walk_limit_km: Amount = 1
    walk_speed_kmh: Positive = 5
    walk_time: Literal["walking", "driving"] = "walking"

    @model_validator(mode="before")
    @classmethod
    def _start_from_preset(cls, table: Any) -> Any:
        if not isinstance(table, dict) or ("currency" in table and table.get("preset") is None):
            return table
        name = str(table.get("preset", "paper"))
        if name not in PRESETS:
            hint = suggestion(name, PRESETS) or "."
            raise ValueError(f"unknown preset {name!r}{hint} Presets: {', '.join(PRESETS)}")
        return {"preset": name, **PRESETS[name], **table}

    @field_validator("tiers")
    @classmethod
    def _tiers_rise(cls, tiers: tuple[Tier, ...]) -> tuple[Tier, ...]:
        if any(near.from_km >= far.from_km for near, far in pairwise(tiers)):
            raise ValueError("each tier's from_km must be above the one before")
        return tiers

    @model_validator(mode="after")
    def _has_a_price(self) -> "Tariff":
        if not self.model_fields_set & {"opening", "minimum", "per_km", "per_minute", "steps"}:
            raise ValueError("a currency needs prices too, such as per_km, or a preset")
        return self

    def fare(self, km: ArrayLike, minutes: ArrayLike) -> Floats:
        """The price by the paper's rule, which knows neither slow traffic nor the hour."""
        return self._plain_meter(km).fare(minutes, 0)

    def meter(self, km: ArrayLike) -> Meter:
        """The whole tariff, for rides of these lengths."""
        factors, amounts = np.ones(HOURS), np.zeros(HOURS)
        for surcharge in self.surcharges:
            factors[surcharge.hours()] += surcharge.percent / 100
            amounts[surcharge.hours()] += surcharge.amount
        return self._plain_meter(km)._replace(
            per_slow_minute=self.per_slow_minute, factors=factors, surcharges=amounts
        )

    def is_in(self, currency: str | None) -> bool:
        """Any tariff suits a city that names no currency."""
        return not currency or self.currency.upper() == currency

    def assumed_at(self, lat: Floats, lon: Floats) -> tuple[str, ...]:
        """A sentence if these are a preset's prices, and the places are in another city."""
        if self.preset is None:
            return ()
        preset = Tariff.model_validate({"preset": self.preset})
        city, area = home_of(self.preset)
        own = self.opening != preset.opening and self.per_km != preset.per_km
        if own or not area.is_elsewhere(lat, lon):
            return ()
        return (
            f"Taxi fares come from the tariff of {city} ({self.preset}, in {self.currency}), "
            "not from this city's own.",
        )

    def _plain_meter(self, km: ArrayLike) -> Meter:
        brisk_min = np.asarray(km, float) / self.cruising_kmh * 60
        km = np.where(np.isfinite(km), km, 0.0)
        base, rate = self.opening + self.per_km * km, self.per_km
        for tier in self.tiers:
            base += (tier.per_km - rate) * np.maximum(km - tier.from_km, 0)
            rate = tier.per_km
        if self.steps:
            base += self.steps.price * np.floor(km / self.steps.km * NUDGE)
        usual_decimals = _DECIMALS.get(self.currency.upper(), 2)
        units = 10.0 ** (usual_decimals if self.decimals is None else self.decimals)
        return Meter(base, brisk_min, self.per_minute, minimum=self.minimum, units=units)


def tariff_advice(currency: str, in_one_line: bool = False) -> str:
    """How to give a city the tariff that it lacks."""
    advice = "add these lines to city.toml with the local prices, the first only if it lacks it:"
    lines = "[tariff]", f'currency = "{currency}"', "opening = ...", "per_km = ..."
    if in_one_line:
        return f"{advice} {', '.join(f'`{line}`' for line in lines)}"
    return "\n  ".join([advice, *lines])


def home_of(preset: str) -> tuple[str, Area]:
    """The city whose taxis a preset describes."""
    name, lat, lon, radius_km = CITIES[re.sub(r"-\d.*", "", preset)]
    return name, Area(lat=lat, lon=lon, radius_km=radius_km)


class ModeFigures(NamedTuple):
    """Every pair by one mode of travel."""

    km: Floats
    minutes: Floats


class PricedPairs(NamedTuple):
    """Every pair as it is travelled: on foot if near enough, else by taxi."""

    distance_km: Floats
    duration_min: Floats
    cost: Floats
    walk: NDArray[np.bool_]


def price_legs(
    tariff: Tariff,
    drive: ModeFigures,
    foot: ModeFigures | None = None,
    by_boat: ModeFigures | None = None,
) -> PricedPairs:
    """Walk the pairs that are near, or that no car connects, and take a taxi for the others.

    Without `foot`, walkers follow the road. They go `by_boat` only where no car goes.
    """
    if foot and by_boat:
        sails = np.isinf(drive.minutes) & (by_boat.minutes < foot.minutes)
        foot = ModeFigures(*np.where(sails, by_boat, foot))
    on_foot = foot or drive
    walk = (on_foot.km <= tariff.walk_limit_km) | ~np.isfinite(drive.minutes)
    walk &= np.isfinite(on_foot.minutes)
    distance = np.where(walk, on_foot.km, drive.km)
    duration, cost = np.empty_like(distance), np.empty_like(distance)
    # A few rows at a time keeps the intermediate arrays small and in the processor's cache.
    for first in range(0, len(walk), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        km, minutes = drive.km[rows], drive.minutes[rows]
        walking = foot.minutes[rows] if foot else km / tariff.walk_speed_kmh * 60
        if tariff.walk_time == "driving":
            walking = np.where(np.isfinite(minutes), minutes, walking)
        duration[rows] = np.where(walk[rows], walking, minutes)
        cost[rows] = np.where(walk[rows], 0, tariff.fare(km, minutes))
    np.fill_diagonal(walk, False)
    return PricedPairs(distance, duration, cost, walk)
