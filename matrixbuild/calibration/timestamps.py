"""Dates and times as fleets export them, turned into the city's own clock time."""

import re
import warnings
from zoneinfo import ZoneInfo

import pandas as pd
from pandas.tseries.api import guess_datetime_format

from matrixbuild.errors import InputError

_NUMBER = r"\d+([.,]\d+)?"
_NUMERIC_DATE = r"^(\d\d?)([-/.])(\d\d?)[-/.](\d{4}|\d\d)\b,?"
_DAYS_BEFORE_1970 = 25_569


def time_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo("UTC" if name.upper() in ("UTC", "GMT", "Z") else name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"unknown time zone {name!r}; give a name such as UTC or Europe/Lisbon"
        ) from None


def read_moments(
    cells: "pd.Series[str]", where: str, order: str | None, zone: ZoneInfo | None
) -> "pd.Series[pd.Timestamp]":
    """Times with a zone if the cells or `zone` tell it, else without. NaT where unreadable."""
    sample = cells[cells != ""].head(200)
    if sample.str.fullmatch(_NUMBER).mean() > 0.5:
        moments = _from_numbers(cells)
    elif sample.str.contains(r":\d\d.*(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)$").mean() > 0.5:
        parts = cells.str.extract(r"^(.*?)\s*(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?$")
        sign = parts[1].str[0].map({"-": -1}).fillna(1)
        ahead = parts[1].astype(float).fillna(0) * 60 + sign * parts[2].astype(float).fillna(0)
        local = _from_text(parts[0].fillna(""), where, order)
        moments = (local - pd.to_timedelta(ahead, unit="min")).dt.tz_localize("UTC")
    else:
        moments = _from_text(cells, where, order)
    if moments.isna().mean() > 0.5:
        bad = cells[moments.isna()]
        raise InputError(
            f"{where}, row {bad.index[0]}: {bad.iloc[0][:40]!r} is not a date and time; "
            "write them as in 2024-03-14 08:30"
        )
    if zone and moments.dt.tz is None:
        return moments.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    return moments


def _from_numbers(cells: "pd.Series[str]") -> "pd.Series[pd.Timestamp]":
    """A spreadsheet's day numbers, digits such as 20240314083000, or Unix time in any unit."""
    numbers = pd.to_numeric(cells.str.replace(",", "."), errors="coerce").astype(float)
    usual = numbers.median()
    for digits, form in ((12, "%Y%m%d%H%M"), (14, "%Y%m%d%H%M%S")):
        if 1.99 < usual / 10 ** (digits - 1) < 2.1:
            return pd.to_datetime(cells, format=form, errors="coerce")
    is_days = usual < 100_000
    seconds = (numbers - _DAYS_BEFORE_1970) * 86_400 if is_days else numbers
    while seconds.median() > 1e10:
        seconds = seconds / 1000
    seconds = seconds.where(seconds.between(1e8, 9e9)).round(3)
    return pd.to_datetime(seconds, unit="s", utc=not is_days)


def _from_text(cells: "pd.Series[str]", where: str, order: str | None) -> "pd.Series[pd.Timestamp]":
    sample = cells[cells != ""].head(200)
    if sample.str.match(_NUMERIC_DATE).mean() > 0.5:
        cells = _year_first(cells, where, order)
    # A zone in a few cells only cannot be trusted for the rest, and would stop pandas.
    cells = cells.mask(cells.str.contains(r":\d\d.*(?:Z|[+-]\d\d:?\d\d)$"), "")
    moments = pd.to_datetime(cells, format="ISO8601", errors="coerce").dt.as_unit("us")
    for _ in range(5):
        unread = cells[moments.isna() & (cells != "")]
        with warnings.catch_warnings(action="ignore"):
            forms = pd.Series([guess_datetime_format(cell) for cell in unread.head(50)]).dropna()
        forms = forms[[not re.search("%[zZ]|^%[dm].%[dm]", form) for form in forms]]
        if forms.empty:
            break
        more = pd.to_datetime(unread, format=forms.mode()[0], errors="coerce")
        moments = moments.fillna(more.dt.as_unit("us"))
    return moments


def _year_first(cells: "pd.Series[str]", where: str, order: str | None) -> "pd.Series[str]":
    """Rewrite dates such as 14/03/2024. The whole column settles which number is the day."""
    parts = cells.str.extract(_NUMERIC_DATE + "(.*)")
    first, second = parts[0].astype(float), parts[2].astype(float)
    if order is None:
        days_first, days_second = (first > 12).sum(), (second > 12).sum()
        if days_first == days_second and not (parts[1].dropna() == ".").all():
            raise InputError(
                f"{where}: in dates such as {cells[first.notna()].iloc[0][:40]!r} the day could "
                "come first or second; say which with `date_order='dmy'` or `date_order='mdy'`"
            )
        order = "dmy" if days_first >= days_second else "mdy"
    day, month = (parts[0], parts[2]) if order == "dmy" else (parts[2], parts[0])
    year = parts[3].where(parts[3].str.len() == 4, "20" + parts[3])
    rewritten = year + "-" + month.str.zfill(2) + "-" + day.str.zfill(2) + parts[4]
    return rewritten.fillna(cells)
