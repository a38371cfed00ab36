"""From the order of each day's stops to its timetable."""

from dataclasses import replace

from gaopt.results.days import Day, Meal, Part, Visit
from gaopt.trip.problem.clock import Passage
from gaopt.trip.problem.model import Model
from gaopt.trip.problem.problem import END, Tour
from gaopt.trip.schedule.legs import describe_leg
from gaopt.trip.solve.punctuality import outlook, timed


def schedule(model: Model, day: int, tour: Tour) -> Day:
    dataset, frame, rows = model.request.dataset, model.request.frames[day], model.network.rows
    passages = timed(model, day, _without_idle_breaks(model, day, tour))
    legs, visits, meals = [], [], []
    order: list[Part] = []
    here = model.problem.days[day].origin
    route = [rows[here]]
    for position, passage in enumerate(passages):
        row = rows[passage.place]
        if passage.place != here:
            if None not in (row, rows[here]):
                legs.append(describe_leg(model, day, here, passage))
                order.append("leg")
            route.append(row)
        here = passage.place
        if passage.stop != END and model.stops[passage.stop].meal:
            # A break at a free end is taken at the nearest stop.
            near = [rows[one.place] for one in (*passages[position::-1], *passages[position:])]
            meals.append(_meal(model, passage, next(one for one in near if one is not None)))
            order.append("meal")
        elif passage.stop != END:
            visits.append(_visit(model, day, passage))
            order.append("visit")
    if len(route) == 1 and not (visits or meals):
        route *= 2
    origin, destination = (
        None if row is None else dataset.ids[row] for row in (frame.origin, frame.destination)
    )
    return Day(
        date=frame.date,
        route=tuple(dataset.ids[row] for row in route if row is not None),
        start=passages[0].ready,
        end=passages[-1].leave,
        visits=tuple(visits),
        legs=tuple(legs),
        meals=tuple(meals),
        order=tuple(order),
        origin=origin,
        destination=destination,
        on_time=round(outlook(model, day, passages).chance, 3)
        if model.request.transport.modes
        else None,
    )


def _without_idle_breaks(model: Model, day: int, tour: Tour) -> Tour:
    """A day that goes nowhere needs no break."""
    frame = model.request.frames[day]
    stays = frame.origin == frame.destination or None in (frame.origin, frame.destination)
    idle = all(model.problem.is_break(call.stop) for call in tour[:-1])
    return tour[-1:] if idle and stays else tour


def _visit(model: Model, day: int, passage: Passage) -> Visit:
    dataset, frame, problem = model.request.dataset, model.request.frames[day], model.problem
    sight = model.stops[passage.stop].sight
    assert sight
    stretches = sight.hours.spans(frame.date, frame.start, frame.end)
    last_entries = (
        one.last_entry
        for one in stretches
        if one.opens <= passage.start <= one.closes and one.last_entry < one.closes
    )
    return Visit(
        dataset.ids[sight.row],
        dataset.names[sight.row],
        passage.arrive,
        passage.start,
        passage.leave,
        problem.fee.item(passage.stop),
        problem.score.item(day, passage.stop),
        booked=bool(sight.booking and sight.booking.time is not None),
        last_entry=next(last_entries, None),
        check_hours=sight.check_hours,
        check_fee=sight.check_fee,
    )


def _meal(model: Model, passage: Passage, row: int) -> Meal:
    dataset, (restaurant, time) = model.request.dataset, model.stops[passage.stop]
    assert time
    meal = Meal(dataset.ids[row], passage.start, passage.leave, time.label, dataset.names[row])
    if not restaurant:
        return meal
    place = dataset.places[row]
    return replace(
        meal,
        restaurant=True,
        cuisine=place.cuisine,
        cost=model.problem.fee.item(passage.stop),
        check_hours=restaurant.check_hours,
        check_fee=restaurant.check_fee or place.fee is None,
        booked=bool(restaurant.booking and restaurant.booking.time is not None),
    )
