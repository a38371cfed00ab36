"""The app: /api for scripts, /page for the app's own page, the page's files, and its errors."""

import json
import mimetypes
from pathlib import Path
from typing import Any

from fastapi import APIRouter, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from fastapi.staticfiles import StaticFiles
from xstatic.pkg import leaflet

from matrixbuild import InfeasibleError, InputError, ServiceError, WayfareError
from matrixbuild.common.files import refuse_above
from matrixbuild.common.settings import MAX_TOML_BYTES
from pipelines.app.catalogue import Catalogue, UnknownCityError
from pipelines.app.draft import StaleError, TripDraft
from pipelines.app.guard import Guard
from pipelines.app.jobs import Jobs
from pipelines.app.options import Options
from pipelines.app.page_routes import Body, as_json, page_routes
from pipelines.app.plain_words import plain
from pipelines.app.planner import Planner
from pipelines.app.screen import cities_in_brief
from pipelines.app.uploads import Uploads

_STATUS = {UnknownCityError: 404, InputError: 422, InfeasibleError: 409, ServiceError: 502}
# Advice that the page offers as a button.
_WAYS_OUT = {
    "same_weekday": "`same_weekday = true`",
    "transit": "leave transit out of `modes`",
    "taxi": "leave taxi out of `modes`",
}


def make_server(catalogue: Catalogue, uploads: Uploads, jobs: Jobs, options: Options) -> Guard:
    # FastAPI's own documentation pages would load from a CDN.
    app = FastAPI(openapi_url=None)
    planner = Planner(options.time_limit)
    app.include_router(_api(catalogue, planner), prefix="/api")
    app.include_router(page_routes(catalogue, uploads, planner, jobs, options), prefix="/page")
    app.add_exception_handler(WayfareError, _explain)
    app.add_exception_handler(RequestValidationError, _explain)
    # Windows' registry may say otherwise, and browsers then refuse the modules.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/leaflet", StaticFiles(directory=leaflet.BASE_DIR, follow_symlink=True))
    static = Path(__file__).parent / "static"
    app.mount("/", StaticFiles(directory=static, html=True, follow_symlink=True))
    return Guard(app, options)


def _api(catalogue: Catalogue, planner: Planner) -> APIRouter:
    api = APIRouter()

    @api.get("/cities")
    def cities() -> Response:
        return as_json(cities_in_brief(catalogue))

    @api.post("/cities/{name}/plan")
    def plan(name: str, body: Body) -> Response:
        city, draft = catalogue[name], TripDraft.model_construct(keys=_keys_in(body))
        return as_json(planner.for_script(city, draft).to_dict())

    return api


def _keys_in(body: bytes) -> dict[str, Any]:
    refuse_above(MAX_TOML_BYTES, len(body), "the trip is")
    try:
        keys = json.loads(body or b"{}")
    except (ValueError, RecursionError) as error:
        raise InputError(f"the request is not valid JSON: {error}") from None
    if not isinstance(keys, dict):
        raise InputError('give the trip\'s keys as a JSON object, such as {"days": 2}')
    return keys


def _explain(request: Request, error: Exception) -> Response:
    """To the page, a refusal is an answer like any other, and no failure for its console."""
    if isinstance(error, RequestValidationError):
        fault = error.errors()[0]
        field, own = str(fault["loc"][-1]), fault.get("ctx", {}).get("error")
        is_worded = isinstance(own, InputError)
        error = own if is_worded else InputError(f"{field}: {fault['msg'].lower()}", field)
    key = getattr(error, "key", None)
    if request.url.path.startswith("/page/"):
        ways_out = [name for name, advice in _WAYS_OUT.items() if advice in str(error)]
        refusal = {"message": plain(str(error)), "key": key, "ways_out": ways_out}
        return as_json({"refusal": refusal | {"is_stale": isinstance(error, StaleError)}})
    status = next((status for kind, status in _STATUS.items() if isinstance(error, kind)), 500)
    return as_json({"detail": str(error), "key": key}, status)
