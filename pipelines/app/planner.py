"""Calling `gaopt.plan` for many requests at once, within the app's limits."""

import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import gaopt
from gaopt import Plan
from gaopt.settings.plan import PlanSettings
from gaopt.settings.trip_file import read_trip
from gaopt.trip.plan import CUT_SHORT
from gaopt.trip.problem.worth import POWER
from gaopt.trip.replan.earlier import EarlierPlan
from matrixbuild import Dataset, InfeasibleError
from matrixbuild.common.cores import available_cores
from matrixbuild.common.settings import read_toml
from pipelines.app.city import OpenCity
from pipelines.app.draft import TripDraft, refuse_slips
from pipelines.app.jobs import Job
from pipelines.app.trip_keys import Keys, file_keys, with_settings

_AT_ONCE_S = 0.5
CLEARLY_BETTER = 1.02
_ONLY_THE_PLAN = {"remedies": 0, "alternatives": 0}

# saved: what the command gives for the trip's file. quick: close to the draft's plan, and at once.
# kept: the same with no hurry, and with all that is said about it. better: that, or a far better.
Search = Literal["saved", "quick", "kept", "better"]


class Planner:
    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        # Searches queue, so that none spends its time limit on waiting for a core.
        self._cores = threading.Semaphore(available_cores())

    def for_script(self, city: OpenCity, draft: TripDraft) -> Plan:
        return self._plan(city.dataset(draft.settings), draft.keys, Job())

    def for_page(self, city: OpenCity, draft: TripDraft, search: Search, job: Job) -> Plan:
        """The plan tells of the draft's settings, and of no other plan."""
        dataset, file = city.dataset(draft.settings, job), draft.file_in(city)
        refuse_slips(dataset, draft.settings)
        given = _preferences_of(file) | {"earlier": draft.plan and Plan.from_dict(draft.plan)}
        if search == "saved" and file:
            plan = self._plan(dataset, file, job)
        elif search == "quick":
            plan = self._quick(dataset, draft.keys, job, given)
        elif search == "better" and _is_open_to_better(dataset, draft):
            plan = self._better(dataset, draft, job, given)
        else:
            plan = self._plan(dataset, draft.keys, job, **given)
            if given["earlier"] and CUT_SHORT in given["earlier"].warnings:
                plan = _as_cut_short(plan)
        return with_settings(replace(plan, changes=()), draft.settings)

    def _quick(self, dataset: Dataset, keys: Keys, job: Job, given: Keys) -> Plan:
        """A conflict that is not proved may only be for want of time."""
        try:
            at_most_s = min(_AT_ONCE_S, self._time_limit)
            return self._plan(dataset, keys, job, at_most_s=at_most_s, **_ONLY_THE_PLAN, **given)
        except InfeasibleError as conflict:
            if conflict.proved:
                raise
        return self._plan(dataset, keys, job, **given)

    def _better(self, dataset: Dataset, draft: TripDraft, job: Job, given: Keys) -> Plan:
        best, is_cut_short = given["earlier"], False
        with suppress(InfeasibleError):
            fresh = self._plan(dataset, draft.keys, job, keep=False, **_ONLY_THE_PLAN, **given)
            power = POWER if draft.settings.aim == "worth" else 1
            if not best or _worth(fresh, power) > CLEARLY_BETTER * _worth(best, power):
                best = fresh
            is_cut_short = CUT_SHORT in fresh.warnings
        plan = self._plan(dataset, draft.keys, job, **given | {"earlier": best})
        return _as_cut_short(plan) if is_cut_short else plan

    def _plan(self, dataset: Dataset, trip: Keys | Path, job: Job, **given: Any) -> Plan:
        given = {"at_most_s": self._time_limit} | given
        if threads := read_trip(PlanSettings, trip, {}).threads:
            given["threads"] = min(threads, available_cores())
        with self._cores:
            job.give_way()
            plan = gaopt.plan(dataset, trip=trip, progress=job, cancel=job.cancel, **given)
        job.give_way()
        return plan


def has_other_sights(plan: Plan, draft: TripDraft) -> bool:
    return draft.plan is not None and _sights(plan) != _sights(Plan.from_dict(draft.plan))


def _sights(plan: Plan) -> set[str]:
    return {visit.id for day in plan.days for visit in day.visits}


def _is_open_to_better(dataset: Dataset, draft: TripDraft) -> bool:
    """A change that took no sight from the plan and gave it no room is no reason to replace it."""
    settings = draft.settings
    before = EarlierPlan.of(dataset, settings.model_copy(update={"earlier": draft.before}))
    if settings.is_under_way or not before:
        return not settings.is_under_way
    is_only_the_party = before.changed_keys == {"party"} and settings.budget is None
    has_room = before.may_have_more_room and not is_only_the_party
    return has_room or has_other_sights(Plan.from_dict(before.content), draft)


def _as_cut_short(plan: Plan) -> Plan:
    """Keeping to a plan takes no search, but does not make up for one."""
    return replace(plan, warnings=tuple(dict.fromkeys((*plan.warnings, CUT_SHORT))))


def _worth(plan: Plan, power: int) -> float:
    return sum(visit.score**power for day in plan.days for visit in day.visits)


def _preferences_of(file: Path | None) -> Keys:
    """A model is a file, so it comes from the trip's own file and never from the request."""
    if file is None or not read_toml(file).keys() & (file_keys() - {"earlier"}):
        return {}
    return read_trip(PlanSettings, file, {}).model_dump(exclude_unset=True, include={"preferences"})
