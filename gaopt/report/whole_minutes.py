"""A day with rides in whole minutes, so that its times and lengths add up as they are printed.

A departure may not be rounded up, so every time of that day is rounded down.
"""

from collections.abc import Iterator
from dataclasses import replace

from gaopt.report.view import StopView
from matrixbuild.attributes.clock import rounded_down
from matrixbuild.modes.leg import Leg, Step


def in_whole_minutes(stops: tuple[StopView, ...]) -> tuple[StopView, ...]:
    if not any(stop.leg and stop.leg.rides for stop in stops):
        return stops
    whole: list[StopView] = []
    for stop in stops:
        leg = stop.leg and _leg(stop.leg, whole[-1].leave)
        stays = tuple(
            stay._replace(start=rounded_down(stay.start), end=rounded_down(stay.end))
            for stay in stop.stays
        )
        whole.append(replace(stop, leg=leg, arrive=rounded_down(stop.arrive), stays=stays))
    return tuple(whole)


def _leg(leg: Leg, free_from: float) -> Leg:
    depart = rounded_down(leg.depart or 0.0)
    if not leg.rides:
        return replace(leg, depart=depart)
    steps = tuple(_steps(leg, free_from))
    return replace(leg, depart=min(depart, steps[0].depart), steps=steps)


def _steps(leg: Leg, free_from: float) -> Iterator[Step]:
    """A walk to a ride starts earlier if it can. If not, its length is rounded down too."""
    for step, following in zip(leg.steps, (*leg.steps[1:], None), strict=True):
        if step.mode == "walk" and following:
            end, minutes = rounded_down(following.depart), max(round(step.arrive - step.depart), 1)
            step = replace(step, depart=max(end - minutes, free_from), arrive=end)
        else:
            step = replace(step, depart=rounded_down(step.depart), arrive=rounded_down(step.arrive))
        free_from = step.arrive
        yield step
