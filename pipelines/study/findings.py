"""What the runs on one dataset add up to."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import stats

from gaopt import Itinerary
from gaopt.route.orders import TOLERANCE, Order
from gaopt.route.paper.ga import random_routes
from gaopt.route.paper.neighbourhoods import Neighbourhoods, entropy_of_runs, find_neighbourhoods
from matrixbuild.common.arrays import Floats
from pipelines.study import statistics
from pipelines.study.article import CROSSOVER_TRIALS, GAIN_PAIRS, SCENARIOS
from pipelines.study.cases import Case
from pipelines.study.runs import Run

RANDOM_ROUTES = 1000


@dataclass(frozen=True, eq=False)
class Findings:
    """`runs` holds each trial's runs; `default` is the answer of `gaopt solve`."""

    case: Case
    runs: Mapping[str, Sequence[Run]]
    default: Itinerary

    def finals(self, trial: str, measure: str = "fitness") -> Floats:
        return self.curves(trial, measure)[:, -1]

    def curves(self, trial: str, measure: str) -> Floats:
        """A row per run."""
        return np.array([run.curves[measure] for run in self.runs[trial]])

    def best_run(self, trial: str) -> Run:
        return max(self.runs[trial], key=lambda run: run.fitness)

    def ever_improves(self, trial: str) -> bool:
        return any(run.generation_of_best for run in self.runs[trial])

    def mean_seconds(self, trial: str) -> float:
        return float(np.mean([run.seconds for run in self.runs[trial]]))

    @property
    def run_count(self) -> int:
        return len(self.runs["S1"])

    @cached_property
    def default_route(self) -> Order:
        return self.case.route_through(self.default.route)

    @cached_property
    def default_fitness(self) -> float:
        return float(self.case.fitness(self.default_route))

    @cached_property
    def target(self) -> float:
        """The optimum if the default solver proved it, else the best that anything found."""
        return max(self.default_fitness, *(self.best_run(trial).fitness for trial in self.runs))

    @property
    def target_name(self) -> str:
        return "proved optimum" if self.default.optimal else "best known fitness"

    def reaches_target(self, fitness: float) -> bool:
        return fitness >= self.target * (1 - TOLERANCE)

    def hits(self, trial: str) -> int:
        return sum(self.reaches_target(run.fitness) for run in self.runs[trial])

    @cached_property
    def gain(self) -> statistics.Gain | None:
        return statistics.gain([(self.finals(new), self.finals(old)) for new, old in GAIN_PAIRS])

    @cached_property
    def scenario_contrasts(self) -> list[statistics.Contrast]:
        return statistics.tukey({name: self.finals(name) for name in SCENARIOS})

    @cached_property
    def crossover_contrasts(self) -> list[statistics.Contrast]:
        return statistics.tukey(
            {name: self.finals(trial) for name, trial in CROSSOVER_TRIALS.items()}
        )

    @cached_property
    def anova_of_runs(self) -> statistics.Anova:
        return statistics.anova([self.finals(name) for name in SCENARIOS])

    @cached_property
    def anova_of_generations(self) -> statistics.Anova:
        """The article's way: one run of each scenario, and each generation an observation."""
        return _anova_of_generations(self.runs[name][0] for name in SCENARIOS)

    @cached_property
    def anova_of_one_scenario(self) -> statistics.Anova:
        """The article's way on runs of S6 alone, which differ in nothing but their seeds."""
        return _anova_of_generations(self.runs["S6"][: len(SCENARIOS)])

    @cached_property
    def neighbourhoods(self) -> Neighbourhoods:
        return find_neighbourhoods(self.case.problem.dataset)

    def entropy_and_fitness(self, routes: Order) -> tuple[Floats, Floats]:
        labels = [self.neighbourhoods.labels[row] for row in self.case.problem.rows]
        entropy = [entropy_of_runs(labels[place] for place in route) for route in routes]
        return np.array(entropy), self.case.fitness(routes)

    @cached_property
    def random_sample(self) -> tuple[Floats, Floats]:
        """Entropy and fitness of random routes."""
        routes = random_routes(self.case.problem, RANDOM_ROUTES, np.random.default_rng(1))
        return self.entropy_and_fitness(routes)

    @cached_property
    def entropy_correlation(self) -> tuple[float, float] | None:
        """Spearman's coefficient over the random routes, and its p."""
        if any(map(statistics.all_equal, self.random_sample)):
            return None
        entropy, fitness = self.random_sample
        result = stats.spearmanr(entropy.round(9), fitness)
        return float(result.statistic), float(result.pvalue)

    @cached_property
    def printed_sample(self) -> tuple[Floats, Floats]:
        """Entropy and fitness, recomputed, of the routes in the article's Table 3."""
        routes = [self.case.route_through(row.places.split()) for row in self.case.printed_routes]
        return self.entropy_and_fitness(
            np.array(routes, np.intp).reshape(-1, len(self.case.problem))
        )


def _anova_of_generations(runs: Iterable[Run]) -> statistics.Anova:
    return statistics.anova([run.curves["fitness"][1:] for run in runs])
