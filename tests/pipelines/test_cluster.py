"""Batches on a real Dask scheduler with two worker processes, all on loopback."""

import json
import os
import subprocess
import time
from contextlib import ExitStack

import numpy as np
import pytest

from matrixbuild.common.progress import silent
from pipelines.study.runs import TrialBatch, run_job, run_trials, seeds_of
from pipelines.study.sources import gather_cases
from tests.pipelines.cities import write_city
from tests.support import command_line, run

distributed = pytest.importorskip("distributed")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    # Dask samples its own stacks a hundred times a second, for the dashboard.
    environment = os.environ | {"DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False"}
    with ExitStack() as stack:

        def start(*arguments):
            line = command_line("dask", *arguments, "--host", "127.0.0.1", "--no-dashboard")
            line += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
            process = subprocess.Popen(line, cwd=home, env=environment, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", 0)
        workers = [start("worker", "--no-nanny", "--nthreads", 1) for _ in range(2)]
        with distributed.Client(scheduler_file=home / "scheduler.json", timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, workers


def test_the_papers_runs_equal_local_ones(cluster):
    cases = gather_cases()
    far = run_trials(cases, 1, cluster[0], silent)[cases[0].key]
    for trial in ("S1", "S6", "S11"):
        [near] = run_job(TrialBatch(cases[0], trial, seeds_of(trial, 1)))
        assert [each.fitness for each in far[trial]] == [near.fitness]


def test_a_batch_survives_a_killed_worker(cluster, tmp_path):
    address, workers = cluster
    names = [write_city(tmp_path / f"c{seed}", 12, seed).name for seed in range(14)]
    batch_line = "wayfare", "run", *names, "--outputs", "json"
    line = command_line(*batch_line, "--out", "far", "--scheduler", address)
    with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.DEVNULL) as batch:
        wait_until(lambda: len(list(tmp_path.glob("far/*/*.npz"))) >= 3)
        workers[0].kill()
        assert len(list(tmp_path.glob("far/*/itinerary.json"))) < len(names)
        assert batch.wait(200) == 0

    assert run(*batch_line, "--out", "near", cwd=tmp_path).returncode == 0
    for name in names:
        folders = [tmp_path / out / name for out in ("near", "far")]
        near, far = (json.loads((folder / "itinerary.json").read_text()) for folder in folders)
        assert near | {"seconds": 0} == far | {"seconds": 0}
        assert np.array_equal(*(np.load(folder / f"{name}.npz")["cost"] for folder in folders))
