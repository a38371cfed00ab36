"""Choosing each day's stops so that it runs to time as often as the traveller asks.

The search knows only typical times. A day that fails in the simulation gets a margin before its
deadlines and its end, and is searched again. What is then left over is filled.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from gaopt.effort import Effort
from gaopt.trip.problem.clock import Passage, follow, is_complete, minutes_and_money
from gaopt.trip.problem.model import Model
from gaopt.trip.problem.problem import Tour, Tours, visited
from gaopt.trip.request.travel import FIXED, FIXED_ONLY, NO_TAXI, TAXI, leg
from gaopt.trip.solve import exact, search
from gaopt.trip.solve.gaps import Openings
from gaopt.trip.solve.punctuality import Outlook, outlook, timed
from gaopt.trip.solve.search.depth import Depth

# A margin grows by at most this in one round, since a last bus missed is late without end.
MAX_STEP_MIN = 45.0
# Margins closer than this are as good as the same.
FINE_MIN = 2.0
MAX_ROUNDS = 12
# Of a sight's openings, so many are simulated.
OPENINGS_TRIED = 3
# The share of a time limit for the thorough search. The rest is for mending it.
THOROUGH_SHARE = 0.85


class Choice(NamedTuple):
    """`tours` may lack must-sees."""

    tours: Tours
    margins: tuple[float, ...]


def choose(
    model: Model, effort: Effort, margins: tuple[float, ...] = (), depth: Depth = Depth.THOROUGH
) -> Choice | None:
    """None if no plan has all meals and ends. Must-sees are kept even at the cost of lateness."""
    problem, none = model.problem, (0.0,) * len(model.problem.days)
    is_thorough = depth is Depth.THOROUGH and not exact.is_small(problem)
    if is_thorough and not margins and _is_cautious(model):
        # A quick plan shows roughly what margins the thorough one will need.
        with effort.share(1 - THOROUGH_SHARE) as part:
            sketch = _searched(model, part, none, Depth.SKETCH)
        margins = tuple(min(one.margin, MAX_STEP_MIN) for one in _outlooks(model, sketch or []))
        model = model.but(earlier=problem.earlier or sketch)
    margins = margins or none
    with effort.share(THOROUGH_SHARE if _is_cautious(model) else 1) as part:
        tours = _searched(model, part, margins, depth)
    if any(margins) and not (tours and is_complete(problem, tours)):
        margins, tours = none, _searched(model, effort, none, depth)
    if not tours:
        return None
    if not is_complete(problem, tours):
        return Choice(tours, margins)
    if _is_cautious(model):
        tours, margins = _punctual(model, effort, Choice(tours, margins), min(depth, Depth.NEAR))
    return Choice(_filled(model, tours) if model.request.transport.modes else tours, margins)


def runs_to_time(model: Model, day: int, tour: Tour, than: Tour | None = None) -> bool:
    """Whether the day has the chance that was asked for, or at least that of the tour `than`."""
    if not _is_cautious(model):
        return True
    chance = _outlook(model, day, tour).chance
    return chance >= model.request.settings.on_time or (
        than is not None and chance >= _outlook(model, day, than).chance
    )


def _is_cautious(model: Model) -> bool:
    travel = model.problem.travel
    return model.request.settings.on_time > 0.5 and (travel.has_taxis or travel.has_transit)


def _outlook(model: Model, day: int, tour: Tour) -> Outlook:
    return outlook(model, day, timed(model, day, tour))


def _outlooks(model: Model, tours: Tours) -> Iterator[Outlook]:
    return (_outlook(model, day, tour) for day, tour in enumerate(tours))


def _searched(
    model: Model, effort: Effort, margins: tuple[float, ...], depth: Depth
) -> Tours | None:
    tours = search.choose(model.with_margins(margins), effort, depth)
    return tours and [_by_the_rule(model, day, tour) for day, tour in enumerate(tours)]


def _punctual(model: Model, effort: Effort, choice: Choice, depth: Depth) -> Choice:
    """Widen the margins of the late days. One that costs a must-see is a ceiling for its day."""
    tours, margins = choice
    ceilings, together = [inf] * len(tours), True
    for _ in range(MAX_ROUNDS + len(tours)):
        wider = {
            day: min(max(one.margin, margin + FINE_MIN), margin + MAX_STEP_MIN, (margin + top) / 2)
            for day, (one, margin, top) in enumerate(
                zip(_outlooks(model, tours), margins, ceilings, strict=True)
            )
            if one.chance < model.request.settings.on_time and top - margin > FINE_MIN
        }
        if not wider:
            break
        if not together:
            wider = dict([min(wider.items())])
        trial = tuple(wider.get(day, margin) for day, margin in enumerate(margins))
        near = model if exact.is_small(model.problem) else model.but(earlier=tours)
        found = _searched(near, effort, trial, depth)
        if found and is_complete(model.problem, found):
            tours, margins = found, trial
        elif len(wider) > 1:
            together = False
        else:
            ceilings[min(wider)] = wider[min(wider)]
    return Choice(tours, margins)


def _filled(model: Model, tours: Tours) -> Tours:
    """A margin is cautious, so a sight may yet fit in and leave its day punctual enough."""
    problem, tours = model.problem, list(tours)
    openings, best = Openings(problem, tours), problem.score.max(axis=0)
    for stop in sorted(set(range(problem.sights)) - visited(tours), key=lambda one: -best[one]):
        affordable = [one for one in openings.in_time(stop) if one.price <= openings.unspent]
        affordable.sort(key=lambda one: (-problem.score[one.day, stop], one[:3]))
        for opening in affordable[:OPENINGS_TRIED]:
            day = opening.day
            if runs_to_time(model, day, opening.tour, than=tours[day]):
                tours[day] = _by_the_rule(model, day, opening.tour)
                openings.take(opening._replace(tour=tours[day]))
                break
    return tours


def _by_the_rule(model: Model, day: int, tour: Tour) -> Tour:
    """Give up each ride that saves too little at its real hour, if the day can do without it."""
    problem = model.problem
    if not problem.travel.has_transit:
        return tour
    passages = follow(problem, day, tour)
    for position, call in enumerate(tour):
        origin = passages[position - 1].place if position else problem.days[day].origin
        way = _humbler_way(model, day, origin, passages[position])
        if way is None:
            continue
        other = [*tour[:position], call._replace(way=way), *tour[position + 1 :]]
        then = follow(problem, day, other)
        dearer = minutes_and_money(problem, then)[1] > minutes_and_money(problem, passages)[1]
        if then[-1].leave == inf or (dearer and problem.budget < inf):
            continue
        if runs_to_time(model, day, other, than=tour):
            tour, passages = other, then
    return tour


def _humbler_way(model: Model, day: int, origin: int, passage: Passage) -> int | None:
    if passage.mode == FIXED:
        return None
    travel, rule = model.problem.travel, model.request.transport.rule
    on_foot, by_transit = (
        leg(travel, day, way, origin, passage.place, passage.ready)[0]
        for way in (FIXED_ONLY, NO_TAXI)
    )
    if passage.mode == TAXI and passage.arrive + rule.taxi_saves_min <= by_transit:
        return None
    if by_transit + rule.transit_saves_min > on_foot:
        return FIXED_ONLY
    return NO_TAXI if passage.mode == TAXI else None
