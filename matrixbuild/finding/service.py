"""Downloading the feeds that may serve a city, and keeping those whose trips show that they do."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from matrixbuild.common.arrays import Floats
from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.files import MEGABYTE
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.finding.feeds import Closeness, ListedFeed
from matrixbuild.modes.transit.covered_dates import spell_dates
from matrixbuild.modes.transit.gtfs.calendar import spell_span
from matrixbuild.modes.transit.gtfs.files import open_feeds
from matrixbuild.modes.transit.gtfs.share import FeedSchedule
from matrixbuild.modes.transit.settings import TransitSettings
from matrixbuild.net.download import cached_download, is_web_page
from matrixbuild.net.reach import Reach
from matrixbuild.osm.box import Circle

LARGEST_FEED = 2_000 * MEGABYTE
# A feed repeats another that has this share of its lines, and of its stops within some 50 m.
_REPEATED_SHARE, _SAME_STOP_DEGREES = 0.8, 0.0005
_STOPS_OF_A_NETWORK = 50


@dataclass(frozen=True, eq=False)
class ServingFeed:
    """`stops` and `lines` are those in the city, and `dates` the wanted ones that it runs on."""

    listed: ListedFeed
    url: str
    file: Path
    stops: Floats
    lines: frozenset[str]
    dates: frozenset[date]

    def repeats(self, other: "ServingFeed") -> bool:
        apart, _ = KDTree(other.stops).query(self.stops)
        return (
            np.mean(apart <= _SAME_STOP_DEGREES) >= _REPEATED_SHARE
            and len(self.lines & other.lines) >= _REPEATED_SHARE * len(self.lines)
            and self.dates <= other.dates
        )


@dataclass(frozen=True)
class FeedTrial:
    area: Circle
    dates: Sequence[date]
    reach: Reach
    policy: CachePolicy
    progress: Progress

    def serving(self, listed: Sequence[ListedFeed]) -> tuple[list[ServingFeed], list[str]]:
        """The feeds to keep, and a warning for each that is passed over."""
        kept: list[ServingFeed] = []
        warnings = []
        for candidate in listed:
            if not candidate.urls:
                continue
            if candidate.is_spare and any(map(_is_the_network, kept)):
                break
            feed = self._tried(candidate)
            if isinstance(feed, str):
                warnings.append(f"{candidate.label} is passed over: {feed}")
            elif twin := next((other for other in kept if feed.repeats(other)), None):
                warnings.append(f"{candidate.label} is passed over: it repeats {twin.listed.label}")
            else:
                for other in [other for other in kept if other.repeats(feed)]:
                    warnings.append(
                        f"{other.listed.label} is passed over: {candidate.label} has it"
                    )
                    kept.remove(other)
                kept.append(feed)
        return kept, warnings

    def _tried(self, listed: ListedFeed) -> ServingFeed | str:
        """The feed from the first address that gives a fit one, or what was wrong at each."""
        faults: list[str] = []
        for url in listed.urls:
            self.progress(f"Trying {'the mirror of ' if faults else ''}{listed.label}")
            try:
                file = cached_download(
                    url,
                    self.policy,
                    max_bytes=LARGEST_FEED,
                    reach=self.reach,
                    progress=self.progress,
                )
                return self._examined(listed, url, file)
            except (ServiceError, InputError) as error:
                faults.append(str(error).removesuffix("; check the URL"))
        return "; at the mirror, ".join(dict.fromkeys(faults))

    def _examined(self, listed: ListedFeed, url: str, file: Path) -> ServingFeed:
        if is_web_page(file):
            raise InputError("its address gives a web page, not a GTFS zip file")
        stops, lines, dates, fault = [], set(), set(), ""
        for feed in open_feeds(file, "the download"):
            schedule = FeedSchedule(feed, TransitSettings())
            km = great_circle_km(
                self.area.lat, self.area.lon, schedule.stops.lat, schedule.stops.lon
            )
            near = km <= self.area.radius_km
            running = [day for day in self.dates if schedule.calendar.trips_on(day)]
            if not near.any():
                fault = f"its nearest stop is {np.nanmin(km, initial=np.inf):,.0f} km away"
            elif not running:
                span = spell_span(schedule.calendar)
                fault = f"it covers {span}, and has no trips on {spell_dates(self.dates)}"
            elif share := schedule.share(near, running, self.progress):
                network = share.network
                stops.append(np.column_stack([network.stop_lat, network.stop_lon]))
                lines |= {network.texts[text] for text in network.line_name.tolist()}
                dates |= {*running}
            else:
                fault = f"nothing in it runs within the city on {spell_dates(running)}"
        if not stops:
            raise InputError(fault)
        return ServingFeed(listed, url, file, np.vstack(stops), frozenset(lines), frozenset(dates))


def _is_the_network(feed: ServingFeed) -> bool:
    """A neighbour's buses that call at the centre are not the city's."""
    return feed.listed.closeness is not Closeness.AROUND and len(feed.stops) >= _STOPS_OF_A_NETWORK
