"""From a problem to its solution. `solve` lists every step, in order."""

from dataclasses import replace
from functools import partial
from math import inf

from gaopt.effort import Effort
from gaopt.trip.problem.clock import follow, with_best_breaks, with_modes_kept, without_stop
from gaopt.trip.problem.problem import Tour, TripProblem, visited
from gaopt.trip.problem.solution import Solution
from gaopt.trip.solve import exact
from gaopt.trip.solve.gaps import GAPS_TRIED, Gaps, fill
from gaopt.trip.solve.rules import breaches, keeps_rules, needless_offers, with_modes_by_rule
from gaopt.trip.solve.search import Depth

# A margin grows by at most this in one round, since a last bus missed is late without end.
MAX_STEP_MIN = 45.0
# Margins closer than this are as good as the same.
FINE_MIN = 2.0
MAX_ROUNDS = 12
# The share of a time limit for the thorough search. The rest is for mending it.
THOROUGH_SHARE = 0.85

Margins = tuple[float, ...]


def solve(
    problem: TripProblem, effort: Effort, margins: Margins = (), depth: Depth = Depth.THOROUGH
) -> Solution | None:
    """None if no plan has all meals and ends. Must-sees are kept even if that breaks a rule."""
    solution = _best_within_the_rules(problem) if exact.is_small(problem) else None
    if not solution:
        solution = _searched_with_margins(problem, effort, margins, depth)
        if solution and not solution.missing:
            solution = _with_breaches_mended(solution, effort, min(depth, Depth.NEAR))
            solution = _with_days_cut_to_the_rules(solution)
            solution = _without_sights_at_a_loss(solution)
            solution = with_gaps_filled(solution)
            solution = _with_wishes_met(solution)
            solution = _with_money_left_for_rides(solution)
    return solution


def _best_within_the_rules(problem: TripProblem) -> Solution | None:
    tours = exact.best_tours(problem, partial(keeps_rules, problem))
    if not tours:
        return None
    for day, tour in enumerate(tours):
        tidier = with_modes_by_rule(problem, day, with_best_breaks(problem, day, tour))
        if tidier != tour and keeps_rules(problem, day, tidier):
            tours[day] = tidier
    return Solution(problem, tours)


def _attempt(
    problem: TripProblem, posed: TripProblem, effort: Effort, margins: Margins, depth: Depth
) -> Solution | None:
    """Solve `posed`, which is the problem but for its earlier plan and its offers of taxis."""
    tight = posed.with_margins(margins)
    if exact.is_small(problem):
        tours = exact.best_tours(replace(tight, earlier=problem.earlier))
    else:
        from gaopt.trip.solve.search.evolve import search

        tours = search(tight, effort, depth)
        tours = tours and fill(tight, tours)
    if not tours:
        return None
    for day, tour in enumerate(tours):
        tour = with_best_breaks(tight, day, tour)
        if posed.travel is not problem.travel:
            tour = with_modes_kept(tight, day, tour)
        tours[day] = with_modes_by_rule(problem, day, tour)
    return Solution(problem, tours, margins)


def _searched_with_margins(
    problem: TripProblem, effort: Effort, margins: Margins, depth: Depth
) -> Solution | None:
    """A quick plan shows roughly what margins a thorough one will need."""
    none, posed = (0.0,) * len(problem.days), problem
    is_thorough = depth is Depth.THOROUGH and not exact.is_small(problem)
    if is_thorough and not margins and problem.is_cautious:
        with effort.share(1 - THOROUGH_SHARE) as part:
            sketch = _attempt(problem, posed, part, none, Depth.SKETCH)
        if sketch:
            posed = replace(problem, earlier=problem.earlier or sketch.tours)
            for day, tour in enumerate(sketch.tours):
                needed = [breach.margin for breach in breaches(problem, day, tour)]
                margins += (min(max(needed, default=0.0), MAX_STEP_MIN),)
    with effort.share(THOROUGH_SHARE if problem.is_cautious else 1) as part:
        solution = _attempt(problem, posed, part, margins or none, depth)
    if any(margins) and (not solution or solution.missing):
        return _attempt(problem, posed, effort, none, depth)
    return solution


def _with_breaches_mended(solution: Solution, effort: Effort, depth: Depth) -> Solution:
    """Search again with wider margins for the days that break a rule.

    A margin that costs a must-see is a ceiling for its day. Where the search counted on a taxi
    that the rule refuses, the offer is withdrawn too.
    """
    problem, days = solution.problem, range(len(solution.tours))
    ceilings, together = [inf for _ in days], True
    travel, tried = problem.travel, set[tuple[int, int, int]]()
    for _ in range(MAX_ROUNDS + len(days)):
        wider, withdrawn = {}, set()
        for day, tour, margin in zip(days, solution.tours, solution.margins, strict=True):
            if ceilings[day] - margin <= FINE_MIN or not (found := breaches(problem, day, tour)):
                continue
            offers = needless_offers(problem, day, tour) - tried
            withdrawn |= offers
            wanted = max(breach.margin for breach in found)
            if wanted > margin or not offers:
                wanted = max(wanted, margin + FINE_MIN)
                wider[day] = min(wanted, margin + MAX_STEP_MIN, (margin + ceilings[day]) / 2)
        if not (wider or withdrawn):
            break
        if not together:
            wider = {} if withdrawn else dict([min(wider.items())])
        tried |= withdrawn
        offered = travel.without_taxis(withdrawn) if withdrawn else travel
        margins = tuple(wider.get(day, solution.margins[day]) for day in days)
        posed = replace(problem, travel=offered, earlier=solution.tours)
        mended = _attempt(problem, posed, effort, margins, depth)
        if mended and not mended.missing:
            solution, travel = mended, offered
        elif len(wider) == 1 and not withdrawn:
            ceilings[min(wider)] = wider[min(wider)]
        else:
            together = False
    return solution


def _with_days_cut_to_the_rules(solution: Solution) -> Solution:
    """Where no margin has mended a day, its least sights go, if that is enough."""
    problem = solution.problem
    for day, tour in enumerate(solution.tours):
        if keeps_rules(problem, day, tour):
            continue
        for stop in _least_first(problem, day, tour):
            shorter = without_stop(problem, day, tour, stop)
            if follow(problem, day, shorter)[-1].leave == inf:
                continue
            tour = with_modes_by_rule(problem, day, shorter)
            cut = solution.with_day(day, tour)
            if cut.cost <= problem.budget and keeps_rules(problem, day, tour):
                solution = cut
                break
    return solution


def _least_first(problem: TripProblem, day: int, tour: Tour) -> list[int]:
    """The day's sights that may go."""
    sights = {call.stop for call in tour[:-1] if call.stop < problem.sights}
    optional = (stop for stop in sights if not problem.must_see[stop])
    return sorted(optional, key=lambda stop: problem.score[day, stop])


def _without_sights_at_a_loss(solution: Solution) -> Solution:
    """The modes that the rule picks may make a sight cost more travel than it is worth."""
    problem = solution.problem
    for day in range(len(solution.tours) if problem.terms else 0):
        for stop in _least_first(problem, day, solution.tours[day]):
            tour = solution.tours[day]
            shorter = with_modes_by_rule(problem, day, without_stop(problem, day, tour, stop))
            cut = solution.with_day(day, shorter)
            works = cut.passages[day][-1].leave < inf and cut.cost <= problem.budget
            if works and cut.worth > solution.worth and keeps_rules(problem, day, shorter, tour):
                solution = cut
    return solution


def with_gaps_filled(solution: Solution) -> Solution:
    """A margin is cautious, so a sight may yet fit in and leave its day within the rules."""
    problem = solution.problem

    def settled(day: int, tour: Tour, before: Tour) -> Tour | None:
        tour = with_modes_by_rule(problem, day, tour)
        return tour if keeps_rules(problem, day, tour, than=before) else None

    return replace(solution, tours=fill(problem, solution.tours, settled))


def _with_wishes_met(solution: Solution) -> Solution:
    """A margin may also have barred a late wish, which the wait before it makes safe."""
    problem = solution.problem
    for wished in range(problem.sights):
        venue = problem.venues[wished]
        if wished == venue or venue not in solution.visited or wished in visited(solution.tours):
            continue
        day, stop = next(
            (day, call.stop)
            for day, tour in enumerate(solution.tours)
            for call in tour[:-1]
            if problem.venues[call.stop] == venue
        )
        before = solution.tours[day]
        gaps = Gaps(problem, solution.with_day(day, without_stop(problem, day, before, stop)).tours)
        for gap in sorted(gap for gap in gaps.in_time(wished) if gap.day == day)[:GAPS_TRIED]:
            tour = with_modes_by_rule(problem, day, gap.tour)
            other = solution.with_day(day, tour)
            is_better = (other.worth, -other.strain) > (solution.worth, -solution.strain)
            if (
                is_better
                and other.cost <= problem.budget
                and keeps_rules(problem, day, tour, before)
            ):
                solution = other
                break
    return solution


def _with_money_left_for_rides(solution: Solution) -> Solution:
    """Under a budget, the rule's dearer choices come last, so that they cost no sight."""
    problem = solution.problem
    for day, tour in enumerate(solution.tours if problem.budget < inf else []):
        quicker = with_modes_by_rule(problem, day, tour, spare=problem.budget - solution.cost)
        if quicker != tour and keeps_rules(problem, day, quicker, than=tour):
            ridden = solution.with_day(day, quicker)
            solution = ridden if ridden.worth >= solution.worth else solution
    return solution
