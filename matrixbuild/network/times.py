"""The long table: a row for each pair."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
import pandas as pd

from matrixbuild.common.arrays import Floats
from matrixbuild.common.cores import slices
from matrixbuild.common.memory import room_for
from matrixbuild.network.points import PointSet
from matrixbuild.network.question import DETAILS
from matrixbuild.network.settings import TimesSettings

_ROWS_AT_ONCE = 1_000_000
_ADVICE = "name a file under `out`, which is written block by block, or give fewer points"


class TimesTable:
    def __init__(self, asked: TimesSettings, origins: PointSet, destinations: PointSet) -> None:
        self._from, self._to = origins.ids, destinations.ids
        self._titles = ["travel_time", *(f"travel_time_p{one:g}" for one in asked.percentiles)]
        self._titles += DETAILS if asked.details else ()

    def room(self, is_streamed: bool) -> AbstractContextManager[None]:
        """A context that refuses a table that is too large for this machine."""
        if is_streamed:
            return nullcontext()
        down, across = len(self._from), len(self._to)
        ids = sum(ids.memory_usage(deep=True) / len(ids) for ids in (self._from, self._to))
        pairs = f"the {down * across:,} pairs of {down:,} origins and {across:,} destinations"
        # The ids are looked up by a number for each row.
        return room_for(pairs, down * across * (8 * len(self._titles) + max(ids, 16) + 8), _ADVICE)

    def whole(self, blocks: Iterable[tuple[slice, Floats]]) -> pd.DataFrame:
        every = slice(0, len(self._from))
        answers = np.empty((len(self._titles), len(self._from), len(self._to)))
        for origins, found in blocks:
            if origins == every:
                answers = found
            else:
                answers[:, origins] = found
        return self._frame(every, answers)

    def in_pieces(self, blocks: Iterable[tuple[slice, Floats]]) -> Iterator[pd.DataFrame]:
        for origins, found in blocks:
            for rows in slices(found.shape[1], _ROWS_AT_ONCE // len(self._to)):
                part = slice(origins.start + rows.start, origins.start + rows.stop)
                yield self._frame(part, found[:, rows])

    def _frame(self, origins: slice, answers: Floats) -> pd.DataFrame:
        _, down, across = answers.shape
        columns: dict[str, Any] = {
            "from_id": self._from[origins].array.repeat(across),
            "to_id": self._to.array.take(np.tile(np.arange(across), down)),
        }
        columns |= {title: one.ravel() for title, one in zip(self._titles, answers, strict=True)}
        return pd.DataFrame(columns, copy=False)
