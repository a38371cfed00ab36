"""OpenStreetMap's syntax, read by its specification but for what no writer means by it."""

import re
from dataclasses import replace
from typing import cast

from matrixbuild.attributes.clock import DAY, parse_range, parse_time
from matrixbuild.attributes.hours.dates_and_sun import MONTH, is_selector
from matrixbuild.attributes.hours.rules import (
    ALL_DAY,
    END_OF_DAY,
    WEEK,
    Join,
    Rule,
    TimeOfDay,
    TimeRange,
    weekdays,
)

_DAY = f"(?:{'|'.join(WEEK)})"
_OFFSET = r"(?: [+-]\d+ days?)?"
_WEEKDAY = rf"{_DAY}(?: ?- ?{_DAY}|\[[-\d,]+\]{_OFFSET})?"
_HOLIDAY = rf"[PS]H{_OFFSET}"
_DAYS = rf"(?:{_WEEKDAY}|{_HOLIDAY})(?:, ?(?:{_WEEKDAY}|{_HOLIDAY}))*"
_EVENT = "(?:sunrise|sunset|dawn|dusk)"
_MOMENT = rf"(?:\d\d?:\d\d|{_EVENT}|\({_EVENT}[+-]\d\d:\d\d\))"
_TIMES = rf"{_MOMENT}(?: ?- ?{_MOMENT}(?:\+|/\d\d(?::\d\d)?)?|\+)"
_DATES = (
    rf"(?=\d{{4}}|{MONTH}|easter|week)(?:{MONTH}|easter|week|days?|[+-]{_DAY}(?! ?-)|[-+\d ,/])+?"
)
_RULE = re.compile(
    rf"""(?:(?P<dates>{_DATES})(?!\d|:\d):?[ ]?)?
    (?:(?P<holiday>{_HOLIDAY})[ ](?={_DAY}))?(?P<days>{_DAYS})?(?:[ ](?P<also>{_HOLIDAY}))?[ ]?
    (?P<times>24/7|{_TIMES}(?:,[ ]?{_TIMES})*)?[ ]?
    (?P<state>open|closed|[Oo]ff|unknown)?[ ]?(?:"(?P<comment>[^"]*)")?[ ]?
    (?P<join>;|\|\||$|(?(times),|(?(state),|(?(comment),|(?!)))))[ ]?""".replace("\n    ", "")
)
_SMALL_HOURS = 4 * 60


def read_osm(text: str) -> tuple[list[Rule], list[str]] | None:
    """The rules and what was guessed in them; None if the text is in another style."""
    rules: list[Rule] = []
    guesses: list[str] = []
    join: Join = ";"
    at = 0
    while at < len(text):
        found = _RULE.match(text, at)
        if not found or not found[0].strip(";,| "):
            return None
        dates = (found["dates"] or "").strip()
        selectors = [dates, *re.findall(rf"{_DAY}\[[^]]*\]", found["days"] or "")]
        # Without times, "Apr 9-17" may as well be hours.
        bare = not (found["times"] or found["state"]) and re.search(r"\d ?- ?\d\d?$", dates)
        if bare or not all(map(is_selector, filter(None, selectors))):
            return None
        _add(rules, _rule(found, dates, join, guesses))
        at, join = found.end(), cast(Join, found["join"])
    return rules, guesses


def _rule(found: re.Match[str], dates: str, join: Join, guesses: list[str]) -> Rule:
    days: set[str] = set()
    for item in re.findall(f"{_WEEKDAY}|{_HOLIDAY}", found["days"] or ""):
        days |= weekdays(item[:2], item[-2:]) if item[-2:] in WEEK else {item}
    written = re.findall(_TIMES, found["times"] or "")
    times = tuple(_times(one, guesses if days else None) for one in written)
    return Rule(
        dates=dates,
        days=frozenset(days),
        holiday=found["holiday"] or found["also"] or "",
        times=(ALL_DAY,) if found["times"] == "24/7" else times,
        closed=found["state"] in ("closed", "off", "Off"),
        comment=found["comment"] or "unknown" * (found["state"] == "unknown"),
        join=join,
    )


def _times(text: str, guesses: list[str] | None) -> TimeRange:
    first, *rest = re.findall(_MOMENT, text.partition("/")[0])
    open_end = text.endswith("+")
    if not rest:
        return TimeRange(_moment(first), END_OF_DAY, open_end)
    opens, closes = _moment(first), _moment(rest[0])
    if opens.event or closes.event:
        return TimeRange(opens, closes, open_end)
    late = len(first) > len(rest[0]) and closes.minutes < _SMALL_HOURS < opens.minutes < DAY / 2
    if late and guesses is not None:
        guesses.append(f"{text} is taken to end at {closes} the next morning.")
        rest = [str(closes)]
    start, end = parse_range(f"{first}-{rest[0]}")
    return TimeRange(TimeOfDay(start), TimeOfDay(end), open_end)


def _moment(text: str) -> TimeOfDay:
    event, clock = re.search("[a-z]+", text), re.search(r"\d+:\d+", text)
    minutes = parse_time(clock[0]) if clock else 0
    return TimeOfDay(-minutes if "-" in text else minutes, event[0] if event else "")


def _add(rules: list[Rule], rule: Rule) -> None:
    """Nobody writes a rule for the next one to cancel it whole, or to add nothing."""
    last = rules[-1] if rules else None
    if last and last.times and rule.times and not (last.closed or rule.closed):
        same_days = rule.selector in (last.selector, Rule().selector)
        plain = not (last.comment or rule.comment or rule.join == "||")
        if same_days and plain and last.times[-1].precedes(rule.times[0]):
            rules[-1] = replace(last, times=last.times + rule.times)
            return
    if rule.join == "," and any(_narrows(rule, earlier) for earlier in rules):
        rule = replace(rule, join=";")
    cancelled = [earlier for earlier in rules if _cancels(rule, earlier)]
    rules[:] = [*(one for one in rules if one not in cancelled), rule, *cancelled]


def _narrows(rule: Rule, earlier: Rule) -> bool:
    """As in "Mo-Su 09:00-18:00, Fr 14:00-18:00"."""
    return (
        not (rule.closed or earlier.closed or rule.comment)
        and (rule.is_within(earlier) or (rule.days == {"PH"} and not earlier.dates))
        and all(
            one.by_clock
            and any(wide.opens <= one.opens and one.closes <= wide.closes for wide in earlier.times)
            for one in rule.times
        )
    )


def _cancels(rule: Rule, earlier: Rule) -> bool:
    if rule.closed or rule.join == "||" or earlier.join == "||" or not rule.times:
        return False
    if rule.join == "," and not earlier.closed:
        return False
    on_holidays = earlier.closed and earlier.days == {"PH"} and not (rule.holidays or rule.dates)
    return on_holidays or (earlier.is_within(rule) and not rule.is_within(earlier))
