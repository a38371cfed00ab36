"""From feeds and the coordinates of places to a `Timetable`."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats, Mask, offsets_of
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.memory import within_memory
from matrixbuild.common.progress import Progress, silent, working
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.covered_dates import NoServiceError, spell_dates
from matrixbuild.modes.transit.facts import TimetableFacts
from matrixbuild.modes.transit.fare_book import FareBook
from matrixbuild.modes.transit.feed_arrays import MAX_FARE_ZONES, FeedArrays, joined
from matrixbuild.modes.transit.gtfs.calendar import choose_dates, periods_of, spell_span
from matrixbuild.modes.transit.gtfs.files import Feed, open_feeds
from matrixbuild.modes.transit.gtfs.share import FeedSchedule, Share
from matrixbuild.modes.transit.gtfs.stops import margin_km
from matrixbuild.modes.transit.links import Changes, linked
from matrixbuild.modes.transit.settings import TransitSettings, is_url
from matrixbuild.modes.transit.station_ways import STREET, StationWays
from matrixbuild.modes.transit.street_walks import WalkFinder
from matrixbuild.modes.transit.timetable import Timetable


class FarFeedError(InputError):
    """No feed has a stop near the places."""


class FeedsAsRead(NamedTuple):
    """What the feeds run in an area, before any walk is known."""

    network: FeedArrays
    changes: Changes
    stations: tuple[StationWays, StationWays]
    about: TimetableFacts


def build_timetable(
    settings: TransitSettings,
    lat: ArrayLike,
    lon: ArrayLike,
    names: Sequence[str],
    *,
    walk: WalkFinder | None = None,
    step_free_walk: WalkFinder | None = None,
    download: Callable[[str], Path] | None = None,
    trip_dates: Sequence[date | None] = (),
    currency: str | None = None,
    progress: Progress = silent,
) -> Timetable:
    """Keep what the feeds run around the places, and walk between those and the stops.

    Without `walk`, every walk is estimated. Without `step_free_walk`, nothing is known of a walk's
    steps but what `walk` counts.
    """
    lat, lon = np.asarray(lat, np.float64), np.asarray(lon, np.float64)
    if unplaced := [names[row] for row in np.flatnonzero(np.isnan(lat + lon)).tolist()]:
        raise InputError(f"public transport needs the coordinates of {listing(unplaced)}")
    feeds = read_feeds(settings, lat, lon, download, trip_dates, currency, progress)
    with working(progress, "Walking to and between the stops"):
        network, about = with_places(feeds, lat, lon, settings, walk, step_free_walk)
    warnings = (*about.warnings, *_out_of_reach(network, names, settings))
    return Timetable(network, about.model_copy(update={"warnings": warnings}))


def with_places(
    feeds: FeedsAsRead,
    lat: Floats,
    lon: Floats,
    settings: TransitSettings,
    walk: WalkFinder | None,
    step_free_walk: WalkFinder | None,
    roles: tuple[Mask, Mask] | None = None,
) -> tuple[FeedArrays, TimetableFacts]:
    network = replace(feeds.network, place_lat=lat, place_lon=lon)
    network = linked(network, feeds.changes, feeds.stations, settings, walk, step_free_walk, roles)
    return network, feeds.about.model_copy(update={"has_step_free_walks": bool(step_free_walk)})


@within_memory("the feeds", "use a feed of the region alone")
def read_feeds(
    settings: TransitSettings,
    lat: Floats,
    lon: Floats,
    download: Callable[[str], Path] | None,
    trip_dates: Sequence[date | None],
    currency: str | None,
    progress: Progress,
) -> FeedsAsRead:
    """Keep what runs around these points, on `trip_dates` unless the settings name dates.

    Only the fares in `currency` are kept, which by default is that of most feeds.
    """
    feeds = [feed for given in dict.fromkeys(settings.feeds) for feed in _opened(given, download)]
    schedules = [FeedSchedule(feed, settings) for feed in feeds]
    dates, warnings = choose_dates([s.calendar for s in schedules], settings, trip_dates)
    key = "date" if trip_dates and not settings.dates else None
    shares = _shares(schedules, lat, lon, dates, progress, warnings, key)

    currencies = Counter(share.currency for share in shares.values() if share.currency)
    currency = currency or max(currencies, key=currencies.__getitem__, default=None)
    parts = [
        share.network if share.currency in (None, currency) else _without_fares(share.network)
        for share in shares.values()
    ]
    if settings.fare is None and (others := [code for code in currencies if code != currency]):
        warnings.append(
            f"the feeds' currencies differ, so only the fares in {currency} are known"
            if currency in currencies
            else f"the feed's fares are in {listing(others)} and the city's currency is "
            f"{currency}, so they count as unknown; `[transit] fare` in city.toml sets one"
        )
    network = joined(parts)
    too_many_zones = len(np.unique(network.passed_zone)) > MAX_FARE_ZONES
    books = _fare_books(list(shares.values()), currency)
    if settings.fare is not None or too_many_zones:
        network, currency, books = _without_fares(network), None, ()

    sources = {day: sorted({s.calendar.source(day) or day for s in shares}) for day in dates}
    about = TimetableFacts(
        dates=tuple(dates),
        time_zone=Counter(z for s in shares.values() for z in s.time_zones).most_common()[0][0],
        same_weekday=settings.same_weekday,
        borrowed={day: used for day, used in sources.items() if used != [day]},
        published=periods_of([schedule.calendar for schedule in shares]),
        fare=settings.fare,
        currency=currency,
        fare_books=books,
        credits=tuple(dict.fromkeys(schedule.credit() for schedule in shares)),
        warnings=(
            *warnings,
            *dict.fromkeys(warning for feed in feeds for warning in feed.warnings),
        ),
    )
    kept = list(shares.values())
    return FeedsAsRead(network, _joined_changes(kept), _joined_ways(kept), about)


def _opened(given: str, download: Callable[[str], Path] | None) -> list[Feed]:
    if not is_url(given):
        return open_feeds(Path(given), given)
    # The rest of a URL may hold a key.
    address = urlsplit(given)
    label = f"the feed from {address.hostname}"
    if download is None:
        raise InputError(f"{label} cannot be downloaded here; give its file")
    return open_feeds(download(given), label)


def _shares(
    schedules: Sequence[FeedSchedule],
    lat: Floats,
    lon: Floats,
    dates: Sequence[date],
    progress: Progress,
    warnings: list[str],
    key: str | None,
) -> dict[FeedSchedule, Share]:
    outside = [schedule.stops.km_outside(lat, lon) for schedule in schedules]
    margin, shares, idle = margin_km(outside), {}, []
    for schedule, km in zip(schedules, outside, strict=True):
        label, stops = schedule.feed.label, schedule.stops
        if not (km <= margin).any():
            away = np.nanmin(great_circle_km(lat[0], lon[0], stops.lat, stops.lon), initial=np.inf)
            idle.append(f"{label}: its nearest stop is {away:,.0f} km from the places")
        elif share := schedule.share(km <= margin, dates, progress):
            shares[schedule] = share
        else:
            idle.append(
                f"{label}: nothing runs near the places on {spell_dates(dates)}, and the feed "
                f"covers {spell_span(schedule.calendar)}"
            )
    if not shares:
        is_near = any((km <= margin).any() for km in outside)
        raise NoServiceError("; ".join(idle), key) if is_near else FarFeedError("; ".join(idle))
    warnings += idle
    return shares


def _joined_changes(shares: Sequence[Share]) -> Changes:
    shifts = offsets_of([share.network.sizes["node"] for share in shares])
    shifted = [
        changes._replace(origin=changes.origin + by, target=changes.target + by)
        for (_, changes, *_), by in zip(shares, shifts, strict=False)
    ]
    return Changes(*(np.concatenate(column) for column in zip(*shifted, strict=True)))


def _joined_ways(shares: Sequence[Share]) -> tuple[StationWays, StationWays]:
    shifts = offsets_of([share.network.sizes["stop"] for share in shares]).tolist()
    both: tuple[StationWays, StationWays] = {}, {}
    for share, by in zip(shares, shifts, strict=False):
        for ways, own in zip(both, share.station_ways, strict=True):
            for (a, b), way in own.items():
                ways[a if a == STREET else a + by, b if b == STREET else b + by] = way
    return both


def _fare_books(shares: Sequence[Share], currency: str | None) -> tuple[FareBook, ...]:
    firsts = offsets_of([share.network.sizes["line"] for share in shares]).tolist()
    return tuple(
        share.fare_book.model_copy(update={"first_line": first})
        for share, first in zip(shares, firsts, strict=False)
        if share.fare_book and share.currency in (None, currency)
    )


def _without_fares(network: FeedArrays) -> FeedArrays:
    tables = ("ticket_", "valid_", "rule_", "passed_")
    empty = {name: a for name, a in FeedArrays().to_arrays().items() if name.startswith(tables)}
    return replace(network, **empty)  # type: ignore[arg-type]


def _out_of_reach(
    network: FeedArrays, names: Sequence[str], settings: TransitSettings
) -> list[str]:
    ends = np.concatenate([network.link_origin, network.link_target])
    walks = np.bincount(ends, minlength=network.sizes["point"])[network.sizes["node"] :]
    if far := [names[row] for row in np.flatnonzero(walks == 0).tolist()]:
        return [
            f"no stop with a service is within {settings.stop_walk_min:g} minutes' walk of "
            f"{listing(far)}; `[transit] stop_walk_min` sets the limit"
        ]
    return []
