"""What the page offers and says, in Chromium."""

import json
import re

import gpxpy
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import gaopt
from tests.pipelines.app.tabs import FOR_THE_COMMANDS, timetable_of
from tests.support import run


def test_a_real_trip_is_changed_saved_and_planned_alike_by_the_command(monaco, open_tab):
    tab, before = open_tab(monaco, 1200), monaco.files()
    expect(tab["#left-out"]).to_contain_text("It fits in place of")
    skipped = tab["#left-out li"].first
    name = skipped.locator("bdi").text_content()
    expect(tab[".pin"].filter(has_text=name)).to_contain_text("no time")
    skipped.get_by_role("button", name="Fit it in").click()
    assert tab.day_of(name) and f"{name} is added" in tab.text("#news")

    tab.enter("Days", "3")
    assert len(tab.timetable()) == 3 and all(tab.timetable())
    target = tab.day_of("Jardin Japonais") % 3 + 1
    tab.drag("Jardin Japonais", target)
    assert tab.day_of("Jardin Japonais") == target

    tab.press("Add a place")
    tab["#add [name=name]"].fill("nouveau musee de monaco")
    tab["#found button"].first.click()
    tab.press("Add", "#add")
    added = "Nouveau Musée National de Monaco"
    expect(tab["#place-name"]).to_have_text(added)
    assert tab.day_of(added) and monaco.files() == before

    kept = tab.timetable()
    tab.save()
    comments = re.findall("#.*", before[monaco.trip].decode())
    assert comments and all(comment in monaco.trip.read_text() for comment in comments)
    done = run("gaopt", "plan", monaco.dataset, "--trip", monaco.trip, "--json", "--outputs=none")
    assert timetable_of(gaopt.Plan.from_dict(json.loads(done.stdout))) == kept
    assert any(added in point.name for point in gpxpy.parse(tab.download("gpx")).waypoints)


def test_each_refusal_stands_by_its_field_in_a_travellers_words(tab):
    first = tab.timetable()
    for label, text, within, words in [
        ("Start at", "17:00", "#settings", "Day 1 cannot start at 17:00 and end at 16:00."),
        ("Back by", "08:00", "#by-day fieldset:nth-child(2)", "Day 2 cannot start at 09:00"),
        ("Budget", "lots", "#settings", "“lots” is not a number."),
        ("Days", "0", "#settings", "It must be at least 1."),
        ("People", "2.5", "#settings", "Give a whole number."),
        ("Children's ages", "4, 30", "#settings", "It must be at most 17."),
    ]:
        tab.enter(label, text, within)
        assert words in tab.refusal(tab.setting(label, within))
        assert tab.timetable() == first
    tab.setting("First day").press("Backspace")
    tab.setting("First day").blur()
    assert "not a whole date" in tab.refusal(tab.setting("First day"))
    tab.panel("days")
    if tab.is_narrow:
        assert "not a whole date" in tab.refusal()
    tab["#undo"].click()
    expect(tab[".refusal, #trouble:visible"]).to_have_count(0)
    expect(tab["[name=date]"]).to_have_value("2027-05-18")

    tab.open_card("Art Museum")
    tab.enter("Booked for", "09:15", "#place")
    assert "it is open 10:00-18:00" in tab.refusal(tab.setting("Booked for", "#place"))
    tab.enter("Opening hours", "whenever", "#place")
    assert "opening hours" in tab.refusal(tab.setting("Opening hours", "#place"))
    assert tab.timetable() == first and not FOR_THE_COMMANDS.search(tab.text("#days"))


def test_a_places_card_says_what_it_is_and_changes_it_for_this_trip(tab):
    tab.open_card("Old Castle")
    assert "Castle · 90 min · 12 EUR" in tab.text("#facts") and "the dukes" in tab.text("#facts")
    tab.enter("Minutes", "30", "#place")
    tab.enter("Entry", "2,5", "#place")
    tab.enter("Opening hours", "15:00-15:30", "#place")
    assert any("15:00 Old Castle" in day for day in tab.timetable())
    assert "30 min · 2.5 EUR" in tab.text("#facts")
    tab.enter("Score", "0", "#place")
    assert not tab.day_of("Old Castle") and "Old Castle is dropped" in tab.text("#news")

    tab.open_card("Dear Diner")
    tab.setting("Eat here", "#place").check()
    assert tab.day_of("Dear Diner")
    tab.enter("Booked for", "13:10", "#place")
    assert "13:10 Dear Diner" in tab.timetable()[tab.day_of("Dear Diner") - 1]
    tab.open_card("Blue Bistro")
    tab.setting("Skip", "#place").check()
    assert not tab.day_of("Blue Bistro")

    tab.add("Picnic", 48.2015, 16.372)
    expect(tab["#place-name"]).to_have_text("Picnic")
    tab.press("Remove from this trip")
    assert "Picnic is gone" in tab.text("#news") and not tab[".pin:has-text('Picnic')"].count()


def test_the_planners_other_keys_are_on_offer_below_the_first_screen(tab, town):
    tab.panel("settings")
    assert tab["#settings :is(input, select):visible"].count() <= 14
    tab.enter("Children's ages", "4, 9")
    assert "for 3 people" in tab.text("#subtitle") and "1 h 15 min" in tab.text(".day")
    tab.setting("Pace").select_option("full")
    assert "1 h 15 min" not in tab.text(".day")
    tab.setting("Step-free").check()
    tab.setting("Bicycle").check()
    tab.setting("Walk$").uncheck()
    assert "Bicycle" in tab.text(".leg") and "Step-free" in tab.text(".notes")

    tab["summary:has-text('Passes')"].first.click()
    tab.press("Add a pass")
    tab.enter("Name", "Museum Card", "#pass")
    tab.enter("Price", "5", "#pass")
    tab.setting("Every museum", "#pass").check()
    tab.press("See if it pays")
    expect(tab["#days"]).to_contain_text("covered by Museum Card")

    tab.panel("days")
    first = tab.timetable()
    tab.press("Other plans")
    assert tab.timetable() == first
    offered = tab["li:has(> [aria-label='Use alternative 1']) small"].all_text_contents()
    tab.press("Use alternative 1")
    taken = tab.timetable()
    sights = [[it[6:] for it in day if not it.endswith(("Bistro", "Diner"))] for day in taken]
    assert [line[7:] for line in offered] == [" · ".join(day) or "no sights" for day in sights]
    tab.save()
    assert timetable_of(gaopt.plan(town.dataset, trip=town.trip)) == taken != first


def test_a_sight_that_is_rained_off_is_not_offered(tab):
    for day in (1, 2):
        tab.setting("Rain is likely", f"#by-day fieldset:nth-child({day})").check()
    assert "it rains" in tab.text("#left-out li:has-text('Rose Garden')")
    assert not tab["#left-out li:has-text('Rose Garden') button"].count()


def test_a_search_that_was_cut_short_says_so(town, open_tab, width):
    town.stop()
    town.start(time_limit=1e-6)
    assert "cut short" in open_tab(town, width).text("#search-note")


def test_a_trip_that_has_no_plan_can_be_mended_in_the_page(town, open_tab, width):
    town.trip.write_text('days = 1\nmust_see = ["Lost Palace", "Far Abbey"]\nhotel = "Lost Inn"\n')
    tab = open_tab(town, width)
    for lost in ("Lost Inn", "Lost Palace"):
        expect(tab[".refusal, #trouble:visible"]).to_contain_text(lost)
        tab.press(f"Plan without {lost}")
    assert tab.day_of("Far Abbey") == 1


def test_a_keyboard_is_enough_and_nothing_is_too_wide(tab, width):
    def serious_faults():
        found = Axe().run(tab.page).response["violations"]
        serious = (fault for fault in found if fault["impact"] in ("serious", "critical"))
        return [(fault["id"], fault["nodes"][0]["html"]) for fault in serious]

    def tab_to(text):
        for _ in range(80):
            tab.page.keyboard.press("Tab")
            if text in tab.page.evaluate("document.activeElement.closest('.row')?.innerText ?? ''"):
                return
        pytest.fail(f"Tab never reaches {text}")

    assert serious_faults() == []
    assert tab.page.evaluate("document.documentElement.scrollWidth") == width
    other = 3 - tab.day_of("Rose Garden")
    tab_to("Rose Garden")
    tab.page.keyboard.press(str(other))
    assert tab.day_of("Rose Garden") == other
    tab.page.keyboard.press("Enter")
    expect(tab["#place-name"]).to_be_focused()
    assert serious_faults() == []
    tab.page.keyboard.press("Escape")
    expect(tab.row("Rose Garden")).to_be_focused()
    tab.page.keyboard.press("Control+z")
    assert tab.day_of("Rose Garden") == 3 - other
