"""The dataset: what the first stage writes and the second reads."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from matrixbuild.common.arrays import Floats
from matrixbuild.common.frozen import frozen, read_only
from matrixbuild.common.text import fold, listing, suggestion
from matrixbuild.dataset.about import About, read_about
from matrixbuild.errors import InputError, warn_caller
from matrixbuild.modes.leg import MODE_NAMES, Leg, ModeName

if TYPE_CHECKING:
    import pandas as pd

    from matrixbuild.dataset.places import Place
    from matrixbuild.modes.moments import Moment
    from matrixbuild.modes.questions import DatasetModes
    from matrixbuild.modes.transit.timetable import Timetable

FORMAT_VERSION = 1
MAX_PLACES = 10_000
MATRICES = ("distance_km", "duration_min", "cost", "walk", "drive_km", "drive_min")
OPTIONAL_MATRICES = (
    *("walk_km", "walk_min", "walk_stairs", "walk_boat", "step_free_km"),
    *("bicycle_km", "bicycle_min", "duration_p90_min", "leg_mode"),
)
_WALKERS_KEPT = 8


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Places and the legs between them. Row is origin, column is destination; `inf` is no route.

    `about` is the typed view of `meta`. Coordinates are NaN where the source has none.
    `given_places` serves a source that has no cells to read them from.
    """

    ids: tuple[str, ...]
    names: tuple[str, ...]
    lat: Floats
    lon: Floats
    distance_km: Floats
    duration_min: Floats
    cost: Floats
    walk: NDArray[np.bool_]
    drive_km: Floats
    drive_min: Floats
    meta: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    walk_km: Floats | None = None
    walk_min: Floats | None = None
    walk_stairs: Floats | None = None
    walk_boat: Floats | None = None
    step_free_km: Floats | None = None
    bicycle_km: Floats | None = None
    bicycle_min: Floats | None = None
    duration_p90_min: Floats | None = None
    leg_mode: Floats | None = None
    transit: "Timetable | None" = None
    given_places: "Sequence[Place] | None" = None
    about: About = field(init=False)

    def __post_init__(self) -> None:
        self._check_places()
        for km, minutes in (("walk_km", "walk_min"), ("bicycle_km", "bicycle_min")):
            if (getattr(self, km) is None) != (getattr(self, minutes) is None):
                raise InputError(f"{km} and {minutes} go together")
        for key in self.matrix_keys:
            self._check_matrix(key)
        for key in ("lat", "lon", *self.matrix_keys):
            object.__setattr__(self, key, read_only(getattr(self, key)))
        object.__setattr__(self, "meta", frozen(self.meta))
        object.__setattr__(self, "about", read_about(self.meta, len(self)))
        known = [at for at, name in enumerate(self.about.leg_modes) if name in MODE_NAMES]
        if self.leg_mode is not None and not np.isin(self.leg_mode, known).all():
            raise InputError("leg_mode must hold positions of modes in the leg_modes of meta")

    @classmethod
    def from_distances(
        cls,
        distances: ArrayLike,
        *,
        ids: Sequence[str] | None = None,
        lat: Floats | None = None,
        lon: Floats | None = None,
        meta: Mapping[str, Any] | None = None,
    ) -> "Dataset":
        """A dataset of bare distances in any unit, without times or fares.

        The diagonal is ignored. Ids default to "1", "2", ...
        """
        try:
            matrix = np.asarray(distances, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"the distances are not a table of numbers: {error}") from error
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"the distances are not a square matrix: shape {matrix.shape}")
        if matrix.diagonal().any():
            matrix = matrix.copy()
            np.fill_diagonal(matrix, 0)
        labels = tuple(ids or (str(number + 1) for number in range(len(matrix))))
        unknown = np.full(len(matrix), np.nan)
        zeros = np.broadcast_to(np.float64(0), matrix.shape)
        return cls(
            ids=labels,
            names=labels,
            lat=unknown if lat is None else lat,
            lon=unknown if lon is None else lon,
            distance_km=matrix,
            duration_min=zeros,
            cost=zeros,
            walk=np.broadcast_to(np.False_, matrix.shape),
            drive_km=matrix,
            drive_min=zeros,
            meta={**(meta or {}), "distance_only": True},
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Arrays come out of a pickle writable."""
        for key, value in state.items():
            vars(self)[key] = read_only(value) if isinstance(value, np.ndarray) else value

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Dataset {self.name!r}: {len(self)} places>"

    def _repr_html_(self) -> str:
        from matrixbuild.dataset.notebook import as_html

        summary = f"{len(self):,} places, with legs by {', '.join(self.modes)}"
        summary += ", estimated from straight lines" if self.estimated else ""
        notes = (*self.about.assumed, *self.about.attribution)
        return as_html(self.about.title or self.name, summary, notes, self.places, self.to_frame())

    @property
    def name(self) -> str:
        return self.about.name

    @property
    def currency(self) -> str:
        return self.about.currency

    @property
    def estimated(self) -> bool:
        """Whether the figures come from straight lines, not from roads."""
        return self.about.estimated

    @property
    def distance_only(self) -> bool:
        """Whether there are only distances, in no stated unit, as in a TSPLIB file."""
        return self.about.distance_only

    @property
    def matrix_keys(self) -> tuple[str, ...]:
        return (*MATRICES, *(key for key in OPTIONAL_MATRICES if getattr(self, key) is not None))

    @property
    def modes(self) -> tuple[ModeName, ...]:
        return tuple(sorted((mode.name for mode in self.ways.modes), key=MODE_NAMES.index))

    @cached_property
    def places(self) -> "Sequence[Place]":
        from matrixbuild.dataset.places import Places

        return self.given_places or Places(self.ids, self.names, self.lat, self.lon, self.about)

    @cached_property
    def ways(self) -> "DatasetModes":
        return self.ways_for(None, False)

    def ways_for(self, walk_kmh: float | None, step_free: bool) -> "DatasetModes":
        from matrixbuild.dataset.modes import city_zone, modes_of, share_a_spot
        from matrixbuild.modes.questions import DatasetModes
        from matrixbuild.modes.walk import Walker

        walker, known = Walker(walk_kmh, step_free), self._ways_by_walker
        if (ways := known.get(walker)) is None:
            if len(known) >= _WALKERS_KEPT:
                known.clear()
            named = self.transit.time_zone if self.transit else self.about.time_zone
            zone = partial(city_zone, named, self.lat, self.lon)
            spots = partial(share_a_spot, self.lat, self.lon, self.drive_km)
            known[walker] = ways = DatasetModes(modes_of(self, walker), zone, spots)
        return ways

    def stored_modes(self, origins: ArrayLike, goals: ArrayLike) -> NDArray[np.int8]:
        """The mode of these cells of `distance_km` and its fellows, as positions in MODE_NAMES."""
        cells = np.asarray(origins), np.asarray(goals)
        codes: dict[str, int] = {name: code for code, name in enumerate(MODE_NAMES)}
        if self.leg_mode is not None:
            listed = np.array([codes.get(name, 0) for name in self.about.leg_modes], np.int8)
            return np.asarray(listed[self.leg_mode[cells].astype(np.intp)])
        others = codes.get(self.about.mode, codes["taxi"])
        return np.where(self.walk[cells], np.int8(codes["walk"]), np.int8(others))

    def leg(
        self,
        origin: str | int,
        destination: str | int,
        mode: str = "best",
        depart: "Moment | None" = None,
        *,
        walk_kmh: float | None = None,
        step_free: bool = False,
    ) -> Leg:
        """The way between two places, given by id or name, for whoever leaves at a local time.

        `mode` is one of `modes`, or best for the planner's choice. `walk_kmh` is the speed of
        every walk, by default the dataset's own, and `step_free` avoids stairs.
        """
        ways = self.ways_for(walk_kmh, step_free)
        leg = ways.leg(self.index(origin), self.index(destination), mode, depart)
        warn_caller(ways.warnings(leg.mode, depart, None))
        return leg

    def matrix(
        self,
        key: str = "duration_min",
        mode: str | None = None,
        depart: "Moment | None" = None,
        window_min: int | None = None,
        *,
        walk_kmh: float | None = None,
        step_free: bool = False,
    ) -> "pd.DataFrame":
        """One figure for every pair, labelled by id. The rows are the origins.

        With only `key`, it is the stored matrix of that name. Otherwise it is a field of `leg`,
        and with `window_min` its median over a departure every minute.
        """
        import pandas as pd

        from matrixbuild.modes.questions import FIGURES

        is_plain = (mode, depart, window_min, walk_kmh, step_free) == (
            None,
            None,
            None,
            None,
            False,
        )
        stored = self.matrix_keys if is_plain else ()
        if key in stored:
            cells = getattr(self, key)
        elif key in (*FIGURES, "mode"):
            ways = self.ways_for(walk_kmh, step_free)
            cells = ways.matrices(mode or "best", depart, window_min)[key]
            warn_caller(ways.warnings(mode or "best", depart, window_min))
            cells = np.array(MODE_NAMES)[cells] if key == "mode" else cells
        else:
            known = list(dict.fromkeys((*stored, *FIGURES, "mode")))
            raise InputError(f"there is no matrix {key!r}; choose from {', '.join(known)}")
        rows, columns = (pd.Index(self.ids, name=side) for side in ("origin", "destination"))
        return pd.DataFrame(cells, rows, columns, copy=True)

    def to_frame(self) -> "pd.DataFrame":
        """The places, indexed by id, with typed columns."""
        from matrixbuild.dataset.notebook import places_frame

        return places_frame(self.places, self.about.columns)

    def noting(self, **sentences: Sequence[str]) -> "Dataset":
        """A copy with more `warnings`, `assumed`, `attribution` or `trip_places`."""
        lists = {
            key: list(dict.fromkeys([*getattr(self.about, key), *more]))
            for key, more in sentences.items()
        }
        return replace(self, meta={**self.meta, **lists})

    def column(self, name: str) -> tuple[str, ...]:
        """One of the place list's other columns as text; blank where it says nothing."""
        return tuple(self.about.columns.get(name) or [""] * len(self))

    def label(self, index: int) -> str:
        """A place as messages name it."""
        place_id, name = self.ids[index], self.names[index]
        return f"place {place_id}" if name == place_id else f"{name} (id {place_id})"

    def index(self, place: str | int) -> int:
        """The row of a place given by id or by name, ignoring case and accents."""
        typed = str(place)
        if typed in self.ids:
            return self.ids.index(typed)
        matches = self._rows_by_folded_text.get(fold(typed), [])
        if len(matches) > 1:
            matches = [row for row in matches if self.names[row] == typed] or matches
        if not matches:
            raise InputError(
                f"no place has the id or name {typed!r}{suggestion(typed, self.names)}"
            )
        if len(matches) > 1:
            found = listing([self.label(row) for row in matches])
            raise InputError(f"{typed!r} could be {found}; give the id")
        return matches[0]

    @cached_property
    def _ways_by_walker(self) -> "dict[object, DatasetModes]":
        return {}

    @cached_property
    def _rows_by_folded_text(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, texts in enumerate(zip(self.ids, self.names, strict=True)):
            for folded in set(map(fold, texts)):
                rows.setdefault(folded, []).append(row)
        return rows

    def _check_places(self) -> None:
        count = len(self.ids)
        if not 1 <= count <= MAX_PLACES:
            raise InputError(f"a dataset holds 1 to {MAX_PLACES:,} places, not {count:,}")
        if repeated := [key for key, times in Counter(self.ids).items() if times > 1]:
            raise InputError(f"ids must be unique, but these repeat: {listing(repeated)}")
        if len(self.names) != count or not self.lat.shape == self.lon.shape == (count,):
            raise InputError(f"names, lat and lon must each have one entry per place ({count})")

    def _check_matrix(self, key: str) -> None:
        matrix, count = getattr(self, key), len(self.ids)
        if matrix.shape != (count, count):
            shape = " x ".join(map(str, matrix.shape))
            raise InputError(f"{key} must be square, {count} x {count}, but is {shape}")
        if not matrix.min() >= 0:
            row, column = np.argwhere(~(matrix >= 0))[0]
            raise InputError(
                f"{key}, row {row + 1}, column {column + 1}: {matrix[row, column]} "
                "is neither zero, positive nor inf"
            )
        if key != "walk" and matrix.diagonal().any():
            raise InputError(f"{key}, row {matrix.diagonal().argmax() + 1}: the diagonal must be 0")
