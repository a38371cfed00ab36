"""Running independent jobs on this machine's cores or on a Dask cluster."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from matrixbuild.common.cluster import give_up, on_cluster
from matrixbuild.common.cores import available_cores

Job = TypeVar("Job")
Result = TypeVar("Result")


def map_jobs(
    function: Callable[[Job], Result],
    jobs: Sequence[Job],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    if_fatal: Callable[[Job], Result] = give_up,
) -> Iterator[Result]:
    """Yield each job's result, in the order of the jobs. Both must pickle.

    The jobs of a worker that dies are run again, so they must be safe to repeat.
    `if_fatal` answers for a job that keeps killing its worker.
    """
    if scheduler:
        return on_cluster(function, jobs, scheduler, if_fatal)
    count = min(workers or available_cores(), len(jobs))
    return _in_processes(function, jobs, count, if_fatal) if count > 1 else map(function, jobs)


def _in_processes(
    function: Callable[[Job], Result],
    jobs: Sequence[Job],
    count: int,
    if_fatal: Callable[[Job], Result],
) -> Iterator[Result]:
    done = 0
    while done < len(jobs):
        try:
            for result in _in_pool(function, jobs[done:], count):
                done += 1
                yield result
        except BrokenProcessPool:
            # Any job in flight may be to blame, so the first unfinished one runs alone.
            try:
                yield from _in_pool(function, [jobs[done]], 1)
            except BrokenProcessPool:
                yield if_fatal(jobs[done])
            done += 1


def _in_pool(
    function: Callable[[Job], Result], jobs: Sequence[Job], count: int
) -> Iterator[Result]:
    # A forked child would inherit locks held by the threads of OSRM or BLAS.
    pool = ProcessPoolExecutor(count, mp_context=multiprocessing.get_context("spawn"))
    try:
        yield from pool.map(function, jobs)
    finally:
        pool.shutdown(cancel_futures=True)
