import csv
import json
import re
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from typer.testing import CliRunner

from matrixbuild import Dataset, InfeasibleError, InputError
from pipelines import workers
from pipelines.cli import app
from pipelines.study.article import TRIALS
from pipelines.study.cases import pose_case
from pipelines.study.report import write_report
from pipelines.study.runs import MOST_RUNS, TrialBatch, run_job, seeds_of
from pipelines.study.sources import gather_cases
from pipelines.study.study import run_study, summarise
from tests.support import random_city

SCENARIOS = [f"S{number}" for number in range(1, 13)]


@pytest.fixture(autouse=True)
def one_process(monkeypatch):
    monkeypatch.setattr(workers, "available_cores", lambda: 1)


def paper(*arguments):
    done = CliRunner().invoke(app, ["paper", *map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_without_data_it_studies_our_own_istanbul_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "available_cores", lambda: 2)
    monkeypatch.chdir(tmp_path)
    done = paper("--runs", 2, "--json")
    result, out = json.loads(done.stdout), tmp_path / "processed" / "paper"
    assert list(result["istanbul"]) == SCENARIOS
    assert (result["burma"], result["comparable"]) == ({}, False)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "not comparable" in done.stderr and "not comparable" in page
    assert "43.89" not in page
    assert all(link.startswith(("data:", "#")) for link in re.findall('(?:src|href)="(.*?)"', page))
    assert page.count("<img") == len(list(out.glob("figures/*.svg"))) == 8

    # The workers' results are those of the same seeds in this process.
    (case,) = gather_cases()
    finals = [each.fitness for each in run_job(TrialBatch(case, "S11", seeds_of("S11", 2)))]
    expected = {"mean": np.mean(finals), "sd": np.std(finals, ddof=1), "best": max(finals)}
    assert {key: result["istanbul"]["S11"][key] for key in expected} == pytest.approx(expected)
    row = read_csv(out / "tables" / "scenarios.csv")[10]
    assert {key: float(row[key]) for key in expected} == pytest.approx(expected)


def test_the_authors_files_give_both_datasets_beside_the_article(reference_data, tmp_path):
    done = paper("--data", reference_data / "paper", "--runs", 1, "--out", tmp_path)
    assert "Istanbul: proved optimum 0.133877, default solver 0.133877" in done.stdout
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(figure in page for figure in ("43.89", "56.60", "26.818066", "27.1739", "751.5"))
    assert "not comparable" not in page
    by_generation = read_csv(tmp_path / "tables" / "anova.csv")[1]
    assert (by_generation["between_df"], by_generation["within_df"]) == ("11", "888")
    assert len(read_csv(tmp_path / "tables" / "entropy.csv")) == 15


def test_any_dataset_works_and_its_text_stays_text(tmp_path):
    city = random_city(7, missing=0.2)
    city = replace(city, ids=("=1+1", "$x^$", "<b>", "東京", "a\x07", "f", "g"))
    stale = tmp_path / "figures" / "burma-routes.svg"
    stale.parent.mkdir()
    stale.touch()
    study = run_study([pose_case("dataset", "<script>", city)], runs=1)
    page = write_report(study, tmp_path).read_text(encoding="utf-8")
    assert "<script>" not in page and "&lt;b&gt;" in page
    assert read_csv(tmp_path / "tables" / "routes.csv")[0]["route"].startswith("'=1+1 ")
    assert not stale.exists()

    scaled = sum(
        legs / legs[np.isfinite(legs)].max() for legs in (city.distance_km, city.duration_min)
    )
    least = min(scaled[(0, *rest[:-1]), rest].sum() for rest in permutations(range(1, 7)))
    details = summarise(study)["details"]["dataset"]
    assert details["proved"] and details["optimum"] == pytest.approx(1 / least)


def test_a_round_trip_where_every_route_is_as_good_as_any_other(tmp_path):
    dataset = Dataset.from_distances(np.ones((4, 4)), meta={"round_trip": True})
    study = run_study([pose_case("dataset", "Square", dataset)], runs=2)
    assert summarise(study)["dataset"]["S7"] == {
        **{"mean": 0.25, "sd": 0, "best": 0.25, "hits": 2},
        **{"mean_distance": 4, "sd_distance": 0, "best_distance": 4},
    }
    write_report(study, tmp_path)
    verdicts = {row["claim"]: row["verdict"] for row in read_csv(tmp_path / "tables/verdicts.csv")}
    assert verdicts["COX beats CX"] == verdicts["The scenarios differ significantly"] == "unclear"


def test_no_two_runs_share_a_seed():
    seeds = [seed for trial in TRIALS for seed in seeds_of(trial, MOST_RUNS)]
    assert len(set(seeds)) == len(TRIALS) * MOST_RUNS


@pytest.mark.parametrize(
    ("dataset", "budget", "error", "cause"),
    [
        (random_city(3), None, InputError, "at least 4 places"),
        (Dataset.from_distances(np.zeros((5, 5))), None, InputError, "no length"),
        (random_city(6, seed=1), 1, InfeasibleError, "cheapest"),
    ],
)
def test_a_dataset_that_cannot_be_studied_is_refused(dataset, budget, error, cause):
    with pytest.raises(error, match=cause):
        run_study([pose_case("dataset", "Synthetic", dataset, budget=budget)], runs=1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [({"mirror": "http://127.0.0.1/"}, "pass both"), ({"budget": 5}, "belong to --dataset")],
)
def test_flags_that_would_be_ignored_are_refused(flags, cause):
    with pytest.raises(InputError, match=cause):
        gather_cases(**flags)


@pytest.mark.parametrize("runs", [0, MOST_RUNS + 1])
def test_the_number_of_runs_is_checked(runs):
    with pytest.raises(InputError, match="--runs must be from 1 to"):
        run_study([], runs)
