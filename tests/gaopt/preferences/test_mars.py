import numpy as np
import pytest

from gaopt.preferences import mars
from gaopt.preferences.mars.knots import CandidateKnots, KnotGrid, linear_parts
from gaopt.preferences.mars.pruning import gcv, prune
from gaopt.preferences.mars.sliding import slide_knots
from gaopt.preferences.terms import Hinge, product_of, sum_of


def uniform(rows, seed, factors=10):
    rng = np.random.default_rng(seed)
    return {f"x{number}": rng.random(rows) for number in range(factors)}, rng


def hinge(values):
    return np.maximum(values, 0)


def friedman(x):
    wave = 10 * np.sin(np.pi * x["x0"] * x["x1"])
    return wave + 20 * (x["x2"] - 0.5) ** 2 + 10 * x["x3"] + 5 * x["x4"]


def thresholds(x):
    return 8 - 12 * hinge(x["x0"] - 0.4) - 9 * hinge(x["x1"] - 0.7) + 6 * hinge(0.3 - x["x2"])


def interactions(x):
    both = hinge(x["x0"] - 0.3) * hinge(x["x1"] - 0.5)
    return 4 * hinge(x["x0"] - 0.5) - 30 * both + 10 * x["x2"] * hinge(0.6 - x["x3"])


def squares_left(columns, target):
    design = np.column_stack(columns)
    return np.sum((target - design @ np.linalg.lstsq(design, target)[0]) ** 2)


# Mean errors of earth 5.3.2 with degree = 2 on these very samples (benchmarks/preferences.py).
@pytest.mark.parametrize(
    ("function", "noise", "earth"),
    [(friedman, 1.0, 0.5983), (thresholds, 0.5, 0.1449), (interactions, 0.5, 0.2199)],
)
def test_error_is_within_a_tenth_of_earths(function, noise, earth):
    test, errors = uniform(2000, seed=12)[0], []
    for seed in range(12):
        train, rng = uniform(300, seed)
        terms = mars.fit(train, function(train) + rng.normal(0, noise, 300))
        errors.append(np.sqrt(np.mean((sum_of(terms, test, 2000) - function(test)) ** 2)))
    assert np.mean(errors) <= 1.1 * earth


def test_running_sums_give_the_gain_of_a_full_refit():
    x, rng = uniform(120, seed=0, factors=3)
    target, parent = rng.normal(size=120), (Hinge("x0", "above", 0.2),)
    values = product_of(parent, x, 120)
    model = [np.ones(120), values, x["x1"] ** 2]
    directions = np.linalg.qr(np.column_stack(model))[0]
    grid = KnotGrid(linear_parts(x), x)
    candidates = CandidateKnots(parent, values, grid, target)
    for size in (1, 3):
        candidates.absorb(directions[:, :size], target @ directions[:, :size])

    gain, added = candidates.gains()

    assert not added[0].any(), "a product holds each factor once"
    assert (added == 2).sum() > 10
    for row, knot in np.argwhere(added == 2):
        offset = x[f"x{row}"] - grid.knots[row, knot]
        pair = [values * hinge(offset), values * hinge(-offset)]
        refit = squares_left(model, target) - squares_left(model + pair, target)
        assert gain[row, knot] == pytest.approx(refit, abs=1e-8)


def test_pruning_keeps_the_true_terms_with_their_least_squares_weights():
    x, rng = uniform(200, seed=1, factors=6)
    target = 2 + 3 * x["x1"] - 5 * x["x4"] + rng.normal(0, 0.1, 200)
    terms = prune([(), *((Hinge(name, "linear", 0.0),) for name in x)], x, target)
    assert [part.factor for term in terms for part in term.parts] == ["x1", "x4"]
    expected = np.linalg.lstsq(np.c_[np.ones(200), x["x1"], x["x4"]], target)[0]
    assert [term.coefficient for term in terms] == pytest.approx(expected)


def test_a_misplaced_knot_slides_to_the_true_one_in_all_its_terms():
    x = {"x0": np.arange(200.0), "x1": np.tile([1.0, 2.0], 100)}
    target = hinge(x["x0"] - 80) * (1 + x["x1"])

    def bases(knot):
        bend = Hinge("x0", "above", knot)
        return [(), (bend,), (bend, Hinge("x1", "linear", 1.0))]

    assert slide_knots(bases(83.0), x, target) == bases(80.0)
    assert slide_knots(bases(80.0), x, target) == bases(80.0)


def test_a_knot_does_not_slide_to_fit_a_few_outlying_rows():
    x = {"x0": np.arange(200.0)}
    bases = [(), (Hinge("x0", "above", 185.0),)]
    assert slide_knots(bases, x, 1.0 * (x["x0"] > 197)) == bases


def test_gcv_follows_friedmans_formula():
    # Five terms and two knots at a cost of 3 use up 11 of 22 degrees of freedom.
    assert gcv(22, 44.0, 5) == pytest.approx(2 / 0.5**2)
    assert gcv(22, 44.0, 12) == np.inf


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-9, 0), (1e9, 0), (1, 1e9)])
def test_an_exact_threshold_is_recovered_in_any_unit(scale, shift):
    steps = np.tile(np.arange(20.0), 15)
    terms = mars.fit({"x": steps * scale + shift}, 1 + 2 * hinge(steps - 7))
    assert [term.parts for term in terms] == [(), (Hinge("x", "above", 7 * scale + shift),)]
    assert [term.coefficient for term in terms] == pytest.approx([1, 2 / scale])


def test_a_straight_line_stays_straight_beside_copied_and_constant_columns():
    x = uniform(100, seed=2, factors=1)[0]["x0"]
    terms = mars.fit({"x": x, "copy": x, "flat": np.ones(100)}, 3 * x)
    assert [part.kind for term in terms for part in term.parts] == ["linear"]


@pytest.mark.parametrize("sides", [("wet", "dry"), (0.0, 1.0)])
def test_a_switch_that_matters_only_in_a_product_is_found(sides):
    x, rng = uniform(300, seed=3, factors=3)
    x["side"] = rng.choice(sides, 300)
    truth = np.where(x["side"] == sides[0], 1, -1) * (x["x0"] - 0.5)
    terms = mars.fit(x, truth + rng.normal(0, 0.02, 300))
    assert np.abs(sum_of(terms, x, 300) - truth).max() < 0.03


def test_noise_earns_hardly_any_terms():
    samples = [uniform(500, seed) for seed in range(4)]
    assert np.mean([len(mars.fit(x, rng.normal(size=500))) for x, rng in samples]) < 2.5


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_degree_limits_products(degree):
    x = uniform(300, seed=4, factors=3)[0]
    terms = mars.fit(x, x["x0"] * x["x1"] * x["x2"], degree)
    assert max(len(term.parts) for term in terms) == degree
