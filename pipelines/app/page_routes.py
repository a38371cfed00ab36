"""The routes that the app's own page calls. They may change with it."""

from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request
from fastapi.responses import Response

from gaopt.report.files import json_bytes, render
from gaopt.report.presenter import view_of
from matrixbuild import InputError
from pipelines.app.admitting import Addition, admitted
from pipelines.app.basemap import area_of, basemap
from pipelines.app.catalogue import Catalogue
from pipelines.app.city import OpenCity
from pipelines.app.draft import TripDraft
from pipelines.app.gazetteer import find_by_name
from pipelines.app.jobs import Job, Jobs
from pipelines.app.lines import fetch_shapes, lines_on_screen
from pipelines.app.new_city import CityForm, Founder, ListForm
from pipelines.app.options import Options
from pipelines.app.plain_words import as_sentence
from pipelines.app.planner import Planner, Search, has_other_sights
from pipelines.app.saving import SaveRequest, save
from pipelines.app.screen import cities_in_brief, city_on_screen, tariffs_on_screen, trip_with
from pipelines.app.uploads import UploadId, Uploads
from pipelines.run.backdrop import backdrop_for

_MEDIA = {"html": "text/html", "ics": "text/calendar", "gpx": "application/gpx+xml"}


async def _body(request: Request) -> bytes:
    return await request.body()


Body = Annotated[bytes, Depends(_body)]
Short = Annotated[str, Query(max_length=200)]


def as_json(content: object, status: int = 200) -> Response:
    return Response(json_bytes(content), status, media_type="application/json")


def page_routes(
    catalogue: Catalogue, uploads: Uploads, planner: Planner, jobs: Jobs, options: Options
) -> APIRouter:
    page, founder = APIRouter(), Founder(catalogue, uploads, options)

    def named(name: str) -> OpenCity:
        return catalogue[name]

    async def begun(tab: Short = "", turn: int = 0) -> Job:
        """Not in a worker thread, so that it cancels even when every worker is busy."""
        return jobs.begin(tab, turn) if tab else Job()

    City = Annotated[OpenCity, Depends(named)]  # noqa: N806
    TabsJob = Annotated[Job, Depends(begun)]  # noqa: N806

    @page.get("/start")
    def start() -> Response:
        offers = {"cities": cities_in_brief(catalogue), "tariffs": tariffs_on_screen()}
        return as_json(offers | {"tiles": options.tiles})

    @page.get("/progress")
    async def progress(tab: Short) -> Response:
        return as_json(dict(zip(("message", "done", "total"), jobs.of(tab).status, strict=True)))

    @page.post("/cancel")
    async def cancel(job: TabsJob) -> Response:
        return as_json({})

    @page.post("/uploads/{token}")
    def upload(token: UploadId, body: Body, filename: Short, offset: int) -> Response:
        uploads.append(token, filename, offset, body)
        return as_json({})

    @page.post("/uploads/{token}/drop")
    def drop(token: UploadId) -> Response:
        uploads.drop(token)
        return as_json({})

    @page.post("/preview")
    def preview(form: ListForm) -> Response:
        return as_json(founder.preview(form))

    @page.post("/cities")
    def start_city(form: CityForm, job: TabsJob) -> Response:
        return as_json(founder.start(form, job))

    @page.post("/cities/{name}/discard")
    def discard(city: City) -> Response:
        catalogue.discard(city)
        return as_json({})

    @page.get("/cities/{name}")
    def open_city(city: City, job: TabsJob) -> Response:
        try:
            return as_json(city_on_screen(city, job))
        except InputError as error:
            # Only the files can mend this, so the message keeps their names and keys.
            return as_json({"refusal": {"message": as_sentence(str(error))}})

    @page.get("/cities/{name}/basemap")
    def streets(city: City) -> Response:
        dataset = city.stored()
        return as_json(basemap(_extract_of(city), dataset.lat, dataset.lon))

    @page.get("/cities/{name}/find")
    def find(city: City, query: Short) -> Response:
        dataset = city.stored()
        return as_json(find_by_name(_extract_of(city), area_of(dataset.lat, dataset.lon), query))

    @page.post("/cities/{name}/admit")
    def admit(city: City, addition: Addition) -> Response:
        return as_json(admitted(city.dataset(addition.settings), addition))

    @page.post("/cities/{name}/plan")
    def plan(city: City, draft: TripDraft, search: Search, job: TabsJob) -> Response:
        found = planner.for_page(city, draft, search, job)
        is_bettered = search == "better" and has_other_sights(found, draft)
        return as_json(trip_with(found, draft, city, is_bettered))

    @page.post("/cities/{name}/show")
    def show(city: City, draft: TripDraft) -> Response:
        return as_json(trip_with(draft.plan_on(city), draft, city))

    @page.post("/cities/{name}/lines")
    def lines(city: City, draft: TripDraft) -> Response:
        view = view_of(draft.plan_on(city))
        fetch_shapes(view, city.settings.routing)
        return as_json(lines_on_screen(view))

    @page.post("/cities/{name}/download/{kind}")
    def download(city: City, kind: Literal["html", "ics", "gpx"], draft: TripDraft) -> Response:
        view = view_of(draft.plan_on(city))
        files = render(view.over(backdrop_for(city.folder, {}, view)[0]), [kind])
        if kind not in files:
            raise InputError("a calendar needs a date, and a GPX file needs places on the map")
        disposition = {"Content-Disposition": f'attachment; filename="itinerary.{kind}"'}
        return Response(files[kind], headers=disposition, media_type=_MEDIA[kind])

    @page.post("/cities/{name}/save")
    def save_draft(city: City, draft: SaveRequest) -> Response:
        return as_json(save(city, draft))

    return page


def _extract_of(city: OpenCity) -> Path:
    if not (extract := city.extract):
        raise InputError("this city has no OpenStreetMap extract")
    return extract
