"""From a dataset and the traveller's settings to the problem that the solvers take."""

import numpy as np

from gaopt.results.parts import Skipped
from gaopt.route.orders import Shape
from gaopt.route.problem import RouteProblem
from gaopt.settings.solve import SolveSettings, Weights
from gaopt.settings.wishes import row_of
from matrixbuild import Dataset, InfeasibleError, InputError
from matrixbuild.common.arrays import Mask
from matrixbuild.common.text import fold, listing


def pose(dataset: Dataset, settings: SolveSettings) -> tuple[RouteProblem, tuple[Skipped, ...]]:
    """The problem, and the places that it leaves out."""
    start = _named_end(dataset, "start", settings.start)
    end = _named_end(dataset, "end", settings.end)
    named = {row for row in (start, end) if row is not None}
    left_out = {
        row: Skipped(dataset.ids[row], dataset.names[row], "excluded", "Left out as asked.")
        for row in settings.unwanted_rows(dataset) - named
    }
    while True:
        rows = [row for row in range(len(dataset)) if row not in left_out]
        if not rows:
            raise InputError("`only` and `skip` leave no place to visit")
        problem = problem_for(dataset, rows, _shape(dataset, settings, rows, start, end), settings)
        cut_off = [rows[place] for place in stranded(problem.missing, problem.shape)]
        if not cut_off:
            return problem, tuple(left_out[row] for row in sorted(left_out))
        _refuse_unless_skippable(dataset, cut_off, named, settings)
        for row in cut_off:
            detail = "No route joins it to the other places."
            left_out[row] = Skipped(dataset.ids[row], dataset.names[row], "unreachable", detail)


def problem_for(
    dataset: Dataset, rows: list[int], shape: Shape, settings: SolveSettings
) -> RouteProblem:
    weights = settings.weights or Weights()
    return RouteProblem(
        dataset=dataset,
        rows=np.array(rows, dtype=np.intp),
        shape=shape,
        objective=_objective(dataset, settings),
        budget=settings.budget,
        weights=(weights.distance, weights.time, weights.cost),
    )


def is_round_trip(dataset: Dataset, settings: SolveSettings) -> bool:
    if settings.round_trip is None:
        return settings.end is None and dataset.about.round_trip
    return settings.round_trip


def _named_end(dataset: Dataset, key: str, place: str | None) -> int | None:
    if place is None or (fold(place) == "any" and place not in dataset.ids):
        return None
    return row_of(dataset, key, place)


def _shape(
    dataset: Dataset, settings: SolveSettings, rows: list[int], start: int | None, end: int | None
) -> Shape:
    first, last = (None if row is None else rows.index(row) for row in (start, end))
    if first is None and settings.start is None:
        first = 0
    if is_round_trip(dataset, settings) or (first is not None and first == last):
        return Shape(first or 0, closed=True)
    return Shape(first, last)


def _objective(dataset: Dataset, settings: SolveSettings) -> str:
    if dataset.about.fares_unknown:
        priced = settings.budget is not None or settings.objective not in (None, "distance", "time")
        if priced or settings.weights or settings.preferences:
            raise InputError(
                f"{dataset.name} has legs whose fares are unknown, so only `objective='time'` or "
                "'distance' without a `budget` can be solved; or set fare under [transit] in "
                "city.toml, and build again"
            )
        return settings.objective or "time"
    if dataset.distance_only:
        if settings.objective in ("time", "cost") or settings.preferences:
            key = "preferences" if settings.preferences else "objective"
            raise InputError(f"`{key}`: {dataset.name} has only distances, no times or fares")
        return settings.objective or "distance"
    if settings.objective == "paper" and settings.budget is None:
        raise InputError("the objective 'paper' weighs cost against the budget: give `budget`")
    if settings.weights or settings.preferences or settings.budget is None:
        return settings.objective or "balanced"
    return settings.objective or "paper"


def _refuse_unless_skippable(
    dataset: Dataset, cut_off: list[int], named: set[int], settings: SolveSettings
) -> None:
    if stuck := named.intersection(cut_off):
        cut_off, advice = sorted(stuck), "choose another start or end"
    elif settings.skip_unreachable:
        return
    else:
        advice = "pass `skip_unreachable=True` to go without"
    places = listing([dataset.label(row) for row in cut_off])
    raise InfeasibleError(f"proved impossible: no route joins {places} to the rest; {advice}")


def stranded(missing: Mask, shape: Shape) -> list[int]:
    """Places that no route can join with the rest; the start or end itself if it is to blame."""
    if not missing.any():
        return []
    legs = ~missing
    hub = int((legs.sum(axis=0) + legs.sum(axis=1)).argmax())
    last = shape.start if shape.closed else shape.end
    cut_off = np.zeros(len(legs), dtype=np.bool_)
    for anchor, direction in ((shape.start, legs), (last, legs.T)):
        if anchor is not None:
            joined = _reached(direction, anchor)
            if 2 * joined.sum() < len(legs):
                return [anchor]
            cut_off |= ~joined

    # Of any two places on a route, one leads to the other.
    onward, backward = _reached(legs, hub), _reached(legs.T, hub)
    for place in (hub, *np.flatnonzero(onward != backward)):
        if not cut_off[place]:
            cut_off |= ~(_reached(legs, place) | _reached(legs.T, place))
    return [int(place) for place in np.flatnonzero(cut_off)]


def _reached(legs: Mask, origin: int) -> Mask:
    seen: Mask = np.arange(len(legs)) == origin
    frontier = seen.copy()
    while frontier.any():
        frontier = legs[frontier].any(axis=0) & ~seen
        seen |= frontier
    return seen
