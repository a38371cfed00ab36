"""Running independent jobs on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from itertools import islice
from typing import NoReturn, TypeVar

from matrixbuild.errors import InputError, ServiceError

Job = TypeVar("Job")
Result = TypeVar("Result")

CONNECT_SECONDS = 10


def give_up(job: object) -> NoReturn:
    raise ServiceError("a worker died again and again on the same job; it may lack memory")


def on_cluster(
    function: Callable[[Job], Result],
    jobs: Sequence[Job],
    scheduler: str,
    if_fatal: Callable[[Job], Result] = give_up,
    ahead: int | None = None,
) -> Generator[Result, None, None]:
    """Yield each job's result, in the order of the jobs.

    Where results are large, `ahead` bounds the jobs that are under way for each worker's thread.
    """
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            '`scheduler` needs Dask: run pip install ".[cluster]" in a clone of Wayfare'
        ) from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{scheduler!r} is not a scheduler address: {error}") from None
    except OSError:
        raise ServiceError(f"no Dask scheduler answers at {scheduler}") from None
    with client:
        threads = max(sum(client.nthreads().values()), 1)
        submitted = (client.submit(function, job, pure=False) for job in jobs)
        under_way = deque(islice(submitted, ahead and ahead * threads))
        for job in jobs:
            try:
                yield under_way.popleft().result()
            except KilledWorker:
                yield if_fatal(job)
            except CancelledError:
                raise ServiceError(f"lost the Dask scheduler at {scheduler}") from None
            under_way.extend(islice(submitted, 1))
