from math import comb

import numpy as np
import pytest

from gaopt.route.paper.mutation import adaptive_swap, swap
from gaopt.route.paper.operators import RunState
from gaopt.route.paper.selection import modified_tournament, random_pairs, tournament


def state_of(places=12, rate=0.1, mutation=adaptive_swap):
    return RunState(np.random.default_rng(0), places, mutation, rate)


def numbered(members):
    """A population whose routes are their own ranks."""
    return np.arange(members)[:, None]


def test_random_selection_pairs_every_two_different_members():
    first, second = random_pairs(numbered(4), 500, state_of())[..., 0]
    pairs = set(zip(first, second, strict=True))
    assert pairs == {(a, b) for a in range(4) for b in range(4) if a != b}


def test_tournament_takes_the_best_two_of_a_fifth():
    first, second = tournament(numbered(50), 20_000, state_of())[..., 0]
    assert (first < second).all()
    assert (first == 0).mean() == pytest.approx(10 / 50, abs=0.01)
    assert (second == 1).mean() == pytest.approx(comb(48, 8) / comb(50, 10), abs=0.005)


def test_modified_tournament_is_the_plain_one_while_all_routes_differ():
    plain = tournament(numbered(50), 100, state_of())
    assert (modified_tournament(numbered(50), 100, state_of()) == plain).all()


def test_modified_tournament_looks_in_the_tournament_and_then_in_the_population():
    ranked = np.array([0] * 48 + [1, 2])[:, None]
    state = state_of()
    first, second = modified_tournament(ranked, 20_000, state)[..., 0]
    assert (first == 0).all()
    assert set(second) == {1, 2}
    only_the_worst_entered = comb(48, 9) / comb(50, 10)
    assert (second == 2).mean() == pytest.approx(only_the_worst_entered, abs=0.01)
    assert not state.congruent


def test_a_tournament_of_equal_weak_routes_gets_the_best_member_as_partner():
    first, second = modified_tournament(np.array([0] + [1] * 49)[:, None], 200, state_of())[..., 0]
    assert set(zip(first, second, strict=True)) == {(0, 1), (1, 0)}


def test_a_congruent_population_gets_mutant_partners_and_raises_the_rate_for_good():
    state, same = state_of(), np.tile(np.arange(11), (2000, 1))
    assert (state.mutate(same) == same).all()
    first, second = modified_tournament(same[:50], 2000, state)
    assert (first == same).all()
    modified_tournament(numbered(50), 1, state)
    for mutants in (second, state.mutate(same)):
        assert (mutants[:, 0] == 1).mean() == pytest.approx(0.9**12, abs=0.03)


def test_plain_swap_keeps_its_rate_in_a_congruent_population():
    same = np.tile(np.arange(11), (50, 1))
    assert (modified_tournament(same, 50, state_of(mutation=swap)) == same).all()


def test_swaps_run_from_left_to_right():
    expected = np.tile(np.arange(8), (200, 1))
    mutants = swap(expected, state_of(places=1, rate=0.5))
    for row, left in np.argwhere(np.random.default_rng(0).random((200, 7)) < 0.5):
        expected[row, [left, left + 1]] = expected[row, [left + 1, left]]
    assert (mutants == expected).all()
