"""The app's page, as a user works it at any width."""

import re

from playwright.sync_api import expect

PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)

SETTLED = "#plan[aria-busy=false][data-final=true]"
# Each day's visits and meals at restaurants, as "10:00 Art Museum".
TIMETABLE = """() => [...document.querySelectorAll(".day")].map((day) =>
  [...day.querySelectorAll(".stop .row:has(small)")].map((row) =>
    `${row.querySelector("time").textContent} ${row.querySelector("bdi").textContent}`))"""
FOR_THE_COMMANDS = re.compile(r"`|--\w|\w_\w|\.toml|\(id |\w = ")


def timetable_of(plan):
    """The same of a Plan, worked out apart from the page."""
    days = []
    for day in plan.days:
        stays = [(visit.start, visit.name) for visit in day.visits]
        stays += [(meal.start, meal.name) for meal in day.meals if meal.restaurant]
        whole = int if any(leg.rides for leg in day.legs) else round
        times = [(divmod(whole(start + 1e-6), 60), name) for start, name in sorted(stays)]
        days.append([f"{hour:02}:{minute:02} {name}" for (hour, minute), name in times])
    return days


class Tab:
    in_front = None

    def __init__(self, page, url, width):
        self.page, self.url, self.is_narrow, self.faults = page, url, width < 760, []
        page.set_default_timeout(PATIENCE_MS)
        page.set_viewport_size({"width": width, "height": 844})
        self._watchers = {
            "request": lambda asked: url in asked.url or self.faults.append(asked.url),
            "console": lambda line: line.type == "error" and self.faults.append(line.text),
            "pageerror": lambda error: self.faults.append(error),
        }
        for event, watcher in self._watchers.items():
            page.on(event, watcher)

    def open(self, address):
        self.page.goto(self.url + address)
        self.timetable()

    def leave(self):
        for event, watcher in self._watchers.items():
            self.page.remove_listener(event, watcher)
        self.page.evaluate("location.protocol === 'http:' && sessionStorage.clear()")
        self.page.goto("about:blank")

    def __getitem__(self, selector):
        # A tab in the background draws once a second, and each click waits for two frames.
        if Tab.in_front is not self:
            Tab.in_front = self
            self.page.bring_to_front()
        return self.page.locator(selector)

    def timetable(self):
        """Once the plan has followed the last change."""
        self.page.wait_for_function("(it) => document.querySelector(it)", arg=SETTLED, polling=10)
        return self.page.evaluate(TIMETABLE)

    def day_of(self, name):
        days = enumerate(self.timetable(), 1)
        return next((n for n, day in days if any(stay[6:] == name for stay in day)), None)

    def text(self, selector):
        self.timetable()
        return " ".join(self[selector].all_text_contents())

    def press(self, name, within="body"):
        self[within].get_by_role("button", name=name, exact=True).first.click()

    def panel(self, name):
        if self.is_narrow and self["#place"].is_visible():
            self.press("Close", "#place")
        if self.is_narrow and self["body"].get_attribute("data-panel") != name:
            self[f"#panels [data-panel={name}]"].click()

    def setting(self, label, within="#settings"):
        if within.startswith(("#settings", "#by-day")):
            self.panel("settings")
        field = self[within].get_by_label(re.compile(rf"^\s*{label}")).first
        if not field.is_visible():
            field.locator("xpath=ancestor::details/summary").click()
        return field

    def enter(self, label, text, within="#settings"):
        field = self.setting(label, within)
        field.fill(text)
        field.blur()

    def type(self, label, keys, within="#settings"):
        """Key by key, over what is there, without leaving the field."""
        field = self.setting(label, within)
        field.focus()
        if field.get_attribute("type") is None:
            field.select_text()
        self.page.keyboard.type(keys)

    def row(self, name):
        self.panel("days")
        self.timetable()
        row = self["#days .row"].filter(has_text=name).first
        if not row.is_visible():
            row.locator("xpath=ancestor::details/summary").click()
        return row

    def open_card(self, name):
        self.row(name).click()
        expect(self["#place-name"]).to_have_text(name)

    def drag(self, name, day):
        self.row(name).hover()
        self.page.mouse.down()
        target = self["#day-tabs button"].nth(day).bounding_box()
        self.page.mouse.move(target["x"] + 20, target["y"] + 10, steps=5)
        self.page.mouse.up()

    def add(self, name, lat, lon, **cells):
        self.panel("days")
        self.press("Add a place")
        for key, cell in {"name": name, "lat": lat, "lon": lon, **cells}.items():
            self[f"#add [name={key}]"].fill(str(cell))
        self.press("Add", "#add")

    def save(self, name=None):
        self["#open-save"].click()
        if name:
            self["#save input"].fill(name)
        self.press("Save", "#save")
        expect(self["#save"]).to_be_hidden()

    def download(self, kind):
        self["#open-download"].click()
        with self.page.expect_download() as download:
            self[f"#download [value={kind}]"].click()
        self.press("Close", "#download")
        return download.value.path().read_text()

    def reload(self):
        self.page.reload()
        return self.timetable()

    def refusal(self, field=None):
        """Its words, which must be wholly on screen, close below the field, and a traveller's."""
        note = self[".refusal"] if field else self["#trouble"]
        expect(note).to_be_in_viewport(ratio=0.99)
        if field:
            expect(field).to_have_attribute("aria-invalid", "true")
            expect(field).to_be_in_viewport()
            assert 0 < note.bounding_box()["y"] - field.bounding_box()["y"] < 90
        assert not FOR_THE_COMMANDS.search(note.inner_text()), note.inner_text()
        return note.inner_text()
