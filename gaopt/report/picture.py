"""The PNG: the map of all days, with a key to its numbers beside it."""

import io

from PIL import Image
from PIL.ImageDraw import ImageDraw

from gaopt.report import palette, summary
from gaopt.report.fonts import font_for, shortened
from gaopt.report.map.chart import Atlas
from gaopt.report.map.frame import WIDTH
from gaopt.report.map.raster import paint
from gaopt.report.view import View

ZOOM = 1.4
MAP_HEIGHT = 480
MARGIN = 32
HEADER = 130
KEY_WIDTH = 400
KEY_ROW = 25
NOTE_ROW = 21


def to_png(view: View, atlas: Atlas) -> bytes:
    map_width, map_height = round(WIDTH * ZOOM), round(MAP_HEIGHT * ZOOM)
    notes = _notes(view)
    inner = map_width + MARGIN + KEY_WIDTH
    size = (inner + 2 * MARGIN, HEADER + map_height + len(notes) * NOTE_ROW + MARGIN)
    image = Image.new("RGB", size, "white")
    if view.stops:
        chart = atlas.chart(view.days, (MAP_HEIGHT, MAP_HEIGHT))
        image.paste(paint(chart, ZOOM), (MARGIN, HEADER))

    draw = ImageDraw(image)
    figures = [f"{name} {figure}" for name, figure in summary.totals(view).items()]
    subtitle = "  ·  ".join(filter(None, [summary.subtitle(view), summary.budget_left(view)]))
    _write(draw, (MARGIN, 44), view.title, 32, palette.INK, inner, bold=True)
    _write(draw, (MARGIN, 80), subtitle, 16, palette.MUTED, inner)
    _write(draw, (MARGIN, 105), "  ·  ".join(figures), 16, palette.INK, inner)
    _write_key(draw, view, 2 * MARGIN + map_width, map_height // KEY_ROW)
    for row, (note, colour) in enumerate(notes, 1):
        _write(draw, (MARGIN, HEADER + map_height + row * NOTE_ROW), note, 14, colour, inner)
    content = io.BytesIO()
    # Given a name in place of a format, Pillow loads one plug-in and not five.
    content.name = "itinerary.png"
    image.save(content, compress_level=2)
    return content.getvalue()


def _notes(view: View) -> list[tuple[str, str]]:
    legend = "" if view.units.bare else "Solid lines are by taxi, dotted lines on foot. "
    modes = dict.fromkeys(mode for mode, _, _ in view.ways(view.days))
    if dashed := [mode for mode in modes if palette.line_style(mode) == "dashed"]:
        legend += f"Dashed lines are by {' or '.join(dashed)}. "
    if any(day.has_transit for day in view.days):
        legend += "Outlined lines are public transport. "
    notes = [(legend + summary.map_note(view, view.days), palette.MUTED)]
    if view.result.estimated:
        notes.append((view.units.about + summary.ESTIMATE_NOTE, palette.CAUTION))
    return notes + [(credit, palette.MUTED) for credit in view.credits]


def _write_key(draw: ImageDraw, view: View, left: int, most_rows: int) -> None:
    rows = _key_rows(view)
    if len(rows) > most_rows:
        rows[most_rows - 1 :] = [("", "The page lists the rest.", palette.MUTED)]
    for position, (mark, text, colour) in enumerate(rows):
        y = HEADER + (position + 0.5) * KEY_ROW
        if mark:
            draw.text((left + 22, y), mark, colour, font_for(mark, 15, bold=True), "rm")
            _write(draw, (left + 34, y), text, 15, palette.INK, KEY_WIDTH - 34)
        else:
            _write(draw, (left, y), text, 15, colour, KEY_WIDTH, bold=True)


def _key_rows(view: View) -> list[tuple[str, str, str]]:
    """A mark, a name and a colour; a day's heading has no mark."""
    ends = [stop for stop in view.stops if not (stop.is_sight or stop.purpose)]
    rows = [(stop.mark, stop.name, palette.INK) for stop in ends]
    for day in view.days:
        colour = palette.day_colour(day.number)
        if view.timed:
            rows.append(("", day.title, colour))
        rows += [
            (stop.mark, stop.name, colour) for stop in day.stops if stop.is_sight or stop.purpose
        ]
    return list(dict.fromkeys(rows))


def _write(
    draw: ImageDraw,
    at: tuple[float, float],
    text: str,
    size: int,
    colour: str,
    width: float,
    bold: bool = False,
) -> None:
    # Bold letters are about a seventh wider than those measured.
    fitted = shortened(text, size, width / 1.15 if bold else width)
    draw.text(at, fitted, colour, font_for(fitted, size, bold), "lm")
