"""`--find`: the town that a name means, its files in the catalogues, and fetching them."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from matrixbuild.common.cache_dir import CachePolicy, cache_policy
from matrixbuild.common.files import MEGABYTE
from matrixbuild.common.progress import Progress, working
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.finding.catalogue import PublicCatalogue
from matrixbuild.finding.extracts import EXTRACT_INDEX, MapRegion, find_extracts
from matrixbuild.finding.feeds import FEED_CATALOGUE, ListedFeed, find_feeds
from matrixbuild.finding.service import FeedTrial, ServingFeed
from matrixbuild.finding.towns import Town, find_town
from matrixbuild.net.address import parse_address
from matrixbuild.net.download import size_of
from matrixbuild.osm import OSM_CREDIT
from matrixbuild.osm.box import Circle
from matrixbuild.osm.clip import clip_to_city
from pipelines.new.extract import download_extract, require_extract
from pipelines.new.order import CityOrder

# Above any country but the very largest, and below a continent.
LARGEST_EXTRACT = 6_000 * MEGABYTE
# Roads swing wider than the sights lie.
_MARGIN_KM = 3


@dataclass(frozen=True)
class CitySearch:
    """`index` or `catalogue` is None where the user gave that kind of file."""

    town: Town
    area: Circle
    index: PublicCatalogue | None
    regions: Sequence[MapRegion]
    catalogue: PublicCatalogue | None
    feeds: Sequence[ListedFeed]
    policy: CachePolicy
    progress: Progress

    @classmethod
    def of(cls, order: CityOrder, progress: Progress) -> "CitySearch":
        """Only the catalogues are fetched."""
        with working(progress, "Looking up the town"):
            town, namesakes = find_town(order.title, order.centre)
        if others := [other.label for other in namesakes if other.population > 10_000]:
            progress(f"Taking {town.label}. --near chooses a namesake: {listing(others, 3, '; ')}")
        area = Circle(town.lat, town.lon, order.radius_km or town.usual_radius_km)
        policy = cache_policy(order.cache_dir)
        index, regions, catalogue, feeds = None, [], None, []
        if not order.osm:
            source = order.extract_index or EXTRACT_INDEX
            index = PublicCatalogue.fetch(source, "--extract-index", policy, progress)
            regions = find_extracts(index, town, order.radius_km)
        if not order.gtfs:
            source = order.feed_catalog or FEED_CATALOGUE
            catalogue = PublicCatalogue.fetch(source, "--feed-catalog", policy, progress)
            feeds = find_feeds(catalogue, town, namesakes, area.radius_km)
        return cls(town, area, index, regions, catalogue, feeds, policy, progress)

    def as_json(self) -> dict[str, Any]:
        town = self.town
        return {
            "city": {
                "name": town.name,
                "country": town.country,
                "region": town.region,
                "lat": town.lat,
                "lon": town.lon,
                "radius_km": self.area.radius_km,
            },
            "extract": next(({"id": it.id, "url": it.url} for it in self.regions), None),
            "feeds": [
                {
                    "id": feed.id,
                    "provider": feed.provider,
                    "url": feed.urls[0],
                    "licence": feed.licence,
                    "spare": feed.is_spare,
                }
                for feed in self.feeds
                if feed.urls
            ],
        }

    def sizes(self, ask_anyone: bool) -> dict[str, int | None]:
        """The bytes at each address. A dry run asks none but the catalogues' own servers."""
        asked = [(region.url, self.index) for region in self.regions]
        asked += [(url, self.catalogue) for feed in self.feeds for url in feed.urls[:1]]

        def size(url: str, source: PublicCatalogue | None) -> int | None:
            assert source
            may_ask = ask_anyone or parse_address(url, "").origin == source.origin
            return size_of(url, source.reach) if may_ask else None

        with ThreadPoolExecutor(4) as pool:
            answers = {url: pool.submit(size, url, source) for url, source in asked}
        return {url: answer.result() for url, answer in answers.items()}

    def region_for(self, sizes: dict[str, int | None]) -> MapRegion:
        """On a border, nothing but a continent may cover the city."""
        fitting = (it for it in self.regions if (sizes[it.url] or 0) <= LARGEST_EXTRACT)
        return next(fitting, self.regions[-1])

    def announcement(self, sizes: dict[str, int | None]) -> list[str]:
        town = self.town
        lines = [
            f"City: {town.label}, at {town.lat:.4f},{town.lon:.4f}, "
            f"and {self.area.radius_km:g} km round it"
        ]
        if self.regions:
            region = self.region_for(sizes)
            lines.append(f"Map: {region.id}, {_spelt(sizes[region.url])}, {OSM_CREDIT}")
            lines.append(f"  {region.url}")
            if region is not self.regions[0]:
                lines.append(
                    f"  It ends at a border near the city, so what lies beyond will be missing: "
                    f"{self.regions[0].id}, which covers both sides, is too large"
                )
            elif len(self.regions) > 1 and sizes[region.url] is None:
                lines.append(
                    f"  If that is above {_spelt(LARGEST_EXTRACT)}, {self.regions[1].id} is taken, "
                    "which ends at a border near the city"
                )
        for feed in self.feeds:
            if not feed.urls:
                lines.append(f"Feed passed over: {feed.label}: {feed.fault}")
                continue
            role = "Feed, if the city has none of its own" if feed.is_spare else "Feed"
            licence = f"licence: {feed.licence or 'not stated, so ask its publisher'}"
            lines.append(f"{role}: {feed.label}, {_spelt(sizes[feed.urls[0]])}, {licence}")
            lines.append(f"  {feed.urls[0]}")
        if self.catalogue and not self.feeds:
            lines.append("Feed: the catalogue lists none for this city")
        return lines

    def downloads(self, sizes: dict[str, int | None]) -> list[dict[str, str]]:
        """What `announcement` tells of, for someone who reads no addresses."""
        found = []
        if self.regions:
            region = self.region_for(sizes)
            name = region.id.rpartition("/")[2].replace("-", " ").title()
            found.append((f"The map of {name}", region.url, OSM_CREDIT))
        for feed in (feed for feed in self.feeds if feed.urls):
            spare = ", if the city has none of its own" if feed.is_spare else ""
            licence = f"Licence: {feed.licence or 'not stated'}"
            provider = listing(feed.provider.split(", "), 2)
            found.append((f"The timetable of {provider}{spare}", feed.urls[0], licence))
        return [
            {
                "what": what,
                "size": _spelt(sizes[url]),
                "server": parse_address(url, "").host,
                "terms": terms,
            }
            for what, url, terms in found
        ]

    def fetch_extract(self, region: MapRegion, target: Path) -> Path:
        """The city's part of it."""
        assert self.index
        try:
            whole = download_extract(
                region.url, None, self.policy, self.progress, LARGEST_EXTRACT, self.index.reach
            )
            require_extract(whole)
            box = self.area.box.grown(_MARGIN_KM)
            with working(self.progress, f"Cutting {self.town.name} out of {whole.name}"):
                part = clip_to_city(whole, box, target)
        except (InputError, ServiceError) as error:
            raise ServiceError(
                f"the map of {region.id} cannot be had: {error}. --osm takes one from elsewhere"
            ) from None
        if part is None:
            raise ServiceError(f"the map of {region.id} has nothing round {self.town.label}")
        return part

    def fetch_feeds(self, dates: Sequence[date]) -> tuple[list[ServingFeed], list[str]]:
        """Those that serve the city on these dates, and warnings about the others."""
        if not self.catalogue:
            return [], []
        trial = FeedTrial(self.area, dates, self.catalogue.reach, self.policy, self.progress)
        kept, warnings = trial.serving(self.feeds)
        if not kept:
            hint = "--gtfs takes one of yours, and --dates chooses other days"
            warnings.append(f"no feed serves the city, so it has no public transport; {hint}")
        return kept, warnings


def _spelt(size: int | None) -> str:
    if size is None:
        return "size not known"
    return f"{size / MEGABYTE:,.{0 if size > 10 * MEGABYTE else 1}f} MB"
