"""The study on the authors' files, against the article and an independent implementation."""

import numpy as np
import pytest

import gaopt
from gaopt.route.paper.neighbourhoods import cluster, find_neighbourhoods
from pipelines.study import article
from pipelines.study.article import GAIN_PAIRS
from pipelines.study.authors import authors_cases
from pipelines.study.findings import Findings
from pipelines.study.runs import TrialBatch, run_job, seeds_of
from pipelines.study.verdicts import CLAIMS

# Mean and SD of the final fitness on Istanbul over 30 seeds.
INDEPENDENT = {
    "S1": (0.1047, 0.0090),
    "S2": (0.0900, 0.0045),
    "S3": (0.1180, 0.0145),
    "S4": (0.1314, 0.0035),
    "S5": (0.1220, 0.0082),
    "S6": (0.1298, 0.0046),
    "S7": (0.0950, 0.0066),
    "S8": (0.0878, 0.0021),
    "S9": (0.1117, 0.0111),
    "S10": (0.1262, 0.0088),
    "S11": (0.1077, 0.0104),
    "S12": (0.1201, 0.0127),
}


@pytest.fixture(scope="module")
def cases(reference_data):
    return {case.key: case for case in authors_cases(reference_data / "paper")}


def test_thirty_runs_agree_with_the_independent_means_and_their_conclusions(cases):
    case = cases["istanbul"]
    runs = {name: run_job(TrialBatch(case, name, seeds_of(name, 30))) for name in INDEPENDENT}
    findings = Findings(case, runs, gaopt.solve(case.problem.dataset, **case.wishes))
    for name, (mean, sd) in INDEPENDENT.items():
        assert findings.finals(name).mean() == pytest.approx(mean, abs=sd), name
    for claim, outcome in {
        "COX beats CX": "holds",
        "The modified tournament beats the plain one": "holds",
        "The tournament beats random selection": "fails",
        "S6 finds the optimal route": "partly",
    }.items():
        assert CLAIMS[claim](findings)[0] == outcome, claim


@pytest.mark.parametrize("printed", article.ISTANBUL.routes, ids=lambda printed: printed.name)
def test_table_3(cases, printed):
    dataset = cases["istanbul"].problem.dataset
    scored = gaopt.evaluate(dataset, printed.places.split(), budget=2000)
    assert round(scored.entropy, 4) == printed.entropy
    assert 1 <= round(10_000 * (scored.value - printed.fitness)) <= 4


def test_clustering_finds_the_articles_neighbourhoods(cases):
    dataset = cases["istanbul"].problem.dataset
    given = find_neighbourhoods(dataset)
    assert given.source == "article"
    assert len(set(zip(given.labels, cluster(dataset), strict=True))) == 6
    assert len(set(cluster(dataset))) == 6


def test_the_published_cx_never_improves_on_burmas_first_population(cases):
    (run,) = run_job(TrialBatch(cases["burma"], "S8", range(1)))
    assert np.ptp(run.curves["fitness"]) == 0
    baseline = round(run.fitness, 4)
    assert round(100 * (0.0368 / baseline - 1), 2) == article.BURMA.gain_percent


def test_table_7_gives_the_articles_gain():
    fitness = article.ISTANBUL.fitness
    gain = np.mean([100 * (fitness[new] / fitness[old] - 1) for new, old in GAIN_PAIRS])
    assert round(gain, 2) == article.ISTANBUL.gain_percent
