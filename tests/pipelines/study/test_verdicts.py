"""Verdicts follow the results: here made-up ones that favour or contradict the article."""

from dataclasses import replace

import numpy as np
import pytest

import gaopt
from matrixbuild import Dataset
from pipelines.study.article import TRIALS, Published
from pipelines.study.cases import pose_case
from pipelines.study.findings import Findings
from pipelines.study.runs import Run
from pipelines.study.statistics import Contrast
from pipelines.study.verdicts import CLAIMS, compare, verdicts_on
from tests.support import random_city

GAIN = "The proposed GA gains over the traditional one"


def made_up(favourable, published=None):
    """Each scenario ends above the one before it, and S6 above its variants; or the reverse."""
    case = replace(pose_case("dataset", "Synthetic", random_city(6)), published=published)
    default = gaopt.solve(case.problem.dataset, **case.wishes)
    best = float(case.fitness(case.route_through(default.route)))
    ranks = dict(zip(TRIALS, [*range(1, 7), *range(1, 7), *[3] * 5], strict=True))
    runs = {}
    for trial, rank in ranks.items():
        share = 0.4 + 0.1 * rank if favourable else 0.9 - 0.1 * rank
        curves = {"fitness": np.full(3, share * best), "diversity": np.full(3, share)}
        seconds = TRIALS[trial].population ** (1.3 if favourable else -1)
        runs[trial] = [Run(seed, case.founders[0], curves, seconds) for seed in range(3)]
    return Findings(case, runs, default)


@pytest.mark.parametrize(("favourable", "outcome"), [(True, "holds"), (False, "fails")])
def test_the_results_decide_every_claim_about_the_runs(favourable, outcome):
    outcomes = {row["claim"]: row["verdict"] for row in verdicts_on(made_up(favourable))}
    del outcomes["Fitter routes have lower entropy"]
    assert outcomes.pop("The scenarios differ significantly") == "holds"
    assert set(outcomes.values()) == {outcome}, outcomes


@pytest.mark.parametrize(("stated", "outcome"), [(60, "holds"), (70, "partly")])
def test_a_gain_below_the_stated_one_holds_partly(stated, outcome):
    judged, evidence = CLAIMS[GAIN](made_up(True, Published(stated, {})))
    assert judged == outcome
    assert "66.67%" in evidence
    assert "No run of S2 or S8 improves" in evidence


def test_a_speed_up_far_from_the_stated_one_holds_partly():
    findings = made_up(True)
    slow = [replace(run, seconds=10 * run.seconds) for run in findings.runs["S6"]]
    findings = replace(findings, runs={**findings.runs, "S6": slow})
    assert CLAIMS["S12 is about 2.5 times as quick as S6"](findings)[0] == "partly"


@pytest.mark.parametrize(("between", "outcome"), [(10, "holds"), (0.1, "fails")])
def test_entropy_is_judged_on_the_dataset(between, outcome):
    districts = np.array(list("aaabbb"))
    distances = np.where(districts[:, None] == districts, 1, between)
    dataset = Dataset.from_distances(
        distances, meta={"columns": {"neighbourhood": list(districts)}}
    )
    findings = replace(made_up(True), case=pose_case("dataset", "Synthetic", dataset))
    assert CLAIMS["Fitter routes have lower entropy"](findings)[0] == outcome


@pytest.mark.parametrize(
    ("signs", "outcome"),
    [("++", "holds"), ("+0", "partly"), ("++-", "fails"), ("0-", "fails"), ("00", "unclear")],
)
def test_a_claim_about_several_pairs(signs, outcome):
    contrasts = [
        Contrast(
            f"old{at}", f"new{at}", 1 if sign == "-" else -1, 0.5, 0.2 if sign == "0" else 0.01
        )
        for at, sign in enumerate(signs)
    ]
    assert compare(contrasts, [(each.second, each.first) for each in contrasts])[0] == outcome
