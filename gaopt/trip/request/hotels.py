"""Where each day starts and ends: hotels, and the places of arrival and departure."""

from itertools import pairwise

from gaopt.results.parts import Notes
from gaopt.settings.plan import PlanSettings
from gaopt.settings.wishes import row_of, rows_named
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.categories import kind_of
from matrixbuild.common.text import fold

# Rows of the dataset. None leaves that end of the day free.
Ends = tuple[int | None, int | None]


def listed_hotels(dataset: Dataset) -> list[int]:
    kinds = map(kind_of, dataset.column("category"))
    return [row for row, kind in enumerate(kinds) if kind == "hotel"]


def hotels_to_compare(dataset: Dataset, settings: PlanSettings) -> list[int]:
    """For `choose_hotel`: those named under `hotel`, or else the list's."""
    unwanted = rows_named(dataset, "skip", settings.skip)
    named = [row for row in _named_hotels(dataset, settings) if row is not None]
    rows = named if len(set(named)) > 1 else listed_hotels(dataset) + named
    if rows := [row for row in dict.fromkeys(rows) if row not in unwanted]:
        return rows
    raise InputError(
        "`choose_hotel` has nothing to choose from: give some places the category hotel, "
        "or name them under `hotel`"
    )


def day_ends(
    dataset: Dataset, settings: PlanSettings, hotel: int | None, notes: Notes
) -> list[Ends]:
    """The ends of each day from `today` on. A `hotel` overrules the settings' own."""
    nights = _nights(dataset, settings, notes) if hotel is None else [hotel] * settings.day_count
    last = nights[-1]
    if settings.leave_from is not None:
        last = row_of(dataset, "leave_from", settings.leave_from)
    first = _first_origin(dataset, settings, nights[0], notes)
    places = [first, *nights[: settings.day_count - 1], last][settings.today - 1 :]
    if settings.at is not None:
        places[0] = row_of(dataset, "at", settings.at)
    return list(pairwise(places))


def _named_hotels(dataset: Dataset, settings: PlanSettings) -> list[int | None]:
    """A comma parts two hotels, unless it is in the name of one."""
    known = set(map(fold, (*dataset.ids, *dataset.names))) if settings.hotel else set()
    names = [
        name.strip()
        for term in settings.hotel
        for name in ([term] if fold(term) in known else term.split(","))
    ]
    return [None if fold(name) == "none" else row_of(dataset, "hotel", name) for name in names]


def _nights(dataset: Dataset, settings: PlanSettings, notes: Notes) -> list[int | None]:
    """The hotel after each day."""
    days = settings.day_count
    if settings.choose_hotel:
        return [hotels_to_compare(dataset, settings)[0]] * days
    hotels = _named_hotels(dataset, settings) or [_usual_hotel(dataset, settings, notes)]
    most = days - (settings.leave_from is not None)
    if len(hotels) > 1 and not days - 1 <= len(hotels) <= most:
        raise InputError(
            f"`hotel`: {len(hotels)} hotels are too {'many' if len(hotels) > most else 'few'} "
            f"for the {days - 1} night{'s' * (days != 2)} of a {days}-day trip; "
            "give one hotel, or one for each night"
        )
    return (hotels + hotels[-1:] * days)[:days]


def _usual_hotel(dataset: Dataset, settings: PlanSettings, notes: Notes) -> int | None:
    hotels = listed_hotels(dataset)
    unneeded = settings.day_count == 1 and settings.arrive_at and settings.leave_from
    if not unneeded:
        notes.assumed.append(
            f"Days start and end at {dataset.names[hotels[0]]}, the first hotel in the list."
            if hotels
            else "No hotel is given, so days run from their first sight to their last."
        )
    return hotels[0] if hotels else None


def _first_origin(
    dataset: Dataset, settings: PlanSettings, hotel: int | None, notes: Notes
) -> int | None:
    if settings.arrive_at is not None:
        return row_of(dataset, "arrive_at", settings.arrive_at)
    under_way = settings.today > 1 or settings.at is not None
    if settings.start is None or fold(settings.start) == "any" or under_way:
        return hotel
    start = row_of(dataset, "start", settings.start)
    if hotel is None:
        notes.assumed.append(f"The first day starts at {dataset.names[start]}, the trip's `start`.")
        return start
    if start != hotel:
        notes.assumed.append(
            "The hotel overrules `start`; `arrive_at` starts the first day elsewhere."
        )
    return hotel
