import json

import numpy as np
import pytest

from matrixbuild import save
from tests.gaopt.enumeration import every_route
from tests.support import invoke, random_city, run

CITY = random_city(6, names=["A", "B, the old", "[bold]C", "D", "E", "F"])


@pytest.fixture
def dataset(tmp_path):
    save(CITY, tmp_path, ["npz"])
    return tmp_path / "synthetic.npz"


def test_solve_prints_the_contract_keys_and_writes_them_beside_the_dataset(dataset):
    done = run("gaopt", "solve", dataset, "--start", "any", "--objective", "time", "--json")
    found = json.loads(done.stdout)
    best = min(every_route(CITY, start="any"), key=lambda route: route.time)
    assert tuple(found["route"]) == best.route
    assert [found[key] for key in ("distance_km", "duration_min", "cost")] == pytest.approx(
        best[1:4]
    )
    assert (found["objective"], found["solver"], found["seed"]) == ("time", "exact", 0)
    assert found["optimal"] and found["bound"] == found["value"] and found["seconds"] > 0
    assert len(found["legs"]) == 5
    assert json.loads(dataset.with_name("itinerary.json").read_text()) == found


def test_solve_prints_a_table(dataset):
    table = invoke("gaopt", "solve", dataset, "--budget", 900, "--weights", "time=2,cost=0").stdout
    assert "[bold]C" in table
    assert "optimal" in table.lower()


def test_evaluate_takes_ids_and_quoted_names(dataset):
    done = invoke("gaopt", "evaluate", dataset, "--route", '1, "b, the old", 4,1', "--json")
    assert json.loads(done.stdout)["route"] == ["1", "2", "4", "1"]


def test_pareto_lists_and_plots(dataset):
    front = json.loads(invoke("gaopt", "pareto", dataset, "--json").stdout)
    assert front["exact"]
    assert tuple(front["routes"][0]["route"]) == min(every_route(CITY), key=lambda r: r[1]).route
    assert f"{len(front['routes'])} routes" in invoke("gaopt", "pareto", dataset).stdout
    assert dataset.with_name("pareto.png").read_bytes().startswith(b"\x89PNG")


def test_failures_give_one_message_and_leave_earlier_outputs_alone(dataset):
    folder = dataset.parent
    invoke("gaopt", "solve", dataset)
    (folder / "cut.npz").write_bytes(dataset.read_bytes()[:900])
    with np.load(dataset) as stored:
        np.savez(folder / "oblong.npz", **{**stored, "cost": stored["cost"][:, :4]})
    before = {file: file.read_bytes() for file in folder.iterdir()}
    for arguments, code, cause in [
        ([folder / "absent.npz"], 2, "no such file"),
        ([folder / "cut.npz"], 2, "cut.npz"),
        ([folder / "oblong.npz"], 2, "cost"),
        ([dataset, "--start", "Z"], 2, "'Z'"),
        ([dataset, "--solver", "best"], 2, "'best'"),
        ([dataset, "--weights", "fast"], 2, "NAME=VALUE"),
        ([dataset, "--budget", 1], 3, "the cheapest route costs"),
    ]:
        done = invoke("gaopt", "solve", *arguments)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (code, "", 1)
        assert cause in done.stderr
    assert {file: file.read_bytes() for file in folder.iterdir()} == before
