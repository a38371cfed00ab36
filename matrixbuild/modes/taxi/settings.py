"""The `[traffic]` table, and the traffic that it gives in one city with one provider."""

from pathlib import Path

import numpy as np
from pydantic import field_validator, model_validator

from matrixbuild.common.arrays import Floats
from matrixbuild.common.settings import Section, setting
from matrixbuild.common.text import suggestion
from matrixbuild.errors import InputError
from matrixbuild.modes.taxi.rides import PICKUP_MIN, TaxiModel
from matrixbuild.modes.taxi.tariffs import WALKING_KEYS, Tariff
from matrixbuild.modes.taxi.traffic import Factor, Traffic
from matrixbuild.modes.taxi.traffic_file import TrafficFile
from matrixbuild.modes.taxi.traffic_presets import PRESETS, TrafficChoice
from matrixbuild.modes.taxi.week import DAYTIME, whole_week

# These give the same times on the same map.
_ENGINES = {"embedded": "osrm"}


class TrafficSettings(Section):
    """`model` is a preset's name or a `Path`. docs/traffic.md explains each key."""

    model: str | Path | None = setting(
        None,
        "FILE|PRESET",
        "A file from `matrixbuild calibrate`, or free-flow, city or istanbul.",
        name="traffic",
    )
    weekday: tuple[Factor, ...] | None = None
    weekend: tuple[Factor, ...] | None = None
    pickup_min: float = setting(
        PICKUP_MIN, "MIN", "The wait for a taxi.", name="pickup_min", ge=0, le=120
    )

    @field_validator("model", mode="plain", json_schema_input_type=str)
    @classmethod
    def _preset_or_file(cls, model: str | Path | None) -> str | Path | None:
        if model is None or isinstance(model, Path):
            return model
        if not isinstance(model, str):
            raise ValueError(f"give a preset's name or a file, not {model!r}")
        if model.strip().lower() in PRESETS:
            return model.strip().lower()
        if Path(model).suffix or len(Path(model).parts) > 1 or Path(model).is_file():
            return Path(model)
        raise ValueError(
            f"unknown preset {model!r}{suggestion(model, PRESETS) or '.'} "
            f"Give one of {', '.join(PRESETS)}, or a file from `matrixbuild calibrate`"
        )

    @field_validator("weekday", "weekend")
    @classmethod
    def _one_an_hour(cls, factors: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if factors is not None and len(factors) != 24:
            raise ValueError(f"give 24 factors, one for each hour from 00:00, not {len(factors)}")
        return factors

    @model_validator(mode="after")
    def _one_model(self) -> "TrafficSettings":
        if (self.weekday is None) != (self.weekend is None):
            raise ValueError("give both weekday and weekend, 24 factors each")
        if self.weekday and self.model:
            raise ValueError("give either a model or weekday and weekend factors, not both")
        return self

    @property
    def file(self) -> Path | None:
        return self.model if isinstance(self.model, Path) else None


def fitted_tariff(settings: TrafficSettings, walking: Tariff) -> Tariff | None:
    """The tariff in the traffic file, if there is one, with the walking keys of another."""
    fitted = TrafficFile.read(settings.file).tariff if settings.file else None
    return fitted and fitted.model_copy(update=walking.model_dump(include=WALKING_KEYS))


def check_city(settings: TrafficSettings, lat: Floats, lon: Floats) -> None:
    """Refuse a traffic file that cannot be read, or whose rides were made in another city."""
    if settings.file:
        area = TrafficFile.read(settings.file).source.area
        if area.is_elsewhere(lat, lon):
            raise InputError(
                f"{settings.file}: its rides are from another city: they lie round "
                f"{area.lat:.2f}, {area.lon:.2f}, {np.nanmin(area.km_to(lat, lon)):,.0f} km from "
                "the nearest place. Calibrate on rides of this city, or use the preset 'city'"
            )


def choose_traffic(
    settings: TrafficSettings, lat: Floats, lon: Floats, *, provider: str, holds_traffic: bool
) -> TrafficChoice:
    """For places that have passed `check_city`."""
    if settings.file:
        return _from_file(settings.file, lat, lon, provider, holds_traffic)
    if settings.weekday and settings.weekend:
        return _from_factors(whole_week(settings.weekday, settings.weekend), holds_traffic)
    name = None if settings.model is None else str(settings.model)
    return _from_preset(name, provider, holds_traffic)


def taxi_model(
    settings: TrafficSettings,
    choice: TrafficChoice,
    tariff: Tariff | None,
    lat: Floats,
    lon: Floats,
) -> TaxiModel:
    assumed = (*choice.assumed, *(tariff.assumed_at(lat, lon) if tariff else ()))
    return TaxiModel(
        traffic=choice.traffic, tariff=tariff, pickup_min=settings.pickup_min, assumed=assumed
    )


def _from_preset(name: str | None, provider: str, holds_traffic: bool) -> TrafficChoice:
    preset = PRESETS[name or "city"]
    if not holds_traffic:
        return preset
    if name in (None, "free-flow"):
        return TrafficChoice(Traffic())
    if provider == "mock":
        return preset._replace(traffic=preset.traffic.shape_only())
    unused = f"the traffic preset {name!r} is not used: these times already hold traffic"
    return TrafficChoice(Traffic(), warnings=(unused,))


def _from_factors(factors: tuple[float, ...], holds_traffic: bool) -> TrafficChoice:
    daytime = np.array(factors)[DAYTIME].mean()
    twice = (
        "these times already hold traffic, and the factors under [traffic] make a weekday's "
        f"daytime {daytime:.1f} times as slow again"
    )
    slowed_twice = holds_traffic and daytime > 1.1
    return TrafficChoice(Traffic(factors=factors), warnings=(twice,) if slowed_twice else ())


def _from_file(
    path: Path, lat: Floats, lon: Floats, provider: str, holds_traffic: bool
) -> TrafficChoice:
    file = TrafficFile.read(path)
    source, traffic = file.source, file.traffic
    assumed = source.doubts()
    if outside := int((source.area.km_to(lat, lon) > source.area.radius_km).sum()):
        assumed += (
            f"Taxi times are assumed for {outside} of the places, where no rides were observed.",
        )
    if _ENGINES.get(provider, provider) == _ENGINES.get(source.provider, source.provider):
        return TrafficChoice(traffic, assumed)
    if holds_traffic:
        traffic, effect = traffic.shape_only(), "only its rise and fall by the hour is used"
    elif source.holds_traffic:
        traffic, effect = PRESETS["city"].traffic, "the preset 'city' is used in its place"
    else:
        effect = "taxi times may be off"
    warning = (
        f"{path.name} corrects the times of {source.provider!r}, not of {provider!r}, so {effect}; "
        "calibrate with the provider that you build with"
    )
    doubt = "Taxi times rest on traffic that was fitted to another provider's times."
    return TrafficChoice(traffic, (*assumed, doubt), (warning,))
