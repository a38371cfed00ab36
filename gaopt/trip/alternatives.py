"""Other good plans, each made under a further limit, and a line on how each differs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gaopt.results.plan import Plan
from gaopt.trip.problem.worth import MINOR_SHARE, best_score, worth_of
from gaopt.trip.request.trip import Trip
from matrixbuild import InfeasibleError, InputError
from matrixbuild.common.text import counted, listing

# A good plan has this share of what the best one's sights are worth.
GOOD_SHARE = 0.6
# Two plans really differ in this share of their sights, or of their cost, walking or travel.
OTHER_SIGHTS_SHARE, OTHER_FIGURE_SHARE = 0.2, 0.25
# The limits that are tried, as shares of the best plan's cost and of its longest day's walking.
CHEAPER, LESS_WALKING = 0.5, 0.6
# Plans without some of the sights are tried so often for each one that is asked for.
TRIES = 2
# Smaller differences are not worth a word.
NOTICED_KM, NOTICED_MIN = 1.0, 15.0

Limit = dict[str, Any]


def with_alternatives(trip: Trip, best: Plan, planned: Callable[[Limit], Plan | None]) -> Plan:
    """`planned` makes the trip's plan with other settings, or none once the time is up."""
    wanted, found = trip.settings.alternatives, list[Plan]()
    for limit in _limits(trip, best, wanted):
        try:
            other = planned(limit)
        except (InfeasibleError, InputError):
            continue
        if other is None:
            break
        is_good = _worth(trip, other) >= GOOD_SHARE * _worth(trip, best)
        if is_good and _gains(other, best) and all(_differ(other, it) for it in (best, *found)):
            found.append(replace(other, difference=_difference(other, best)))
        if len(found) == wanted:
            return replace(best, alternatives=tuple(found))
    lack = f"{counted(len(found), 'good plan')} that really differ{'s' * (len(found) == 1)}"
    warning = f"`alternatives` asks for {wanted}, but the search found {lack}"
    return replace(best, alternatives=tuple(found), warnings=(*best.warnings, warning))


def _limits(trip: Trip, best: Plan, wanted: int) -> Iterator[Limit]:
    settings, scores = trip.settings, _scores(best)
    if _has_taxis(best) and (modes := tuple(it for it in trip.party.modes if it != "taxi")):
        yield {"modes": modes}
    required = {sight.place.id for sight in trip.sights if sight.must_see}
    optional = sorted(scores.keys() - required, key=lambda place: (scores[place], place))
    yield {"skip": (*settings.skip, *optional[: (len(optional) + 2) // 3])}
    if best.cost and not best.unknown_fares:
        yield {"budget": settings.spent + round(CHEAPER * best.cost, 2)}
    if walk_km := max(day.walk_km for day in best.days):
        yield {"max_walk_day_km": round(LESS_WALKING * walk_km, 1)}
    random = np.random.default_rng(settings.seed)
    lesser = [place for place in optional if scores[place] < MINOR_SHARE * best_score(trip)]
    for attempt in range(TRIES * wanted if optional else 0):
        among = lesser if attempt % 2 and lesser else optional
        dropped = random.choice(among, (len(among) + 3) // 4, replace=False).tolist()
        yield {"skip": (*settings.skip, *dropped)}


def _scores(plan: Plan) -> dict[str, float]:
    return {visit.id: visit.score for day in plan.days for visit in day.visits}


def _worth(trip: Trip, plan: Plan) -> float:
    scores = np.array(list(_scores(plan).values()))
    return float((worth_of(trip, scores) if trip.seeks_worth else scores).sum())


def _has_taxis(plan: Plan) -> bool:
    return any(leg.mode == "taxi" for day in plan.days for leg in day.legs)


def _walk_km(plan: Plan) -> float:
    return sum(day.walk_km for day in plan.days)


def _saves(plan: Plan, other: Plan) -> bool:
    """Whether the plan takes markedly less of something than the other."""
    figures = [(_walk_km(plan), _walk_km(other)), (plan.duration_min, other.duration_min)]
    if plan.unknown_fares <= other.unknown_fares:
        figures.append((plan.cost, other.cost))
    return _has_taxis(plan) < _has_taxis(other) or any(
        ours < (1 - OTHER_FIGURE_SHARE) * theirs for ours, theirs in figures
    )


def _gains(plan: Plan, best: Plan) -> bool:
    """A plan that only lacks some sights is no alternative."""
    return bool(_scores(plan).keys() - _scores(best).keys()) or _saves(plan, best)


def _differ(plan: Plan, other: Plan) -> bool:
    ours, theirs = _scores(plan).keys(), _scores(other).keys()
    has_other_sights = len(ours ^ theirs) > OTHER_SIGHTS_SHARE * len(ours | theirs)
    return has_other_sights or _saves(plan, other) or _saves(other, plan)


def _difference(plan: Plan, best: Plan) -> str:
    parts = ["no taxis"] if _has_taxis(plan) < _has_taxis(best) else []
    if plan.unknown_fares <= best.unknown_fares and (more := round(plan.cost - best.cost)):
        caveat = " before unknown fares" if best.unknown_fares else ""
        parts.append(_more_or_less(more, f"{abs(more):,} {plan.currency}".strip()) + caveat)
    if abs(km := _walk_km(plan) - _walk_km(best)) >= NOTICED_KM:
        parts.append(_more_or_less(km, f"{abs(km):.0f} km") + " walking")
    if abs(minutes := plan.duration_min - best.duration_min) >= NOTICED_MIN:
        parts.append(_more_or_less(minutes, f"{abs(minutes):.0f} min") + " travel")
    for word, ours, theirs in (("with", plan, best), ("without", best, plan)):
        if names := _names_only_in(ours, theirs):
            parts.append(f"{word} {listing(names, 3 if len(names) == 3 else 2)}")
    return ", ".join(parts) or "the same sights by other ways"


def _more_or_less(difference: float, amount: str) -> str:
    return f"{amount} {'more' if difference > 0 else 'less'}"


def _names_only_in(plan: Plan, other: Plan) -> Sequence[str]:
    """The best first."""
    visits = [visit for day in plan.days for visit in day.visits if visit.id not in _scores(other)]
    return [visit.name for visit in sorted(visits, key=lambda visit: -visit.score)]
