"""The generations of the search, shared out among threads."""

from concurrent.futures import ThreadPoolExecutor, wait
from math import inf
from typing import NamedTuple

import numpy as np

from gaopt.effort import Effort
from gaopt.trip.problem.problem import Tours, TripProblem
from gaopt.trip.solve.search import Depth
from gaopt.trip.solve.search.improver import Improver
from gaopt.trip.solve.search.member import Member
from gaopt.trip.solve.search.population import BROOD, PlanPopulation
from gaopt.trip.solve.search.temper import temper_of
from matrixbuild.common.text import counted

# Steps of annealing for each child. Short runs gain most at first, and long ones in the end.
SHORT, LONG = 80, 400
# A generation without a gain adds this many steps over the number of sights: a small trip can
# afford them. Where time was given, every generation adds some.
IDLE_WORK, STEPS_PER_GENERATION = 400, 3
# Unless it is given time, a search takes at most so many steps for each sight, and waits
# for a gain for one generation for so many sights.
WORK_PER_SIGHT, SIGHTS_PER_GENERATION = 1200, 5
# How often a waiting thread looks at the clock and at Ctrl-C, in seconds.
TICK = 0.02


class Patience(NamedTuple):
    """A search ends after so many generations without these shares more score or less strain."""

    generations: float
    score: float
    strain: float

    def notices(self, new: Member, old: Member) -> bool:
        if new.worth != old.worth:
            duty, score, _ = old.worth
            is_varied = new.worth[:2] >= old.worth[:2] and new.totals.repeats < old.totals.repeats
            return is_varied or new.worth[:2] > (duty, score + abs(score) * self.score)
        eased = old.totals.strain - abs(old.totals.strain) * self.strain
        return new.rank > old.rank and new.totals.strain <= eased


_PATIENCE = {
    Depth.SKETCH: Patience(1, 0, 1),
    Depth.NEAR: Patience(6, 0.002, 0.005),
    Depth.THOROUGH: Patience(20, 0.002, 0.005),
}


def search(problem: TripProblem, effort: Effort, depth: Depth) -> Tours | None:
    """The best plan found, which may lack must-sees, or None if none has all meals and ends."""
    random = np.random.default_rng(effort.seed)
    with effort.compiling():
        improver = Improver(problem, random)
    population = PlanPopulation(improver.greedy, problem, random)
    patience, founders, growth = _PATIENCE[depth], [improver.start], 0
    temper, short = temper_of(problem), SHORT
    # Where the score alone counts and no margin blurs it, the last point is worth finding.
    is_bounded = problem.terms or problem.is_cautious
    work = max(temper.least_work, WORK_PER_SIGHT * problem.sights) if is_bounded else inf
    if depth is Depth.THOROUGH:
        short = max(SHORT, temper.steps_per_day * len(problem.days))
        founders.append(improver.blank)
        patience = patience._replace(generations=min(patience.generations, len(problem) + 1))
        if effort.is_generous:
            generations = max(2 * patience.generations, 1.5 * problem.sights**3 / (BROOD * LONG))
            patience, growth, work = Patience(generations, 0, 0), STEPS_PER_GENERATION, inf
        else:
            enough = max(temper.least_patience, problem.sights // SIGHTS_PER_GENERATION)
            patience = patience._replace(generations=min(patience.generations, enough))
    mark, idle = population.best, 0
    with ThreadPoolExecutor(min(effort.threads, BROOD)) as pool, effort.interruptible():
        try:
            while idle < patience.generations and work > 0 and effort.seconds_left:
                seeds = random.integers(1 << 62, size=BROOD).tolist()
                steps = short + idle * IDLE_WORK // max(problem.sights, 30)
                steps = min(max(steps, growth * population.generation), LONG)
                jobs = [
                    pool.submit(improver.improve, plan, steps, population.best, seed)
                    for plan, seed in zip(population.brood(founders), seeds, strict=True)
                ]
                while wait(jobs, min(TICK, effort.seconds_left) or TICK).not_done:
                    if not effort.seconds_left:
                        improver.halt()
                population.admit([job.result() for job in jobs])
                idle, work = idle + 1, work - BROOD * steps
                if patience.notices(population.best, mark):
                    mark, idle = population.best, 0
                effort.progress(_status(problem, population.best), population.generation)
        finally:
            improver.halt()
    if depth is not Depth.SKETCH and not effort.seconds_left:
        effort.ran_out.set()
    return improver.tours(population.best)


def _status(problem: TripProblem, best: Member) -> str:
    sights = sum(stop < problem.sights for stops in best.stops for stop in stops)
    return f"Searching, with {counted(sights, 'sight')} planned; generation"
