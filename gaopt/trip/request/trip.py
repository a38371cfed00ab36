"""A dataset and the traveller's settings, resolved into one trip to plan."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from gaopt.results.parts import Notes, Skipped, SkipReason
from gaopt.settings.plan import PlanSettings
from gaopt.settings.wishes import row_of, rows_named
from gaopt.trip.request.bookings import Booking, read_bookings
from gaopt.trip.request.daylight import Sky
from gaopt.trip.request.days import DayFrame, frame_days, made_possible
from gaopt.trip.request.hotels import hotels_to_compare
from gaopt.trip.request.orienteering import with_own_terms
from gaopt.trip.request.party import Mobility, read_mobility
from gaopt.trip.request.passes import HeldPass, PassOffer, read_passes
from gaopt.trip.request.sights import Sight, SightReader
from gaopt.trip.request.stops import Stop, stops_of
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.categories import kind_of
from matrixbuild.common.text import listing
from matrixbuild.modes.mode import Party
from matrixbuild.modes.travel import Travel

Reason = tuple[SkipReason, str]


@dataclass(frozen=True)
class Trip:
    """`sights` are the places to choose from; the traveller has ruled out those in `left_out`.

    A problem numbers its stops as `stops` does. `budget` is what is still unspent, before
    the `purchases` among the `passes`. `seen_scores` are those of the sights already seen.
    """

    dataset: Dataset
    settings: PlanSettings
    mobility: Mobility
    frames: tuple[DayFrame, ...]
    budget: float | None
    notes: Notes
    sights: tuple[Sight, ...] = ()
    restaurants: tuple[Sight, ...] = ()
    left_out: tuple[Skipped, ...] = ()
    seen_scores: tuple[float, ...] = ()
    passes: tuple[PassOffer, ...] = ()
    purchases: tuple[HeldPass, ...] = ()

    @property
    def party(self) -> Party:
        return self.mobility.party

    @property
    def seeks_worth(self) -> bool:
        return self.settings.aim == "worth"

    @property
    def pass_cost(self) -> float:
        """Of the purchases that are still to be paid for."""
        return sum(purchase.price for purchase in self.purchases)

    @cached_property
    def sky(self) -> Sky:
        return Sky.over(self.dataset)

    @cached_property
    def stops(self) -> tuple[Stop, ...]:
        return stops_of(self.sights, self.restaurants, self.frames, self.sky, self.seeks_worth)

    @cached_property
    def stops_by_row(self) -> dict[int, list[int]]:
        by_row: dict[int, list[int]] = {}
        for number, stop in enumerate(self.stops):
            if stop.sight:
                by_row.setdefault(stop.sight.row, []).append(number)
        return by_row

    def sight_at(self, stop: int) -> Sight:
        """The sight or the restaurant of a stop that is no break."""
        sight = self.stops[stop].sight
        assert sight
        return sight

    def travel(self, also: Collection[int] = ()) -> Travel:
        """Among the places that a plan could use, and the rows in `also`."""
        rows = [sight.row for sight in (*self.sights, *self.restaurants)]
        usable = {stop.sight.row for stop in self.stops if stop.sight and any(stop.windows)}
        shut = sorted(set(rows) - usable - set(also))
        return self.mobility.travel(self.frames, [*rows, *also], shut)

    def money(self, amount: float) -> str:
        return f"{max(amount, 0):,.2f} {self.party.currency}".strip()

    def frame_of(self, booking: Booking) -> DayFrame:
        return self.frames[booking.day - self.frames[0].number]


def resolve(
    dataset: Dataset, settings: PlanSettings, also: Collection[int] = (), hotel: int | None = None
) -> Trip:
    """The rows in `also` are among the sights or restaurants even if they are ruled out.

    `hotel` is the one to try under `choose_hotel`.
    """
    if dataset.distance_only:
        raise InputError(
            f"{dataset.name} has distances but no travel times, which a timetable needs; "
            "`gaopt solve` finds its shortest route"
        )
    notes = Notes()
    settings = with_own_terms(dataset, settings, notes)
    asked = frame_days(dataset, settings, hotel, notes)
    mobility = read_mobility(dataset, settings, asked, notes)
    frames = tuple(made_possible(frame, mobility.direct_min, notes) for frame in asked)
    budget = None if settings.budget is None else max(0.0, settings.budget - settings.spent)
    passes = read_passes(dataset, settings)
    trip = Trip(dataset, settings, mobility, frames, budget, notes, passes=passes)
    trip = _Sifter(trip).sifted(also)
    if settings.preferences or settings.ratings:
        trip = _to_taste(trip)
    if settings.date is None:
        _note_varying_hours(trip)
    if settings.budget is not None and settings.spent > settings.budget:
        notes.warnings.append("more than the budget is spent already, so the plan costs nothing")
    return trip


class _Sifter:
    """Parts the list into sights, restaurants and places ruled out. A day's end is none of them."""

    def __init__(self, trip: Trip) -> None:
        dataset, settings, frames = trip.dataset, trip.settings, trip.frames
        self._trip = trip
        self._kinds = [kind_of(category) for category in dataset.column("category")]
        self._eateries = {row for row, kind in enumerate(self._kinds) if kind == "restaurant"}
        self._seen = rows_named(dataset, "seen", settings.seen)
        self._unwanted = self._unwanted_rows()
        self._bookings = read_bookings(dataset, settings, frames, self._seen, trip.notes)
        terms = self._bookings, trip.party.currency, trip.mobility.pace
        self._reader = SightReader(dataset, settings, frames, *terms)
        self._ends = {frame.destination for frame in frames}
        if settings.choose_hotel and settings.hotel:
            self._ends.update(hotels_to_compare(dataset, settings))
        self._passed = {frame.origin for frame in frames if settings.at is None and settings.hotel}
        if settings.arrive_at is not None:
            self._passed.add(row_of(dataset, "arrive_at", settings.arrive_at))

    def sifted(self, also: Collection[int]) -> Trip:
        trip, dataset, notes = self._trip, self._trip.dataset, self._trip.notes
        sights, restaurants, left_out = list[Sight](), list[Sight](), []
        for row in range(len(dataset)):
            must_see, anyway = self._reader.is_must_see(row), row in also
            if (booking := self._bookings.get(row)) and row in self._unwanted:
                raise InputError(
                    f"`{booking.key}`: {dataset.label(row)} is set for {booking}, "
                    "but `skip` leaves it out"
                )
            if row in self._ends and not (booking or anyway):
                continue
            eatery = row in self._eateries
            serves = eatery and self._can_serve_a_meal(booking)
            if eatery and not (serves or must_see or anyway):
                continue
            objection = self._objection(row, must_see, serves)
            if objection and must_see and row not in self._seen:
                notes.warnings.append(
                    f"the must-see {dataset.label(row)} is dropped. {objection[1]}"
                )
            if objection and (anyway or must_see or not eatery):
                left_out.append(Skipped(dataset.ids[row], dataset.names[row], *objection))
            if anyway or not objection:
                sight = self._reader.read(row)
                sight = replace(sight, must_see=False) if objection or row in self._seen else sight
                (restaurants if serves else sights).append(sight)
        self._reader.report(sights, restaurants, notes)
        if self._eateries and not {"meal", "meal_min"} & trip.settings.model_fields_set:
            notes.assumed.append(
                "No meal is planned; `meal` gives the hours for one at the list's restaurants."
            )
        seen = [row for row in sorted(self._seen - self._unwanted) if self._kinds[row] == "sight"]
        return replace(
            trip,
            sights=tuple(sights),
            restaurants=tuple(restaurants),
            left_out=tuple(left_out),
            seen_scores=tuple(map(self._reader.score_of, seen)),
        )

    def _unwanted_rows(self) -> set[int]:
        """`only` spares what is booked, and the restaurants unless it names some."""
        dataset, settings = self._trip.dataset, self._trip.settings
        unwanted = settings.unwanted_rows(dataset)
        spared = {row_of(dataset, "booked", place) for place in settings.booked}
        spared |= {row_of(dataset, "on_day", place) for place in settings.on_day}
        if not self._eateries & rows_named(dataset, "only", settings.only):
            spared |= self._eateries
        return (unwanted - spared) | rows_named(dataset, "skip", settings.skip)

    def _can_serve_a_meal(self, booking: Booking | None) -> bool:
        if booking:
            return bool(self._trip.frame_of(booking).meal_at(booking.time))
        return any(frame.meals for frame in self._trip.frames)

    def _objection(self, row: int, must_see: bool, serves: bool) -> Reason | None:
        # A restaurant serves again only when no other is left.
        if row in self._seen and not (serves and self._eateries <= self._seen | self._unwanted):
            return "seen", "Already seen."
        if row in self._unwanted:
            return "excluded", "Left out as asked."
        if self._kinds[row] == "hotel" and not must_see:
            return "excluded", "It is a hotel, not a sight."
        if row in self._passed and not (must_see or serves):
            return "excluded", "The trip starts there."
        sight = self._reader.read(row)
        if all(map(sight.is_rained_off, self._trip.frames)):
            return "excluded", "It is outdoors, and it rains."
        if must_see or serves:
            return None
        if self._kinds[row] == "station" and sight.place.score is None:
            return "excluded", "It is a station or airport with no score, not a sight."
        if not any(sight.scores):
            return "excluded", "Its score, or the weight of its category, is 0."
        return None


def _to_taste(trip: Trip) -> Trip:
    from gaopt.preferences.taste import score_sights

    dataset, settings, sights = trip.dataset, trip.settings, trip.sights
    taste = score_sights(
        dataset,
        {sight.row: sight.scores[0] for sight in sights},
        [(frame.date, frame.rain) for frame in trip.frames],
        settings.preferences,
        {row_of(dataset, "ratings", place): stars for place, stars in settings.ratings.items()},
    )
    trip.notes.assumed += [f"{line[0].upper()}{line[1:]}." for line in taste.assumed]
    trip.notes.warnings += taste.warnings
    scored = tuple(replace(sight, scores=taste.scores[sight.row]) for sight in sights)
    return replace(trip, sights=scored)


def _note_varying_hours(trip: Trip) -> None:
    frame, sights = trip.frames[0], (*trip.sights, *trip.restaurants)
    if varying := [
        sight.place.name for sight in sights if sight.hours.vary(frame.start, frame.end)
    ]:
        trip.notes.assumed.append(
            f"The trip has no date, so the most usual opening hours hold for {listing(varying, 3)}."
            " Give a date to avoid closing days."
        )
