"""A trip as the arrays that the kernels read."""

from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaopt.trip.problem.bounds import legs_by_mode
from gaopt.trip.problem.clock import KM_SLACK
from gaopt.trip.problem.problem import ANYWHERE, END, SIGHT, TripProblem
from gaopt.trip.problem.worth import NO_CATEGORY
from gaopt.trip.solve.search.temper import temper_of
from matrixbuild.common.arrays import Floats
from matrixbuild.modes.travel import TravelTables

Rough = NDArray[np.float32]
Records = NDArray[Any]

STOP = np.dtype(
    [
        ("visit", float),
        ("bounty", float),  # the duty done by being at this venue at all
        ("venue", np.uint32),
        ("place", np.uint16),
        ("kind", np.uint8),
        ("is_break", bool),
        ("neighbour", np.uint32),
        ("is_minor", bool),
        ("parted_loss", float),  # in minutes
    ],
    align=True,
)
OFFER = np.dtype([("score", float), ("fee", float), ("relief", float), ("category", np.int64)])
FRAME = np.dtype(
    [
        ("start", float),
        ("crowding", float),
        ("meals", np.int64),  # a bit for each kind that the day needs
        ("origin", np.uint32),
        ("destination", np.uint32),
    ]
)
# The layers of `Guide.legs`, which hold for a place and each stop the way there, the visit with
# the way from it to the place, the fare there, the fee with the fare from it to the place, and the
# least walking there and from it.
RIDE_TO, RIDE_FROM, FARE_TO, FARE_FROM, WALK_TO, WALK_FROM = range(6)
# The layers of `Guide.hours`: the earliest start and the latest arrival in any window, a factor for
# the stop's appeal on that day, and the most minutes that its visit and detour are worth.
OPENS, CLOSES, FAVOUR, WORTH_MIN = range(4)
# Rough rows are padded to whole vector registers.
LANES = 32
NOISE_DRAWS = 1024
# How many times more appealing a must-see is than any other stop.
URGENCY = 1e6


class Limits(NamedTuple):
    """The exact figures, which decide what fits. One more stop stands for the ends of a day.

    Duty is a whole number that ranks above score: meals, then must-sees.
    """

    travel: TravelTables
    stops: Records  # [stop]: see STOP
    frames: Records  # [day]: see FRAME
    windows: Floats  # [day, stop, window]: earliest start, latest arrival; padded with inf, -inf
    offers: Records  # [day, stop]: see OFFER
    precursors: NDArray[np.int64]  # as in the problem; no rows if there is no earlier plan
    kinds: NDArray[np.uint32]  # [kind]: its first stop, and at last the number of stops
    meal_bounty: float
    repeat_price: float
    crowding: float
    idleness: float
    strain_price: float  # of a minute; 0 where strain only breaks ties
    moved_min: float
    reordered_min: float
    rest_after_min: float
    day_walk_km: float
    is_plain: bool  # whether there is no price on strain, no rest and no limit on walking


class Guide(NamedTuple):
    """Rough figures, by which vector instructions pick the most promising stop for a gap.

    A style is one of the problem's ways, or the next dearer way where that has no leg.
    """

    ways: NDArray[np.uint8]  # [style, place, place]
    legs: Rough  # [style, place, layer, stop]
    hours: Rough  # [day, layer, stop]
    tastes: Rough  # [taste, stop]: ways to rate the stops
    noise: Rough  # [strength, draw]: random factors for a rating
    margin: float  # covers the rounding of rough times
    minutes_per_coin: float  # the rate at which the trip's time and its budget run out together
    usual_price: float  # about what it costs to add a stop that is not free


def limits_of(problem: TripProblem) -> Limits:
    count, kind = len(problem), problem.kind
    unit = _usual_score(problem)
    stops = np.zeros(count + 1, STOP)
    columns = {"visit": problem.visit, "venue": problem.venues, "kind": kind}
    columns["bounty"] = np.isin(problem.venues, list(problem.required))
    if terms := problem.terms:
        columns |= {"is_minor": terms.is_minor, "neighbour": terms.neighbour}
        columns["parted_loss"] = terms.parted_loss
    columns |= {"place": np.maximum(problem.place, 0), "is_break": problem.place == ANYWHERE}
    for name, column in columns.items():
        stops[name][:count] = column
    offers = np.zeros(problem.score.shape, OFFER)
    offers["score"], offers["fee"] = problem.score / unit, problem.fee
    offers["relief"] = problem.relief
    offers["category"] = terms.category if terms else NO_CATEGORY
    frames = [
        (day.start, crowding, sum(1 << meal for meal in meals), day.origin, day.destination)
        for day, crowding, meals in zip(
            problem.days, problem.crowding[0], problem.meals, strict=True
        )
    ]
    return Limits(
        travel=problem.travel.tables,
        stops=stops,
        frames=np.array(frames, FRAME),
        windows=_windows(problem),
        offers=offers,
        precursors=problem.precursors if problem.earlier else np.empty((0, 0), np.int64),
        kinds=np.searchsorted(kind, np.arange(kind.max(initial=SIGHT) + 2)).astype(np.uint32),
        meal_bounty=len(problem.required) + 1.0,
        repeat_price=problem.repeat_price / unit,
        crowding=problem.crowding[1],
        idleness=float(problem.idleness),
        strain_price=1 / unit if problem.terms else 0.0,
        moved_min=problem.moved_min,
        reordered_min=problem.reordered_min,
        rest_after_min=float(problem.pace.rest_after_min),
        day_walk_km=problem.pace.day_walk_km + KM_SLACK,
        is_plain=not terms and problem.pace.rest_after_min == problem.pace.day_walk_km == inf,
    )


def guide_of(problem: TripProblem, limits: Limits, random: np.random.Generator) -> Guide:
    places, styles = limits.stops["place"][:-1], _styles(problem)
    steady, legs = problem.travel.tables, []
    for _, minutes, fares in styles:
        layers = [minutes[:, places], minutes[places].T + problem.visit]
        layers += [fares[:, places], fares[places].T + problem.least_fee]
        if problem.budget < inf or not limits.is_plain:
            walks = np.where(minutes < steady.minutes, 0, steady.walk_km)
            layers += [walks[:, places], walks[places].T]
        legs.append(_rough(*layers))
    windows, is_sight = limits.windows[:, :-1], problem.kind == SIGHT
    scores = limits.offers["score"] + limits.strain_price * problem.relief
    ratings = np.where(is_sight, np.clip(scores, 1e-3, 1e3), 1.0)
    rating, temper = ratings.max(axis=0), temper_of(problem)
    favour = (ratings / rating) ** np.median(temper.powers)
    required = np.isin(problem.venues, list(problem.required))
    is_optional = is_sight & ~required & bool(problem.terms)
    worth_min = np.where(is_optional, problem.score + problem.relief + problem.visit, inf)
    powers = [rating**power for power in temper.powers]
    tastes = [np.where(required, URGENCY * power.max(), power) for power in powers] * 2 + [rating]
    draws = random.standard_normal(len(problem) + LANES + NOISE_DRAWS)
    paid = (prices[(prices > 0) & (prices < inf)] for prices in (styles[0][2], problem.fee))
    price = sum(float(prices.mean()) for prices in paid if len(prices)) or 1.0
    minutes = sum(day.end - day.start for day in problem.days)
    return Guide(
        ways=np.array([ways for ways, _, _ in styles], np.uint8),
        legs=np.array(legs),
        hours=_rough(windows[..., 0].min(axis=2), windows[..., 1].max(axis=2), favour, worth_min),
        tastes=_rough(np.array(tastes))[:, 0],
        noise=np.exp(np.outer(temper.noises, draws), dtype=np.float32),
        margin=2e-6 * max(day.end for day in problem.days),
        minutes_per_coin=float(minutes / max(problem.budget, price)),
        usual_price=price,
    )


def _usual_score(problem: TripProblem) -> float:
    """The kernels count scores in this, whatever their unit."""
    scores = problem.score[problem.score > 0]
    return float(np.median(scores)) if len(scores) else 1.0


def _styles(problem: TripProblem) -> list[tuple[Any, ...]]:
    """For each style and pair: the way, the least minutes, and the fare of the quickest mode."""
    styles: list[tuple[Any, ...]] = []
    for way in problem.ways:
        (minutes, fares), *others = legs_by_mode(problem, way)
        for other_minutes, other_fares in others:
            fares = np.where(other_minutes < minutes, other_fares, fares)
            minutes = np.minimum(minutes, other_minutes)
        own = np.full(minutes.shape, way), minutes, fares
        dearer = styles[-1] if styles else own
        styles.append(
            tuple(np.where(minutes < inf, *pair) for pair in zip(own, dearer, strict=True))
        )
    return styles


def _windows(problem: TripProblem) -> Floats:
    most = max((len(spans) for day in problem.days for spans in day.windows), default=0)
    windows = np.tile([inf, -inf], (len(problem.days), len(problem) + 1, max(most, 1), 1))
    for table, day in zip(windows, problem.days, strict=True):
        for row, spans in zip(table, [*day.windows, day.windows_of(END)], strict=True):
            if spans:
                row[: len(spans)] = [span[:2] for span in spans]
    return windows


def _rough(*layers: Floats) -> Rough:
    rows, count = layers[0].shape
    rough = np.zeros((rows, len(layers), -(-count // LANES) * LANES), dtype=np.float32)
    with np.errstate(over="ignore"):
        for number, layer in enumerate(layers):
            rough[:, number, :count] = layer
    return rough
