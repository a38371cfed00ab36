"""Fitting a traffic model to observed minutes.

The model is the `city` preset times smooth corrections, so whatever the rides do not show stays
as the preset has it. Errors in log minutes are taken as heavy-tailed, so outliers pull little.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

from matrixbuild.calibration.priors import effect_blocks, hour_block
from matrixbuild.common.arrays import Floats
from matrixbuild.modes.taxi.effects import CURVES, Effects, Grid, RoutedRides, terms
from matrixbuild.modes.taxi.traffic import Part, Traffic
from matrixbuild.modes.taxi.traffic_presets import PRESETS
from matrixbuild.modes.taxi.week import DAYTIME, HOURS, hour_of_week

_FINEST_ZONE_KM, _MOST_ZONES, _MARGIN_KM = 0.5, 1600, 2.5
# The degrees of freedom of Student's t.
_TAILS = 4
# A ride's two parts share each correction, and each strays from it by this share again.
_APART = 0.7
_MIX = np.array([[1, _APART, 0], [1, 0, _APART]])
# The scale of the errors is estimated anew after each round of this many steps.
_ROUNDS = (20, 40, 200)
_LEAST_SCALE = 0.03


def fit_times(drives: RoutedRides, start: Floats, minutes: Floats, holds_traffic: bool) -> Traffic:
    """`start` is each ride's minute of the week. The spread is left as the preset's."""
    fit = _Fit(_preset(holds_traffic), grid_round(drives), drives, start, minutes)
    numbers = np.zeros(fit.size)
    for steps in _ROUNDS:
        scale = max(1.3 * float(np.median(np.abs(fit.errors(numbers)))), _LEAST_SCALE)
        options = {"maxiter": steps, "ftol": 1e-7}
        numbers = minimize(fit.loss, numbers, (scale,), "L-BFGS-B", jac=True, options=options).x
    return fit.traffic(numbers)


def grid_round(drives: RoutedRides) -> Grid:
    """Zones that cover nearly all the rides' ends, and a margin."""
    lat, lon = np.append(drives.from_lat, drives.to_lat), np.append(drives.from_lon, drives.to_lon)
    lon = lon[0] + (lon - lon[0] + 180) % 360 - 180
    corners = np.quantile([lat, lon], [0.002, 0.998], axis=1)
    middle = corners.mean(0).round(2)
    one = Grid(lat=middle[0], lon=(middle[1] + 180) % 360 - 180, zone_km=1, rows=1, columns=1)
    sides = 2 * (np.abs(one.km(*corners.T)).max(1) + _MARGIN_KM)
    zone_km = round(max(_FINEST_ZONE_KM, float(np.sqrt(sides.prod() / _MOST_ZONES))), 2)
    rows, columns = np.ceil(sides / zone_km).astype(int).tolist()
    return Grid(lat=one.lat, lon=one.lon, zone_km=zone_km, rows=rows, columns=columns)


def _preset(holds_traffic: bool) -> Traffic:
    """Times that hold traffic start from their own level."""
    city = PRESETS["city"].traffic
    if not holds_traffic:
        return city
    pace = city.street_pace()[DAYTIME].mean()
    fixed, scaled = (
        Part(overhead=part.overhead / pace, street=part.street / pace, motorway=part.motorway)
        for part in (city.fixed, city.scaled)
    )
    return city.model_copy(update={"fixed": fixed, "scaled": scaled})


class _Fit:
    """Its numbers are three sets for the effects (shared, fixed, scaled) and one for the hours."""

    def __init__(
        self, preset: Traffic, grid: Grid, drives: RoutedRides, start: Floats, minutes: Floats
    ) -> None:
        self._preset, self._grid, self._observed = preset, grid, np.log(minutes)
        self._parts = np.array(preset.parts(drives))
        # The fit gives each ride one hour: that in which half of its scaled part is done.
        self._hour = hour_of_week(start + self._parts[1] / 2)
        self._blocks, self._hours = effect_blocks(grid), hour_block()
        self._cuts = np.cumsum([0, *(block.size for block in self._blocks)])
        self.size = 3 * self._cuts[-1] + self._hours.size

        self._columns: dict[str, slice] = {}
        pieces, first = [], 0
        for name, positions, weights in terms(drives, grid):
            width = len(CURVES[name]) if name in CURVES else grid.rows * grid.columns
            rides = np.broadcast_to(np.arange(len(minutes)), positions.shape)
            cells = weights.ravel(), (rides.ravel(), positions.ravel())
            pieces.append(sparse.csr_array(cells, shape=(len(minutes), width)))
            self._columns[name], first = slice(first, first + width), first + width
        self._design = sparse.hstack(pieces, format="csr")

    def errors(self, numbers: Floats) -> Floats:
        return self._observed - np.log(self._predicted(numbers).sum(0))

    def loss(self, numbers: Floats, scale: float) -> tuple[float, Floats]:
        """Minus the log posterior, and its gradient."""
        parts = self._predicted(numbers)
        total = parts.sum(0)
        errors = self._observed - np.log(total)
        width = _TAILS * scale**2
        loss = (_TAILS + 1) / 2 * np.log1p(errors**2 / width).sum() + numbers @ numbers / 2
        by_log_part = -(_TAILS + 1) * errors / (width + errors**2) * parts / total
        by_value = _MIX.T @ (by_log_part @ self._design)
        slopes = [
            block.slopes(row[self._columns[block.name]])
            for row in by_value
            for block in self._blocks
        ]
        slopes.append(self._hours.slopes(np.bincount(self._hour, by_log_part[1], HOURS)))
        return loss, np.concatenate(slopes) + numbers

    def traffic(self, numbers: Floats) -> Traffic:
        values = self._values(numbers)
        # Every ride has the curve of minutes. Lifting it puts half of all rides on either side.
        values[:, self._columns["minutes"]] += np.median(self.errors(numbers))
        fixed, scaled = (
            {name: tuple(row[columns].tolist()) for name, columns in self._columns.items()}
            for row in np.clip(values, -10, 10).round(2) + 0.0
        )
        factors = np.clip(self._factors(numbers), 0.01, 100).round(3)
        effects = Effects(grid=self._grid, fixed=fixed, scaled=scaled)
        changes = {"factors": tuple(factors.tolist()), "effects": effects}
        return self._preset.model_copy(update=changes)

    def _values(self, numbers: Floats) -> Floats:
        """The curves and maps end to end: a row for the fixed part, and one for the scaled."""
        values = np.zeros((3, self._design.shape[1]))
        for row, own in zip(values, numbers[: -self._hours.size].reshape(3, -1), strict=True):
            for block, first, last in zip(self._blocks, self._cuts, self._cuts[1:], strict=False):
                row[self._columns[block.name]] += block.values(own[first:last])
        return np.asarray(_MIX @ values, float)

    def _factors(self, numbers: Floats) -> Floats:
        logs = self._hours.values(numbers[-self._hours.size :])
        return np.asarray(self._preset.factors * np.exp(logs), float)

    def _predicted(self, numbers: Floats) -> Floats:
        """Each ride's fixed minutes, and its scaled minutes as its hour stretches them."""
        logs = np.array([self._design @ row for row in self._values(numbers)])
        parts: Floats = self._parts * np.exp(np.clip(logs, -30, 30))
        parts[1] *= self._factors(numbers)[self._hour]
        return parts
