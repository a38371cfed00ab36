"""The providers, a module each, and the choice among them."""

from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from matrixbuild.common.arrays import Floats
from matrixbuild.common.geo import zone_at
from matrixbuild.common.progress import Progress
from matrixbuild.errors import InputError
from matrixbuild.roads.providers.azure import AzureRouter
from matrixbuild.roads.providers.bing import BingRouter
from matrixbuild.roads.providers.embedded import EmbeddedRouter
from matrixbuild.roads.providers.embedded_map import RoadMap
from matrixbuild.roads.providers.mock import MockRouter
from matrixbuild.roads.providers.ors import OrsRouter
from matrixbuild.roads.providers.osrm import OsrmRouter
from matrixbuild.roads.providers.valhalla import ValhallaRouter
from matrixbuild.roads.providers.web import WebRouter
from matrixbuild.roads.router import Router
from matrixbuild.roads.settings import RoutingSettings

WEB_ROUTERS: dict[str, type[WebRouter]] = {
    "osrm": OsrmRouter,
    "bing": BingRouter,
    "azure": AzureRouter,
    "valhalla": ValhallaRouter,
    "ors": OrsRouter,
}


def choose_routers(
    settings: RoutingSettings, lat_lon: Floats, cache_dir: Path, progress: Progress
) -> tuple[Router, Router | None]:
    """The router for cars, and the server for walkers if there is one."""
    if settings.depart:
        settings = _with_zoned_departure(settings, settings.depart, lat_lon)
    if settings.provider == "mock":
        return MockRouter(settings.detour), None
    if settings.provider == "embedded":
        return EmbeddedRouter(RoadMap(settings, lat_lon, cache_dir, progress)), None
    walks = bool(settings.foot_url) if settings.foot is None else settings.foot
    if walks and settings.provider == "osrm" and settings.foot_url in (None, "", settings.url):
        raise InputError(
            "an OSRM server knows one mode of travel, whatever the URL calls it; "
            "walking needs a foot_url that leads to a server prepared with the foot profile"
        )
    web = WEB_ROUTERS[settings.provider]
    car = web(settings, "car", cache_dir, progress)
    return car, web(settings, "foot", cache_dir, progress) if walks else None


def _with_zoned_departure(
    settings: RoutingSettings, depart: datetime, lat_lon: Floats
) -> RoutingSettings:
    timed = [name for name, web in WEB_ROUTERS.items() if web.max_timed_cells]
    if settings.provider not in timed:
        raise InputError(
            f"`depart` is for {' and '.join(timed)}, which know the traffic. With "
            f"{settings.provider}, build without it and use `matrixbuild export --depart`"
        )
    if depart.tzinfo is None and len(lat_lon):
        depart = depart.replace(tzinfo=ZoneInfo(zone_at(*lat_lon[0].tolist())))
    return settings.model_copy(update={"depart": depart})
