"""Manhattan's three-day plan, replayed at the pace of observed rides that the planner never saw.

Each taxi leg takes its free-flow minutes times the slowness of a held-out ride that is like it
in its ends, its hour and its kind of day. Walks and visits take as long as planned, as they
do in the plan's own chance under the aim `score`.
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np

import gaopt
import matrixbuild
from benchmarks.traffic import OBSERVED, City, judged
from matrixbuild.calibration.calibrate import calibrate
from matrixbuild.calibration.observed import POINTS

REPLAYS, ALIKE, PICKUP_MIN, DAY_END = 200, 30, 5, 18 * 60
FIRST_DAYS = [f"2016-03-{day}" for day in range(14, 28)]
# An hour apart counts as much as this many km.
HOUR_KM = 0.7
KM_PER_DEGREE = np.array([111, 84] * 2)


class Replay:
    def __init__(self, city, rides):
        self.city, self.rng = city, np.random.default_rng(0)
        self.ends = rides[POINTS].to_numpy() * KM_PER_DEGREE
        self.weekday, self.minute = np.divmod(rides["minute"].to_numpy(), 1440)
        self.slowness = ((rides["minutes"] + 1) / (rides["road_min"] + 1)).to_numpy()

    def taxi_minutes(self, leg, date):
        city = self.city
        rows = city.index(leg.origin), city.index(leg.destination)
        ends = np.ravel([(city.lat[row], city.lon[row]) for row in rows]) * KM_PER_DEGREE
        unlike = np.linalg.norm(self.ends - ends, axis=1)
        unlike += HOUR_KM * np.abs(self.minute - leg.depart) / 60
        unlike += 100 * ((self.weekday > 4) != (date.weekday() > 4))
        drawn = self.rng.choice(np.argsort(unlike)[:ALIKE], REPLAYS)
        to_kerbs = 12 * sum(city.meta["kerbs"]["km"][row] for row in rows)
        return to_kerbs + PICKUP_MIN + (city.drive_min[rows] + 1) * self.slowness[drawn] - 1

    def share_kept(self, day):
        now, kept = np.full(REPLAYS, day.start), np.ones(REPLAYS, bool)
        for leg, visit in zip(day.legs, [*day.visits, None], strict=True):
            now = now + (
                self.taxi_minutes(leg, day.date) if leg.mode == "taxi" else leg.duration_min
            )
            if visit:
                hours = self.city.places[self.city.index(visit.id)].hours
                spans = hours.spans(day.date, 0, 1440) if hours else [(0, 1440, 1440)]
                opens, closes, _ = next(s for s in spans if s[0] <= visit.start < s[1])
                now = np.maximum(now, opens) + visit.leave - visit.start
                kept &= now <= closes + 1e-6
        return (kept & (now <= DAY_END + 1e-6)).mean()


def main():
    if not (data := os.environ.get("REFERENCE_DATA")):
        sys.exit("Set REFERENCE_DATA to the folder that holds manhattan/.")
    print("| Traffic | `on_time` | Score | Taxis | Days kept | Chance that the plan gave |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        source = City(Path(data, "manhattan"), Path(scratch))
        rides, fitted = source.routed_rides(), Path(scratch, "traffic.json")
        known = rides.sample(frac=0.7, random_state=0)
        roads = {"provider": "embedded", "osm": source.extract, "cache_dir": scratch}
        calibrate(known[OBSERVED], **roads).file.save(fitted)
        for traffic, on_time in [("free-flow", 0.5), ("city", 0.8), (fitted, 0.5), (fitted, 0.8)]:
            city = matrixbuild.build(Path(data, "manhattan/sights.csv"), traffic=traffic, **roads)
            replay = Replay(city, judged(rides.drop(known.index)))
            plans = [
                gaopt.plan(city, aim="score", days=3, date=first, on_time=on_time)
                for first in FIRST_DAYS
            ]
            days = [day for plan in plans for day in plan.days]
            cells = [
                "Calibrated" if traffic is fitted else f"`{traffic}`",
                on_time,
                f"{np.mean([plan.score for plan in plans]):.0f}",
                f"{np.mean([leg.mode == 'taxi' for day in days for leg in day.legs]):.0%} of legs",
                f"{np.mean([replay.share_kept(day) for day in days]):.0%}",
                f"{np.mean([day.on_time for day in days]):.0%}" if days[0].on_time else "",
            ]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
