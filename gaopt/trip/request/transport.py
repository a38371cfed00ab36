"""How the party may travel: the modes, the rule that chooses among them, and who pays what."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from gaopt.settings.plan import PlanSettings
from gaopt.trip.request.days import Frame
from gaopt.trip.request.notes import Notes
from matrixbuild import Dataset, InputError
from matrixbuild.common.arrays import Floats
from matrixbuild.dataset import Mode, ModeRule
from matrixbuild.modes.transit.timetable import Timetable

_A_WEDNESDAY = datetime.date(2025, 1, 15)
_SET_A_FARE = "set `transit_fare`, or `[transit] fare` in city.toml"


@dataclass(frozen=True)
class Transport:
    """`modes` is empty where the dataset's own figures hold as they are, at any hour.

    `timetable` is there only if transit may be taken, and `feed_fares` says whether its fares are
    in the plan's `currency`. With `priced_only`, no journey of unknown fare is taken.
    """

    dataset: Dataset
    modes: tuple[Mode, ...]
    rule: ModeRule
    party: int
    taxis: int
    currency: str
    timetable: Timetable | None = None
    feed_fares: bool = True
    transit_fare: float | None = None
    priced_only: bool = False

    def date_of(self, frame: Frame) -> datetime.date:
        """The date whose traffic and timetable hold. A midweek day stands in for none."""
        usual = self.timetable.typical_departure().date() if self.timetable else _A_WEDNESDAY
        return frame.date or usual

    def moment(self, frame: Frame, minutes: float) -> datetime.datetime:
        midnight = datetime.datetime.combine(self.date_of(frame), datetime.time())
        return midnight + datetime.timedelta(minutes=minutes)

    def payers(self, mode: str) -> int:
        return self.party if mode == "transit" else self.taxis

    def transit_cost(self, fares: ArrayLike) -> Floats:
        """What the party pays where the timetable gives these fares; NaN if it is unknown."""
        given = math.nan if self.transit_fare is None else self.transit_fare
        return np.where(np.isnan(fares) | (not self.feed_fares), given, fares) * self.party


def choose_transport(
    dataset: Dataset, settings: PlanSettings, frames: Sequence[Frame], notes: Notes
) -> Transport:
    # A dataset without walking matrices walks only where it was built to, however far that is.
    limited = dataset.walk_km is not None or "max_walk_km" in settings.model_fields_set
    longest = settings.max_walk_km if limited else math.inf
    transport = Transport(
        dataset,
        _modes(dataset, settings, notes),
        ModeRule(longest, settings.transit_saves_min, settings.taxi_saves_min),
        settings.party,
        math.ceil(settings.party / settings.taxi_seats),
        dataset.currency,
    )
    unpriced_taxis = "taxi" in transport.modes and dataset.taxi.prices is None
    if settings.budget is not None and (unpriced_taxis or dataset.about.fares_unknown):
        raise InputError(
            "`budget` cannot be kept, since some of this dataset's fares are unknown; "
            "build it with a tariff and `[transit] fare`"
        )
    if "transit" in transport.modes and dataset.transit:
        timetable = (
            dataset.transit.with_same_weekday() if settings.same_weekday else dataset.transit
        )
        _check_dates(timetable, frames, notes)
        transport = _with_timetable(transport, timetable, settings, notes)
    return transport


def _modes(dataset: Dataset, settings: PlanSettings, notes: Notes) -> tuple[Mode, ...]:
    if dataset.about.abstract or dataset.about.mode:
        if settings.modes:
            notes.warnings.append("`modes` has no effect: this dataset has one way for each leg")
        return ()
    if "transit" in settings.modes and not dataset.transit:
        raise InputError(
            "`modes`: this dataset has no public transport; build it with a feed, under --gtfs"
        )
    return tuple(mode for mode in dataset.modes if mode in (settings.modes or dataset.modes))


def _check_dates(timetable: Timetable, frames: Sequence[Frame], notes: Notes) -> None:
    for frame in frames:
        try:
            note = frame.date and timetable.date_note(frame.date)
        except InputError as error:
            raise InputError(f"{error}; or leave transit out of `modes`", key="date") from None
        if note:
            notes.assumed.append(note)


def _with_timetable(
    transport: Transport, timetable: Timetable, settings: PlanSettings, notes: Notes
) -> Transport:
    ours, theirs = transport.currency, timetable.currency or transport.currency
    currency = ours if ours and "taxi" in transport.modes else theirs
    feed_fares = currency.upper() == theirs.upper()
    priced_only = settings.budget is not None and settings.transit_fare is None
    if settings.transit_fare is None and not (feed_fares and timetable.has_fares):
        cause = f"the feed gives no fares; {_SET_A_FARE}"
        if timetable.has_fares:
            cause = (
                f"the feed's fares are in {theirs} and the taxis' in {ours}; {_SET_A_FARE}, "
                "or leave taxis out of `modes`"
            )
        if priced_only:
            raise InputError(
                f"`budget` needs the fares of public transport, but {cause}", key="transit_fare"
            )
        if timetable.has_fares:
            notes.assumed.append(f"Fares of public transport are not counted: {cause}.")
    return replace(
        transport,
        currency=currency,
        timetable=timetable,
        feed_fares=feed_fares,
        transit_fare=settings.transit_fare,
        priced_only=priced_only,
    )


def travel_notes(transport: Transport, used: set[Mode], dated: bool, unpriced: bool) -> Notes:
    """What was assumed about the modes that a plan uses.

    `unpriced` says that journeys of unknown fare were passed over.
    """
    dataset, timetable, notes = transport.dataset, transport.timetable, Notes()
    notes.assumed += dataset.about.assumed
    if "taxi" in used and transport.taxis > 1:
        notes.assumed.append(f"The party takes {transport.taxis} taxis.")
    if "walk" in used and dataset.about.estimated_walks and not dataset.estimated:
        notes.assumed.append("Walks are estimated from straight lines.")
    if "taxi" in used and transport.modes:
        notes.assumed += dataset.taxi.assumed
        if not dated and np.ptp(dataset.taxi.factors):
            notes.assumed.append("The trip has no date, so a weekday's traffic holds.")
    if timetable and "transit" in used:
        priced = transport.transit_fare is not None
        notes.assumed += [one for one in timetable.assumed if not (priced and "fare`" in one)]
        if not dated:
            notes.assumed.append(
                f"The trip has no date, so the timetable of "
                f"{timetable.typical_departure():%A %Y-%m-%d} holds on every day."
            )
    if unpriced:
        notes.warnings.append(
            f"to keep the budget, journeys of unknown fare are not taken; {_SET_A_FARE}"
        )
    return notes
