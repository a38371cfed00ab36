"""What things are worth to a traveller, in minutes on foot. docs/planning.md states each term."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gaopt.trip.request.trip import Trip
from matrixbuild.attributes.categories import usual_for
from matrixbuild.common.arrays import Floats
from matrixbuild.common.text import fold

# The best sight is worth this. One with half its score is worth an eighth of it.
BEST_SIGHT_MIN, POWER = 300.0, 3
# A ride costs money and shows little, so each of its minutes counts this much more.
RIDE_SURCHARGE = 0.5
# A sight loses this share if the best one within a short walk is seen on another day.
PARTED_SHARE, SHORT_WALK_MIN = 0.3, 8.0
# Each further sight of one category in a day is worth this share of what it would be.
SAME_AGAIN = 0.85
# A sight under this share of the best score is minor.
MINOR_SHARE = 2 / 3
# The loss for a minor sight whose rides there and on outlast it, beyond all that it is worth.
OUTLASTED_MIN = 600.0
# What it is worth to meet a wish. An outdoor must-see wishes for daylight.
WISH_MIN = {None: 0.0, "best_time": 45.0, "daylight": 600.0}
# A restaurant in place of a break, and the most for all that one entry fee would pay for.
RESTAURANT_MIN, MEALS_FOR_A_FEE_MIN = 40.0, 100.0
# The saving of a usual entry fee by a pass.
TICKET_MIN = 30.0
EMPTY_DAY_MIN = 120.0
NO_CATEGORY = 0


def best_score(trip: Trip) -> float:
    return max(_scores(trip), default=0.0) or 1.0


def worth_of(trip: Trip, scores: Floats) -> Floats:
    """Scores may be as skewed as counts of visitors, so the median is at least half of the best."""
    best = min(best_score(trip), 2 * float(np.median(_scores(trip) or [1.0])))
    # Rounding makes the result the very same in any unit.
    return BEST_SIGHT_MIN * np.round(scores / best, 9) ** POWER


def _scores(trip: Trip) -> list[float]:
    """What has been seen still sets the scale, so that the rest is worth what it was."""
    scores = (*(max(sight.scores) for sight in trip.sights), *trip.seen_scores)
    return [score for score in scores if score > 0]


def categories_of(trip: Trip) -> NDArray[np.integer]:
    """[stop]: a number for each sight's category. An art museum is a museum."""
    numbers: dict[object, int] = {"": NO_CATEGORY}
    found = []
    for stop in trip.stops:
        text = (stop.sight.place.category or "") if stop.sight and not stop.meal else ""
        usual = usual_for(text)
        found.append(numbers.setdefault(usual if usual.words else fold(text), len(numbers)))
    return np.array(found, int)


def best_neighbours(worths: Floats, walk_min: Floats) -> NDArray[np.integer]:
    """[sight]: the best one within a short walk, which may be itself. Of equals, the first."""
    is_near = np.minimum(walk_min, walk_min.T) <= SHORT_WALK_MIN
    return np.array([np.where(near, worths, -1).argmax() for near in is_near], int)


def with_repetition(worths: Sequence[float], categories: Sequence[int]) -> float:
    """The sum for one day. The best of a category counts in full, whatever the order."""
    total, counts = 0.0, dict.fromkeys(categories, 0)
    for worth, category in sorted(zip(worths, categories, strict=True), reverse=True):
        total += worth * SAME_AGAIN ** counts[category]
        if category != NO_CATEGORY:
            counts[category] += 1
    return total


def restaurant_worth(trip: Trip) -> float:
    """Under a budget, all the meals that one ticket would buy are worth less than a great sight."""
    prices = [place.fee for place in trip.restaurants if place.fee]
    if trip.budget is None or not prices:
        return RESTAURANT_MIN
    dearest = max((sight.fee for sight in trip.sights), default=0.0)
    meals = min(math.ceil(dearest / min(prices)), sum(len(frame.meals) for frame in trip.frames))
    return min(RESTAURANT_MIN, MEALS_FOR_A_FEE_MIN / max(meals, 1))


def minutes_per_coin_saved(trip: Trip) -> float:
    """Where no sight has a fee, the price of a pass stands in for a usual one."""
    fees = [sight.fee for sight in trip.sights if sight.fee]
    prices = fees or [offer.price for offer in trip.passes if offer.price] or [1.0]
    return TICKET_MIN / float(np.median(prices))
