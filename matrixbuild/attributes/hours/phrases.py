"""The grammar's lower half: from tokens to days, dates, times and the words that bind them."""

import re
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from matrixbuild.attributes.clock import DAY, may_be_afternoon, parse_range, parse_time
from matrixbuild.attributes.hours.dates_and_sun import SHORT_MONTHS, is_selector
from matrixbuild.attributes.hours.rules import (
    ALL_DAY,
    END_OF_DAY,
    WEEK,
    LastEntry,
    TimeOfDay,
    TimeRange,
    weekdays,
)
from matrixbuild.attributes.hours.tokens import Token

Kind = Literal["days", "dates", "times", "closed", "except", "but for", "last entry", "remark"]

# Stands for the end that "until 21:00" or "from 14:00" leaves unsaid.
UNSAID = TimeOfDay(0, "unsaid")


class Phrase(NamedTuple):
    """`gap` holds the kinds of the signs and small words before it.

    The value of days is a set of them, of dates a selector, and of times a tuple of `Times`.
    """

    kind: Kind
    value: Any = None
    gap: str = ""
    text: str = ""


Tokens = Sequence[Token]
Read = list[tuple[Kind, Any]]


def _of(tokens: Tokens, kinds: str) -> list[Any]:
    return [token.value for token in tokens if token.kind in kinds]


def _date(tokens: Tokens) -> str:
    """One end of a range, as "2027 Apr 01", "Apr" or "easter"."""
    if named := _of(tokens, "x"):
        return str(named[0])
    years, months, days = _of(tokens, "y"), _of(tokens, "m"), _of(tokens, "nr")
    if figures := _of(tokens, "D"):
        parts = [int(part) for part in re.findall(r"\d+", figures[0])]
        day, month, *years = parts[::-1] if parts[0] > 31 else parts
        if not 1 <= month <= 12:
            raise ValueError(f"{figures[0]!r} is not a date")
        months, days = [SHORT_MONTHS[month - 1]], [day]
    return " ".join([*map(str, years), *months, *(f"{day:02}" for day in days)])


def _date_range(tokens: Tokens) -> Read:
    cut = next(at for at, token in enumerate(tokens) if token.kind in "-au" and at)
    first, last = _date(tokens[:cut]), _date(tokens[cut:])
    if first.isdigit():  # As in "24-26 Dec".
        first = f"{last[:-3]} {first}"
    if re.match(r"\d{4}", last) and not first[0].isdigit():
        wraps = first[:3] in SHORT_MONTHS[SHORT_MONTHS.index(last[5:8]) + 1 :]
        first = f"{int(last[:4]) - wraps} {first}"
    if first[0].isdigit() and last[0].isdigit():
        first, last = first + " 01" * (len(first) == 8), last + " 31" * (len(last) == 8)
    return [("dates", f"{first}-{last}")]


def _days_of_month(tokens: Tokens) -> Read:
    month = [token for token in tokens if token.kind in "myD"]
    days = [token for token in tokens if token.kind in "nr"]
    if month[0].kind == "D":
        last = _date(month)
        return [*(("dates", f"{last[:-3]} {day.value:02}") for day in days), ("dates", last)]
    return [("dates", _date([*month, day])) for day in days]


def _nth_weekday(tokens: Tokens) -> Read:
    if not all(-1 <= nth <= 5 for nth in _of(tokens, "or")):
        raise ValueError(f"{_text(tokens)!r} is not understood")
    return [("days", frozenset(f"{tokens[-1].value}[{nth}]" for nth in _of(tokens, "or")))]


def _clock(token: Token) -> str:
    return token.text if token.kind == "n" else str(token.value)


def _moment(token: Token) -> TimeOfDay:
    if token.kind == "s":
        return TimeOfDay(0, token.value)
    clock = _clock(token)
    if may_be_afternoon(clock):
        raise ValueError(f"{token.text!r} could be read two ways; use the 24-hour clock")
    return TimeOfDay(parse_time(clock))


def _time_range(tokens: Tokens) -> Read:
    first, last = (token for token in tokens if token.kind in "nts")
    if "s" in (first.kind, last.kind):
        return [("times", (TimeRange(_moment(first), _moment(last)),))]
    opening = _clock(first)
    if "m" not in _clock(last) and _clock(last).startswith("0") and first.kind == "n":
        opening = opening.zfill(2)  # In "8-02" and "2-6 Uhr" the end shows a 24-hour clock.
    opens, closes = parse_range(f"{opening}-{_clock(last)}")
    if opens >= DAY or (closes > opens + DAY):
        raise ValueError(f"{_text(tokens)!r} is not a range of times")
    return [("times", (TimeRange(TimeOfDay(opens), TimeOfDay(closes)),))]


def _lone_time(tokens: Tokens) -> TimeOfDay:
    return _moment(next(token for token in tokens if token.kind in "nts"))


def _last_entry_before(tokens: Tokens) -> Read:
    kinds = [token.kind for token in tokens]
    minutes = sum(map(int, _of(tokens, "V")))
    for token, following in zip(tokens, kinds[1:], strict=False):
        if token.kind == "n":
            minutes += token.value * (60 if following == "H" else 1)
        elif token.kind == "t":  # "1h" and "1h30" look like times of day.
            minutes += parse_time(token.value)
    if not 0 < minutes <= 4 * 60:
        raise ValueError(f"{_text(tokens)!r} is not understood")
    return [("last entry", LastEntry(minutes, before_closing=True))]


def _text(tokens: Tokens) -> str:
    return " ".join(token.text for token in tokens)


_TO = "[-au]"
_TIME = "[nts]"
# A number is no day of a month if a range of hours starts with it.
_NTH_DAY = rf"(?:r|n(?!{_TO}(?:[ts+]|n(?!m))))"
_DATE = rf"(?:[nr]my?|m{_NTH_DAY}(?:,?y)?|x|D)"
_MONTH = rf"(?:{_DATE}|my?)"
_SUN = TimeRange(TimeOfDay(0, "sunrise"), TimeOfDay(0, "sunset"))

# Patterns over the kinds of tokens. The first that matches is taken.
_GRAMMAR: list[tuple[str, Callable[[Tokens], Read]]] = [
    ("L:?a?(?:V|t|nH(?:nM?)?|nM)B|L:?a?(?:V|nM|nH(?![-au]))", _last_entry_before),
    ("L:?[au]?H?[nt]H?(?![-au])", lambda at: [("last entry", LastEntry(_lone_time(at).minutes))]),
    ("[or](?:[&,][or])*d", _nth_weekday),
    (f"f?d{_TO}d", lambda at: [("days", weekdays(*_of(at, "d")))]),
    ("a?d", lambda at: [("days", frozenset(_of(at, "d")))]),
    ("a?[wh]", lambda at: [("days", at[-1].value)]),
    ("O", lambda _: [("days", frozenset(WEEK))]),
    (f"f?{_MONTH}{_TO}(?:m(?=n{_TO}[nts])|{_MONTH})", _date_range),
    (f"f?[nr]{_TO}(?:[nr]my?(?!{_TO}[nr]?m|[nr]{_TO}m)|D)", _date_range),
    (f"m[nr]{_TO}[nr](?![mH])(?=[,:]?(?:[CtfA]|n{_TO}))|(?<=[CE])m[nr]{_TO}[nr]", _date_range),
    (f"(?<=[,&])m[nr]{_TO}[nr](?![mH])", _date_range),
    ("[nr](?:[,&]+[nr])*my?|r(?:[,&]r)*[,&]D", _days_of_month),
    (f"m{_NTH_DAY}(?:[,&]+{_NTH_DAY}(?!m))*(?:,?y)?", _days_of_month),
    ("[xD]|my?", lambda at: [("dates", _date(at))]),
    (f"f?:?H?{_TIME}H?(?:{_TO}|[,\n]u):?H?{_TIME}H?|b{_TIME}&{_TIME}H?", _time_range),
    (
        f"f?{_TIME}(?:{_TO}?\\+|-(?=[,;\n]|$))",
        lambda at: [("times", (TimeRange(_lone_time(at), END_OF_DAY, open_end=True),))],
    ),
    (f"f:?{_TIME}H?", lambda at: [("times", (TimeRange(_lone_time(at), UNSAID),))]),
    (f"u:?{_TIME}H?", lambda at: [("times", (TimeRange(UNSAID, _lone_time(at)),))]),
    ("[AW]", lambda _: [("times", (ALL_DAY,))]),
    ("Y", lambda _: [("times", (_SUN,))]),
    ("[CK]", lambda _: [("closed", None)]),
    ("E", lambda _: [("except", None)]),
    ("e", lambda _: [("but for", None)]),
    ("Q", lambda at: [("remark", at[0].text)]),
]
_PATTERNS = [(re.compile(pattern), read) for pattern, read in _GRAMMAR]
# Signs and small words. A dash may stand beside times or "closed", and a season beside its dates.
_GAP = re.compile(
    r"[,;:&()\nPU]|H(?=:)|(?<=[dwh])\+(?=[dwh])|Z(?=[H:(\n-]*f?(?:[nr]?m|D))|(?<=Z)[H-]"
    r"|(?<=[dwhmxDr):])-(?=[CAPf]|[nts]H?[-au][nts+])|(?<=[ntsCAH)])-(?=[dwhmCLE])"
)


def find_phrases(tokens: list[Token]) -> list[Phrase]:
    """Every token ends up in a phrase or a gap, or there is a ValueError."""
    tokens = _with_plain_times(tokens)
    kinds = "".join(token.kind for token in tokens)
    phrases: list[Phrase] = []
    at, gap = 0, ""
    while at < len(tokens):
        found, read = next(
            ((found, read) for pattern, read in _PATTERNS if (found := pattern.match(kinds, at))),
            (None, None),
        )
        if found and read:
            matched = tokens[at : found.end()]
            for kind, value in read(matched):
                if kind == "dates" and not is_selector(value):
                    raise ValueError(f"{_text(matched)!r} is not a date")
                phrases.append(Phrase(kind, value, gap, _text(matched)))
                gap = "&"
            at, gap = found.end(), ""
        elif _GAP.match(kinds, at):
            gap += "&" if kinds[at] == "+" else kinds[at]
            at += 1
        elif kinds[at] == "Z":
            raise ValueError(f"{tokens[at].text!r} needs its months")
        else:
            raise ValueError(f"{_text(tokens[at : at + 3])!r} is not understood")
    return phrases


def _with_plain_times(tokens: list[Token]) -> list[Token]:
    """Outside a range, "24h" is the whole day; at the end of one, "24 hours" is midnight."""
    kinds = f" {''.join(token.kind for token in tokens)} "
    plain = list(tokens)
    for at, token in enumerate(tokens):
        in_range = re.search(f"[nt]{_TO}$|[uL]$", kinds[: at + 1]) or kinds[at + 2] in "-au"
        if token.kind == "t" and re.fullmatch("24 ?h", token.text) and not in_range:
            plain[at] = token._replace(kind="A")
        elif (
            token.kind == "A"
            and token.text.startswith("24")
            and re.search("[nt]a$", kinds[: at + 1])
        ):
            plain[at] = Token("t", "24:00", token.text)
    return plain
