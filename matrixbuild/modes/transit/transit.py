"""Public transport as a mode: its legs for a dataset, and what a party pays for them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike

from matrixbuild.common.arrays import Floats, Rows
from matrixbuild.errors import InputError
from matrixbuild.modes.leg import Leg
from matrixbuild.modes.mode import SCHEDULED, Figures, Mode, Outing, Party
from matrixbuild.modes.transit.packed import SET_A_FARE, PackedTransit
from matrixbuild.modes.transit.timetable import UNKNOWN_FARES, Timetable


class Transit(Mode):
    kind, name = SCHEDULED, "transit"

    def __init__(self, ids: Sequence[str], timetable: Timetable) -> None:
        super().__init__(ids)
        self._timetable, self._typical = timetable, timetable.typical_departure()
        self.currency, self.usual_date = timetable.currency or "", self._typical.date()

    def figures(self, origins: Rows, goals: Rows, moment: datetime | None, count: int) -> Figures:
        return self._timetable.answers.figures(origins, goals, moment or self._typical, count)

    def leg(self, origin: int, goal: int, moment: datetime | None) -> Leg:
        ends = self.ids[origin], self.ids[goal]
        if journey := self._timetable.answers.journey(origin, goal, moment or self._typical):
            return replace(journey, origin=ends[0], destination=ends[1])
        figure = 0.0 if origin == goal else inf
        return Leg(*ends, "transit", figure, figure, figure, None, figure, figure)

    def doubts(self, moment: datetime | None, count: int) -> list[str]:
        return self._timetable.lack_of_service(moment or self._typical, count)

    def charge(self, fares: ArrayLike, party: Party) -> Floats:
        given = nan if party.transit_fare is None else party.transit_fare
        is_unknown = np.isnan(fares) | self._is_foreign_to(party)
        return np.where(is_unknown, given, fares) * party.people

    def _is_foreign_to(self, party: Party) -> bool:
        return self.currency.upper() not in ("", party.currency.upper())

    def vet(self, party: Party, dates: Sequence[date]) -> list[str]:
        try:
            sentences = [note for day in dates if (note := self._timetable.date_note(day))]
        except InputError as error:
            raise InputError(f"{error}; or leave transit out of `modes`", key="date") from None
        has_fares = self._timetable.has_fares
        if party.transit_fare is not None or (has_fares and not self._is_foreign_to(party)):
            return sentences
        fares = f"fares in {self.currency}" if self.currency else "fares"
        cause = f"the feed gives no {fares}; {SET_A_FARE}"
        if has_fares:
            cause = (
                f"the feed's fares are in {self.currency} and the taxis' in {party.currency}; "
                f"{SET_A_FARE}, or leave taxis out of `modes`"
            )
            sentences.append(f"Fares of public transport are not counted: {cause}.")
        if party.has_budget:
            raise InputError(
                f"`budget` needs the fares of public transport, but {cause}", key="transit_fare"
            )
        return sentences

    def assumed(self, party: Party, is_dated: bool) -> list[str]:
        sentences = list(self._timetable.assumed)
        if party.transit_fare is not None:
            sentences = [sentence for sentence in sentences if sentence != UNKNOWN_FARES]
        if not is_dated:
            sentences.append(
                f"The trip has no date, so the timetable of {self._typical:%A %Y-%m-%d} "
                "holds on every day."
            )
        return sentences

    def pack(self, outing: Outing) -> PackedTransit:
        return PackedTransit(self, outing, self._timetable.answers)
