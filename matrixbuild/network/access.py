"""What each origin can reach: the weights of the destinations, summed by their travel times."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from matrixbuild.cell_review import HOURS_COLUMNS
from matrixbuild.common.arrays import Floats
from matrixbuild.common.text import counted, listing
from matrixbuild.dataset.about import About
from matrixbuild.dataset.places import Places
from matrixbuild.errors import InputError, blaming
from matrixbuild.network.maps import DrawsItself
from matrixbuild.network.points import PointSet
from matrixbuild.network.question import ROUNDING, OpenSpans, PairQuestion
from matrixbuild.network.settings import AccessSettings

# From the minutes, as a share of `within_min`, to how much a destination counts.
DECAYS: dict[str, Callable[[Floats], Any]] = {
    "step": lambda share: share <= 1 + ROUNDING / 1000,
    "linear": lambda share: np.maximum(1 - share / 2, 0),
    "exponential": lambda share: 0.5**share,
    "gaussian": lambda share: 0.5 ** (share * share),
}


class AccessFrame(DrawsItself, pd.DataFrame):
    """`from_id`, `access` and `nearest_min`."""


@dataclass(frozen=True, eq=False)
class Opportunities:
    weights: Floats
    within_min: float
    decay: str

    @classmethod
    def of(cls, asked: AccessSettings, destinations: PointSet) -> "Opportunities":
        with blaming("weight"):
            weights = destinations.numbers(asked.weight) if asked.weight else None
        if weights is not None and len(below := np.flatnonzero(weights < 0)):
            raise InputError(f"`weight`: {destinations.where(below[0])}: it is below 0")
        ones = np.ones(len(destinations))
        return cls(ones if weights is None else weights, asked.within_min, asked.decay)

    def describe(self, weight: str | None) -> str:
        what = f"The sum of {weight!r}" if weight else "Destinations"
        if self.decay == "step":
            return f"{what} within {self.within_min:g} minutes"
        return f"{what} by {self.decay} decay, half at {self.within_min:g} minutes"

    def __call__(self, answers: Floats) -> Floats:
        """From a block to [access or the minutes to the nearest, origin]."""
        minutes = np.nan_to_num(answers[0], copy=False, nan=np.inf)
        access = (DECAYS[self.decay](minutes / self.within_min) * self.weights).sum(axis=1)
        nearest = minutes.min(axis=1, where=self.weights > 0, initial=np.inf)
        return np.array([access, np.where(nearest < np.inf, nearest, np.nan)])


def open_spans(points: PointSet, question: PairQuestion) -> tuple[OpenSpans, list[str], list[str]]:
    """With what was assumed, and the warnings. A place of unknown hours is always open."""
    columns = {role: texts for role in HOURS_COLUMNS if (texts := points.texts(role))}
    if not columns:
        raise InputError(f"`open_on_arrival`: {points.label}: no column is named opening_hours")
    assert question.moment
    ids, moment = [str(one) for one in points.ids], question.moment
    lat, lon = points.lat_lon.T
    places = Places(ids, ids, lat, lon, About(columns=columns, rows=points.rows))
    start = moment.hour * 60 + moment.minute + moment.second / 60
    end = start + question.minutes + question.max_min
    hours = [place.hours_to_plan(cautious=False)[0] for place in places]
    stretches = [its.spans(moment.date(), start, end) for its in hours]
    first, last = np.full((2, max(1, *map(len, stretches)), len(ids)), np.inf)
    for goal, own in enumerate(stretches):
        for at, (opens, closes, last_entry) in enumerate(own):
            # One gets in at the last entry, but not as the doors close.
            first[at, goal] = 60 * (opens - start) - ROUNDING
            last[at, goal] = min(60 * (closes - start), 60 * (last_entry - start) + 1) - ROUNDING

    assumed = list(dict.fromkeys(line for its in hours for line in its.assumed))
    warnings = []
    if unknown := sum(place.hours is None for place in places):
        unread = [f"row {place.row}: {why}" for place in places for why in place.unread.values()]
        warnings.append(
            f"{points.label}: the opening hours of {counted(unknown, 'destination')} are unknown, "
            "so they count as always open" + (f" ({listing(unread, 3, '; ')})" if unread else "")
        )
    return OpenSpans(first, last), assumed, warnings
