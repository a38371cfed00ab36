"""Starting a city from the page's form. Before it is made, the user may be asked about it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from matrixbuild import InputError, WayfareError
from matrixbuild.common.countries import country_at, currency_of
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.text import folded_words
from matrixbuild.errors import blaming
from matrixbuild.modes.taxi.tariff_presets import PRESETS
from matrixbuild.places.columns.roles import check_roles
from matrixbuild.places.geocoding.match import Match
from matrixbuild.places.geocoding.searching import Lookup
from matrixbuild.places.place import ListedPlace
from matrixbuild.places.reading import PlaceList, read_places
from matrixbuild.settings import currency_code
from pipelines.app.basemap import basemap
from pipelines.app.catalogue import Catalogue
from pipelines.app.city import remove_unsaved
from pipelines.app.draft import PageRequest
from pipelines.app.jobs import Job
from pipelines.app.options import Options
from pipelines.app.plain_words import plain
from pipelines.app.uploads import UploadId, Uploads
from pipelines.new.city import new_city
from pipelines.new.extract import require_extract
from pipelines.new.folder import RAW
from pipelines.new.order import CityOrder
from pipelines.new.sights import most_central

_PREVIEW_ROWS = 5
_MOST_UNSAVED = 20
_MOST_TOWNS = 8
# A list that reaches further is of no one city, and its map would be a country's.
_WIDEST_KM = 60

Json = dict[str, Any]
Words = Annotated[str, Field(max_length=200)]
Degrees = tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]
Price = Annotated[float, Field(ge=0, le=1e9)]


class ListForm(PageRequest):
    places: UploadId | None = None
    encoding: Words | None = None
    columns: dict[Words, Words] = Field(default={}, max_length=100)


class CityForm(ListForm):
    """It names no path and no URL. The last three fields are answers to what was asked."""

    name: Words
    streets: Literal["download", "file", "city", "none"]
    extract: UploadId | None = None
    streets_of: Words = ""
    feeds: list[UploadId] = Field(default=[], max_length=20)
    guide: bool = False
    currency: Words | None = None
    tariff: Words | None = None
    taxi_prices: dict[Literal["opening", "per_km", "per_minute", "minimum"], Price] = Field(
        default={}
    )
    town: Degrees | None = None
    may_download: bool = False
    positions: dict[Words, Degrees | None] | None = None


class QuestionError(WayfareError):
    """Nothing is made until the user has answered."""

    def __init__(self, question: Json) -> None:
        self.question = question


class Founder:
    def __init__(self, catalogue: Catalogue, uploads: Uploads, options: Options) -> None:
        self._catalogue, self._uploads, self._options = catalogue, uploads, options

    def preview(self, form: ListForm) -> Json:
        """Each column with its role, and what was read from its first cells."""
        with self._naming_files():
            listed = self._list(form)
        assert listed.table
        located = _located(listed.places)
        centre = most_central(located) if located else None
        rows = listed.table.rows[:_PREVIEW_ROWS]
        return {
            "count": len(listed.places),
            "unlocated": len(listed.places) - len(located),
            "currency": centre and currency_of(country_at(*_position(centre))),
            "columns": [
                {"title": title, "role": role, "cells": [row.cells[at][:200] for row in rows]}
                for at, (title, role) in enumerate(listed.understood)
            ],
            "warnings": self._in_words(listed.warnings),
        }

    def start(self, form: CityForm, job: Job) -> Json:
        """The city is on offer only once its dataset is built. Otherwise nothing of it is left."""
        catalogue = self._catalogue
        try:
            with self._naming_files():
                order = self._order(form, job)
                try:
                    catalogue.unsaved.mkdir(parents=True, exist_ok=True)
                except OSError as error:
                    raise InputError(f"the city cannot be kept: {error.strerror}") from error
                made = new_city(order, root=catalogue.unsaved, progress=job.or_stop)
                city = catalogue.waiting_in(made.folder)
                try:
                    city.stored(job.or_stop)
                    job.give_way()
                    catalogue.add(city)
                except BaseException:
                    remove_unsaved(made.folder)
                    raise
        except QuestionError as asked:
            return asked.question
        finally:
            with suppress(OSError):
                catalogue.unsaved.rmdir()
        return {"name": city.name, "notes": self._in_words(made.warnings)}

    def _order(self, form: CityForm, job: Job) -> CityOrder:
        title = " ".join(form.name.partition(",")[0].split())
        listed = self._list(form) if form.places else None
        is_whole = listed and len(_located(listed.places)) == len(listed.places)
        if form.streets == "none" and not is_whole:
            need = (
                "to look up the names in your list" if listed else "to find the sights, or a list"
            )
            raise InputError(f"a map is needed {need}", "streets")
        with blaming("feeds"):
            feeds = [str(self._uploads[token]) for token in form.feeds]
        order = CityOrder(
            self._free_name(title),
            called=title,
            places=listed.path if listed else None,
            encoding=form.encoding if listed else None,
            columns=check_roles(form.columns) if listed else {},
            osm=self._extract(form),
            categories=() if listed or form.streets == "download" else ("usual,hotel,restaurant",),
            gtfs=feeds,
            guide=self._options.guide if form.guide else None,
            geocoder="extract" if listed and not is_whole else None,
            review=partial(_reviewed, form.positions),
            fleeting=True,
            **_money(form),
        )
        return self._found(order, form, listed, job) if form.streets == "download" else order

    def _list(self, form: ListForm) -> PlaceList:
        try:
            file, columns = self._uploads[form.places or ""], check_roles(form.columns)
            return read_places(file, encoding=form.encoding, columns=columns)
        except ValueError as error:
            raise InputError(str(error), "places") from None

    def _free_name(self, title: str) -> str:
        """A second Newport is newport-2, and the picker tells the two apart."""
        cities = self._catalogue.cities()
        if sum(map(self._catalogue.is_new, cities)) >= _MOST_UNSAVED:
            raise InputError(f"{_MOST_UNSAVED} cities are unsaved; save or remove one first")
        if not (stem := "-".join(folded_words(title))[:50]):
            raise InputError("give the city a name", "name")
        taken = {city.name for city in cities}
        names = (f"{stem}-{number}" if number > 1 else stem for number in range(1, 1000))
        return next(name for name in names if name not in taken and not (RAW / name).exists())

    def _extract(self, form: CityForm) -> str | None:
        with blaming("streets"):
            if form.streets == "file":
                if not form.extract:
                    raise InputError("choose the map's file")
                return str(require_extract(self._uploads[form.extract]))
            if form.streets == "city":
                if not (extract := self._catalogue[form.streets_of].extract):
                    raise InputError("that city has no map")
                return str(extract)
        return None

    def _found(
        self, order: CityOrder, form: CityForm, listed: PlaceList | None, job: Job
    ) -> CityOrder:
        """A list with positions says where the city is. Otherwise its name does."""
        from matrixbuild.finding.towns import towns_called
        from pipelines.new.search import CitySearch

        job("Looking up the town", 0)
        located = _located(listed.places) if listed else []
        towns = [] if located else towns_called(form.name)[:_MOST_TOWNS]
        if not (located or towns):
            raise InputError("no town has this name; check its spelling", "name")
        centre = _position(most_central(located)) if located else (towns[0].lat, towns[0].lon)
        centre = form.town or centre
        reach = [float(great_circle_km(*centre, *_position(place))) for place in located]
        if max(reach, default=0) > _WIDEST_KM:
            far = located[reach.index(max(reach))].name
            raise InputError(f"{far} is {max(reach):,.0f} km from the other places", "places")
        order = replace(
            order,
            find=True,
            near="{},{}".format(*centre),
            radius_km=max(*reach, 4) + 1 if reach else None,
            extract_index=self._options.extract_index,
            feed_catalog=None if order.gtfs else self._options.feed_catalog,
        )
        if form.may_download:
            return order
        search = CitySearch.of(order, job.or_stop)
        choices = [
            {"label": f"{town.label}, {town.population:,} people", "at": [town.lat, town.lon]}
            for town in towns
        ]
        downloads = search.downloads(search.sizes(ask_anyone=False))
        raise QuestionError({"towns": choices, "town": centre, "downloads": downloads})

    def _in_words(self, warnings: Sequence[str]) -> list[str]:
        return [
            plain(self._uploads.without_folders(warning))
            for warning in warnings
            if "://" not in warning
        ]

    @contextmanager
    def _naming_files(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            message = self._uploads.without_folders(str(error))
            message = re.sub(rf"{re.escape(str(self._catalogue.unsaved))}.[\w-]+.", "", message)
            raise InputError(message, error.key) from None


def _money(form: CityForm) -> Json:
    try:
        currency = currency_code(form.currency) if form.currency else None
    except ValueError as error:
        raise InputError(str(error), "currency") from None
    if form.taxi_prices and not currency:
        raise InputError("choose the currency of the taxi prices", "currency")
    if form.tariff and currency not in (None, PRESETS.get(form.tariff, {}).get("currency")):
        raise InputError(f"these taxi prices are not in {currency}", "tariff")
    return {"currency": currency, "tariff": form.tariff, "taxi_prices": form.taxi_prices}


def _reviewed(
    positions: dict[str, Degrees | None] | None, findings: list[Lookup], extract: Path | None
) -> list[Lookup]:
    """The user settles each doubtful match and each name without one, by a position or by None."""
    unsure = [it for it in findings if it.fault or (it.match and it.match.doubt)]
    found = [(it.match.lat, it.match.lon) for it in findings if it.match and not it.fault]
    if not (found and extract):
        raise InputError("the map has none of the names in your list", "streets")
    if unsure and positions is None:
        matches = [_match_on_screen(finding) for finding in findings]
        raise QuestionError({"matches": matches, "streets": basemap(extract, *np.array(found).T)})
    settled = []
    for finding in findings:
        place = finding.place
        if position := (positions or {}).get(place.id):
            settled.append(Lookup(place, Match(place.name, *position)))
        elif finding not in unsure and place.id not in (positions or {}):
            settled.append(finding)
    return settled


def _match_on_screen(finding: Lookup) -> Json:
    match = None if finding.fault else finding.match
    doubt = "it is not on this map" if match is None else match.doubt
    return {
        "id": finding.place.id,
        "name": finding.place.name,
        "at": match and [match.lat, match.lon],
        "found": match and plain(match.label).removesuffix("."),
        "doubt": doubt and plain(doubt),
    }


def _located(places: Sequence[ListedPlace]) -> list[ListedPlace]:
    return [place for place in places if place.lat is not None]


def _position(place: ListedPlace) -> tuple[float, float]:
    assert place.lat is not None and place.lon is not None
    return place.lat, place.lon
