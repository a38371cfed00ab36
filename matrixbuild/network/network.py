"""`matrixbuild.Network`: streets and timetables, and the three questions that they answer."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, overload

import numpy as np
import pandas as pd

from matrixbuild.common.cache_dir import cache_policy
from matrixbuild.common.files import require_file
from matrixbuild.common.progress import Progress, silent
from matrixbuild.common.settings import Model, as_tables, keywords_from, validate_settings
from matrixbuild.common.tables import TableSource
from matrixbuild.errors import InputError, warn_caller
from matrixbuild.keywords import AccessKeywords, IsochroneKeywords, NetworkKeywords, TimesKeywords
from matrixbuild.modes.taxi.settings import fitted_tariff
from matrixbuild.modes.taxi.tariffs import Tariff
from matrixbuild.modes.transit.settings import is_url
from matrixbuild.network.access import AccessFrame, Opportunities, open_spans
from matrixbuild.network.groundwork import Groundwork
from matrixbuild.network.maps import access_map, isochrone_map
from matrixbuild.network.points import PointSet, read_points
from matrixbuild.network.question import question_of
from matrixbuild.network.settings import (
    AccessSettings,
    IsochroneSettings,
    JourneySettings,
    NetworkSettings,
    TimesSettings,
)
from matrixbuild.network.times import TimesTable
from matrixbuild.network.writing import checked_out, on_the_origins, write_table
from matrixbuild.osm.extract import MAX_EXTRACT_BYTES
from matrixbuild.places.geodata import geo_library

if TYPE_CHECKING:
    from matrixbuild.network.isochrones import IsochroneFrame
    from matrixbuild.network.study import Study


class Network:
    """A city's streets and timetables. Each is prepared when first needed, and then cached.

    Origins and destinations are frames with `id`, `lat` and `lon`, GeoDataFrames in any CRS, or
    files. A result's `attrs` say what it was made from and what was assumed.
    """

    @keywords_from(NetworkKeywords)
    def __init__(
        self,
        *,
        offline: bool = False,
        refresh: bool = False,
        cache_dir: Path | str | None = None,
        progress: Progress = silent,
        **settings: Unpack[NetworkKeywords],
    ) -> None:
        """`settings` are `osm`, `gtfs`, and the other keys of `build` for timetables and taxis."""
        self._settings = _anchored(_read(NetworkSettings, settings))
        policy = cache_policy(cache_dir, offline, refresh)
        policy = policy._replace(folder=policy.folder.absolute())
        self._groundwork = Groundwork(self._settings, policy, progress)

    def __repr__(self) -> str:
        feeds = len(self._settings.transit.feeds)
        return f"<Network of {self._settings.osm.name} and {feeds} feed{'s' * (feeds != 1)}>"

    @overload
    def travel_times(
        self,
        origins: TableSource,
        destinations: "TableSource | None" = None,
        *,
        out: None = None,
        scheduler: str | None = None,
        **settings: Unpack[TimesKeywords],
    ) -> pd.DataFrame: ...

    @overload
    def travel_times(
        self,
        origins: TableSource,
        destinations: "TableSource | None" = None,
        *,
        out: Path | str,
        scheduler: str | None = None,
        **settings: Unpack[TimesKeywords],
    ) -> Path: ...

    @keywords_from(TimesKeywords)
    def travel_times(
        self,
        origins: TableSource,
        destinations: "TableSource | None" = None,
        *,
        out: Path | str | None = None,
        scheduler: str | None = None,
        **settings: Unpack[TimesKeywords],
    ) -> pd.DataFrame | Path:
        """A row for each pair, with `travel_time` in minutes; NaN where there is no way.

        With `out`, the table goes to that file block by block, and its path is returned. The same
        call goes on from where one was cut short.
        """
        asked = _read(TimesSettings, settings)
        file = None if out is None else checked_out(out, (origins, destinations))
        starts, goals = _ends(origins, destinations, asked)
        table = TimesTable(asked, starts, goals)
        wanted = {"percentiles": (50, *asked.percentiles), "details": asked.details}
        with table.room(is_streamed=bool(file)):
            study = self._study(asked, asked.max_min, starts, goals, **wanted)
            warn_caller(study.about["warnings"])
            if file:
                write_table(table.in_pieces(study.answers(scheduler, file)), file, study.about)
                return study.finish(file)
            return _noted(table.whole(study.answers(scheduler, None)), study)

    @keywords_from(AccessKeywords)
    def access(
        self,
        origins: TableSource,
        destinations: "TableSource | None" = None,
        *,
        out: Path | str | None = None,
        scheduler: str | None = None,
        **settings: Unpack[AccessKeywords],
    ) -> AccessFrame:
        """A row for each origin: its `access`, and the minutes to the nearest destination.

        `access` sums the `weight` of the destinations within `within_min`, or by a `decay`.
        With `out`, the table is also written to that file.
        """
        asked = _read(AccessSettings, settings)
        file = None if out is None else checked_out(out, (origins, destinations))
        starts, goals = _ends(origins, destinations, asked)
        reach = Opportunities.of(asked, goals)
        wanted = {"percentiles": (asked.percentile,), "max_fare": asked.max_fare}
        wanted["open_on_arrival"] = asked.open_on_arrival
        study = self._study(asked, asked.max_min, starts, goals, **wanted)
        study.job = study.job._replace(sum_up=reach)
        study.also_from("weights", reach.weights.tobytes())
        if asked.open_on_arrival:
            spans, assumed, warnings = open_spans(goals, study.job.question)
            study.job = study.job._replace(spans=spans)
            study.also_from("hours", np.array(spans).tobytes())
            study.about["assumed"] += assumed
            study.about["warnings"] += warnings
        warn_caller(study.about["warnings"])

        found = np.hstack([sums for _, sums in study.answers(scheduler, file)])
        found[:, study.job.origins.is_far] = np.nan
        frame = AccessFrame({"from_id": starts.ids, "access": found[0], "nearest_min": found[1]})
        title = f"{reach.describe(asked.weight)}\n{study.job.question}"
        frame.drawn_by(partial(access_map, study.snapper.map, starts, goals, title))
        if file:
            stored = on_the_origins(frame, starts) if file.suffix.lower() == ".gpkg" else frame
            write_table(iter([stored]), file, study.about)
            study.finish(file)
        return _noted(frame, study)

    @keywords_from(IsochroneKeywords)
    def isochrones(
        self,
        origins: TableSource,
        *,
        out: Path | str | None = None,
        **settings: Unpack[IsochroneKeywords],
    ) -> "IsochroneFrame":
        """A GeoDataFrame with the area that each origin reaches in each of `minutes`.

        With `out`, it is also written to that GeoPackage.
        """
        asked = _read(IsochroneSettings, settings)
        geo_library("geopandas", "drawing isochrones")
        file = None if out is None else checked_out(out, [origins], [".gpkg"])
        ends = _ends(origins, None, asked)
        study = self._study(asked, max(asked.minutes), *ends, percentiles=(asked.percentile,))
        from matrixbuild.network.isochrones import isochrones_of

        frame, title = isochrones_of(study, asked.minutes), f"Within reach\n{study.job.question}"
        frame.drawn_by(partial(isochrone_map, study.snapper.map, study.origins, title))
        warn_caller(study.about["warnings"])
        if file:
            write_table(iter([frame]), file, study.about)
        return _noted(frame, study)

    def _study(
        self, asked: JourneySettings, max_min: float, starts: PointSet, goals: PointSet, **more: Any
    ) -> "Study":
        question = replace(question_of(asked, self._settings, max_min, starts.lat_lon), **more)
        area = self._groundwork.area_of(np.concatenate([starts.lat_lon, goals.lat_lon]))
        self._groundwork.prepare(area, question)
        from matrixbuild.network.study import Study

        return Study(self._groundwork, asked, question, area, starts, goals)


Frame = TypeVar("Frame", bound=pd.DataFrame)


def _noted(frame: Frame, study: "Study") -> Frame:
    frame.attrs.update(study.about.items())
    return frame


def _read(model: type[Model], keywords: Any) -> Model:
    return validate_settings(model, None, {}, as_tables(model, keywords))


def _anchored(settings: NetworkSettings) -> NetworkSettings:
    """With paths that hold in any folder, as on a worker, and with the traffic file's tariff."""
    require_file(settings.osm, MAX_EXTRACT_BYTES)
    transit, traffic = settings.transit, settings.traffic
    for feed in transit.feeds:
        if not (is_url(feed) or Path(feed).exists()):
            raise InputError(f"`gtfs`: {feed}: no such file or folder")
    if not transit.feeds and transit.model_fields_set - {"feeds"}:
        raise InputError("the settings of public transport need a feed; name one under `gtfs`")
    feeds = tuple(feed if is_url(feed) else str(Path(feed).absolute()) for feed in transit.feeds)
    model = traffic.file.absolute() if traffic.file else traffic.model
    changes = {
        "osm": settings.osm.absolute(),
        "transit": transit.model_copy(update={"feeds": feeds}),
        "traffic": traffic.model_copy(update={"model": model}),
        "tariff": settings.tariff or fitted_tariff(traffic, Tariff.model_validate({})),
    }
    return settings.model_copy(update=changes)


def _ends(
    origins: TableSource, destinations: "TableSource | None", asked: JourneySettings
) -> tuple[PointSet, PointSet]:
    starts = goals = read_points(origins, "origins", asked.id_column)
    if destinations is not None and destinations is not origins:
        goals = read_points(destinations, "destinations", asked.id_column)
    if asked.id_column and not any(asked.id_column in one.cells for one in (starts, goals)):
        raise InputError(f"`id_column`: {starts.label}: no column is named {asked.id_column!r}")
    return starts, goals
