"""How names and figures are written, the same in every output."""

import datetime
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import quote

from matrixbuild.attributes.clock import rounded_down
from matrixbuild.common.text import counted

MINUTES_PER_DAY = 1440

_LINE_BREAKS = re.compile("[\t\n\v\f\r\x85\u2028\u2029]+")
# Control characters, direction overrides, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff\ufffe\uffff]")
_WEB_ADDRESS = re.compile(r"https?://(?:[^/?#\\]*@)?(?:www\.)?([^/?#\\@]+).*", re.I | re.ASCII)


def one_line(text: str) -> str:
    """Users' text as one line that a terminal, XML and a calendar all take."""
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", _LINE_BREAKS.sub(" ", text))


def web_address(url: str) -> str:
    """An address that is safe to link to, or else nothing. A plan's file can have been edited."""
    url = url.strip()
    if not (url.isprintable() and _WEB_ADDRESS.fullmatch(url)):
        return ""
    return re.sub('[ "<>]', lambda found: f"%{ord(found[0]):02X}", url)


def as_uri(url: str) -> str:
    """A web address in the letters that RFC 3986 allows, as a calendar and GPX require."""
    url = re.sub("%(?![0-9A-Fa-f]{2})", "%25", url)
    site = re.split("(?<![:/])[/?#]", url)[0]
    before, mark, fragment = url.removeprefix(site).partition("#")
    safe = "%/:?@!$&'()*+,;="
    return quote(site, safe + "[]") + quote(before, safe) + mark + quote(fragment, safe)


def site_of(url: str) -> str:
    """What a link is called, so that the reader sees where it leads."""
    found = _WEB_ADDRESS.fullmatch(url)
    return found[1] if found else ""


def display_name(name: str, place_id: str) -> str:
    """A bare number would be mistaken for the stop's number on the map."""
    unnamed = not name.strip() or (name == place_id and name.isdigit())
    return one_line(f"Place {place_id}" if unnamed else name)


def title_of(name: str) -> str:
    """What a city is called when all that it has is the name of its files."""
    return one_line(name.capitalize() if name.isalpha() and name.islower() else name)


def precise(value: float) -> str:
    """Six decimals, or six significant digits where that is more. Whole numbers stay whole."""
    if float(value).is_integer():
        return f"{value:.0f}"
    return f"{value:.6f}" if abs(value) >= 0.1 else f"{value:#.6g}"


def plain_number(value: float) -> str:
    """Seven decimals at most, and never an exponent."""
    return f"{value:z.7f}".rstrip("0").rstrip(".")


def brief(value: float) -> str:
    """Two decimals at most, unless the number would vanish."""
    if 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{value:.2f}".rstrip("0").rstrip(".")


def decimals_for(amounts: Sequence[float]) -> int:
    """No decimals for yen or whole lira, three for dinars, else two."""
    for decimals in (0, 2, 3):
        if not any(abs(amount - round(amount, decimals)) >= 1e-6 for amount in amounts):
            return decimals
    return 2


def with_unknown(total: str, known: float, unknown: Mapping[str, int]) -> str:
    """The `total` of the `known` costs, and how many of each kind it leaves out."""
    left_out = " and ".join(counted(number, noun) for noun, number in unknown.items() if number)
    if not left_out:
        return total
    return f"{total} + {left_out} unknown" if known else f"{left_out} unknown"


def long_date(date: datetime.date) -> str:
    return f"{date:%A} {date.day} {date:%B %Y}"


@dataclass(frozen=True)
class Units:
    """`bare` figures come from benchmark files, which state no unit.

    `about` goes before every figure that rests on travel: a sign if that is estimated, else "".
    """

    currency: str
    money_decimals: int
    bare: bool
    about: str

    def amount(self, money: float) -> str:
        return "unknown" if math.isnan(money) else f"{money:z.{self.money_decimals}f}"

    def money(self, money: float) -> str:
        return f"{self.amount(money)} {self.currency}".rstrip()

    def distance(self, km: float) -> str:
        if self.bare:
            return brief(km)
        return f"{round(km * 1000, -1):.0f} m" if km < 0.995 else f"{km:.1f} km"

    def duration(self, minutes: float) -> str:
        if self.bare or not math.isfinite(minutes):
            return brief(minutes)
        hours, rest = divmod(max(round(minutes), int(minutes > 0)), 60)
        if not hours:
            return f"{rest} min"
        return f"{hours} h {rest} min" if rest else f"{hours} h"

    def elapsed(self, minutes: float) -> str:
        if not math.isfinite(minutes):
            return ""
        return "{}:{:02}".format(*divmod(round(minutes), 60))

    def clock(self, minutes: float) -> str:
        """A time of day; "+1" marks one after midnight."""
        if self.bare:
            return brief(minutes)
        days, rest = divmod(round(minutes), MINUTES_PER_DAY)
        return f"{rest // 60:02}:{rest % 60:02}" + (f"+{days}" if days else "")

    def departure(self, minutes: float) -> str:
        """Never rounded up, or the traveller would come as the bus leaves."""
        return self.clock(minutes if self.bare else rounded_down(minutes))
