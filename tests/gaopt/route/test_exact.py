from importlib import import_module

import numpy as np
import pytest

from gaopt.route.exact import subsets
from gaopt.route.exact.labels import unbeaten
from gaopt.route.orders import Shape
from tests.support import random_city


@pytest.mark.parametrize("criteria", [2, 3])
@pytest.mark.parametrize("count", [0, 1, 200])
def test_unbeaten_rows_are_those_of_the_definition(criteria, count):
    rng = np.random.default_rng(count)
    totals, groups = rng.integers(9, size=(count, criteria)) / 4, rng.integers(8, size=count)
    rows = {(group, *row) for group, row in zip(groups, totals, strict=True)}
    expected = [
        row
        for row in sorted(rows)
        if not any(r != row and r[0] == row[0] and np.less_equal(r, row).all() for r in rows)
    ]
    assert [(groups[row], *totals[row]) for row in unbeaten(totals, groups)] == expected


def test_the_compiled_table_is_the_same_to_the_last_bit(monkeypatch):
    middle = subsets.Middle.of(random_city(10, missing=0.2).distance_km, Shape())
    plain = subsets.finishing_weights(middle)
    import_module("numba")
    monkeypatch.setattr(subsets, "_WORTH_COMPILING", 0)
    compiled = subsets.finishing_weights(middle)
    assert compiled.flags.f_contiguous != plain.flags.f_contiguous
    assert np.array_equal(compiled, plain)
