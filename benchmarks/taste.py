"""How well real ratings are predicted, and what a learned taste adds to synthetic plans.

The real ratings are those of Elahi et al. (2013), from REFERENCE_DATA. Each synthetic traveller has
a hidden liking for each category, a dislike of fees and a dislike of rain out of doors. A plan's
worth is the sum of their true ratings of its visits, above the lowest rating.
"""

import os
import sys
from pathlib import Path
from statistics import fmean, stdev

import numpy as np
import pandas as pd

import gaopt
import matrixbuild
from gaopt.preferences import learn

TRAVELLERS = 5 if "--quick" in sys.argv else 40
CATEGORIES = ("museum", "gallery", "castle", "worship", "park", "zoo")
OUTDOORS = ("park", "zoo")
DRAWS = 3 if "--quick" in sys.argv else 40
RAINY_DAY, NOISE = 2, 0.5
TRIP = {"aim": "score", "days": 3, "hotel": "Hotel", "unknown_hours": "open", "threads": 1}


def sights(rng, count):
    return pd.DataFrame(
        {"category": rng.choice(CATEGORIES, count), "fee": rng.choice([0, 5, 10, 20], count)}
    )


class Traveller:
    def __init__(self, rng):
        self.rng = rng
        self.liking = dict(zip(CATEGORIES, rng.uniform(2, 5, len(CATEGORIES)), strict=True))
        self.thrift, self.dread = rng.uniform(0, 0.05), rng.uniform(0, 2)

    def rating(self, category, fee, rain):
        wet = rain and category in OUTDOORS
        return float(np.clip(self.liking[category] - self.thrift * fee - self.dread * wet, 1, 5))

    def says(self, *visit):
        return float(np.clip(round(self.rating(*visit) + self.rng.normal(0, NOISE)), 1, 5))

    def model(self, count):
        visits = sights(self.rng, count).assign(rain=self.rng.choice(["yes", "no"], count))
        said = [self.says(kind, fee, rain == "yes") for kind, fee, rain in visits.to_numpy()]
        return learn(visits.assign(rating=said), "rating").model

    def worth(self, plan, places):
        return sum(
            self.rating(*places.loc[visit.id, ["category", "fee"]], number == RAINY_DAY) - 1
            for number, day in enumerate(plan.days, plan.first_day)
            for visit in day.visits
        )


def city_of(rng, count=60):
    places = sights(rng, count).assign(name=[f"Sight {n}" for n in range(count)], visit_min=75)
    places.loc[count] = {"category": "hotel", "fee": 0, "name": "Hotel", "visit_min": 0}
    lat, lon = rng.uniform(0, 0.03, (2, count + 1))
    return matrixbuild.build(places.assign(lat=41 + lat, lon=29 + lon))


def gains(seed):
    """Each method's worth, divided by that of a plan that knows nothing of the traveller."""
    rng = np.random.default_rng(seed)
    city, traveller = city_of(rng), Traveller(rng)
    places, trip = city.to_frame(), {**TRIP, "rain_days": RAINY_DAY}
    plain, found = gaopt.plan(city, **trip), {}
    for count in (30, 100):
        plan = gaopt.plan(city, **trip, preferences={"model": traveller.model(count)})
        gain = traveller.worth(plan, places) / traveller.worth(plain, places)
        found[f"A model of {count} rated visits"] = gain

    seen = [visit.id for visit in plain.days[0].visits]
    ratings = {one: traveller.says(*places.loc[one, ["category", "fee"]], False) for one in seen}
    rated, unrated = (
        traveller.worth(gaopt.plan(city, **trip, today=2, seen=seen, **more), places)
        for more in ({"ratings": ratings}, {})
    )
    return found | {"No model; the first day's ratings, for days 2 and 3": rated / unrated}


def print_real(path):
    """The cross-validated errors that `learn` reports, on all the ratings and on draws of fewer."""
    ratings = pd.read_csv(path)
    print("| Real ratings | MARS | Linear model | The mean | `learn` warns |")
    print("|---|--:|--:|--:|--:|")
    for count in (30, 100, 500, len(ratings)):
        draws = [ratings]
        if count < len(ratings):
            draws = [ratings.sample(count, random_state=seed) for seed in range(DRAWS)]
        learned = [learn(draw, "rating") for draw in draws]
        found = [each.model.accuracy for each in learned]
        errors = np.mean([(a.mars_rmse, a.linear_rmse, a.mean_rmse) for a in found], axis=0)
        warned = sum("cross-validation" in " ".join(each.warnings) for each in learned)
        cells = " | ".join(f"{error:.3f}" for error in errors)
        print(f"| {count:,} | {cells} | {warned} of {len(draws)} |", flush=True)
    print()


def main():
    if data := os.environ.get("REFERENCE_DATA"):
        print_real(Path(data) / "ratings" / "south-tyrol.csv")
    else:
        print("The real ratings are left out: REFERENCE_DATA is not set.", file=sys.stderr)
    results = [gains(seed) for seed in range(TRAVELLERS)]
    print(f"| {TRAVELLERS} synthetic travellers | Mean gain | Standard error | Worse off |")
    print("|---|--:|--:|--:|")
    for method in results[0]:
        ratios = [result[method] for result in results]
        error, worse = stdev(ratios) / len(ratios) ** 0.5, sum(ratio < 1 for ratio in ratios)
        print(f"| {method} | {fmean(ratios) - 1:+.1%} | {error:.1%} | {worse} |")


if __name__ == "__main__":
    main()
