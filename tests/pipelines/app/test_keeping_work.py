"""Nothing that the user did is lost or changed, in Chromium."""

import errno
import os
import shutil

from playwright.sync_api import expect

import gaopt
from tests.pipelines.app.tabs import timetable_of


def test_a_place_is_one_trips_and_one_tabs_alone_and_undo_takes_it_away(tab, town, open_tab, width):
    other = shutil.copy(town.trip, town.trip.with_name("summer.toml"))
    first, listed = tab.timetable(), (town.folder / "places.csv").read_bytes()
    second = open_tab(town, width, "#city=town&trip=summer")
    tab.add("Picnic", 48.2015, 16.372, score=10)
    expect(tab["#place-name"]).to_have_text("Picnic")
    saved = tab.timetable()
    tab.save()

    assert timetable_of(gaopt.plan(town.dataset, trip=town.trip)) == saved != first
    assert timetable_of(gaopt.plan(town.dataset, trip=other)) == first
    assert "Picnic" not in second.download("html") and second.reload() == first
    assert open_tab(town, width).timetable() == saved

    tab["#undo"].click()
    assert tab.timetable() == first and not tab[".pin:has-text('Picnic')"].count()
    tab.save()
    assert "Picnic" not in town.trip.read_text()
    assert (town.folder / "places.csv").read_bytes() == listed


def test_typing_is_one_step_and_save_takes_the_first_click(tab, town):
    first = tab.timetable()
    tab.type("Lunch from", "0315P")
    tab.type("Back by", "0530P")
    tab.page.keyboard.press("Enter")
    lunches = [it for day in tab.timetable() for it in day if it.endswith(("Bistro", "Diner"))]
    assert len(lunches) == 2 and min(lunches) >= "15:15"
    expect(tab.setting("Lunch until")).to_have_value("17:45")
    for _ in range(2):
        tab["#undo"].click()
    assert tab.timetable() == first
    expect(tab["#undo"]).to_be_disabled()

    tab.type("Budget", "125")
    tab.save()
    assert "budget = 125" in town.trip.read_text()


def test_a_dinner_is_planned_or_the_page_says_why_not(tab):
    tab.setting("Dinner$").check()
    assert "Day 2 has no dinner, since it ends at 16:00." in tab.text("#missing-meals")
    expect(tab["#missing-meals p"].first).to_be_in_viewport()
    tab.press("Lengthen these days", "#settings")
    assert tab.text(".day").count("Dinner") == 2 and not tab.text("#missing-meals")


def test_a_listed_place_is_shown_and_not_added_again(tab):
    first = tab.timetable()
    tab.add("toy museum", 48.1972, 16.3641)
    expect(tab["#place-name"]).to_have_text("Toy Museum")
    assert tab.timetable() == first and "must-see" not in tab.text(".tag")
    expect(tab["#undo"]).to_be_disabled()
    tab.add("Toy Museum", 48.22, 16.39)
    assert "Another place has this name" in tab.refusal(tab["#add [name=name]"])


def test_a_booked_visit_moves_only_after_a_question(tab):
    tab.open_card("Art Museum")
    tab.enter("Booked for", "10:30", "#place")
    booked, day = tab.timetable(), tab.day_of("Art Museum")
    tab.drag("Art Museum", 3 - day)
    expect(tab["#question"]).to_contain_text(f"Art Museum is booked for day {day} at 10:30.")
    tab.press("Cancel", "#question")
    assert tab.timetable() == booked
    tab.drag("Art Museum", 3 - day)
    tab.press("Move the booking")
    expect(tab[".day"].nth(2 - day)).to_contain_text("Art Museum")
    assert "10:30 Art Museum" in tab.timetable()[2 - day]


def test_here_and_now_off_the_plan_after_lunch_gives_the_rest_of_the_day(tab, town):
    tab.enter("Budget", "200")
    tomorrow = next(it[6:] for it in tab.timetable()[1] if not it.endswith(("Bistro", "Diner")))
    lunch = 15 if tab.day_of("Blue Bistro") == 1 else 30
    tab.panel("days")
    tab.press("I am here now")
    tab.enter("Time", "09:00", "#here")
    tab.setting("At or near", "#here").select_option("Far Abbey")
    tab.setting(tomorrow, "#here").check()
    tab.setting("Lunch", "#here").check()
    fees = {"Old Castle": 12, "Art Museum": 10, "Toy Museum": 6, "Rose Garden": 0, "Clock Tower": 4}
    expect(tab["[name=spent]"]).to_have_value(str(5 + fees[tomorrow] + lunch))
    tab["#here [name=now]"].fill("")
    tab.enter("Time", "12:30", "#here")
    expect(tab["#here [name=at]"]).to_have_value("Far Abbey")
    seen = [box.input_value() for box in tab["#seen :checked"].all()]
    spent = float(tab["[name=spent]"].input_value())
    assert {tomorrow, "Far Abbey"} < set(seen)
    tab.press("Plan the rest")

    expect(tab["#days .banner"]).to_contain_text("from 12:30 on day 1")
    assert not any(map(tab.day_of, seen))
    assert "Lunch" not in tab.text("[data-day='1']") and "Lunch" in tab.text("[data-day='2']")
    rest = tab.timetable()
    tab.save()
    plan = gaopt.plan(town.dataset, trip=town.trip)
    assert timetable_of(plan) == rest and plan.budget == 200 - spent


def test_unsaved_work_outlasts_a_reload_and_a_stopped_server(tab, town):
    first = tab.timetable()
    tab.enter("Days", "1")
    short = tab.timetable()
    assert tab.reload() == short != first

    town.stop()
    tab.enter("People", "3")
    expect(tab["#offline"]).to_be_in_viewport()
    before = town.files()
    tab["#open-save"].click()
    tab.press("Save", "#save")
    expect(tab["#save #offline"]).to_be_in_viewport()
    tab.press("Cancel", "#save")
    town.start()
    assert "1 day" in tab.text("#subtitle") and "3 people" in tab.text("#subtitle")
    expect(tab["#offline"]).to_be_hidden()
    assert town.files() == before
    tab.faults[:] = [fault for fault in tab.faults if "ERR_CONNECTION" not in str(fault)]
    for _ in range(2):
        tab["#undo"].click()
    assert tab.timetable() == first


def test_what_is_typed_while_a_trip_loads_goes_to_that_trip_alone(town, open_tab, width):
    shutil.copy(town.trip, town.trip.with_name("summer.toml"))
    tab, held = open_tab(town, width), []
    first = tab.timetable()
    tab.enter("Days", "1")
    tab.timetable()
    tab.page.route("**/show?*", lambda route: held.append(route), times=1)
    tab.page.reload()
    expect(tab["#settings [name=days]"]).to_have_value("1")
    tab.enter("People", "4")
    tab["#trip"].select_option("summer")
    held[0].continue_()
    assert tab.timetable() == first and "people" not in tab.text("#subtitle")

    # The work outlasts its file, too.
    town.trip.write_text("days = ")
    tab["#trip"].select_option("spring")
    assert "1 day" in tab.text("#subtitle") and "4 people" in tab.text("#subtitle")
    tab.save("rescued")
    assert "party = 4" in town.trip.with_name("rescued.toml").read_text()


def test_a_full_disk_saves_nothing_and_loses_nothing(tab, town, monkeypatch):
    tab.add("Picnic", 48.2015, 16.372)
    expect(tab["#place-name"]).to_have_text("Picnic")
    plan, before, sync = tab.timetable(), town.files(""), os.fsync

    def filling(handle):
        """The trip's own file is the last to be written."""
        if any(town.trip.parent.glob(".*.toml")):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        sync(handle)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", filling)
        tab["#open-save"].click()
        tab.press("Save", "#save")
        expect(tab["#save .refusal"]).to_contain_text("No space left on device. Nothing was saved.")
    assert town.files("") == before
    tab.press("Save", "#save")
    expect(tab["#save"]).to_be_hidden()
    assert timetable_of(gaopt.plan(town.dataset, trip=town.trip)) == plan
