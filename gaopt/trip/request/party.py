"""Who travels and by which modes, and the travel among a trip's places that follows from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaopt.results.parts import Notes
from gaopt.settings.plan import PlanSettings
from gaopt.trip.request.days import DayFrame
from gaopt.trip.request.pace import Pace, read_pace
from matrixbuild import Dataset, InputError
from matrixbuild.common.geo import great_circle_km
from matrixbuild.dataset.modes import walks_of
from matrixbuild.modes.choice import MAX_WALK_KM, SAVES_MIN, ModeRule
from matrixbuild.modes.mode import HAILED, DayHours, Mode, Outing, Party
from matrixbuild.modes.questions import DatasetModes, lack_of, step_free_assumed, usual_date
from matrixbuild.modes.steady import Stored
from matrixbuild.modes.travel import Travel

# Where taxis are at hand, one leg takes at most this share of a day's walking, or this far.
LEG_SHARE_OF_DAY, SHORT_WALK_KM = 0.2, 0.5


@dataclass(frozen=True)
class Mobility:
    """A party and the dataset's modes. `walks_lacking` is advice, if it has too few walks."""

    party: Party
    ways: DatasetModes
    walks_lacking: str
    pace: Pace

    def hours_of(self, frame: DayFrame) -> DayHours:
        allowed = (mode for mode in self.ways.modes if mode.name in self.party.modes)
        return DayHours(frame.date or usual_date(allowed), frame.start, frame.end)

    def travel(
        self, frames: Sequence[DayFrame], rows: Sequence[int], shut: Sequence[int] = ()
    ) -> Travel:
        """Among `rows` and the days' ends. No plan goes to the rows in `shut`."""
        ends = [end for frame in frames for end in (frame.origin, frame.destination)]
        outing = Outing(
            self.party,
            rows=np.array([row for row in dict.fromkeys([*rows, *ends]) if row is not None], int),
            days=[self.hours_of(frame) for frame in frames],
            has_free_end=None in ends,
            shut=[row for row in shut if row not in ends],
        )
        return Travel.of(self.ways.modes, outing)

    def direct_min(self, frame: DayFrame) -> float:
        """From a day's origin straight to its destination; 0 if there is no such way."""
        if None in (frame.origin, frame.destination) or frame.origin == frame.destination:
            return 0.0
        travel = self.travel([replace(frame, end=max(frame.start, frame.end))], [])
        ways = HAILED, travel.way_by_rule(0, HAILED, 0, 1, frame.start)
        arrive = max(travel.move(0, way, 0, 1, frame.start).arrive for way in ways)
        return arrive - frame.start if arrive < math.inf else 0.0


def read_mobility(
    dataset: Dataset, settings: PlanSettings, frames: Sequence[DayFrame], notes: Notes
) -> Mobility:
    if settings.same_weekday and dataset.transit:
        dataset = replace(dataset, transit=dataset.transit.with_same_weekday())
    people, children = settings.people, len(settings.children)
    if dataset.transit:
        dataset = replace(dataset, transit=dataset.transit.for_party(people - children, children))
    if children and "party" not in settings.model_fields_set:
        notes.assumed.append("One adult goes with the children; `party` counts everyone.")
    if children == people:
        notes.warnings.append("the party has no adult, since `children` count within `party`")
    pace = read_pace(settings, notes)
    ways = dataset.ways_for(settings.walk_kmh, settings.step_free)
    allowed = _allowed_modes(ways.modes, settings, notes)
    if settings.step_free:
        notes.assumed.append(step_free_assumed(dataset.estimated))
    saves_min = {name: getattr(settings, f"{name}_saves_min") for name in SAVES_MIN}
    of_fares = next((mode.currency for mode in allowed if mode.currency), dataset.currency)
    party = Party(
        modes=tuple(name for name in dataset.modes if any(mode.name == name for mode in allowed)),
        rule=ModeRule(_longest_walk_km(dataset, settings, pace, allowed, notes), saves_min),
        people=people,
        cars=math.ceil(people / settings.taxi_seats),
        currency=dataset.about.city_currency or of_fares,
        has_budget=settings.budget is not None,
        transit_fare=settings.transit_fare,
    )
    for mode in allowed:
        notes.assumed += mode.vet(party, [frame.date for frame in frames if frame.date])
    if lacking := _walks_lacking(dataset, party):
        notes.warnings.append(f"`max_walk_km` is {settings.max_walk_km:g}, but {lacking}")
    return Mobility(party, ways, lacking, pace)


def _longest_walk_km(
    dataset: Dataset, settings: PlanSettings, pace: Pace, allowed: Sequence[Mode], notes: Notes
) -> float:
    if "max_walk_km" in settings.model_fields_set:
        return settings.max_walk_km
    # A dataset without walking matrices walks only where it was built to, however far that is.
    if dataset.walk_km is None:
        return math.inf
    sparing_km = max(LEG_SHARE_OF_DAY * pace.day_walk_km, SHORT_WALK_KM)
    has_taxis = settings.budget is None and any(mode.kind == HAILED for mode in allowed)
    if not has_taxis or sparing_km >= settings.max_walk_km:
        return settings.max_walk_km
    notes.assumed.append(
        f"To spare the day's {pace.day_walk_km:g} km on foot, no leg walks over "
        f"{sparing_km:.2g} km; `max_walk_km` changes that."
    )
    return sparing_km


def _allowed_modes(modes: Sequence[Mode], settings: PlanSettings, notes: Notes) -> list[Mode]:
    if settings.modes and all(isinstance(mode, Stored) for mode in modes):
        notes.warnings.append("`modes` has no effect: this dataset has one way for each leg")
        return list(modes)
    for name in settings.modes:
        if all(mode.name != name for mode in modes):
            raise InputError(f"`modes`: {lack_of(name)}")
    named = [mode for mode in modes if mode.name in settings.modes]
    return named or [mode for mode in modes if not mode.must_be_named]


def _walks_lacking(dataset: Dataset, party: Party) -> str:
    """What to do if the party would take walks that the dataset has not kept."""
    wanted, kept = party.rule.max_walk_km, dataset.about.walks_kept_km
    if "walk" not in party.modes or wanted == math.inf or wanted <= (kept or MAX_WALK_KM):
        return ""
    km = walks_of(dataset)[0]
    # An older dataset does not say, so its longest walk does.
    kept = kept or math.ceil(10 * km.max(where=np.isfinite(dataset.drive_km + km), initial=0)) / 10
    lat, lon = dataset.lat, dataset.lon
    may_be_near = (
        (great_circle_km(lat[row], lon[row], lat, lon)[np.isinf(km[row])] <= wanted).any()
        for row in range(len(dataset))
    )
    if wanted <= kept or not any(may_be_near):
        return ""
    return (
        f"the dataset has no walks over {kept:g} km; build it with `--walk-km {wanted:g}`, "
        f"or with walk_km = {wanted:g} under [routing] in city.toml"
    )
