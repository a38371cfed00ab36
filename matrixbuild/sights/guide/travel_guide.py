"""A city's guide: its pages from a site or a file, and what they add to a list of places."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote, unquote

from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.decoding import decode
from matrixbuild.common.files import MEGABYTE, read_bytes, require_file
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.progress import Progress, working
from matrixbuild.common.text import counted, listing
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.net.address import parse_address
from matrixbuild.net.download import cached_download
from matrixbuild.places.place import ListedPlace
from matrixbuild.sights.candidates import Candidate
from matrixbuild.sights.guide.joining import as_candidate, join
from matrixbuild.sights.guide.wikimedia import WIKIDATA_API, WIKIVOYAGE_API, Wiki, is_wikimedia
from matrixbuild.sights.guide.wikitext import GuidePage, LatLon, Listing, read_page

_LARGEST_PAGE = 5 * MEGABYTE
_MOST_PAGES, _MOST_ITEMS = 60, 300
_SAME_CITY_KM = 50
_LICENCE = "CC BY-SA 4.0, https://creativecommons.org/licenses/by-sa/4.0/"


class TravelGuide:
    """`source` is "wikivoyage", a site, a page of one, or a page's wikitext at a URL or in a file.

    A guide that fails leaves the places as they were, and says why in `warnings`.
    """

    def __init__(self, source: str, city: str, policy: CachePolicy, progress: Progress) -> None:
        self._source = WIKIVOYAGE_API if source.lower() == "wikivoyage" else source
        self._policy, self._progress = policy, progress
        self._voyage: Wiki | None = None
        self._data: Wiki | None = None
        self._titles, self._named_page = [city], ""
        self._centre: LatLon | None = None
        self.warnings: list[str] = []
        self.credits: list[str] = []
        if "://" not in self._source:
            require_file(Path(source), _LARGEST_PAGE)
            return
        address = parse_address(self._source, "--guide")
        root, is_page, title = address.path.partition("/wiki/")
        if is_page or not root or root.endswith("api.php"):
            api = address.origin + (root if root.endswith("api.php") else f"{root}/w/api.php")
            self._voyage = Wiki(api, policy, progress)
            self._data = Wiki(WIKIDATA_API if is_wikimedia(address.host) else api, policy, progress)
            self._named_page = unquote(title).replace("_", " ")

    def look_for(self, name: str, lat: float, lon: float) -> None:
        """A likelier title for the city's page, and where that page must lie."""
        self._titles, self._centre = [name, *self._titles], (lat, lon)

    def fill_in(self, places: Sequence[ListedPlace]) -> list[ListedPlace]:
        """The blank cells of a user's list."""
        twins = [as_candidate(place) for place in places]
        self.inform(twins, admits=lambda place: False)
        return [
            replace(place, columns={**place.columns, **twin.cells, **_filled(place.columns)})
            for place, twin in zip(places, twins, strict=True)
        ]

    def inform(
        self, places: Sequence[Candidate], admits: Callable[[Candidate], bool]
    ) -> list[Candidate]:
        """Fill in the places, which come with the best first, and return those that they lack."""
        best = (places[0].feature.lat, places[0].feature.lon) if places else None
        added: list[Candidate] = []
        try:
            with working(self._progress, "Reading the guide"):
                pages = self._pages(self._titles, self._centre or best)
            listings = self._completed([entry for page in pages for entry in page.listings])
            added, joined = join(listings, pages[0].highlights, places, admits)
            self._report(pages, len(listings), joined + len(added))
        except (ServiceError, InputError) as error:
            self.warnings.append(f"the guide is left out, and the list stands without it: {error}")
        self._count_articles([*places, *added])
        return added

    def _pages(self, titles: Sequence[str], centre: LatLon | None) -> list[GuidePage]:
        if not self._voyage:
            file = Path(self._source)
            if "://" in self._source:
                file = cached_download(self._source, self._policy, max_bytes=_LARGEST_PAGE)
            text = decode(file, read_bytes(file, _LARGEST_PAGE))
            return [read_page(titles[0], text)]
        pages = [self._city_page(self._voyage, titles, centre)]
        # The largest cities have districts within districts.
        asked = {pages[0].title}
        for _ in range(2):
            districts = dict.fromkeys(title for page in pages for title in page.districts)
            new = [title for title in districts if title not in asked][: _MOST_PAGES - len(pages)]
            texts = self._voyage.pages(new)
            pages += [read_page(title, text) for title, text in texts.items() if title not in asked]
            asked |= {*new, *texts}
        return pages

    def _city_page(self, wiki: Wiki, titles: Sequence[str], centre: LatLon | None) -> GuidePage:
        """The page that lies where the city does. One that lists namesakes leads to it."""

        def is_here(page: GuidePage) -> bool:
            if self._named_page or not (centre and page.position):
                return bool(self._named_page or page.position or page.listings)
            return bool(great_circle_km(*centre, *page.position) <= _SAME_CITY_KM)

        titles = wanted = [self._named_page] if self._named_page else titles
        for _ in range(2):
            pages = [read_page(title, text) for title, text in wiki.pages(wanted).items()]
            if here := list(filter(is_here, pages)):
                return max(here, key=lambda page: (page.title in titles, len(page.listings)))
            links = (link for page in pages for link in page.links)
            wanted = [link for link in links if centre and link.startswith(tuple(titles))][:20]
        raise ServiceError(
            f"it has no page {titles[0]!r} for a city here; give the page's URL as --guide"
        )

    def _completed(self, listings: Sequence[Listing]) -> list[Listing]:
        """A listing may leave its name and position to Wikidata."""
        lacking = [
            entry.wikidata
            for entry in listings
            if entry.wikidata and entry.kind == "see" and not (entry.names[0] and entry.position)
        ]
        try:
            items = self._data.items(lacking[:100], in_full=True) if self._data else {}
        except ServiceError as error:
            self._give_up_wikidata(error)
            items = {}
        return [
            replace(
                entry,
                names=(entry.names[0] or item.label, *entry.names[1:]),
                position=entry.position or item.position,
            )
            if (item := items.get(entry.wikidata))
            else entry
            for entry in listings
        ]

    def _count_articles(self, places: Sequence[Candidate]) -> None:
        linked = [
            place
            for place in sorted(places, key=lambda place: -place.merit - place.praise)
            if place.is_sight and place.wikidata
        ][:_MOST_ITEMS]
        if not (self._data and linked):
            return
        try:
            with working(self._progress, "Counting the sights' articles in Wikidata"):
                items = self._data.items([place.wikidata for place in linked])
        except ServiceError as error:
            self._give_up_wikidata(error)
            return
        for place in linked:
            if item := items.get(place.wikidata):
                place.articles = item.articles

    def _give_up_wikidata(self, error: ServiceError) -> None:
        self.warnings.append(f"Wikidata is left out, so fame is judged without it: {error}")
        self._data = None

    def _report(self, pages: Sequence[GuidePage], listings: int, used: int) -> None:
        city = pages[0]
        self._progress(f"The guide has {counted(listings, 'listing')}, of which {used:,} are used")
        if not self._voyage and city.districts:
            self.warnings.append(
                f"the guide leaves listings to its districts ({listing(city.districts, 3)}), "
                "which only --guide wikivoyage or a site's URL can fetch"
            )
        elif not used:
            self.warnings.append("none of the guide's listings fits this city's places")
        if used:
            page = ""
            if self._voyage and is_wikimedia((site := parse_address(self._source, "")).host):
                page = f", {site.origin}/wiki/{quote(city.title.replace(' ', '_'))}"
            self.credits.append(f"Text, hours and prices: Wikivoyage's authors{page} ({_LICENCE})")


def _filled(cells: Mapping[str, str]) -> dict[str, str]:
    return {column: text for column, text in cells.items() if text.strip()}
