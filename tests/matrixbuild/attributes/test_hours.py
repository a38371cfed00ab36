import datetime
from itertools import groupby

import numpy as np
import pytest

from matrixbuild.attributes.hours import parse_hours

MONDAY = datetime.date(2027, 5, 3)


def open_hours(text, date=MONDAY):
    return [
        (opens / 60, closes / 60) for opens, closes, _ in parse_hours(text).spans(date, 0, 1440)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "09:00-17:00",
        "9:00 – 17:00",
        "9.00-17.00",
        "9-17",
        "9h-17h",
        "9am-5pm",
        "9:00 AM to 5:00 PM",
        "9\u202fAM–5\u202fPM",
        "Mo-Fr 09:00-17:00",
        "mo-fr 09:00-17:00",
        "Mon–Fri: 9am–5pm",
        "Monday to Friday 9:00-17:00\nSat 10:00-12:00",
        "daily 09:00-17:00; closed Tuesdays",
        "09:00-17:00, closed on Tuesday",
        "Tu off; 09:00-17:00",
        "Apr-Sep 09:00-17:00; Oct-Mar 10:00-16:00",
        "09:00-17:00; Dec 24-26 off",
    ],
)
def test_hours_as_people_type_them(text):
    assert open_hours(text) == [(9, 17)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("09:00-12:00,14:00-18:00", [(9, 12), (14, 18)]),
        ("09:00-12:00; 14:00-18:00", [(9, 12), (14, 18)]),
        ("Mo-Fr 9:00-12:00 and 14:00-18:00", [(9, 12), (14, 18)]),
        ("Mo-Fr 09:00-12:00; 14:00-18:00", [(9, 12), (14, 18)]),
        ("Sa 10:00-12:00; 09:00-17:00", [(9, 17)]),
        ("22:00-02:00", [(0, 2), (22, 24)]),
        ("Su 22:00-02:00", [(0, 2)]),
        ("10:00-00:00", [(10, 24)]),
        ("24/7", [(0, 24)]),
        ("Open 24 hours", [(0, 24)]),
        ("Tu-Su 09:00-17:00", []),
        ("09:00-17:00; Mo off", []),
        ("09:00-17:00, closed Mondays", []),
        ("09:00-17:00 (closed Mondays)", []),
        ("closed Mondays; 09:00-17:00", []),
        ("09:00-17:00; May 03 off", []),
        ("closed", []),
    ],
)
def test_lunch_midnight_and_closing_days(text, expected):
    assert open_hours(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("9-5", "1-5", "soon", "09:00", "09:70-17:00", "03/04", "x" * 3000),
        "Tu-Su 10:00-17:00, but ring first",
        "10:00-17:00 except when the mayor visits",
        "Montag vielleicht 10-17 Uhr",
    ],
)
def test_text_that_is_not_understood_is_never_dropped(text):
    with pytest.raises(ValueError, match="cannot be read as opening hours"):
        parse_hours(text)


DAYS = {
    "en": "Monday Tuesday Wednesday Thursday Friday Saturday Sunday closed",
    "tr": "Pazartesi Salı Çarşamba Perşembe Cuma Cumartesi Pazar kapalı",
    "de": "Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag geschlossen",
    "fr": "lundi mardi mercredi jeudi vendredi samedi dimanche fermé",
    "es": "lunes martes miércoles jueves viernes sábado domingo cerrado",
    "it": "lunedì martedì mercoledì giovedì venerdì sabato domenica chiuso",
    "pt": "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado domingo fechado",
    "en short": "Mon Tue Wed Thu Fri Sat Sun closed",
    "de short": "Mo Di Mi Do Fr Sa So geschlossen",
    "wikivoyage": "M Tu W Th F Sa Su closed",
    "osm": "Mo Tu We Th Fr Sa Su off",
}


def plain(opens, closes):
    return "-".join(f"{time // 60:02}:{time % 60:02}" for time in (opens, closes))


def like_google(opens, closes):
    """The first time shares the second's AM or PM."""
    first, last = (f"{(time // 60 - 1) % 12 + 1}:{time % 60:02}" for time in (opens, closes))
    halves = ["\u202fAM" if time < 720 else "\u202fPM" for time in (opens, closes)]
    return f"{first}{halves[0] * (halves[0] != halves[1])}\u2009–\u2009{last}{halves[1]}"


def with_h(opens, closes):
    return " - ".join(f"{time // 60}h{time % 60 or ''}" for time in (opens, closes))


def with_uhr(opens, closes):
    return " bis ".join(f"{time // 60}.{time % 60:02}" for time in (opens, closes)) + " Uhr"


CLOCKS = {"en": like_google, "en short": like_google, "wikivoyage": like_google}
CLOCKS |= {"fr": with_h, "pt": with_h, "de": with_uhr}


def random_week(rng):
    def spans():
        times = sorted(rng.choice(range(420, 1380, 30), 4, replace=False).tolist())
        return (tuple(times[:2]), tuple(times[2:])) if rng.random() < 0.3 else (tuple(times[::3]),)

    usual, odd = spans(), spans()
    return [usual, *([usual, odd, ()][rng.choice(3, p=[0.6, 0.2, 0.2])] for _ in range(6))]


def renderings(week, language, clock):
    *days, closed = DAYS[language].split()

    def times(spans):
        return ", ".join(clock(*span) for span in spans) or closed

    runs = []
    for spans, run in groupby(range(7), week.__getitem__):
        first, *rest = run
        runs.append(("-".join(days[day] for day in [first, *rest[-1:]]), spans))
    yield "\n".join(f"{day}: {times(spans)}" for day, spans in zip(days, week, strict=True))
    yield "; ".join(f"{run} {times(spans)}" for run, spans in runs)
    yield ", ".join(f"{run} {times(spans)}" for run, spans in runs if spans)
    yield "; ".join(f"{times(spans)} {run}" for run, spans in runs)
    odd = [f"{run} {times(spans)}" for run, spans in runs if spans != week[0]]
    yield "; ".join([f"{days[0]}-{days[6]} {times(week[0])}", *odd])


@pytest.mark.parametrize("language", DAYS)
def test_random_weeks_are_read_back_in_every_style_and_from_their_normal_form(language):
    rng = np.random.default_rng(len(language))
    dates = [MONDAY + datetime.timedelta(day) for day in range(7)]
    for _ in range(12):
        week = random_week(rng)
        for clock in {plain, CLOCKS.get(language, plain)}:
            for text in renderings(week, language, clock):
                for hours in (parse_hours(text), parse_hours(str(parse_hours(text)))):
                    read = [tuple(one[:2] for one in hours.spans(day, 0, 1440)) for day in dates]
                    assert read == week, text


@pytest.mark.parametrize(
    ("lat", "lon", "date", "is_holiday"),
    [
        (48.14, 11.58, "2027-01-06", True),  # Epiphany in Bavaria,
        (52.52, 13.40, "2027-01-06", False),  # but not in Berlin
        (55.95, -3.19, "2027-08-02", True),  # Scotland's summer bank holiday,
        (51.51, -0.13, "2027-08-02", False),  # but not England's
        (35.68, 139.77, "2027-05-03", True),  # Constitution Day in Japan
        (30.04, 31.24, "2027-07-23", True),  # Revolution Day in Egypt
    ],
)
def test_holidays_follow_the_country_and_the_region(lat, lon, date, is_holiday):
    hours = parse_hours("10:00-17:00; PH off", lat, lon)
    assert (not hours.spans(datetime.date.fromisoformat(date), 0, 1440)) == is_holiday


@pytest.mark.parametrize("text", ["10:00-17:00; SH off", "10:00-17:00; PH off", "sunrise-sunset"])
def test_a_rule_that_cannot_be_evaluated_is_a_doubt(text):
    assert parse_hours(text).doubts
