"""Which columns of a ratings table are figures of the route, and in what unit."""

from typing import Literal, NamedTuple

from gaopt.preferences.factors import words_of

Total = Literal["cost", "time", "distance", "walked distance", "walked time", "places"]


class Measure(NamedTuple):
    """A column's value is `scale` times a total in money, minutes, kilometres or places."""

    total: Total
    scale: float
    unit: str


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FILLER = _words("total trip route tour itinerary travel travelled traveled in of number num n")
CURRENCIES = _words("tl try lira eur euro euros usd dollars gbp pounds chf jpy yen")
_COST = _words("cost costs fare fares price spend spent taxi maliyet ucret") | CURRENCIES
_TIME = _words("time duration sure")
_DISTANCE = _words("distance dist dis length mesafe")
_WALKING = _words("walk walking walked on foot yurume")
_PLACES = _words("places stops sights count")

_TIME_UNITS = {
    **dict.fromkeys(_words("min mins minutes dk dakika"), (1.0, "minutes")),
    **dict.fromkeys(_words("h hr hrs hours saat"), (1 / 60, "hours")),
    **dict.fromkeys(_words("s sec secs seconds"), (60.0, "seconds")),
}
_DISTANCE_UNITS = {
    **dict.fromkeys(_words("km kms kilometres kilometers"), (1.0, "km")),
    **dict.fromkeys(_words("m metres meters"), (1000.0, "metres")),
    **dict.fromkeys(_words("mi miles"), (1 / 1.609344, "miles")),
}


def measure_named(name: str) -> Measure | None:
    """Every word must fit, so `travel_time_h` is the route's and `time_of_day` is context."""
    words = set(words_of(name)) - _FILLER
    if words - {"taxi"} and words <= _COST:
        return Measure("cost", 1.0, "")
    if words - {"count"} and words <= _PLACES:
        return Measure("places", 1.0, "")
    walked = bool(words & _WALKING - {"on"})
    rest = words - _WALKING if walked else words
    if walked and not rest:
        return Measure("walked distance", *_DISTANCE_UNITS["km"])
    if not walked and len("".join(rest)) == 1:
        return None  # A lone letter, such as a column called `s`, says too little.
    if unit := _unit_of(rest, _DISTANCE, _DISTANCE_UNITS, "km"):
        return Measure("walked distance" if walked else "distance", *unit)
    if unit := _unit_of(rest, _TIME, _TIME_UNITS, "min"):
        return Measure("walked time" if walked else "time", *unit)
    return None


def _unit_of(
    words: set[str], nouns: frozenset[str], units: dict[str, tuple[float, str]], default: str
) -> tuple[float, str] | None:
    if not words or len(words - nouns) > 1:
        return None
    return units.get(next(iter(words - nouns), default))
