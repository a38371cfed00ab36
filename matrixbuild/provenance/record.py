"""The record of what a dataset was made from, which it keeps under `made_from` in its meta."""

import hashlib
import json
from datetime import date
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from pydantic_core import to_jsonable_python

from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.checksums import checksum
from matrixbuild.common.settings import Section, keys_of
from matrixbuild.common.tables.records import Records, records_table
from matrixbuild.dataset import MAX_PLACES
from matrixbuild.modes.transit.settings import is_url
from matrixbuild.net.download import cached_download
from matrixbuild.provenance.addresses import absolute, found_path, project_of, shown_path, shown_url
from matrixbuild.settings import City, stated_settings


class RecordedInput(Section):
    """A place list from memory has no address. `download` names a feed's folder in the cache."""

    role: str
    sha256: str
    path: str | None = None
    url: str | None = None
    download: str | None = None


class MadeFrom(Section):
    """docs/dataset.md explains each key."""

    format_version: Literal[1] = 1
    city_folder: str | None = None
    inputs: tuple[RecordedInput, ...]
    settings: dict[str, Any]
    overruled: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies it)
    trip_dates: tuple[date, ...] | None = None
    wayfare_version: str
    router_version: str | None = None


def record_of(
    city: City, policy: CachePolicy, out: Path | None, router_version: str | None
) -> dict[str, Any]:
    """For a city that has been built, so that its files are known to be there."""
    inputs = [(role, at) for role, at in city.inputs if role != "extract" or city.reads_extract]
    files = [at for _, at in inputs if isinstance(at, Path)]
    project = project_of(city.folder or next(iter(files), Path()), out or Path())
    recorded = [_recorded(role, at, city, policy, project) for role, at in inputs]
    if not isinstance(city.places, str | PathLike):
        recorded.insert(0, RecordedInput(role="places", sha256=rows_checksum(city.places)))
    settings = shown_settings(city.settings, project)
    stated = shown_settings(stated_settings(city.folder), project) if city.folder else {}
    trips_chose_days = city.folder and city.transit.feeds and not city.transit.dates
    return MadeFrom(
        city_folder=shown_path(city.folder, project) if city.folder else None,
        inputs=tuple(recorded),
        settings=settings,
        overruled={key: value for key, value in stated.items() if value != settings[key]},
        trip_dates=city.needs.dates if trips_chose_days else None,
        wayfare_version=version("wayfare"),
        router_version=router_version,
    ).model_dump(mode="json", exclude_none=True)


def rows_checksum(rows: Records) -> str:
    """Of the cells as text, so a frame and a list of dicts with the same content agree."""
    table = records_table(rows, max_rows=MAX_PLACES, text_index=True)
    return hashlib.sha256(json.dumps([table.header, table.rows]).encode()).hexdigest()


def shown_settings(settings: Section, project: Path | None) -> dict[str, Any]:
    """Every setting by its dotted key in city.toml, as JSON and without secrets."""
    shown = {}
    for key in keys_of(type(settings)):
        value = key.value_in(settings)
        if isinstance(value, Path):
            value = shown_path(value, project)
        elif value and key.path[-1].endswith("url"):
            value = shown_url(value, with_path=False)
        elif key.keyword == "gtfs":
            value = [shown_url(it) if is_url(it) else shown_path(Path(it), project) for it in value]
        elif key.keyword == "sources":
            value = {Path(name).name: shown_url(url) for name, url in value.items()}
        shown[".".join(key.path)] = to_jsonable_python(value)
    return shown


def _recorded(
    role: str, at: Path | str, city: City, policy: CachePolicy, project: Path | None
) -> RecordedInput:
    folder = city.folder or Path()
    urls = {
        absolute(found_path(name, folder)): shown_url(url) for name, url in city.sources.items()
    }
    recorded = recorded_input(role, at, policy, project)
    if isinstance(at, str):
        return recorded
    return recorded.model_copy(update={"url": urls.get(absolute(at))})


def recorded_input(
    role: str, at: Path | str, policy: CachePolicy, project: Path | None
) -> RecordedInput:
    """Text is the URL of a file that has been downloaded."""
    if isinstance(at, str):
        copy = cached_download(at, policy._replace(offline=True))
        url, download = shown_url(at), copy.parent.name
        return RecordedInput(role=role, sha256=checksum(copy), url=url, download=download)
    return RecordedInput(role=role, sha256=checksum(at), path=shown_path(at, project))
