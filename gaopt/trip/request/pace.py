"""How long a party stays, how far it walks in a day, and when it rests."""

from math import inf
from typing import NamedTuple

from gaopt.results.parts import Notes
from gaopt.settings.plan import PlanSettings

REST_MIN = 20.0


class Pace(NamedTuple):
    """A visit takes `stay` times the list's minutes."""

    stay: float = 1.0
    rest_after_min: float = inf
    day_walk_km: float = inf


PACES = {
    "easy": Pace(stay=1.25, rest_after_min=120.0, day_walk_km=6.0),
    "steady": Pace(day_walk_km=12.0),
    "full": Pace(),
}
MORE_WALKING = "what the trip must hold needs more walking in a day"


def read_pace(settings: PlanSettings, notes: Notes) -> Pace:
    usual = "full" if settings.aim == "score" else "easy" if settings.children else "steady"
    pace = PACES[settings.pace or usual]
    if settings.max_walk_day_km is not None:
        pace = pace._replace(day_walk_km=settings.max_walk_day_km)
    if not settings.pace and usual == "easy":
        notes.assumed.append(
            "With children the pace is easy: visits take a quarter longer, there are rests, "
            f"and a day walks at most {pace.day_walk_km:g} km."
        )
    return pace


def needs_rest(rest_after_min: float, on_the_go_min: float, next_visit_min: float) -> bool:
    """Whether a rest is nearer to its time now than it would be after the next visit.

    The search compiles this as it stands.
    """
    return on_the_go_min + min(next_visit_min, rest_after_min) / 2 >= rest_after_min
