"""The place list's optional cells as people type them. Each reader raises ValueError."""

import html
import re

from matrixbuild.common.numbers import parse_number
from matrixbuild.common.text import fold, letters_of

LARGEST = 1e15


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_YES = word_set(
    "yes y true 1 1.0 x ✓ ✔ ✅ must evet oui ja si sim "
    "wahr vrai verdadero vero verdadeiro dogru waar"
)
_NO = word_set("no n false 0 0.0 hayir non nein nao nee yok falsch faux falso yanlis onwaar")
_NOTHING = {"", "-", "–", "—", "?", "n/a", "#n/a", "na", "nan", "null", "unknown", "<na>", "nat"}

HOUR_UNIT = r"h|hrs?|hours?|saat|sa|std|stunden?|heures?|horas?|or[ae]|uur|時間|小时|小時|시간"
MINUTE_UNIT = r"m|mn|mins?|minut(?:es?|en|os?|i)|dk|dakika|分钟|分鐘|分|분"
_ROUGHLY = (
    r"(?:~|≈|about|around|approx|approximately|ca?|circa|etwa|environ|aprox|yaklasik|約|约|약)\.? ?"
)
_SPOKEN_MINUTES = {"half an hour": 30, "an hour": 60, "half day": 240, "半日": 240, "full day": 480}
_HTML_BREAK = re.compile(r"</?(?:br|p|div|li|tr|h\d)\b[^<>]*>", re.IGNORECASE)
_HTML_INLINE = re.compile(r"</?(?:a|b|i|u|em|strong|span|font)\b[^<>]*>", re.IGNORECASE)
_URL = re.compile(r'(https?://)?[\w-]+(\.[\w-]+)*\.[^\W\d_][\w-]+(:\d+)?([/?#][^\s<>"]*)?', re.I)


def is_blank(text: str) -> bool:
    return fold(text) in _NOTHING


def is_yes_or_no(text: str) -> bool:
    return fold(text) in _YES | _NO


def parse_yes_no(text: str) -> bool:
    if not is_yes_or_no(text):
        raise ValueError(f"{text!r} is neither yes nor no")
    return fold(text) in _YES


def parse_url(text: str) -> str:
    """Only http and https, since a page links to it."""
    # Copying an address from a page often brings a mark of writing direction with it.
    typed = text.strip("\u200e\u200f")
    if not (typed.isprintable() and (url := _URL.fullmatch(typed))):
        raise ValueError(f"{text[:80]!r} is not a web address such as https://example.org")
    return url[1].lower() + typed[url.end(1) :] if url[1] else f"https://{typed}"


def parse_prose(text: str) -> str | None:
    """One line of plain text. Maps export their descriptions as HTML."""
    lines = (
        " ".join(html.unescape(re.sub(r"</?[a-zA-Z][^<>]*>", " ", line)).split())
        for line in _HTML_BREAK.split(_HTML_INLINE.sub("", text))
    )
    ended = (line + ";" * (line[-1] not in ".,:;!?…。") for line in lines if line)
    return " ".join(ended).removesuffix(";") or None


def parse_amount(text: str) -> float:
    amount = parse_number(text)
    if not 0 <= amount <= LARGEST:
        raise ValueError(f"{text!r} is not between 0 and {LARGEST:g}")
    return amount


def parse_minutes(text: str) -> float:
    """Read "90", "90 min", "1.5 h", "1h30" or "1:30"."""
    typed = letters_of(re.sub(" ?(?:½|1/2)", ".5", text)).replace("時間半", "時間30")
    typed = re.sub(f"^(?:{_ROUGHLY}|pt(?=\\d)|0 days )", "", typed).removesuffix("+")
    if typed in _SPOKEN_MINUTES:
        return _SPOKEN_MINUTES[typed]
    if clock := re.fullmatch(rf"(\d\d?):([0-5]\d)(?::([0-5]\d))?(?: ?(?:{HOUR_UNIT}))?", typed):
        return int(clock[1]) * 60 + int(clock[2]) + int(clock[3] or 0) / 60
    minutes = rf"(?:{MINUTE_UNIT})\.?|'"
    hours = rf"(\d*[.,]?\d+) ?(?:{HOUR_UNIT})\.?(?:,? ?(?:and )?(\d\d?) ?(?:{minutes})?)?"
    if spelt := re.fullmatch(hours, typed):
        return parse_amount(spelt[1]) * 60 + int(spelt[2] or 0)
    try:
        return parse_amount(re.sub(rf" ?(?:{minutes})$", "", typed))
    except ValueError as error:
        raise ValueError(f'{error}; write a length such as 90 or "1.5 h"') from None


def parse_visit(text: str) -> tuple[float, str]:
    """The minutes, and what was assumed: of a range such as "1-2 h" the longer is taken."""
    ends = re.split(r" ?(?:[-–—~〜]|\bto\b|\bbis\b|\ba\b) ?", letters_of(text))
    if len(ends) == 2 and re.search(r"\d", ends[0]) and len(ends[0]) < 20:
        shorter, longer = map(parse_minutes, ends)
        if shorter < longer:
            return longer, f"{text!r} is taken as {longer:g} minutes"
    return parse_minutes(text), ""
