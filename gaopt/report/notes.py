"""What is said of a result before its days and after them, under the same headings everywhere."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from gaopt.report.view import View
from gaopt.report.wording import Units, brief, display_name, one_line, with_unknown
from gaopt.results.parts import Skipped
from gaopt.results.plan import BoughtPass, Plan

CHANGES = "What has changed"
MOST_LOOKALIKES = 3
_FIGURE = re.compile(r"\d+")


class Note(NamedTuple):
    """A `text` about the thing of that `name`, if any. Brief outputs leave out the `details`."""

    text: str
    name: str = ""
    details: Sequence[str] = ()

    @property
    def line(self) -> str:
        return f"{self.name}. {self.text}" if self.name else self.text


class WhySkipped(NamedTuple):
    label: str
    detail: str
    remedy: str


Sections = dict[str, list[Note]]


def before_days(view: View) -> Sections:
    """What the traveller must know before setting out."""
    if not isinstance(plan := view.result, Plan):
        return {}
    sections = {
        "This is an alternative plan": [Note(_sentence(plan.difference))]
        if plan.difference
        else [],
        CHANGES: [Note(one_line(change.text)) for change in plan.changes],
        "Passes": [_pass(bought, plan, view.units) for bought in plan.passes],
    }
    return {heading: notes for heading, notes in sections.items() if notes}


def after_days(view: View) -> Sections:
    """What else the traveller could choose."""
    if not isinstance(plan := view.result, Plan):
        return {}
    sections = {
        "Alternatives": [_alternative(other, n) for n, other in enumerate(plan.alternatives, 1)],
        "Where to stay": _hotels(plan, view.units),
    }
    return {heading: notes for heading, notes in sections.items() if notes}


def why_skipped(place: Skipped) -> WhySkipped:
    """An exclusion has no label, since "excluded" sounds like the traveller's own choice."""
    remedy = place.would_take.text if place.would_take else ""
    label = "" if place.reason == "excluded" else place.reason
    return WhySkipped(label, one_line(place.detail.replace(remedy, "").strip()), one_line(remedy))


def left_out(view: View) -> dict[WhySkipped, list[str]]:
    """The names of the skipped places, by why they were."""
    whys = [why_skipped(place) for place in view.result.skipped]
    merged = _lookalikes(whys)
    groups: dict[WhySkipped, list[str]] = defaultdict(list)
    for place, why in zip(view.result.skipped, whys, strict=True):
        groups[merged.get(why, why)].append(display_name(place.name, place.id))
    return groups


def _lookalikes(whys: Iterable[WhySkipped]) -> dict[WhySkipped, WhySkipped]:
    """Many exclusions that differ only in their one figure become one, with the figures' range."""
    families: dict[tuple[str, ...], dict[WhySkipped, str]] = defaultdict(dict)
    for why in whys:
        figures = _FIGURE.findall(why.detail)
        if len(figures) == 1 and not (why.label or why.remedy):
            families[tuple(_FIGURE.split(why.detail))][why] = figures[0]
    merged: dict[WhySkipped, WhySkipped] = {}
    for (opening, ending), family in families.items():
        if len(family) > MOST_LOOKALIKES:
            least, *_, most = sorted(family.values(), key=float)
            detail = f"{opening}{least} to {most}{ending}"
            merged |= dict.fromkeys(family, WhySkipped("", detail, ""))
    return merged


def _sentence(phrase: str) -> str:
    return one_line(f"{phrase[0].upper()}{phrase[1:].removesuffix('.')}.")


def _pass(bought: BoughtPass, plan: Plan, units: Units) -> Note:
    first, last = bought.first_day, bought.last_day
    days = f"day {first}" if first == last else f"days {first} to {last}"
    party = f" for {plan.party} people" if plan.party > 1 else ""
    text = f"Buy it for {days}: {units.money(bought.price)}{party}."
    if bought.already_paid:
        text = f"Already paid, for {days}."
    if bought.saves > 0:
        text += f" It saves {units.money(bought.saves)}."
    if bought.covers_transit:
        text += " It covers public transport."
    return Note(text, one_line(bought.name))


def _alternative(plan: Plan, number: int) -> Note:
    days = []
    for day_number, day in enumerate(plan.days, plan.first_day):
        names = [display_name(visit.name, visit.id) for visit in day.visits]
        days.append(f"Day {day_number}: {' · '.join(names) or 'no sights'}")
    return Note(_sentence(plan.difference or "another plan"), f"Alternative {number}", days)


def _hotels(plan: Plan, units: Units) -> list[Note]:
    """Each hotel that was tried, and what staying there costs beside the chosen one."""
    if not plan.hotel_choices:
        return []
    best, *others = plan.hotel_choices
    figures = f"score {brief(best.score)}, {units.duration(best.duration_min)} of travel"
    cost = with_unknown(units.money(best.cost), best.cost, {"fare": best.unknown_fares})
    notes = [Note(f"Chosen: {figures}, {cost}.", one_line(best.name))]
    for hotel in others:
        caveat = " before unknown fares" if best.unknown_fares or hotel.unknown_fares else ""
        differences = (
            _against(hotel.score - best.score, brief, 0.005, "score"),
            _against(hotel.duration_min - best.duration_min, units.duration, 0.5, "travel"),
            _against(hotel.cost - best.cost, units.money, 0.005, "cost") + caveat,
        )
        notes.append(Note(f"Runner-up: {', '.join(differences)}.", one_line(hotel.name)))
    return notes


def _against(difference: float, write: Callable[[float], str], least: float, what: str) -> str:
    if abs(difference) < least:
        return f"the same {what}"
    return f"{write(abs(difference))} {'more' if difference > 0 else 'less'} {what}"
