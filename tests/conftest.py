import gc
import ipaddress
import os
import shutil
import signal
import socket
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# The workers inherit this. Their threads for linear algebra would fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# As the commands do: sweeping the objects of Numba and its like takes a tenth of the time.
gc.set_threshold(50_000)

# The first two have each worker compile other kernels. The rest are slow, and must not come last.
FIRST = [
    "gaopt/trip/search/test_brute_force.py",
    "gaopt/route/test_search.py",
    "matrixbuild/calibration/test_fitting.py",
    "matrixbuild/modes/transit/test_random_feeds.py",
    "pipelines/study/test_study.py",
    "pipelines/app/test_page.py",
    "pipelines/app/test_keeping_work.py",
    "pipelines/app/test_new_city.py",
    "pipelines/app/test_random_changes.py",
    "test_docs.py",
    "pipelines/test_run.py",
    "pipelines/test_cluster.py",
    "pipelines/app/test_routes.py",
    "pipelines/study/test_published_figures.py",
    "test_makefile.py",
    "pipelines/test_find.py",
]


def pytest_collection_modifyitems(items):
    ranks = {Path(__file__).parent / file: rank for rank, file in enumerate(FIRST)}
    items.sort(key=lambda item: ranks.get(item.path, len(ranks)))


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The modules and the tests live to the end, so no sweep need ever look at them."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("REFERENCE_DATA")
    if not folder:
        pytest.skip("REFERENCE_DATA does not name the folder of public reference data")
    return Path(folder).resolve()


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep tests, and the commands that they start, out of the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WAYFARE_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    resolve = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        if host not in (None, "localhost"):
            try:
                local = ipaddress.ip_address(host).is_loopback
            except ValueError:
                local = False
            assert local, f"a test tried to reach {host}"
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture(autouse=True, scope="session")
def heed_ctrl_c():
    """A shell starts its background jobs with Ctrl-C ignored, and some tests press it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium, which can look up no host."""
    from playwright.sync_api import sync_playwright

    # The shell draws no window round the page, and takes much less time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("chromium is not on PATH")
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]
    with sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program, args=flags)
        yield chromium
        chromium.close()
