"""How much a route hops between neighbourhoods (the article's Eq. 13)."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby

import numpy as np

from gaopt.route.paper.neighbourhoods import find_neighbourhoods
from matrixbuild import Dataset


def route_entropy(dataset: Dataset, rows: Sequence[int]) -> float:
    """In bits; least when each neighbourhood is finished before the next is begun.

    The return of a round trip to its start is no second visit.
    """
    visits = rows[:-1] if len(rows) > 1 and rows[0] == rows[-1] else rows
    labels = find_neighbourhoods(dataset).labels
    return entropy_of_runs(labels[row] for row in visits)


def entropy_of_runs(labels: Iterable[Hashable]) -> float:
    lengths = np.array([len(list(run)) for _, run in groupby(labels)])
    shares = lengths / lengths.sum()
    return float(shares @ np.log2(1 / shares))
