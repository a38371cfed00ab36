"""How far rides stray from their typical time, and how much of that one day's rides share."""

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.modes.taxi.traffic import Z90, Spread

# Few rides say little about the power, so the usual one counts as this many.
_PRIOR_RIDES = 300
_FEWEST_DAYS, _FEWEST_A_DAY = 14, 10


def fit_spread(typical: Floats, observed: Floats) -> Spread:
    """`typical` must come from a model that has not seen these rides."""
    errors = np.log(observed / typical)
    lengths = np.log(np.clip(typical, 2, 60) / 10)
    groups = np.array_split(np.argsort(lengths), 5)
    widths = [np.ptp(np.quantile(errors[group], [0.1, 0.9])) + 1e-3 for group in groups]
    middles = np.array([np.median(lengths[group]) for group in groups])
    middles -= middles.mean()
    slope = middles @ np.log(widths) / (middles @ middles + 0.01)
    power = np.average([slope, Spread().power], weights=[len(errors), _PRIOR_RIDES])
    power = round(float(np.clip(power, -0.5, 0)), 3)
    # This rule for quantiles leaves one new ride in ten above it, however few there are.
    upper = np.quantile(errors / np.exp(power * lengths), 0.9, method="weibull")
    return Spread(at_10_min=round(float(np.clip(upper / Z90, 0.01, 3)), 4), power=power)


def day_share(
    typical: Floats, observed: Floats, spread: Spread, days: NDArray[np.int64]
) -> float | None:
    """By analysis of variance; None if there are too few days, or too few rides in them."""
    scores = np.clip(np.log(observed / typical) / spread.of(typical), -3, 3)
    dates, day, counts = np.unique(days, return_inverse=True, return_counts=True)
    full = counts >= _FEWEST_A_DAY
    if full.sum() < _FEWEST_DAYS or scores.var() == 0:
        return None
    means = np.bincount(day, scores) / counts
    within = ((scores - means[day]) ** 2).sum() / (len(scores) - len(dates))
    # The model has a level for each day of the week, so days are compared with their like.
    means, weekdays = means[full], np.unique(dates[full] % 7, return_inverse=True)[1]
    strays = means - (np.bincount(weekdays, means) / np.bincount(weekdays))[weekdays]
    scatter = (strays**2).sum() / (len(means) - weekdays.max() - 1)
    between = max(float(scatter - within * (1 / counts[full]).mean()), 0)
    return round(float(between / (between + within)), 3)
