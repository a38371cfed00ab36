"""Two tabs, one narrow and one wide, make seeded changes. All that tells of a plan must agree."""

import random
import shutil
from datetime import date

import icalendar
import pytest
from playwright.sync_api import expect

import gaopt
from tests.pipelines.app.tabs import timetable_of

SIGHTS = ["Old Castle", "Art Museum", "Toy Museum", "Rose Garden", "Clock Tower", "Far Abbey"]
SETTINGS = {
    "Days": ["1", "2", "3", "0"],
    "Start at": ["08:30", "10:00", "23:00"],
    "Back by": ["15:00", "18:30", "21:00"],
    "Budget": ["", "35", "90", "x"],
    "People": ["1", "2", "5"],
    "Children's ages": ["", "7"],
    "Lunch from": ["11:30", "13:00"],
    "First day": ["2027-05-18", "2027-06-05"],
}
CELLS = {"Score": ["2", "10"], "Minutes": ["20", "150"], "Booked for": ["11:00", "14:40", "06:00"]}
STEPS = 30


class User:
    """Keeps its own record of the plans that a tab has shown, as undo must bring them back."""

    def __init__(self, tab, trip, chance):
        self.tab, self.trip, self.chance = tab, trip, chance
        self.plans, self.at = [tab.timetable()], 0
        self.saved = self.plans[0]

    def step_id(self):
        self.tab.timetable()
        return self.tab.page.evaluate("import('/scripts/store.js').then((it) => it.state.shown.id)")

    def changing(self, change):
        step = self.step_id()
        change()
        if self.step_id() != step:
            self.at += 1
            self.plans[self.at :] = [self.tab.timetable()]
        elif self.tab[".refusal, #trouble:visible"].count():
            self.tab["#undo"].click()

    def set(self):
        label = self.chance.choice(list(SETTINGS))
        self.changing(lambda: self.tab.enter(label, self.chance.choice(SETTINGS[label])))

    def edit(self):
        label = self.chance.choice(list(CELLS))
        self.tab.open_card(self.chance.choice(SIGHTS))
        self.changing(lambda: self.tab.enter(label, self.chance.choice(CELLS[label]), "#place"))

    def insist(self):
        self.tab.open_card(self.chance.choice(SIGHTS))
        is_booked = self.tab["#place [name=unbook]"].is_visible()
        label = "Must-see" if is_booked else self.chance.choice(["Must-see", "Skip"])
        self.changing(self.tab.setting(label, "#place").click)

    def add(self):
        def adding():
            lat, lon = (round(at + self.chance.random() / 100, 5) for at in (48.2, 16.36))
            self.tab.add(f"Spot {lat}", lat, lon, visit_min=20)
            expect(self.tab["#add:not([open]), #add .refusal"]).to_have_count(1)
            if self.tab["#add"].is_visible():
                self.tab.press("Cancel", "#add")

        self.changing(adding)

    def undo(self):
        self.tab.page.keyboard.press("Control+z")
        self.at = max(self.at - 1, 0)

    def redo(self):
        self.tab.page.keyboard.press("Control+y")
        self.at = min(self.at + 1, len(self.plans) - 1)

    def save(self):
        self.tab.save()
        self.saved = self.plans[self.at]

    def reload(self):
        self.tab.reload()


def stays_in(calendar, first):
    """As (day, "10:00 Art Museum"). The page's timetable has no breaks."""
    events = icalendar.Calendar.from_ical(calendar).walk("VEVENT")
    stays = [(event.start, event["SUMMARY"].rpartition(": ")[2]) for event in events]
    return [
        ((start.date() - first).days, f"{start:%H:%M} {name.removesuffix(' (booked)')}")
        for start, name in sorted(stays)
        if name != "Meal break"
    ]


@pytest.mark.parametrize("seed", [6])
def test_the_screen_the_downloads_and_the_files_agree_after_every_step(town, open_tab, seed):
    chance = random.Random(seed)
    other = shutil.copy(town.trip, town.trip.with_name("summer.toml"))
    users = [
        User(open_tab(town, 390), town.trip, chance),
        User(open_tab(town, 1200, "#city=town&trip=summer"), other, chance),
    ]
    kinds = [*["set"] * 3, "edit", "insist", "add", "undo", "redo", "save", "reload"]
    for action in chance.sample(kinds * (STEPS // len(kinds)), STEPS):
        user = chance.choice(users)
        getattr(user, action)()
        for each in users:
            assert each.tab.timetable() == each.plans[each.at], action
            from_files = gaopt.plan(town.dataset, trip=each.trip)
            assert timetable_of(from_files) == each.saved, action
        first = date.fromisoformat(user.tab["[name=date]"].input_value())
        stays = [(n, stay) for n, day in enumerate(user.plans[user.at]) for stay in day]
        assert stays_in(user.tab.download("ics"), first) == stays, action

    for user in users:
        assert len(user.plans) > 2
        while user.at:
            user.undo()
        assert user.tab.timetable() == user.plans[0]
        expect(user.tab["#undo"]).to_be_disabled()
