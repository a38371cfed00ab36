"""What every provider offers, and the ways in which it may decline a request."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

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
    `holds_traffic`, its times are those of empty roads.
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
    notice: str = ""


class Router(Protocol):
    """One provider for one mode of travel. Points are rows of (lat, lon) in degrees.

    Making a router costs nothing and contacts nobody. Several threads may use it at once.
    """

    service: Service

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
