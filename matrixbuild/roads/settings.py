"""The `[routing]` table of city.toml."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from matrixbuild.common.settings import Section, setting

ProviderName = Literal["mock", "embedded", "osrm", "bing", "azure", "valhalla", "ors"]
LOCAL_PROVIDERS = ("mock", "embedded")

# These describe one provider's server, so they do not carry over to another provider.
SERVER_KEYS = (
    "url",
    "foot_url",
    "foot",
    "map",
    "depart",
    "max_cells",
    "requests_per_second",
    "connections",
)


def _ignore_case(given: Any) -> Any:
    return given.strip().lower() if isinstance(given, str) else given


AnyCaseProvider = Annotated[ProviderName, BeforeValidator(_ignore_case)]


class RoutingSettings(Section):
    """None leaves the choice to the provider. docs/providers.md explains each key."""

    provider: AnyCaseProvider = setting(
        "mock", "NAME", "mock, embedded, osrm, bing, azure, valhalla or ors."
    )
    url: str | None = setting(None, "URL", "The provider's server.", repr=False)
    foot_url: str | None = setting(None, "URL", "A server that routes walkers.", repr=False)
    foot: bool | None = None
    depart: datetime | None = setting(
        None, "TIME", "Ask azure or bing for the traffic at this local time."
    )
    map: str = ""
    max_cells: int | None = Field(None, ge=1, le=25_000_000)
    requests_per_second: float | None = Field(None, ge=0.001)
    connections: int | None = Field(None, ge=1, le=64)
    timeout_s: float = setting(30, "S", "For each request.", flag="--timeout", gt=0, le=3600)
    attempts: int = Field(10, ge=1, le=100)
    cache_days: float = Field(90, ge=0)
    snap_limit_m: float = setting(
        1000, "M", "How far a place may be from a road.", flag="--snap-limit", gt=0
    )
    osm: Path | None = setting(None, "FILE", "An OpenStreetMap extract, for embedded.")
    walk_km: float = setting(3, "KM", "The longest walk that is kept.", ge=0, le=100)
    bicycle: bool = setting(False, "", "Also keep the ways by bicycle.")
    step_free: bool = setting(False, "", "Also keep the walks that avoid stairs.")
    margin_km: float = setting(
        10, "KM", "What is kept of a large extract, round the places.", ge=0, le=1000
    )
    detour: float = Field(1.66, ge=1, le=10)

    @property
    def reads_streets(self) -> bool:
        """Whether walks are found on the extract's own streets."""
        return self.provider == "embedded" and self.foot is not False
