import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaopt.route.paper import crossover

TABLE_5_PARENTS = np.array([[1, 7, 2, 4, 3, 6, 5], [1, 5, 3, 2, 6, 4, 7]])


@pytest.mark.parametrize(
    ("make_child", "children"),
    [
        (crossover.cox_child, [[1, 2, 7, 4, 3, 5, 6], [1, 3, 5, 2, 6, 7, 4]]),
        (crossover.pmx_child, [[1, 7, 4, 2, 6, 3, 5], [1, 5, 6, 4, 3, 2, 7]]),
        (crossover.ox_child, [[7, 4, 3, 2, 6, 5, 1], [5, 2, 6, 4, 3, 7, 1]]),
        (crossover.lox_child, [[1, 5, 2, 4, 3, 6, 7], [1, 7, 4, 2, 6, 3, 5]]),
    ],
)
def test_two_cut_children_of_table_5(make_child, children):
    made = make_child(TABLE_5_PARENTS, TABLE_5_PARENTS[::-1], np.array(3), np.array(5))
    assert made.tolist() == children


def test_cycle_children_of_table_5():
    made = crossover.cx_child(TABLE_5_PARENTS, TABLE_5_PARENTS[::-1], np.array(7))
    assert made.tolist() == [[1, 7, 3, 2, 6, 4, 5], [1, 5, 2, 4, 3, 6, 7]]


def plain_cox(parent, other, left, right):
    head, tail = sorted(parent[:left], key=other.index), sorted(parent[right:], key=other.index)
    return head + parent[left:right] + tail


def plain_lox(parent, other, left, right):
    rest = [place for place in other if place not in parent[left:right]]
    return rest[:left] + parent[left:right] + rest[left:]


def plain_ox(parent, other, left, right):
    rest = [place for place in parent[right:] + parent[:right] if place not in other[left:right]]
    tail = len(parent) - right
    return rest[tail:] + other[left:right] + rest[:tail]


def plain_pmx(parent, other, left, right):
    child = list(parent)
    for position in range(left, right):
        found = child.index(other[position])
        child[position], child[found] = child[found], child[position]
    return child


@st.composite
def pairs_with_cuts(draw):
    places = draw(st.lists(st.integers(0, 60), min_size=3, max_size=40, unique=True))
    left = draw(st.integers(1, len(places) - 2))
    right = draw(st.integers(left + 1, len(places) - 1))
    return places, draw(st.permutations(places)), left, right


@pytest.mark.parametrize(
    ("make_child", "plain"),
    [
        (crossover.cox_child, plain_cox),
        (crossover.lox_child, plain_lox),
        (crossover.ox_child, plain_ox),
        (crossover.pmx_child, plain_pmx),
    ],
)
@given(case=pairs_with_cuts())
def test_children_match_the_textbook_loops(make_child, plain, case):
    assert make_child(*map(np.array, case)).tolist() == plain(*case)


@given(case=pairs_with_cuts())
def test_cycle_child_keeps_exactly_one_cycle(case):
    parent, other, position, _ = case
    expected, at = list(other), position
    while True:
        expected[at] = parent[at]
        if (at := parent.index(other[at])) == position:
            break
    made = crossover.cx_child(np.array(parent), np.array(other), np.array(parent[position]))
    assert made.tolist() == expected


def test_published_cx_only_swaps_parents_when_the_first_place_is_the_start():
    parents = np.array([[[1, 2, 3, 4]], [[2, 1, 4, 3]]])
    rng = np.random.default_rng(0)
    assert (crossover.CROSSOVERS["cx"](parents, rng) == parents[::-1]).all()
    children = crossover.CROSSOVERS["cx-random"](np.repeat(parents, 50, axis=1), rng)
    assert {tuple(child) for child in children[0]} == {(1, 2, 4, 3), (2, 1, 3, 4)}


def test_cuts_leave_no_part_empty_and_all_occur():
    cuts = set()

    def note_cuts(parent, other, left, right):
        cuts.update(zip(left.ravel(), right.ravel(), strict=True))
        return parent

    crossover.at_two_cuts(note_cuts)(np.zeros((2, 200, 4), int), np.random.default_rng(0))
    assert cuts == {(1, 2), (1, 3), (2, 3)}
