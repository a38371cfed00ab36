"""A programme on some of its legs, held in HiGHS so that each solve starts from the last."""

import math
from collections.abc import Iterable

import highspy
import numpy as np

from gaopt.effort import Effort
from gaopt.route.proof.cuts import Cut
from gaopt.route.proof.programme import DualPrices, LegNumbers, Programme
from matrixbuild.common.arrays import Floats

# Between bursts Python sees the deadline and Ctrl-C.
_BURST = 500
_IDLE_SOLVES = 15
_STATUS = highspy.HighsModelStatus
_VERDICTS = _STATUS.kOptimal, _STATUS.kInfeasible, _STATUS.kObjectiveBound, _STATUS.kModelEmpty


class UndecidedError(Exception):
    """Time ran out, or HiGHS failed even from a fresh start. The proof ends where it stands."""


class Simplex:
    """The rows are the nodes' degrees, then spending, then the cuts.

    With a `penalty`, degrees and spending may be broken at that price, so a solution exists.
    """

    def __init__(
        self, programme: Programme, legs: LegNumbers, effort: Effort, penalty: float | None = None
    ) -> None:
        self.programme, self.legs, self.effort = programme, legs, effort
        self.origins, self.targets = np.divmod(legs, programme.nodes)
        self.required = np.isin(legs, programme.required)
        self.cuts: list[Cut] = []
        self._lower, self._upper = self.required.copy(), np.ones(len(legs), bool)
        self._idle = np.zeros(0, np.intp)
        self._highs = highspy.Highs()
        self._set(output_flag=False, presolve="off")
        self._set(simplex_dual_edge_weight_strategy=1)
        self._build(penalty)

    def add_cuts(self, cuts: Iterable[Cut]) -> bool:
        """Return whether any was new."""
        held = set(self.cuts)
        new = [cut for cut in dict.fromkeys(cuts) if cut not in held]
        for cut in new:
            self._add_row(cut.row(self.programme.nodes, self.origins, self.targets), cut.most)
        self.cuts += new
        self._idle = np.append(self._idle, np.zeros(len(new), np.intp))
        return bool(new)

    def drop_idle_cuts(self) -> None:
        idle = self._idle > _IDLE_SOLVES
        if 4 * idle.sum() > len(idle):
            rows = np.flatnonzero(idle).astype(np.int32) + len(self._degrees) + 1
            self._highs.deleteRows(len(rows), rows)
            self.cuts = [cut for cut, dropped in zip(self.cuts, idle, strict=True) if not dropped]
            self._idle = self._idle[~idle]

    def confine(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """Set which legs must be used and which may be."""
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        self._lower, self._upper = lower.copy(), upper.copy()
        self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])

    def solve(self, cutoff: float = math.inf) -> float:
        """The least cost; inf if it exceeds `cutoff` or nothing fits."""
        status = self._run_out(cutoff)
        if status not in _VERDICTS and self.effort.seconds_left:
            self._highs.clearSolver()
            status = self._run_out(cutoff)
        if status not in _VERDICTS:
            raise UndecidedError
        if status != _STATUS.kOptimal:
            return math.inf
        solution = self._highs.getSolution()
        self.flow = np.array(solution.col_value[: len(self.legs)])
        self.reduced = np.array(solution.col_dual[: len(self.legs)])
        self._duals = np.array(solution.row_dual)
        self._idle = np.where(self._duals[len(self._degrees) + 1 :], 0, self._idle + 1)
        return float(self._highs.getObjectiveValue())

    def estimate(self, leg: int, value: int, cutoff: float, iterations: int) -> float:
        """Roughly the least cost with one free leg fixed."""
        basis = self._highs.getBasis()
        self._highs.changeColBounds(leg, value, value)
        status = self._run(iterations, cutoff)
        cost = cutoff if status == _STATUS.kInfeasible else self._highs.getObjectiveValue()
        self._highs.changeColBounds(leg, 0, 1)
        self._highs.setBasis(basis)
        return min(float(cost), cutoff)

    def prices(self) -> tuple[DualPrices, float]:
        """The last solution's prices, and what the constraints are worth at them."""
        nodes, count = self.programme.nodes, len(self._degrees)
        degrees, (spending, *of_cuts) = self._duals[:count], np.maximum(-self._duals[count:], 0)
        cuts = {cut: price for cut, price in zip(self.cuts, of_cuts, strict=True) if price}
        worth = degrees @ self._degrees - spending * self.programme.most_spending
        worth -= sum(price * cut.most for cut, price in cuts.items())
        worth += np.maximum(self.reduced[self.required], 0).sum()
        return DualPrices(degrees[:nodes], degrees[-nodes:], spending, cuts), float(worth)

    def _build(self, penalty: float | None) -> None:
        programme, count = self.programme, len(self.legs)
        nodes, directed = programme.nodes, programme.directed
        self._degrees = degrees = np.ones(2 * nodes) if directed else np.full(nodes, 2.0)
        self._highs.addRows(len(degrees), degrees, degrees, 0, [], [], [])
        rows = np.column_stack([self.origins, self.targets + nodes * directed]).ravel()
        cells = 2 * count, np.arange(0, 2 * count, 2), rows.astype(np.int32), np.ones(2 * count)
        lower, upper = self.required.astype(np.float64), np.ones(count)
        self._highs.addCols(count, programme.objective(self.legs), lower, upper, *cells)
        self._add_row(programme.spending(self.legs), programme.most_spending)
        if penalty is not None:
            for row in range(len(degrees) + 1):
                self._highs.addCol(penalty, 0, np.inf, 1, [row], [1 if row < len(degrees) else -1])

    def _add_row(self, row: Floats, most: float) -> None:
        columns = np.flatnonzero(row)
        self._highs.addRow(-np.inf, most, len(columns), columns, row[columns])

    def _run_out(self, cutoff: float) -> highspy.HighsModelStatus:
        status = _STATUS.kIterationLimit
        while status == _STATUS.kIterationLimit and self.effort.seconds_left:
            status = self._run(_BURST, cutoff)
        return status

    def _run(self, iterations: int, cutoff: float) -> highspy.HighsModelStatus:
        self._set(simplex_iteration_limit=iterations, objective_bound=cutoff)
        self._highs.run()
        return self._highs.getModelStatus()

    def _set(self, **options: float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
