import json
import shutil

import numpy as np
import pytest
from typer.testing import CliRunner

from gaopt.cli import app
from matrixbuild.formats.saving import save
from tests.gaopt.preferences.travellers import EXAMPLE, write_table
from tests.support import FIXTURES, random_city

FROZEN = FIXTURES / "v1" / "preferences.json"


def gaopt(*arguments):
    runner = CliRunner(env={"OPENBLAS_NUM_THREADS": None})  # Restored after the command sets it.
    return runner.invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_learn_then_predict(tmp_path):
    model = tmp_path / "models" / "taste.json"
    learned = gaopt("learn", EXAMPLE, "--target", "rating", "--out", model)
    assert learned.exit_code == 0 and "warning" not in learned.stderr
    for shown in ("[traveller is thrifty] * max(0, cost - ", "linear baseline", "the route's cost"):
        assert shown in learned.stdout
    assert (model.parent / "taste.effects.png").read_bytes().startswith(b"\x89PNG")

    predicted = json.loads(gaopt("predict", model, EXAMPLE, "--json").stdout)
    ratings = np.loadtxt(EXAMPLE, delimiter=",", skiprows=2, usecols=-1)
    assert np.std(ratings - predicted) < 0.3


def test_learn_says_that_noise_teaches_nothing(tmp_path):
    cost, rating = np.random.default_rng(0).random((2, 60))
    noise = write_table(tmp_path / "noise.csv", cost=cost, rating=rating)
    done = gaopt("learn", noise, "--target", "rating", "--out", tmp_path / "m.json", "--json")
    assert done.exit_code == 0 and json.loads(done.stdout)
    assert "does not beat the mean rating" in done.stderr


def test_predict_lists_rows_of_the_file():
    lines = gaopt("predict", FROZEN, EXAMPLE).stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["Row", *map(str, range(3, 403))]


@pytest.mark.parametrize(
    ("target", "out", "cause"),
    [
        ("stars", "model.json", "no column is named 'stars'"),
        ("rating", "ratings.csv", "would overwrite the ratings"),
        ("rating", ".", "names a folder"),
    ],
)
def test_a_refusal_exits_2_and_writes_nothing(tmp_path, target, out, cause):
    ratings = shutil.copy(EXAMPLE, tmp_path / "ratings.csv")
    done = gaopt("learn", ratings, "--target", target, "--out", tmp_path / out)
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [EXAMPLE.read_bytes()]


def test_too_few_rows_exit_2(tmp_path):
    (tmp_path / "few.csv").write_text("\n".join(EXAMPLE.read_text().splitlines()[:5]))
    done = gaopt("learn", tmp_path / "few.csv", "--target", "rating", "--out", tmp_path / "m.json")
    assert done.exit_code == 2
    assert "too few rows: 3" in done.stderr


def test_solve_asks_for_the_context_and_warns_outside_the_ratings(tmp_path):
    save(random_city(6), tmp_path, "npz")
    solve = ["solve", tmp_path / "synthetic.npz", "--preferences", FROZEN, "--json"]

    lacking = gaopt(*solve, "--context", "traveller=thrifty")
    assert lacking.exit_code == 2
    assert "needs weather (dry, rain)" in lacking.stderr

    done = gaopt(*solve, "--context", "traveller=thrifty", "--context", "weather=dry")
    result = json.loads(done.stdout)
    assert (result["objective"], result["optimal"]) == ("preferences", True)
    assert f"cost is {result['cost']:g}, outside the ratings" in done.stderr
