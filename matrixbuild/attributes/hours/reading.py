"""From the text of a cell to its rules. The whole cell is understood, or none of it is."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from matrixbuild.attributes.cells import is_yes_or_no, parse_yes_no
from matrixbuild.attributes.holidays import Locality
from matrixbuild.attributes.hours.osm import read_osm
from matrixbuild.attributes.hours.phrases import Phrase, find_phrases
from matrixbuild.attributes.hours.prose import read_prose
from matrixbuild.attributes.hours.ruled_hours import RuledHours
from matrixbuild.attributes.hours.rules import LastEntry, Rule
from matrixbuild.attributes.hours.tokens import UnknownWordError, languages, tidy, tokenise
from matrixbuild.common.text import fold

MAX_LENGTH = 2000

Reading = TypeVar("Reading")


def parse_hours(
    text: str,
    lat: float = math.nan,
    lon: float = math.nan,
    country: str | None = None,
    region: str | None = None,
) -> RuledHours:
    """Raise ValueError, with the cause, if the text is not wholly and plainly opening hours."""
    try:
        rules, guesses = _read(text)
    except ValueError as cause:
        shown = text if len(text) <= 80 else f"{text[:80]}…"
        raise ValueError(f"{shown!r} cannot be read as opening hours: {cause}") from None
    return RuledHours(rules, Locality.of(lat, lon, country, region), guesses)


def read_closed(text: str) -> tuple[Rule, ...]:
    """The rules of a cell that lists closing days, such as "Monday, 25 December"."""

    def read(phrases: list[Phrase]) -> tuple[Rule, ...]:
        listed = [one._replace(gap=one.gap.replace(";", ",")) for one in phrases]
        rules = read_prose([Phrase("closed"), *(one for one in listed if one.kind != "closed")])
        if any(rule != Rule() and not rule.closed for rule in rules):
            raise ValueError("it has an exception")
        return tuple(rule for rule in rules if rule.closed)

    if is_yes_or_no(text) or fold(text) in ("none", "never"):
        return (Rule(closed=True),) if is_yes_or_no(text) and parse_yes_no(text) else ()
    try:
        return _in_any_language(text, read)
    except ValueError as cause:
        raise ValueError(f"{text[:80]!r} cannot be read as closing days: {cause}") from None


def read_last_entry(text: str) -> LastEntry:
    """Read "16:30", "4:30 pm" or "30 minutes before closing"."""
    for wording in (text, f"last entry {text}"):
        with suppress(ValueError):
            return _in_any_language(wording, _last_entry)
    raise ValueError(f'{text[:80]!r} is no last entry such as 16:30 or "30 min before closing"')


def _last_entry(phrases: list[Phrase]) -> LastEntry:
    if [phrase.kind for phrase in phrases] != ["last entry"]:
        raise ValueError("no last entry")
    entry: LastEntry = phrases[0].value
    return entry


@lru_cache(maxsize=4096)
def _read(text: str) -> tuple[tuple[Rule, ...], tuple[str, ...]]:
    if len(text) > MAX_LENGTH:
        raise ValueError(f"{len(text):,} characters are too many")
    if not "".join(text.split()).strip("\u200b\u200e\u200f").isprintable():
        raise ValueError("it has a control character")
    one_line = "\n" not in text.strip() and "\r" not in text.strip()
    osm = read_osm(" ".join(text.split()).strip("; ")) if one_line else None
    if not (osm and osm[0]):
        return _in_any_language(text, _prose), ()
    rules = list(map(_with_last_entry, osm[0]))
    if all(rule.closed for rule in rules) and rules[0].selector != Rule().selector:
        rules.insert(0, Rule())
    return (replace(rules[0], join=";"), *rules[1:]), tuple(osm[1])


def _prose(phrases: list[Phrase]) -> tuple[Rule, ...]:
    if not phrases:
        raise ValueError("it has no days or times")
    return tuple(read_prose(phrases))


def _with_last_entry(rule: Rule) -> Rule:
    """OpenStreetMap has no syntax for a last entry, so it stands in a comment."""
    first, _, rest = rule.comment.partition("; ")
    with suppress(ValueError):
        if first:
            return replace(rule, last_entry=_in_any_language(first, _last_entry), comment=rest)
    return rule


def _in_any_language(text: str, read: Callable[[list[Phrase]], Reading]) -> Reading:
    """English is taken at its word. Other languages must agree on what the text says."""
    readings: set[Reading] = set()
    failures: list[ValueError] = []
    for language, outcome in _attempts(tidy(text), read):
        if isinstance(outcome, ValueError):
            failures.append(outcome)
        elif language == "en":
            return outcome
        else:
            readings.add(outcome)
    if len(readings) > 1:
        raise ValueError("it reads differently in different languages")
    if not readings:
        raise max(
            failures, key=lambda one: one.at if isinstance(one, UnknownWordError) else math.inf
        )
    return readings.pop()


def _attempts(
    text: str, read: Callable[[list[Phrase]], Reading]
) -> Iterator[tuple[str, Reading | ValueError]]:
    for language in languages():
        for months_first in (False, True):
            try:
                tokens = tokenise(text, language, months_first)
                if language == "en" and any(token.kind == "?" for token in tokens):
                    yield language, ValueError("S and T could each be two days")
                    return
                yield language, read(find_phrases(tokens))
                break
            except ValueError as error:
                yield language, error
                if "mar" not in text:
                    break
