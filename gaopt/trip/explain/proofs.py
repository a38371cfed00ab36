"""Proving that some must-sees cannot all be visited."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from math import inf

import numpy as np

from gaopt.trip.problem.bounds import least_from, least_legs, tolls
from gaopt.trip.problem.problem import ANYWHERE, SIGHT, TripProblem
from gaopt.trip.request.stops import Window, Windows
from gaopt.trip.solve.exact import best_tours, is_small
from matrixbuild.modes.travel import Travel, TravelTables

# Proofs take time that doubles with each sight, and every pair is tried only among so many.
MAX_PROOF_SIGHTS = 10
MAX_PAIRED_SIGHTS = 60
# Up to here a trip is solved whole, even where its legs depend on the hour.
MAX_WHOLE_STOPS = 6
# And up to here, once the stops are gone that no plan could hold. Such a trip has few orders.
MAX_SIFTED_STOPS = 9


class Prover:
    """Decides that a set of must-sees is impossible, and never wrongly.

    A small trip is solved whole. In a large one the other sights are dropped, meals are taken
    anywhere, and every leg is made as quick and as cheap as any way at any hour could be.
    """

    def __init__(self, problem: TripProblem) -> None:
        self._problem = replace(problem, earlier=None, even=False, terms=None, overruns=False)
        minutes, fares = least_legs(problem)
        # A meal's length is counted as a break, and so not again in passing its restaurant.
        visits = tolls(problem, np.where(problem.kind == SIGHT, problem.visit, 0))
        fees = tolls(problem, problem.least_fee)
        self._minutes_from = cache(partial(least_from, legs=minutes, tolls=visits))
        self._fares_from = cache(partial(least_from, legs=fares, tolls=fees))

    def smallest_conflict(self, missing: list[int]) -> list[int] | None:
        """A proved conflict from which no sight can be spared, as far as proofs can tell."""
        required = [*missing, *sorted(self._problem.required - set(missing))]
        pairs = combinations(required[:MAX_PAIRED_SIGHTS], 2)
        trials = [[], *([stop] for stop in missing[:MAX_PAIRED_SIGHTS])]
        trials += [[stop, other] for stop, other in pairs if stop in missing]
        trials += [required[:size] for size in range(3, min(len(required), MAX_PROOF_SIGHTS) + 1)]
        conflict = next((stops for stops in trials if self.impossible(stops)), None)
        for stop in reversed(conflict or ()):
            fewer = [other for other in conflict or () if other != stop]
            if self.impossible(fewer):
                conflict = fewer
        if conflict is None and self._is_impossible_by_the_clock(required):
            return sorted(required)
        return conflict and sorted(conflict)

    def _is_impossible_by_the_clock(self, required: list[int]) -> bool:
        """Legs at their real hours may leave no room where their bounds do, as for a meal.

        Few other stops could then be added to the must-sees, and with those the trip is solved.
        """
        problem = self._problem
        others = sorted(set(problem.venues) - set(required))
        if is_small(problem) or len(others) > MAX_PAIRED_SIGHTS or len(required) > MAX_WHOLE_STOPS:
            return False
        possible = list(required)
        for venue in others:
            if problem.is_break(venue) or not self.impossible([*required, venue]):
                possible.append(venue)
            if len(possible) > MAX_SIFTED_STOPS:
                return False
        usable = np.tile(np.isin(problem.venues, possible), (len(problem.days), 1))
        sifted = replace(problem.with_windows(usable), must_see=np.isin(problem.venues, required))
        return best_tours(sifted) is None

    def impossible(self, stops: list[int]) -> bool:
        problem = self._problem
        if is_small(problem) or len(problem) <= MAX_WHOLE_STOPS:
            return best_tours(replace(problem, must_see=np.isin(problem.venues, stops))) is None
        return best_tours(self._relaxed(stops)) is None

    def is_due_to_the_budget(self, conflict: list[int]) -> bool:
        richer = replace(self._problem, budget=inf)
        return self._problem.budget < inf and not Prover(richer)._rules_out(conflict)

    def is_due_to_the_meals(self, conflict: list[int]) -> bool:
        problem = self._problem
        fasting = problem.with_windows(np.tile(problem.kind == SIGHT, (len(problem.days), 1)))
        sights = [stop for stop in conflict if stop < problem.sights]
        return any(problem.meals) and not Prover(fasting)._rules_out(sights)

    def _rules_out(self, stops: list[int]) -> bool:
        return self.impossible(stops) or self._is_impossible_by_the_clock(stops)

    def _relaxed(self, venues: list[int]) -> TripProblem:
        problem = self._problem
        wanted = np.isin(problem.venues, venues)
        # A must-see's first stop has all its hours, and the others only some of them.
        stops = [
            it for it in np.flatnonzero(wanted).tolist() if it in venues or it >= problem.sights
        ]
        ends = [end for day in problem.days for end in (day.origin, day.destination)]
        places = list(dict.fromkeys([*ends, *problem.place[stops].tolist()]))
        minutes = np.array([self._minutes_from(place)[places] for place in places])
        fares = np.array([self._fares_from(place)[places] for place in places])
        fares = np.nan_to_num(fares, posinf=0)
        longest_min = minutes.max(where=np.isfinite(minutes), initial=0)
        kinds = {problem.kind.item(stop): stop for stop in range(problem.sights, len(problem))}

        def anywhere(windows: Sequence[Windows], kind: int) -> Windows:
            dropped = np.flatnonzero((problem.kind == kind) & ~wanted).tolist()
            if not (spans := [window for stop in dropped for window in windows[stop]]):
                return ()
            first, last = min(spans).earliest, max(span.latest for span in spans)
            # A meal at a dropped place can move to one end of its leg. Only on a leg that is
            # longer than the meal's leeway must it then start early.
            return (Window(min(first, last - longest_min), last, inf),)

        days = tuple(
            replace(
                day,
                origin=places.index(day.origin),
                destination=places.index(day.destination),
                windows=(
                    *(day.windows[stop] for stop in stops),
                    *(anywhere(day.windows, kind) for kind in kinds),
                ),
            )
            for day in problem.days
        )
        kept, is_wanted = [*stops, *kinds.values()], np.arange(len(stops) + len(kinds)) < len(stops)
        located = [places.index(problem.place[stop]) for stop in stops] + [ANYWHERE] * len(kinds)
        return TripProblem(
            Travel(
                TravelTables(minutes, fares, np.zeros(fares.shape), np.zeros(fares.shape, bool))
            ),
            place=np.array(located, int),
            kind=problem.kind[kept],
            visit=problem.visit[kept],
            fee=np.where(is_wanted, problem.fee[:, kept], 0),
            must_see=is_wanted,
            score=problem.score[:, kept],
            relief=problem.relief[:, kept],
            days=days,
            budget=problem.budget,
        )
