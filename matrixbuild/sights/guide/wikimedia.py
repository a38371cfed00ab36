"""Asking Wikivoyage and Wikidata: one request at a time, in batches, and each only once."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, NamedTuple

from filelock import FileLock

from matrixbuild.common.cache_dir import DOWNLOADS_FOLDER, CachePolicy
from matrixbuild.common.files import write_atomically
from matrixbuild.common.progress import Progress
from matrixbuild.errors import ServiceError
from matrixbuild.net.address import parse_address
from matrixbuild.net.replies import Reply
from matrixbuild.net.retries import Result
from matrixbuild.net.transport import HttpRequest, Quota, Transport
from matrixbuild.sights.guide.wikitext import LatLon

WIKIVOYAGE_API = "https://en.wikivoyage.org/w/api.php"
WIKIDATA_API = "https://www.wikidata.org/w/api.php"
CONTACT_VARIABLE = "WAYFARE_CONTACT"

_CACHE_DAYS = 30
# The API takes 50 of either, but cuts a reply short at a few megabytes.
_PAGES_AT_ONCE, _ITEMS_AT_ONCE = 20, 50
# Wikimedia holds a client that names no contact to a much lower rate.
_PER_SECOND, _PER_SECOND_UNNAMED = 2, 1 / 6
_NO_WIKIPEDIAS = {
    f"{name}wiki"
    for name in ("commons", "species", "meta", "mediawiki", "wikidata", "sources", "outreach")
}


class WikidataItem(NamedTuple):
    articles: int
    label: str
    position: LatLon | None


@dataclass
class _WikiSettings:
    timeout_s: float = 30
    attempts: int = 3


class Wiki:
    """One site's API."""

    def __init__(self, api: str, policy: CachePolicy, progress: Progress) -> None:
        self._api, self._policy, self._progress = api, policy, progress
        self._address = parse_address(api, "--guide")
        contact = "".join(filter(str.isascii, os.environ.get(CONTACT_VARIABLE, ""))).split()
        about = "; ".join(["a trip planner's sights", *contact])
        self._headers = {"User-Agent": f"Wayfare/{version('wayfare')} ({about}) python-requests"}
        self._quota = Quota(self._address.origin, _PER_SECOND)
        if is_wikimedia(self._address.host):
            self._quota = Quota("wikimedia", _PER_SECOND if contact else _PER_SECOND_UNNAMED)

    def pages(self, titles: Sequence[str]) -> dict[str, str]:
        """The wikitext of those that exist, by their titles after any redirect."""

        def read(content: Any) -> dict[str, str]:
            return {
                str(page["title"]): str(page["revisions"][0]["slots"]["main"]["content"])
                for page in content["query"]["pages"]
                if "revisions" in page
            }

        query = {"action": "query", "prop": "revisions", "rvprop": "content", "rvslots": "main"}
        query |= {"redirects": "1", "formatversion": "2"}
        texts: dict[str, str] = {}
        for batch in _batches(titles, _PAGES_AT_ONCE):
            texts |= self._ask({**query, "titles": batch}, read)
        return texts

    def items(self, ids: Sequence[str], in_full: bool = False) -> dict[str, WikidataItem]:
        """Only `in_full`, which is many times the bytes, do they have a label and a position."""

        def read(content: Any) -> dict[str, WikidataItem]:
            entities = content["entities"].items()
            return {key: _item(entity) for key, entity in entities if "missing" not in entity}

        props = "sitelinks|labels|claims" if in_full else "sitelinks"
        query = {"action": "wbgetentities", "props": props, "languages": "en"}
        items: dict[str, WikidataItem] = {}
        for batch in _batches(ids, _ITEMS_AT_ONCE):
            items |= self._ask({**query, "ids": batch}, read)
        return items

    def _ask(self, query: Mapping[str, str], read: Callable[[Any], Result]) -> Result:
        question = json.dumps([self._api, query]).encode()
        folder = self._policy.folder / DOWNLOADS_FOLDER / hashlib.sha256(question).hexdigest()[:24]
        file = folder / "reply.json"

        def read_and_keep(reply: Reply) -> Result:
            content = reply.content()
            if "error" in content:
                raise ServiceError(f"{self._address.origin}: {str(content['error']['info'])[:200]}")
            result = read(content)
            write_atomically(file, json.dumps(content))
            return result

        with FileLock(folder.with_suffix(".lock")):
            with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
                if file.stat().st_mtime >= self._policy.usable_since(_CACHE_DAYS, expires=True):
                    return read(json.loads(file.read_bytes()))
            request = HttpRequest("", None, {**query, "format": "json"}, self._headers, self._quota)
            server = Transport(
                self._address, None, _WikiSettings(), self._policy.folder, self._progress
            )
            with closing(server):
                return server.send(request, read_and_keep)


def is_wikimedia(host: str) -> bool:
    return f".{host}".endswith((".wikivoyage.org", ".wikidata.org"))


def _batches(names: Sequence[str], size: int) -> Iterator[str]:
    distinct = sorted(set(names))
    return ("|".join(distinct[first : first + size]) for first in range(0, len(distinct), size))


def _item(entity: Any) -> WikidataItem:
    sites = entity.get("sitelinks") or {}
    articles = sum(site.endswith("wiki") and site not in _NO_WIKIPEDIAS for site in sites)
    label, position = "", None
    with suppress(LookupError, TypeError):
        label = str(entity["labels"]["en"]["value"])
    with suppress(LookupError, TypeError, ValueError):
        point = entity["claims"]["P625"][0]["mainsnak"]["datavalue"]["value"]
        position = float(point["latitude"]), float(point["longitude"])
    return WikidataItem(articles, label, position)
