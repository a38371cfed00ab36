"""Filling in the templates."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from gaopt.report import directions, notes, palette, summary, tables
from gaopt.report.map.chart import Atlas
from gaopt.report.map.close_ups import close_ups
from gaopt.report.map.frame import WIDTH
from gaopt.report.map.labels import PHONE_WIDTH, label
from gaopt.report.map.names import NAME_SIZE
from gaopt.report.map.plane import Points
from gaopt.report.page.template_cache import TemplateCache
from gaopt.report.view import View
from gaopt.report.wording import one_line, site_of

# The page carries these files within it, for a traveller who was sent nothing else.
OFFERS = {"ics": ("Add to calendar", "text/calendar"), "gpx": ("Save GPX", "application/gpx+xml")}
MOST_BYTES_CARRIED = 300_000

# Paths are written in whole steps of this many to a pixel, which is both short and smooth.
STEPS_PER_PIXEL = 4


def to_html(view: View, atlas: Atlas, exports: Mapping[str, bytes]) -> str:
    """`exports` holds other files by their suffix."""
    downloads = [
        (text, f"itinerary.{kind}", f"data:{media};base64,{b64encode(exports[kind]).decode()}")
        for kind, (text, media) in OFFERS.items()
        if kind in exports and len(exports[kind]) <= MOST_BYTES_CARRIED
    ]
    return _render("page.html", view=view, atlas=atlas, downloads=downloads)


def for_notebook(view: View, **instead: object) -> str:
    """A piece of HTML with the map and the tables. `instead` replaces parts of it."""
    parts = {
        "view": view,
        "title": view.title,
        "subtitle": summary.subtitle(view),
        "facts": [f"{name}: {text}" for name, text in tables.facts(view).items()],
        "plot": None,
        "chart": view.stops and Atlas(view).chart(view.days, (360, 480)),
        "caption": "all days" if view.timed else "the route",
        "tables": tables.day_tables(view),
        "sections": tables.opening_notes(view) | tables.closing_notes(view),
    }
    return _render("notebook.html", **parts | instead)


def _render(template: str, **context: object) -> str:
    return _environment().get_template(template).render(context)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=TemplateCache(Path(__file__)),
    )
    environment.filters |= {
        "numbers": _svg_numbers,
        "path": _svg_path,
        "ends": _svg_ends,
        "one_line": one_line,
        "site_of": site_of,
    }
    environment.globals |= {
        "summary": summary,
        "notes": notes,
        "palette": palette,
        "directions": directions,
        "label": label,
        "close_ups": close_ups,
        "WORDS": tables.WORDS,
        "WIDTH": WIDTH,
        "PHONE_WIDTH": PHONE_WIDTH,
        "NAME_SIZE": NAME_SIZE,
        "STEPS_PER_PIXEL": STEPS_PER_PIXEL,
    }
    return environment


def _svg_numbers(points: Points) -> str:
    return " ".join(f"{value:.1f}" for value in points.ravel().tolist())


def _svg_path(lines: Sequence[Points]) -> str:
    points = (np.concatenate(lines) * STEPS_PER_PIXEL).round().astype(int)
    opens = np.zeros(len(points), bool)
    opens[np.cumsum([0, *map(len, lines[:-1])])] = True
    moves = np.diff(points, axis=0, prepend=0)
    kept = opens | moves.any(axis=1)
    steps = zip(opens[kept].tolist(), moves[kept].tolist(), strict=True)
    return "".join(f"{'m' if first else ' '}{x} {y}" for first, (x, y) in steps).replace(" -", "-")


def _svg_ends(lines: Sequence[Points]) -> str:
    """A path of no length at both ends of each line, which a round cap turns into a dot."""
    points = (np.concatenate([line[[0, -1]] for line in lines]) * STEPS_PER_PIXEL).round()
    return "".join(f"M{x:.0f} {y:.0f}h.1" for x, y in points.tolist())
