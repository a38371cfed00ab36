"""A question about many origins, answered by blocks: here or on a cluster, and kept if need be."""

import hashlib
import pickle
import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, suppress
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats, Mask
from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.cluster import on_cluster
from matrixbuild.common.cores import even_slices
from matrixbuild.common.files import atomic_path
from matrixbuild.common.memory import room_for
from matrixbuild.common.progress import silent
from matrixbuild.network.groundwork import Groundwork
from matrixbuild.network.question import OpenSpans, PairQuestion
from matrixbuild.network.settings import NetworkSettings
from matrixbuild.network.stop_walks import distinct
from matrixbuild.network.timing import time_block
from matrixbuild.network.ways import Ways
from matrixbuild.osm.box import Box

# So many origins are joined to the streets and stops together.
BATCH_ORIGINS = 20_000
# A block holds about this many numbers: its answers, and the matrices of its modes.
BLOCK_NUMBERS = 24_000_000
_MATRICES = {"walk": 2, "bicycle": 6, "transit": 0, "taxi": 2}
_BYTES_PER_POINT = 15_000
_TIMING = "Timing the pairs"


class EndPoints(NamedTuple):
    """A point that `is_far` from every street has no way to any other."""

    lat_lon: Floats
    is_far: Mask

    def only(self, rows: slice) -> "EndPoints":
        return EndPoints(self.lat_lon[rows], self.is_far[rows])


class MatrixJob(NamedTuple):
    """All that a worker needs. `sum_up` may make less of a block's [column, origin, goal]."""

    settings: NetworkSettings
    policy: CachePolicy
    area: Box
    question: PairQuestion
    origins: EndPoints
    destinations: EndPoints
    spans: OpenSpans | None = None
    sum_up: Callable[[Floats], Floats] | None = None

    def room(self) -> AbstractContextManager[None]:
        """A context that refuses a job whose points this machine cannot prepare."""
        goals = len(self.destinations.lat_lon)
        points = goals + min(len(self.origins.lat_lon), BATCH_ORIGINS)
        subject = f"the walks to {goals:,} destinations, with a block of origins,"
        needed = 8 * BLOCK_NUMBERS + _BYTES_PER_POINT * points
        return room_for(subject, needed, "ask about fewer destinations at a time")

    def blocks(self) -> list["OriginBlock"]:
        question, blocks = self.question, []
        numbers = question.columns + sum(_MATRICES[mode] for mode in question.modes)
        most = BLOCK_NUMBERS // (numbers * len(self.destinations.lat_lon))
        for batch in even_slices(len(self.origins.lat_lon), BATCH_ORIGINS):
            part = self._replace(origins=self.origins.only(batch))
            for rows in even_slices(batch.stop - batch.start, most):
                blocks.append(OriginBlock(part, rows, batch.start))
        return blocks


class OriginBlock(NamedTuple):
    """Some rows of a batch. Before the batch come `skipped` origins of the whole job."""

    batch: MatrixJob
    rows: slice
    skipped: int

    @property
    def origins(self) -> slice:
        return slice(self.skipped + self.rows.start, self.skipped + self.rows.stop)

    def ways(self, groundwork: Groundwork) -> tuple[Ways, list[np.ndarray]]:
        """With the block's origins and goals, as rows of their points."""
        job = self.batch
        points, rows = distinct(np.concatenate([job.destinations.lat_lon, job.origins.lat_lon]))
        goals, origins = np.split(rows, [len(job.destinations.lat_lon)])
        is_origin, is_goal = (
            np.bincount(own, minlength=len(points)) > 0 for own in (origins, goals)
        )
        ways = groundwork.ways(job.area, job.question, points, (is_origin, is_goal))
        return ways, [origins[self.rows], goals]

    def answer(self, groundwork: Groundwork, finished: Callable[[int], object] = bool) -> Floats:
        job = self.batch
        with job.room():
            with groundwork.lock:
                ways, (origins, goals) = self.ways(groundwork)
                offered = list(ways.between(origins, goals, job.question))
            shape = len(origins), len(goals)
            answers = time_block(offered, shape, job.question, job.spans, finished)
        if job.origins.is_far.any() or job.destinations.is_far.any():
            is_far = job.origins.is_far[self.rows, None] | job.destinations.is_far
            answers[:, is_far & (origins[:, None] != goals)] = np.nan
        return job.sum_up(answers) if job.sum_up else answers


class Checkpoints:
    """The blocks that are done, in a folder beside the result until that is whole."""

    def __init__(self, out: Path, job: MatrixJob, inputs: object) -> None:
        """`inputs` stands for the content of the files that the job names."""
        self._folder = out.with_name(f"{out.name}.parts")
        content = inputs, job.question, *job.origins, *job.destinations, job.spans, job.sum_up
        pickled = pickle.dumps((content, BATCH_ORIGINS, BLOCK_NUMBERS))
        self._name = hashlib.sha256(pickled).hexdigest()[:24]

    def has(self, block: OriginBlock) -> bool:
        return self._file(block).exists()

    def load(self, block: OriginBlock) -> Floats | None:
        """None if it is damaged, which its checksum shows."""
        with suppress(Exception), self._file(block).open("rb") as stream, np.load(stream) as stored:
            return np.asarray(stored["answers"])
        return None

    def save(self, block: OriginBlock, answers: Floats) -> None:
        with atomic_path(self._file(block)) as scratch, scratch.open("wb") as stream:
            np.savez(stream, answers=answers)

    def remove(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _file(self, block: OriginBlock) -> Path:
        return self._folder / f"{self._name}-{block.origins.start}.npz"


def answers_to(
    job: MatrixJob,
    groundwork: Groundwork,
    scheduler: str | None = None,
    kept: Checkpoints | None = None,
) -> Iterator[tuple[slice, Floats]]:
    """Each block's origins and its answers, in order."""
    blocks, progress, goals = job.blocks(), groundwork.progress, len(job.destinations.lat_lon)
    total, done, counting = len(job.origins.lat_lon) * goals, 0, Lock()
    is_kept = [bool(kept and kept.has(block)) for block in blocks]
    if any(is_kept):
        progress(f"Going on from an earlier run: {sum(is_kept)} of {len(blocks)} blocks are done")

    def finished(pairs: int) -> None:
        nonlocal done
        with counting:
            done += pairs
            progress(_TIMING, min(done, total - 1), total)

    to_do = [block for block, is_done in zip(blocks, is_kept, strict=True) if not is_done]
    here = (block.answer(groundwork, finished) for block in to_do)
    with closing(on_cluster(_on_a_worker, to_do, scheduler, ahead=2) if scheduler else here) as new:
        for block, is_done in zip(blocks, is_kept, strict=True):
            finished(0)
            answers = kept.load(block) if kept and is_done else next(new)
            if answers is None:
                answers = block.answer(groundwork)
            if kept and not is_done and len(blocks) > 1:
                kept.save(block, answers)
            done = block.origins.stop * goals
            yield block.origins, answers
            del answers
    progress(_TIMING, total, total)


def _on_a_worker(block: OriginBlock) -> Floats:
    return block.answer(_groundwork_for(block.batch.settings, block.batch.policy))


@lru_cache(1)
def _groundwork_for(settings: NetworkSettings, policy: CachePolicy) -> Groundwork:
    return Groundwork(settings, policy, silent)
