"""Cutting prose about opening hours into words, numbers and signs, in one language at a time."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from matrixbuild.attributes.hours.dates_and_sun import MONTH, SHORT_MONTHS
from matrixbuild.attributes.hours.rules import WEEK, weekdays
from matrixbuild.common.text import fold

# A token's kind is one letter, so that the grammar can be written as regular expressions.
_KINDS = {
    "either-day": "?",
    "otherwise": "O",
    "all-day": "A",
    "always": "W",
    "daylight": "Y",
    "late": "+",
    "to": "a",
    "until": "u",
    "from": "f",
    "between": "b",
    "and": "&",
    "but": ";",
    "also": "U",
    "open": "P",
    "closed": "C",
    "pause": "K",
    "except": "E",
    "but-for": "e",
    "last-entry": "L",
    "before": "B",
    "remark": "Q",
    "season": "Z",
    "filler": " ",
    "minutes": "M",
    "hours": "H",
    **dict.fromkeys(("sunrise", "sunset", "dawn", "dusk"), "s"),
}
# The other kinds: d weekday, w several days, h holiday, m month, x named date, D date in figures,
# o nth, r day of a month, y year, n bare number, t time of day, V length of time, and the signs.
_VALUES = {"noon": ("t", "12:00pm"), "midnight": ("t", "12:00am")}
_VALUES |= {"30-minutes": ("V", "30"), "60-minutes": ("V", "60")}
_SIGNS = {"-": "-", "~": "-", "→": "-", "&": "&", "/": "&", "+": "+", ":": ":", ",": ","}
_SIGNS |= dict.fromkeys("([", "(") | dict.fromkeys(")]", ")") | {"\n": "\n"}
_SIGNS |= dict.fromkeys(";|.!•·⋅*", ";")

_HALF = r" ?[ap]\.? ?m\b\.?|[ap]\b"
_HOUR_WORD = r" ?(?:h|hs|hrs|uhr|uur|u|heures?|horas)\b"
_FIGURES = {
    "D": r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}|(?:0?[1-9]|[12]\d|3[01])\.(?:0?[1-9]|1[0-2])\.(?!\d)"
    r"|(?:1[3-9]|2\d|3[01])/(?:0?[1-9]|1[0-2])(?:/\d{4})?(?![\d:.h])",
    "r": r"\d\d?(?:st|nd|rd|th|er|o|°)(?![a-z])",
    "y": r"20[2-9]\d\b(?! ?- ?[012]\d[0-5][05]\b)",
    "t": rf"\d\d?(?:[:.]\d\d(?::00)?(?!\d)(?:{_HALF}|{_HOUR_WORD})?|h ?\d\d(?![\dh:.])|h\d\d"
    rf"|{_HALF}|{_HOUR_WORD})|[012]\d[0-5][05]\b(?:{_HOUR_WORD})?",
    "n": r"\d\d?(?!\d)",
}


class Token(NamedTuple):
    kind: str
    value: Any
    text: str


class UnknownWordError(ValueError):
    """`at` tells how far a language got."""

    def __init__(self, text: str, at: int) -> None:
        word = re.match(r"[\w']+|.", text[at:])
        super().__init__(f"{word[0][:30] if word else ''!r} is not understood")
        self.at = at


def languages() -> list[str]:
    """English comes first."""
    return list(_words())


def tidy(text: str) -> str:
    text = re.sub("[‐‑‒–—−]", "-", re.sub(r"(?i)<br\s*/?>", "\n", text))
    text = re.sub(r"\.?ª", "-feira", text)  # Folding would make Monday, "2ª", into "2a".
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[AP]M)(?=[A-Z][a-z])", " ", text)
    lines = (fold(line).lstrip("-•* ") for line in text.splitlines())
    return "\n".join(filter(None, lines))


def tokenise(text: str, language: str, months_first: bool = False) -> list[Token]:
    """With `months_first`, "mar" is March even in a language where it is also Tuesday."""
    lexicon, words = _lexicon(language)
    # Only in German is "1." the first; elsewhere it ends a sentence.
    ordinal = r"|\d\d?\.(?!\d)" * (language == "de")
    tokens: list[Token] = []
    at = 0
    while at < len(text):
        if text[at] == " ":
            at += 1
        elif quoted := re.compile('"([^"]+)"').match(text, at):
            tokens.append(Token("Q", None, quoted[1]))
            at = quoted.end()
        elif word := words.match(text, at):
            kind, value = ("m", "Mar") if months_first and word[0] == "mar" else lexicon[word[0]]
            tokens.append(Token(kind, value, word[0]))
            abbreviated = (
                len(word[0]) <= 4 and kind in "dwhmMH&" and text.startswith(".", word.end())
            )
            at = word.end() + abbreviated
        elif text[at].isdigit() and (figure := _figure(text, at, ordinal)):
            tokens.append(figure)
            at += len(figure.text)
        elif text[at] in _SIGNS:
            tokens.append(Token(_SIGNS[text[at]], None, text[at]))
            at += 1
        else:
            raise UnknownWordError(text, at)
    return [token for token in tokens if token.kind != " "]


def _figure(text: str, at: int, ordinal: str) -> Token | None:
    for kind, pattern in _FIGURES.items():
        if found := re.compile(pattern + ordinal * (kind == "r")).match(text, at):
            if kind in "rny":
                return Token(kind, int(re.sub(r"\D", "", found[0])), found[0])
            return Token(kind, _clock(found[0]) if kind == "t" else found[0], found[0])
    return None


def _clock(text: str) -> str:
    """The time as `parse_time` takes it. An hour word shows that the clock has 24 hours."""
    hour, minute, *_ = *re.findall(r"\d\d?", text), "00"
    if half := re.search(rf"(?<=\d)(?:{_HALF})", text):
        return f"{hour}:{minute}{half[0].strip()[0]}m"
    # A figure such as 24.12 or 01.04 is more likely a date.
    if "." in text[:3] and (int(minute) % 5 or int(hour) > 24):
        raise ValueError(f"{text!r} could be a time or a date")
    return f"{hour:0>2}:{minute}" if re.search("h(?!rs)|u", text) else f"{hour}:{minute}"


@cache
def _words() -> dict[str, dict[str, str]]:
    return tomllib.loads((files(__package__) / "words.toml").read_text("utf-8"))


@cache
def _lexicon(language: str) -> tuple[dict[str, tuple[str, Any]], re.Pattern[str]]:
    lexicon = {} if language == "en" else dict(_lexicon("en")[0])
    for meaning, listed in _words()[language].items():
        for position, phrase in enumerate(re.split(r",\s+", listed)):
            if meaning == "months":
                lexicon |= dict.fromkeys(phrase.split(), ("m", SHORT_MONTHS[position]))
            elif meaning == "nth":
                lexicon |= dict.fromkeys(phrase.split(), ("o", (1, 2, 3, 4, -1)[position]))
            else:
                lexicon[phrase] = _meaning(meaning)
    # A phrase ends where its word does, and "24 hours" is not the end of "10-24 hours".
    patterns = (
        r"(?<![\d:.-])(?<!- )" * phrase[0].isdigit() * (lexicon[phrase][0] in "AW")
        + re.escape(phrase)
        + (r"(?![a-z])" if phrase[-1].isalpha() else r"(?!\d)" * phrase[-1].isdigit())
        for phrase in sorted(lexicon, key=len, reverse=True)
    )
    return lexicon, re.compile("|".join(patterns))


def _meaning(meaning: str) -> tuple[str, Any]:
    if meaning in WEEK:
        return "d", meaning
    if meaning in ("PH", "SH"):
        return "h", frozenset([meaning])
    if meaning[:2] in WEEK:
        listed = frozenset(meaning.split(","))
        return "w", weekdays(*meaning.split("-")) if "-" in meaning else listed
    if re.match(f"{MONTH}|easter", meaning):
        return "x", meaning
    return _VALUES.get(meaning) or (_KINDS[meaning], meaning)
