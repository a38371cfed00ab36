"""Running every trial many times, on however many cores or machines."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gaopt.effort import Effort
from gaopt.route.orders import Order
from gaopt.route.paper.ga import record
from matrixbuild.common.arrays import Floats
from matrixbuild.common.progress import Progress
from pipelines.study.article import TRIALS
from pipelines.study.cases import Case
from pipelines.workers import map_jobs

MOST_RUNS = 1000
_RUNS_PER_JOB = 5


@dataclass(frozen=True, eq=False)
class Run:
    """`curves` follow the best route from the first population, entry 0, to the last generation.

    `seconds` is processor time, which leaves out any wait for a core.
    """

    seed: int
    route: Order
    curves: Mapping[str, Floats]
    seconds: float

    @property
    def fitness(self) -> float:
        return float(self.curves["fitness"][-1])

    @property
    def generation_of_best(self) -> int:
        return int(self.curves["fitness"].argmax())


@dataclass(frozen=True)
class TrialBatch:
    case: Case
    trial: str
    seeds: range


def run_trials(
    cases: Sequence[Case], runs: int, scheduler: str | None, progress: Progress
) -> dict[str, dict[str, list[Run]]]:
    """The runs of each case and trial."""
    jobs = [
        TrialBatch(case, trial, seeds_of(trial, runs)[first : first + _RUNS_PER_JOB])
        # Trials take turns, so that a spell of load does not slow one of them alone.
        for first in range(0, runs, _RUNS_PER_JOB)
        for case in cases
        for trial in TRIALS
    ]
    results: dict[str, dict[str, list[Run]]] = {case.key: {} for case in cases}
    done = 0
    for job, batch in zip(jobs, map_jobs(run_job, jobs, scheduler=scheduler), strict=True):
        results[job.case.key].setdefault(job.trial, []).extend(batch)
        done += len(batch)
        progress("Runs", done, len(cases) * len(TRIALS) * runs)
    return results


def run_job(job: TrialBatch) -> list[Run]:
    return [_run(job.case, job.trial, seed) for seed in job.seeds]


def seeds_of(trial: str, runs: int) -> range:
    """No two trials share a seed, so their runs are independent."""
    first = (list(TRIALS).index(trial) + 1) * MOST_RUNS
    return range(first, first + runs)


def _run(case: Case, trial: str, seed: int) -> Run:
    problem, started = case.problem, time.thread_time()
    history = record(problem, TRIALS[trial], Effort(seed), case.founders)
    seconds = time.thread_time() - started
    curves = {
        name: problem.shape.totals(legs, history.best) for name, legs in case.matrices.items()
    }
    curves |= {"fitness": case.fitness(history.best), "diversity": history.diversity}
    return Run(seed, np.array(history.best[-1]), curves, seconds)
