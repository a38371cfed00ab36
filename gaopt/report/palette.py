"""The colours and lines of the page and the picture."""

import re

INK = "#1d2630"
MUTED = "#5a6572"
LAND = "#f1eee6"
SEA = "#c9e0ee"
CAUTION = "#8a4b00"
VARIABLES = f"--ink: {INK}; --muted: {MUTED}; --land: {LAND}; --caution: {CAUTION};"

# The colour and width of each kind of street.
STREETS = {
    "coast": ("#9dc3da", 1.0),
    "ferry": ("#a9cbe0", 0.8),
    "path": ("#e2ddd0", 0.7),
    "minor": ("#d9d3c4", 1.1),
    "major": ("#cdc2a6", 1.8),
}

# How a leg is drawn, bottom layer first.
LINE_STYLES = ("ride", "taxi", "dashed", "walk")

# Each is dark enough to carry white numbers.
_DAYS = ("#1659c4", "#c8440c", "#0b7a55", "#8a35b0", "#b81e5c", "#0c7189", "#806000")
_LINES = ("#f2a900", "#00b5ad", "#f06eaa", "#8cc63f", "#a78bfa", "#ff7f50", "#4fc3f7", "#b08968")


def day_colour(number: int) -> str:
    return _DAYS[(number - 1) % len(_DAYS)]


def line_style(mode: str) -> str:
    """A mode with no style of its own is dashed."""
    return mode if mode in LINE_STYLES else "dashed"


def line_colour(given: str | None, number: int) -> str:
    """A transit line's own colour. One with none, or with white, gets one that no day has."""
    if given and re.fullmatch("#[0-9a-fA-F]{6}", given) and _luminance(given) < 0.9:
        return given
    return _LINES[number % len(_LINES)]


def text_on(colour: str) -> str:
    """Black or white, whichever has more contrast."""
    return "#000" if _luminance(colour) > 0.179 else "#fff"


def _luminance(colour: str) -> float:
    """As WCAG defines it."""
    shares = [channel / 255 for channel in bytes.fromhex(colour[1:])]
    red, green, blue = (s / 12.92 if s < 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
