"""Traffic for cities that have no observed rides. docs/traffic.md says where it comes from."""

from typing import NamedTuple

from matrixbuild.modes.taxi.traffic import Part, Spread, Traffic
from matrixbuild.modes.taxi.week import whole_week

# The delay for each free-flow minute on a street, from midnight on.
_CITY_WEEKDAY = (
    *(0.30, 0.25, 0.20, 0.20, 0.20, 0.25, 0.40, 0.75, 1.05, 1.05, 0.95, 0.95),
    *(0.95, 0.95, 0.95, 1.00, 1.05, 1.10, 1.05, 0.85, 0.65, 0.55, 0.50, 0.40),
)
_CITY_WEEKEND = (
    *(0.45, 0.40, 0.30, 0.25, 0.20, 0.20, 0.20, 0.25, 0.30, 0.40, 0.50, 0.60),
    *(0.70, 0.70, 0.70, 0.70, 0.70, 0.70, 0.70, 0.65, 0.55, 0.50, 0.50, 0.45),
)
# Mean km/h on Istanbul's roads in October 2024, from the municipality's traffic data.
_ISTANBUL_WEEKDAY_KMH = (
    *(66, 69, 70, 71, 72, 66, 56, 49, 46, 51, 53, 53),
    *(53, 53, 51, 50, 49, 47, 44, 48, 56, 60, 62, 65),
)
_ISTANBUL_WEEKEND_KMH = (
    *(62, 66, 68, 69, 71, 68, 65, 65, 62, 60, 59, 57),
    *(55, 53, 52, 53, 52, 53, 52, 53, 56, 58, 59, 61),
)
# A preset may also have the city's level wrong, and that error is the same for every ride.
_UNSURE = Spread(at_10_min=0.38, day_share=0.35)


class TrafficChoice(NamedTuple):
    """A model, with what a dataset that uses it must say."""

    traffic: Traffic
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    credits: tuple[str, ...] = ()


def _city() -> Traffic:
    return Traffic(
        factors=whole_week(_CITY_WEEKDAY, _CITY_WEEKEND),
        scaled=Part(street=1, motorway=0.1),
        fixed=Part(overhead=0.7, street=1, motorway=1),
        spread=_UNSURE,
    )


def _istanbul() -> Traffic:
    """The speeds are those of main roads, so motorways follow them too.

    They give the shape alone. Streets at the emptiest hour are as slow as those of `city`.
    """
    speeds = whole_week(_ISTANBUL_WEEKDAY_KMH, _ISTANBUL_WEEKEND_KMH)
    return Traffic(
        factors=tuple(round(max(speeds) / kmh, 3) for kmh in speeds),
        scaled=Part(overhead=0.7, street=1.35, motorway=1),
        spread=_UNSURE,
    )


PRESETS = {
    "free-flow": TrafficChoice(Traffic(), ("Taxi times assume empty roads.",)),
    "city": TrafficChoice(
        _city(), ("Taxi times assume the traffic of a typical city, not measured here.",)
    ),
    "istanbul": TrafficChoice(
        _istanbul(),
        ("Taxi times follow Istanbul's road speeds by the hour; their level is assumed.",),
        credits=("Traffic by the hour: Istanbul Metropolitan Municipality, October 2024",),
    ),
}
