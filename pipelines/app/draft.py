"""The trip as a page sends it. The page owns it, and the server keeps none of it."""

import json
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from gaopt import Plan
from gaopt.results.parts import Notes
from gaopt.settings.plan import PlanSettings
from gaopt.settings.trip_file import id_of_trip
from gaopt.trip.request.days import DayFrame, frame_days
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.clock import DAY, show_time
from matrixbuild.common.files import refuse_above
from matrixbuild.common.settings import MAX_TOML_BYTES, read_toml
from pipelines.app.city import OpenCity
from pipelines.app.trip_files import trips_in
from pipelines.app.trip_keys import Keys, settings_of

# A day or a meal may run into the night until this time. Any later, and the two were mixed up.
_SMALL_HOURS = 5 * 60


class StaleError(InputError):
    pass


class PageRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _would_fit_a_trip_file(cls, draft: Any) -> Any:
        """pydantic words a fault for every wrong key, however many there are."""
        if isinstance(draft, dict):
            trip = draft | {"plan": None, "before": None}
            text = json.dumps(trip, ensure_ascii=False, default=str)
            refuse_above(MAX_TOML_BYTES, len(text), "the trip is")
        return draft


class TripDraft(PageRequest):
    """`opened` names the trip's file. `plan` was made for the `version` of the city's files.

    `before` is the plan that this one is compared with, to say what has changed.
    """

    keys: Keys = {}
    opened: str | None = None
    plan: dict[str, Any] | None = None
    version: str | None = None
    before: dict[str, Any] | None = None

    @cached_property
    def settings(self) -> PlanSettings:
        return settings_of(self.keys)

    def file_in(self, city: OpenCity) -> Path | None:
        """One that is gone or broken must not keep the trip from being planned, or saved anew."""
        file = trips_in(city.folder).get(self.opened) if self.opened else None
        with suppress(InputError):
            return file if file and read_toml(file) else None
        return None

    def plan_on(self, city: OpenCity, file: Path | None = None) -> Plan:
        """In a calendar it is the trip of its file, as for `wayfare run`."""
        if self.plan is None:
            raise InputError("there is no plan yet")
        if self.version != city.version:
            raise StaleError("the city's files have changed, so look over the trip once more")
        trip_id = self.settings.trip_id or id_of_trip(file or self.file_in(city))
        return replace(Plan.from_dict(self.plan, city.dataset(self.settings)), trip_id=trip_id)


def whole_days(dataset: Dataset, settings: PlanSettings) -> list[DayFrame]:
    """As they were asked for, before any of the trip was over."""
    unbegun = settings.model_copy(update={"today": 1, "now": None, "eaten": ()})
    return frame_days(dataset, unbegun, None, Notes())


def refuse_slips(dataset: Dataset, settings: PlanSettings) -> None:
    """In a file, an end before a start is the next day's. In a form it is far likelier a slip."""
    for opens, closes in settings.meal:
        if closes > DAY + _SMALL_HOURS:
            times = f"start at {show_time(opens)} and end at {show_time(closes - DAY)}"
            raise InputError(f"a meal cannot {times}", "meal")
    for day in whole_days(dataset, settings):
        if day.end > DAY + _SMALL_HOURS:
            times = f"start at {show_time(day.start)} and end at {show_time(day.end - DAY)}"
            raise InputError(f"day {day.number} cannot {times}", "day_end")
