"""Hotels, meals, bookings, even days and taste, on cities with traffic."""

import pytest

import gaopt
import gaopt.preferences
from matrixbuild import InfeasibleError, InputError
from tests.gaopt.trip.cities import city_of, place
from tests.gaopt.trip.trips import reasons, town, visits

HOTEL, CAFE = {"category": "hotel"}, {"category": "cafe", "opening_hours": "08:00-23:00"}


def test_money_is_named_where_only_money_keeps_a_sight_out():
    plan = gaopt.plan(town({"fee": 30, "score": 2}, {"fee": 18}), budget=60, party=2)
    (skipped,) = plan.skipped
    assert (skipped.reason, skipped.would_take.text) == (
        "over budget",
        "It fits with 36.00 EUR more.",
    )


def test_days_share_the_visits_and_keep_neighbours_together(either_method):
    east, west = (
        [place(f"{side}{n}", km, n / 5) for n in range(3)] for side, km in (("E", 6), ("W", 0))
    )
    plan = gaopt.plan(city_of(place("H", 3, **HOTEL), *east, *west), days=2, visit_min=30)
    assert sorted("".join(visit.id[0] for visit in day.visits) for day in plan.days) == [
        "EEE",
        "WWW",
    ]


def test_each_night_has_its_hotel_between_arrival_and_departure():
    city = town(HOTEL, {"category": "airport"}, {"category": "station"}, {}, {}, {})
    plan = gaopt.plan(city, days=3, hotel=["A", "H"], arrive_at="B", leave_from="C")
    assert [(day.route[0], day.route[-1]) for day in plan.days] == [
        ("B", "A"),
        ("A", "H"),
        ("H", "C"),
    ]
    assert set(visits(plan)) == set("DEF")


def test_the_hotel_near_the_sights_is_chosen_and_the_others_are_compared():
    hotels = [place(f"H{km}", km, **HOTEL) for km in (9, 0, 4)]
    city = city_of(*hotels, place("A", 0.3), place("B", 0.6))
    plan = gaopt.plan(city, choose_hotel=True)
    assert [choice.id for choice in plan.hotel_choices] == ["H0", "H4", "H9"]
    assert plan.days[0].route[0] == "H0"
    for choice in plan.hotel_choices:
        alone = gaopt.plan(city, hotel=choice.id)
        assert (choice.score, choice.duration_min) == (alone.score, alone.duration_min)


def test_meals_are_at_open_restaurants_with_their_price_and_none_twice(either_method):
    lunch_only = CAFE | {"opening_hours": "11:00-15:00", "fee": 10}
    city = town({}, lunch_only, lunch_only, CAFE | {"fee": 20}, CAFE | {"fee": 30})
    plan = gaopt.plan(city, days=2, meal=["12:00-14:00", "19:00-21:00"], party=2)
    served = {(meal.label, meal.at) for day in plan.days for meal in day.meals}
    assert served == {("Lunch", "B"), ("Lunch", "C"), ("Dinner", "D"), ("Dinner", "E")}
    assert (plan.meal_cost, plan.score, plan.skipped) == (140, 1, ())


def test_bookings_fixed_days_and_last_entry_hold(either_method):
    late = {"opening_hours": "09:00-18:00, last entry 09:30"}
    plan = gaopt.plan(
        town({}, {}, late),
        days=2,
        date="2027-05-14",
        booked={"Place A": "2027-05-15 14:30"},
        on_day={"B": 2, "C": 2},
    )
    made = visits(plan)
    assert not plan.days[0].visits
    assert (made["A"].start, made["A"].booked) == (870, True)
    assert made["C"].start <= made["C"].last_entry == 570


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"booked": {"A": "day 1 10:00", "C": "day 1 10:30"}}, "Place A .* and Place C .* overlap"),
        ({"booked": {"B": "2027-05-03 10:00"}}, r"Place B .*Monday.* closed that day"),
        ({"on_day": {"B": 1}}, "Place B .* closed that day"),
        ({"booked": {"A": "2027-06-01 10:00"}}, "runs from 2027-05-03 to 2027-05-06"),
        ({"booked": {"A": "day 1 10:00"}, "on_day": {"A": 2}}, "Place A"),
        ({"booked": {"A": "day 1 10:00"}, "skip": "A"}, "`skip` leaves it out"),
        ({"hotel": ["H", "D"]}, "2 hotels are too few for the 3 nights"),
        ({"meal": ["12:00-14:00", "13:00-15:00"]}, "overlap"),
    ],
)
def test_settings_that_conflict_name_the_conflict(settings, message):
    city = town({}, {"opening_hours": "Tu-Su 09:00-17:00"}, {}, HOTEL)
    with pytest.raises(InputError, match=message) as raised:
        gaopt.plan(city, days=4, date="2027-05-03", **settings)
    assert raised.value.key in settings


def test_two_bookings_too_far_apart_are_named():
    with pytest.raises(InfeasibleError, match=r"Place A .*10:00.*Place B .*11:05") as raised:
        gaopt.plan(town({}, {}), booked={"A": "10:00", "B": "11:05"})
    assert raised.value.key == "booked"


def test_a_museum_without_hours_is_not_visited_on_a_monday_unless_asked():
    city = town({"category": "museum"})
    assert reasons(gaopt.plan(city, date="2027-05-03")) == {"A": "closed"}
    assert visits(gaopt.plan(city, date="2027-05-04"))["A"].check_hours
    assert visits(gaopt.plan(city, date="2027-05-03", unknown_hours="open"))["A"].start == 550


@pytest.mark.parametrize(("stars", "chosen"), [(5, "B"), (1, "C")])
def test_a_rating_shifts_the_scores_of_like_places(stars, chosen):
    museum, park = ({"category": kind, "opening_hours": "24/7"} for kind in ("museum", "park"))
    plan = gaopt.plan(town(museum, museum, park), visit_min=400, seen="A", ratings={"A": stars})
    assert set(visits(plan)) == {chosen}


def test_a_model_sends_the_traveller_indoors_on_the_wet_day():
    rows = [
        {"outdoor": outdoor, "rain": rain, "rating": 1 if outdoor == rain == "yes" else 4 + n % 2}
        for outdoor in ("yes", "no")
        for rain in ("yes", "no")
        for n in range(20)
    ]
    model = gaopt.preferences.learn(rows, "rating").model
    city = town({"outdoor": "yes"}, {"outdoor": "no"})
    plan = gaopt.plan(city, days=2, rain_days=[2], preferences={"model": model})
    assert [day.route[1] for day in plan.days] == ["A", "B"]
    assert plan.score != gaopt.plan(city, days=2, rain_days=[2]).score


def test_a_plan_stays_as_it_was_where_a_change_allows(either_method):
    city = town(*[{}] * 6)
    first = gaopt.plan(city, days=2, on_day={"F": 1, "A": 2, "C": 1})
    again = gaopt.plan(city, days=2, earlier=first, seed=5)
    assert [day.route for day in again.days] == [day.route for day in first.days]
