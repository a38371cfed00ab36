"""What the providers that are reached over HTTP have in common."""

from abc import ABC, abstractmethod
from math import isqrt
from pathlib import Path
from typing import ClassVar

from matrixbuild.common.arrays import Floats
from matrixbuild.common.progress import Progress
from matrixbuild.net.address import parse_address
from matrixbuild.net.replies import Reply
from matrixbuild.net.secrecy import read_key
from matrixbuild.net.transport import HttpRequest, Transport
from matrixbuild.roads.router import Line, RequestLimits, RoadMode, RoadTable, Service
from matrixbuild.roads.settings import RoutingSettings

_CONNECTIONS = 4
# With this many points on its longer side, a request's URL stays under the usual 8 kB.
_LONGEST_SIDE = 250
# Volunteers run the servers in these domains. No setting raises their one request a second.
_PUBLIC_DOMAINS = (".project-osrm.org", ".openstreetmap.de")


class WebRouter(ABC):
    """A subclass states its service's facts, and turns points to requests and replies to tables."""

    default_url: ClassVar[str]
    credits: ClassVar[tuple[str, ...]]
    max_cells: ClassVar[dict[RoadMode, int]]
    # The most in a request that names a departure, and so gets traffic. None if it takes none.
    max_timed_cells: ClassVar[int | None] = None
    # These hold only on the service's own hosts, not on a server that the user runs.
    hosted_domains: ClassVar[tuple[str, ...]] = ()
    hosted_per_second: ClassVar[float | None] = None
    hosted_max_cells: ClassVar[int | None] = None

    def __init__(
        self, settings: RoutingSettings, mode: RoadMode, cache_dir: Path, progress: Progress
    ) -> None:
        own_foot_url = mode == "foot" and settings.foot_url
        url = own_foot_url or settings.url or self.default_url
        address = parse_address(url, "foot_url" if own_foot_url else "url")
        self.mode = mode
        self.version: str | None = "unknown"
        self.hosted = f".{address.host}".endswith(self.hosted_domains)
        self.public = f".{address.host}".endswith(_PUBLIC_DOMAINS)
        per_second, cells = settings.requests_per_second, settings.max_cells
        if self.hosted:
            per_second, cells = per_second or self.hosted_per_second, cells or self.hosted_max_cells
        self.depart = settings.depart.isoformat() if settings.depart and mode == "car" else None
        cells = cells or (self.depart and self.max_timed_cells) or self.max_cells[mode]
        connections = settings.connections or _CONNECTIONS
        notice = ""
        if self.public:
            per_second, connections = min(per_second or 1, 1), 1
            notice = (
                f"{address.origin} is a public server for light use, so requests go slowly. "
                "For many places, use --provider embedded or your own server"
            )
        self.service = Service(
            provider=settings.provider,
            mode=mode,
            origin=address.origin,
            variant=repr((address.path, address.query, settings.map)) + (self.depart or ""),
            limits=RequestLimits(cells, max(_LONGEST_SIDE, isqrt(cells)), connections),
            credits=self.credits,
            remote=True,
            holds_traffic=bool(self.depart),
            knows_traffic=self.max_timed_cells is not None,
            notice=notice,
        )
        self.transport = Transport(address, per_second, settings, cache_dir, progress)

    @abstractmethod
    def table_request(self, origins: Floats, destinations: Floats) -> HttpRequest: ...

    @abstractmethod
    def read_table(self, reply: Reply, origins: Floats, destinations: Floats) -> RoadTable: ...

    def table(self, origins: Floats, destinations: Floats) -> RoadTable:
        return self.transport.send(
            self.table_request(origins, destinations),
            lambda reply: self.read_table(reply, origins, destinations),
            cells=len(origins) * len(destinations),
        )

    def shape(self, ends: Floats) -> Line:
        return []

    def close(self) -> None:
        self.transport.close()

    def key(self, variable: str, required: bool = True, advice: str = "") -> str:
        needed_by = f"the {self.service.provider} provider" if required else None
        return read_key(variable, needed_by, advice)
