"""`gaopt plan` beside PyVRP on orienteering files."""

import csv
import os
import statistics
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import gaopt
from gaopt.trip.request.orienteering import load_for_planning

# PyVRP counts in hundredths of a minute. Of 300 to 100,000 of them for a point, this did best.
PRIZE = 10_000


class Instance:
    """An orienteering file in hundredths of a minute, by which both solvers' routes are scored."""

    def __init__(self, path: Path) -> None:
        rows = [line.split() for line in path.read_text().splitlines() if line.strip()][2:]
        table = np.array([row[3:5] + row[-2:] for row in rows], dtype=float)
        self.score = table[:, 1]
        self.visit, _, self.earliest, self.latest = (table.T * 100).round().astype(int).tolist()
        self.travel = (load_for_planning(path).duration_min * 100).round().astype(int)

    def score_of(self, tours: list[list[int]]) -> float:
        visited = [place for tour in tours for place in tour]
        assert len(visited) == len(set(visited))
        for tour in tours:
            time = self.earliest[0]
            for last, place in pairwise([0, *tour, 0]):
                time = max(time + self.visit[last] + self.travel[last, place], self.earliest[place])
                assert time <= self.latest[place]
        return float(self.score[visited].sum())


def wayfare_tours(path: Path, days: int, seconds: float) -> list[list[int]]:
    plan = gaopt.plan(path, days=days, time_limit=seconds, threads=1)
    return [[int(visit.id) for visit in day.visits] for day in plan.days]


def pyvrp_tours(instance: Instance, days: int, seconds: float) -> list[list[int]]:
    places = range(len(instance.score))
    clients = [
        pyvrp.Client(
            place,
            service_duration=instance.visit[place],
            tw_early=instance.earliest[place],
            tw_late=instance.latest[place],
            prize=round(instance.score[place] * PRIZE),
            required=False,
        )
        for place in places[1:]
    ]
    day = pyvrp.VehicleType(days, tw_early=instance.earliest[0], tw_late=instance.latest[0])
    locations, legs = [pyvrp.Location(0, 0) for _ in places], [instance.travel]
    data = pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], [day], legs, legs)
    best = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).best
    routes = best.routes() if best.is_feasible() else []
    return [[stop.idx + 1 for stop in route if stop.is_client()] for route in routes]


def orienteering(folder: Path, quick: bool) -> None:
    with (folder / "best-known.csv").open() as file:
        cases = list(csv.DictReader(file))[:: 7 if quick else 1]
    seconds, gaps = 1 if quick else 5, {}
    print(f"| File | Days | Best known | Wayfare, {seconds} s | PyVRP, {seconds} s |")
    print("|---|---|---|---|---|")
    for case in cases:
        path, days, known = folder / case["file"], int(case["days"]), float(case["score"])
        instance = Instance(path)
        ours = instance.score_of(wayfare_tours(path, days, seconds))
        theirs = instance.score_of(pyvrp_tours(instance, days, seconds))
        print(f"| {path.stem} | {days} | {known:g} | {ours:g} | {theirs:g} |", flush=True)
        gaps.setdefault(days, []).append((1 - ours / known, 1 - theirs / known))
    print("\n| Days | Wayfare's mean gap | PyVRP's | Best known reached by Wayfare | By PyVRP |")
    print("|---|---|---|---|---|")
    every = [pair for pairs in gaps.values() for pair in pairs]
    for label, pairs in [*sorted(gaps.items()), ("All", every)]:
        columns = list(zip(*pairs, strict=True))
        cells = [f"{statistics.mean(column):.2%}" for column in columns]
        cells += [f"{sum(gap <= 0 for gap in column)} of {len(column)}" for column in columns]
        print(f"| {label} | {' | '.join(cells)} |")


def main() -> None:
    if not (data := os.environ.get("REFERENCE_DATA")):
        sys.exit("Set REFERENCE_DATA to the folder that holds toptw/.")
    orienteering(Path(data) / "toptw", "--quick" in sys.argv)


if __name__ == "__main__":
    main()
