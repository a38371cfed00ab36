"""What the list says about each place to visit or eat at, and what stands in where it does not."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from gaopt.results.parts import Notes
from gaopt.settings.plan import PlanSettings
from gaopt.settings.wishes import rows_named
from gaopt.trip.request.bookings import Booking
from gaopt.trip.request.days import DayFrame
from gaopt.trip.request.pace import Pace
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.categories import OUTDOOR_CATEGORIES
from matrixbuild.attributes.clock import Span
from matrixbuild.attributes.hours import ALWAYS_OPEN, Hours
from matrixbuild.common.text import fold, listing, suggestion
from matrixbuild.dataset.places import Place

_HOURS_COLUMNS = {"opening_hours", "closed", "last_entry"}


@dataclass(frozen=True)
class Sight:
    """A sight, or a restaurant. `row` is the dataset's, and `fee` is for the whole party.

    `scores` has one for each day to plan. `usual_hours` means that those of its category stand in.
    """

    row: int
    place: Place
    visit_min: float
    scores: tuple[float, ...]
    fee: float
    must_see: bool
    hours: Hours
    booking: Booking | None
    usual_hours: bool
    check_hours: bool
    check_fee: bool

    def is_rained_off(self, frame: DayFrame) -> bool:
        return frame.rain and self.place.is_outdoor and not self.booking

    def starts(self, frame: DayFrame, minutes: float) -> tuple[Span, ...]:
        """The earliest and latest start of a stay this long, in each stretch of opening."""
        return self.hours.starts(frame.date, frame.start, frame.end, minutes)


class SightReader:
    """Reads places one at a time, and then says what was wrong or missing in those kept."""

    def __init__(
        self,
        dataset: Dataset,
        settings: PlanSettings,
        frames: Sequence[DayFrame],
        bookings: Mapping[int, Booking],
        currency: str,
        pace: Pace,
    ) -> None:
        self._pace = pace
        self._dataset, self._settings, self._frames = dataset, settings, frames
        self._bookings, self._currency = bookings, currency
        self._weights = _category_weights(dataset.column("category"), settings)
        self._rains = any(frame.rain for frame in frames)
        self._must_see = rows_named(dataset, "must_see", settings.must_see) | bookings.keys()

    def is_must_see(self, row: int) -> bool:
        marks = self._dataset.about.columns.get("must_see")
        listed = marks and marks[row] and self._dataset.places[row].must_see
        return row in self._must_see or bool(listed)

    def score_of(self, row: int) -> float:
        place = self._dataset.places[row]
        score = 1.0 if place.score is None else place.score
        return score * self._weights.get(fold(place.category or ""), 1.0)

    def read(self, row: int) -> Sight:
        place, settings = self._dataset.places[row], self._settings
        booking = self._bookings.get(row)
        hours, usual = place.hours_to_plan(cautious=settings.unknown_hours == "cautious")
        unsure = usual or bool(_HOURS_COLUMNS & {*place.unread, *place.doubts} or hours.doubts)
        visit_min = settings.visit_min if place.visit_min is None else place.visit_min
        visit_min *= self._pace.stay
        # The traveller who has fixed a day knows better than a guess.
        if usual and booking and not self._allows(hours, booking, visit_min):
            hours, usual = place.hours or ALWAYS_OPEN, False
        children = len(settings.children)
        fees = {"fee", "child_fee"} if children else {"fee"}
        return Sight(
            row=row,
            place=place,
            visit_min=visit_min,
            scores=(self.score_of(row),) * len(self._frames),
            fee=place.fee_for(settings.people, children),
            must_see=self.is_must_see(row),
            hours=hours,
            booking=booking,
            usual_hours=usual,
            check_hours=unsure and not (booking and booking.time is not None),
            check_fee=bool(fees & {*place.unread, *place.doubts}) or self._is_foreign(place),
        )

    def report(self, sights: Sequence[Sight], restaurants: Sequence[Sight], notes: Notes) -> None:
        """Raises InputError, with every such row, where a cell that matters cannot be read."""
        both = sorted([*sights, *restaurants], key=lambda sight: sight.row)
        self._report_unread(both, {sight.row for sight in restaurants}, notes)
        if foreign := [sight.place for sight in both if self._is_foreign(sight.place)]:
            fees = [
                f"{place.fee:g} {place.fee_currencies[0]} at {place.name}"
                if place.fee_currencies
                else f"a child's at {place.name}"
                for place in foreign
            ]
            notes.warnings.append(
                f"fees in another currency are counted as {self._currency}: {listing(fees, 3)}"
            )
        if doubts := [
            f"{self._where(sight)}, {column}: {doubt}"
            for sight in both
            for column, doubt in sight.place.doubts.items()
        ]:
            notes.warnings.append(_lines("some cells were read with a guess", doubts))
        access = self._dataset.about.columns.get("wheelchair") if self._settings.step_free else None
        if access and (barred := [it.place.name for it in both if fold(access[it.row]) == "no"]):
            notes.warnings.append(
                f"the list says that a wheelchair cannot enter {listing(barred)}; "
                "`skip` leaves a place out"
            )
        notes.assumed += self._defaults(sights, restaurants)
        notes.assumed += dict.fromkeys(line for sight in both for line in sight.hours.assumed)

    def _allows(self, hours: Hours, booking: Booking, minutes: float) -> bool:
        frame = self._frames[booking.day - self._frames[0].number]
        starts = hours.starts(frame.date, frame.start, frame.end, minutes)
        return any(booking.time is None or first <= booking.time <= last for first, last in starts)

    def _is_foreign(self, place: Place) -> bool:
        ours, fees = self._currency.upper(), [(place.fee, place.fee_currencies)]
        if self._settings.children:
            fees.append((place.child_fee, place.child_fee_currencies))
        return any(fee and named and ours and ours not in named for fee, named in fees)

    def _where(self, sight: Sight) -> str:
        source = self._dataset.about.source or self._dataset.name
        return f"{source}, row {sight.place.row}, {self._dataset.label(sight.row)}"

    def _report_unread(
        self, sights: Sequence[Sight], restaurants: Collection[int], notes: Notes
    ) -> None:
        budgeted = self._settings.budget is not None
        harmless = {"best_time", "url"} | (set() if self._rains else {"outdoor"})
        fatal, borne = list[str](), list[str]()
        for sight in sights:
            faults = dict(sight.place.unread)
            if budgeted and self._is_foreign(sight.place):
                faults["fee"] = f"it is not in {self._currency}, as the fares and the budget are"
            unused = [] if self._rains or self._settings.aim == "worth" else ["outdoor"]
            if not self._settings.children:
                unused.append("child_fee")
            if sight.row in restaurants:
                unused += ["score", "visit_min"]
            for column, cause in faults.items():
                if column not in unused:
                    matters = sight.must_see and column not in harmless
                    matters |= budgeted and column in ("fee", "child_fee")
                    lines = fatal if matters else borne
                    lines.append(f"{self._where(sight)}, {column}: {cause}")
        if fatal:
            opening = "a must-see's cells, and fees under a budget, must be readable"
            raise InputError(_lines(f"{opening}; mend these or skip their places", fatal))
        if borne:
            notes.warnings.append(_lines("cells that cannot be read are taken as unknown", borne))

    def _defaults(self, sights: Sequence[Sight], restaurants: Sequence[Sight]) -> Iterator[str]:
        """A sentence for each default that one of these places took."""
        both = [*sights, *restaurants]

        def blank(column: str, among: Sequence[Sight] = sights) -> list[Sight]:
            return [sight for sight in among if getattr(sight.place, column) is None]

        visit = f"A visit takes {self._settings.visit_min:g} minutes"
        indoors = f"Indoors, unless the category is {', '.join(OUTDOOR_CATEGORIES)}"
        usual = [sight for sight in both if sight.usual_hours]
        always = [
            sight for sight in blank("hours", both) if not (sight.usual_hours or sight.booking)
        ]
        defaults = [
            (visit, "visit length", blank("visit_min")),
            ("The score is 1", "score", blank("score")),
            ("An entry fee is not counted", "fee", blank("fee")),
            ("A meal's cost is not counted", "price", blank("fee", restaurants)),
            ("The usual hours of the category hold, and need checking", "opening hours", usual),
            ("Always open", "opening hours", always),
            (indoors, "outdoor mark", blank("outdoor") if self._rains else []),
        ]
        for default, lack, lacking in defaults:
            if names := [sight.place.name for sight in lacking]:
                everywhere = len(names) > 1 and lacking in (list(sights), both)
                where = "any place" if everywhere else listing(names, 3)
                yield f"{default}: the list has no {lack} for {where}."


def _lines(opening: str, lines: list[str]) -> str:
    return "\n  ".join([f"{opening}:", *lines])


def _category_weights(categories: tuple[str, ...], settings: PlanSettings) -> dict[str, float]:
    known = set(map(fold, categories)) - {""}
    for category in settings.category_weights:
        if fold(category) not in known:
            hint = suggestion(category, filter(None, categories))
            raise InputError(f"`category_weights`: no place has the category {category!r}{hint}")
    return {fold(category): weight for category, weight in settings.category_weights.items()}
