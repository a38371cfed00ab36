"""The time of day at which a place is best seen."""

import re
from dataclasses import dataclass
from typing import Literal

from matrixbuild.attributes.clock import DAY, RANGE_PATTERN, Span, parse_range, show_time
from matrixbuild.common.text import fold


@dataclass(frozen=True)
class BestTime:
    """Only "hours" has a `span`, in minutes after midnight. It may end above 1440."""

    kind: Literal["morning", "sunset", "after dark", "hours"]
    span: Span | None = None

    def __str__(self) -> str:
        return "-".join(map(show_time, self.span)) if self.span else self.kind


_SPELLINGS = {
    BestTime("morning"): "morning, mornings, early, early morning, am, sabah, matin, morgens, "
    "vormittag, vormittags, manana, mattina, manha, ochtend",
    BestTime("sunset"): "sunset, sundown, dusk, golden hour, gun batimi, coucher du soleil, "
    "sonnenuntergang, atardecer, puesta de sol, tramonto, por do sol, zonsondergang",
    BestTime("after dark"): "after dark, dark, night, nights, nighttime, night time, after sunset, "
    "gece, nuit, nacht, nachts, noche, notte, noite",
    BestTime("hours", (11 * 60, 14 * 60)): "midday, noon, lunchtime, ogle, midi, mittags, mediodia",
    BestTime("hours", (12 * 60, 17 * 60)): "afternoon, afternoons, pm, ogleden sonra, apres midi, "
    "nachmittag, nachmittags, tarde, pomeriggio, middag",
    BestTime("hours", (15 * 60, 18 * 60)): "late afternoon",
    BestTime("hours", (17 * 60, 21 * 60)): "evening, evenings, aksam, soir, abend, abends, sera, "
    "avond",
    None: "any, any time, anytime, all day, none",
}
_NAMED = {word: time for time, words in _SPELLINGS.items() for word in words.split(", ")}
_LEAD_IN = re.compile(r"^(?:(?:best|at|in|the|by|around|during|from|between) )+")


def parse_best_time(text: str) -> BestTime | None:
    """None for "any time"."""
    typed = _LEAD_IN.sub("", fold(text)).replace(" and ", "-")
    if (words := " ".join(re.findall(r"[^\W_]+", typed))) in _NAMED:
        return _NAMED[words]
    if re.fullmatch(RANGE_PATTERN, typed) and (span := parse_range(typed))[0] < DAY:
        return BestTime("hours", span)
    raise ValueError(
        f"{text[:80]!r} is not a best time; write morning, midday, afternoon, evening, sunset, "
        "after dark, or hours such as 17:00-19:00"
    )
