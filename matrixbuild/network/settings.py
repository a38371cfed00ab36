"""The keywords of a `Network`, and of the three questions that it answers."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from matrixbuild.common.settings import Section, setting
from matrixbuild.common.text import suggestion
from matrixbuild.modes.leg import MODE_NAMES, ModeName
from matrixbuild.modes.moments import read_moment
from matrixbuild.modes.questions import MAX_WINDOW_MIN
from matrixbuild.modes.taxi.settings import TrafficSettings
from matrixbuild.modes.taxi.tariffs import WALKING_KEYS, Tariff
from matrixbuild.modes.transit.settings import TransitSettings
from matrixbuild.modes.walk import FASTEST_KMH, SLOWEST_KMH
from matrixbuild.roads.settings import RoutingSettings
from matrixbuild.settings import currency_code

MOST_RIDES = 16
_ROUTING: Any = RoutingSettings.model_fields
_OTHER_NAMES = {"car": "taxi", "drive": "taxi", "bike": "bicycle", "foot": "walk"}
_OTHER_NAMES |= dict.fromkeys(("bus", "rail", "tram", "subway", "public_transport"), "transit")


def _listed(given: Any) -> list[Any]:
    """One value, several, or text with commas."""
    values = list(given) if isinstance(given, Sequence | set | np.ndarray) else [given]
    parts = [given] if isinstance(given, str) else values
    return [one for part in parts for one in (part.split(",") if isinstance(part, str) else [part])]


def _numbers(given: float | str | Sequence[float]) -> Any:
    return _listed(given)


def _each_once(numbers: tuple[float, ...]) -> tuple[float, ...]:
    if not numbers:
        raise ValueError("give at least one number")
    return tuple(sorted(set(numbers)))


def _is_no_share(percent: float) -> float:
    if 0 < percent < 1:
        raise ValueError(f"give a percentage, such as {100 * percent:g} in place of {percent:g}")
    return percent


Percent = Annotated[float, Field(ge=0, le=100), AfterValidator(_is_no_share)]
Duration = Annotated[float, Field(gt=0, le=MAX_WINDOW_MIN)]
_SOME_NUMBERS = BeforeValidator(_numbers), AfterValidator(_each_once)


class WalkerSettings(Section):
    """A question's keyword beats the network's."""

    walk_kmh: float | None = setting(
        None, "X", "The speed of every walk. Default: 5.", ge=SLOWEST_KMH, le=FASTEST_KMH
    )
    step_free: bool = setting(False, "", "Avoid stairs, and what a wheelchair cannot use.")

    @model_validator(mode="before")
    @classmethod
    def _has_plain_minutes(cls, given: Any) -> Any:
        for key, value in given.items():
            if isinstance(value, timedelta):
                raise ValueError(f"`{key}`: give minutes, as in {value.total_seconds() / 60:g}")
        return given


class NetworkSettings(WalkerSettings):
    """docs/network.md explains each key."""

    osm: Path = setting(..., "FILE", "An OpenStreetMap extract. Required.")
    transit: TransitSettings = setting(TransitSettings)
    snap_limit_m: float = _ROUTING["snap_limit_m"]
    margin_km: float = _ROUTING["margin_km"]
    traffic: TrafficSettings = setting(TrafficSettings)
    tariff: Tariff | None = None
    currency: Annotated[str, AfterValidator(currency_code)] | None = setting(
        None, "CODE", "That of fares. Default: the tariff's, or else the feed's."
    )

    @model_validator(mode="before")
    @classmethod
    def _has_no_rule_for_walking(cls, tables: Any) -> Any:
        tariff = tables.get("tariff")
        if isinstance(tariff, dict) and (keys := sorted(tariff.keys() & WALKING_KEYS)):
            raise ValueError(f"`tariff`: {keys[0]} has no meaning here; `walk_kmh` sets the pace")
        return tables

    @property
    def fare_currency(self) -> str | None:
        return self.currency or (self.tariff.currency.upper() if self.tariff else None)


class JourneySettings(WalkerSettings):
    mode: tuple[ModeName, ...] | None = setting(
        None,
        "LIST",
        "The quickest of walk, bicycle, transit and taxi. Default: walk, and transit with a feed.",
    )
    depart: datetime | None = setting(None, "TIME", "When to leave, as in '2027-05-14 08:30'.")
    arrive: datetime | None = setting(None, "TIME", "When to be there, in place of --depart.")
    window_min: int | None = setting(
        None, "N", "Try each of this many minutes from then on.", ge=1, le=MAX_WINDOW_MIN
    )
    max_rides: int | None = setting(
        None, "N", "The most vehicles to board. Default: any number.", ge=1, le=MOST_RIDES
    )
    id_column: str | None = setting(None, "COLUMN", "That of the ids. Default: id.")

    @field_validator("mode", mode="before")
    @classmethod
    def _known_modes(cls, given: str | Sequence[str]) -> Any:
        names = {str(name).strip().lower() for name in _listed(given)}
        for name in sorted(names - {*MODE_NAMES}):
            hint = suggestion(_OTHER_NAMES.get(name, name), MODE_NAMES) or "."
            raise ValueError(
                f"{name!r} is unknown{hint} Give one or several of {', '.join(MODE_NAMES)}"
            )
        if not names:
            raise ValueError(f"give one or several of {', '.join(MODE_NAMES)}")
        return [name for name in MODE_NAMES if name in names]

    @field_validator("depart", "arrive", mode="before")
    @classmethod
    def _with_a_date(cls, given: str | datetime | np.datetime64) -> Any:
        if not isinstance(moment := read_moment(given), datetime):
            raise ValueError(f'give the date too, as in "2027-05-14 {moment:%H:%M}"')
        if not 1900 < moment.year < 3000:
            raise ValueError(f"{moment.date()} is in no timetable; check the year")
        return moment

    @model_validator(mode="after")
    def _has_one_time(self) -> Self:
        if self.depart and self.arrive:
            raise ValueError("give either `depart` or `arrive`, not both")
        if self.window_min and not (self.depart or self.arrive):
            raise ValueError("`window_min` needs `depart` or `arrive`, the time at which it opens")
        for key in sorted(self.model_fields_set & {"percentile", "percentiles"}):
            if not self.window_min:
                raise ValueError(f"`{key}` needs `window_min`, the minutes to take it over")
        return self


_MAX_MIN = setting(120, "MIN", "A longer journey counts as none.")
_PERCENTILE = setting(50, "X", "The window's percentile to go by.")


class TimesSettings(JourneySettings):
    max_min: Duration = _MAX_MIN
    percentiles: Annotated[tuple[Percent, ...], *_SOME_NUMBERS] = setting(
        (), "LIST", "Of the window, such as 25,50,75."
    )
    details: bool = setting(False, "", "Add distance, cost, waiting, walking and rides.")


class AccessSettings(JourneySettings):
    weight: str | None = setting(None, "COLUMN", "What each destination counts. Default: 1.")
    within_min: Duration = setting(
        ..., "MIN", "The cut-off, or where a decay counts half. Required."
    )
    decay: Literal["step", "linear", "exponential", "gaussian"] = setting(
        "step", "NAME", "step, linear, exponential or gaussian."
    )
    open_on_arrival: bool = setting(False, "", "Count only what is open, by its opening hours.")
    max_fare: float | None = setting(None, "X", "Count only journeys up to this fare.", ge=0)
    percentile: Percent = _PERCENTILE
    max_min: Duration = _MAX_MIN

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.open_on_arrival and not (self.depart or self.arrive):
            raise ValueError("`open_on_arrival` needs `depart` or `arrive`")
        if self.within_min > self.max_min:
            raise ValueError(f"`within_min` is above `max_min`, which is {self.max_min:g}")
        return self


class IsochroneSettings(JourneySettings):
    minutes: Annotated[tuple[Duration, ...], *_SOME_NUMBERS] = setting(...)
    percentile: Percent = _PERCENTILE
