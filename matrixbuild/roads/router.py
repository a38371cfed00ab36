"""What every provider offers, and the ways in which it may decline a request."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.errors import ServiceError

RoadMode = Literal["car", "foot"]
# Points as (lat, lon).
Line = list[tuple[float, float]]


class RoadTable(NamedTuple):
    """Origins by destinations. `inf` is the answer "no route"; NaN is a cell that failed.

    A snap is the metres from a point to the road where its routes begin; None if not told.
    """

    metres: Floats
    seconds: Floats
    origin_snap: Floats | None = None
    destination_snap: Floats | None = None


class RequestLimits(NamedTuple):
    """The most that one request may hold, and how many requests may be under way."""

    cells: int
    side: int
    connections: int = 1


@dataclass(frozen=True)
class Service:
    """Whose figures these are. Answers are shared only where all that is above `limits` agrees.

    `origin` may be shown: a server's scheme, host and port, or a map's hash. `variant` holds
    whatever else sets the answers apart, and is stored only as a hash. Unless it
    `holds_traffic`, its times are those of empty roads. One that `knows_traffic` can be asked for
    it, and even its other figures shift from day to day.
    """

    provider: str
    mode: RoadMode
    origin: str
    variant: str
    limits: RequestLimits
    credits: tuple[str, ...]
    remote: bool = False
    estimated: bool = False
    holds_traffic: bool = False
    knows_traffic: bool = False
    notice: str = ""


class Router(Protocol):
    """One provider for one mode of travel. Points are rows of (lat, lon) in degrees.

    Making a router costs nothing and contacts nobody. Several threads may use it at once.
    `version` is that of the program that routes, and None if there is no such program.
    """

    service: Service
    version: str | None

    def table(self, origins: Floats, destinations: Floats) -> RoadTable: ...

    def shape(self, ends: Floats) -> Line:
        """The path from the first point to the second; empty if there is none to give."""

    def close(self) -> None:
        """Give up any retries and let go of connections or engines."""


class OffRoadError(ServiceError):
    """Some point has no road near it, and the server does not say which."""


class SpoiltError(ServiceError):
    """Some pair spoilt the whole request. `cell` is that pair's value: `inf` or NaN."""

    def __init__(self, message: str, cell: float = float("inf")) -> None:
        super().__init__(message)
        self.cell = cell


def grid(rows: Any, origins: Floats, destinations: Floats) -> Floats:
    """A reply's list of rows as an array, with `inf` for null."""
    values = np.array(rows, dtype=np.float64)
    if values.shape != (len(origins), len(destinations)):
        raise ValueError("the table has the wrong shape")
    values[np.isnan(values)] = np.inf
    return values


def grids_from_cells(
    cells: Iterable[tuple[int, int, float, float]], origins: Floats, destinations: Floats
) -> tuple[Floats, Floats]:
    """Distances and times from (origin, destination, distance, time); absent cells have failed."""
    figures = np.full((2, len(origins), len(destinations)), np.nan)
    listed = np.array(list(cells), dtype=np.float64).reshape(-1, 4)
    if not (listed[:, :2] >= 0).all():
        raise ValueError("a cell has no place in the table")
    rows, columns = listed[:, :2].astype(np.intp).T
    figures[:, rows, columns] = listed[:, 2:].T
    return figures[0], figures[1]


def snaps(waypoints: Any, key: str, count: int) -> Floats | None:
    """The snap distance of each waypoint, or None if the reply lists no waypoints."""
    if not waypoints:
        return None
    distances = [point[key] if point and key in point else None for point in waypoints]
    return np.array(distances, dtype=np.float64).reshape(count)
