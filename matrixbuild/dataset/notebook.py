"""A dataset in pandas, and as a notebook shows it."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from matrixbuild.common.numbers import are_numbers
from matrixbuild.dataset.places import Place

if TYPE_CHECKING:
    import pandas as pd

_TYPES = {
    "category": "string",
    "kind": "string",
    "score": "float64",
    "fee": "float64",
    "child_fee": "float64",
    "visit_min": "float64",
    "must_see": "boolean",
    "outdoor": "boolean",
    "opening_hours": "string",
}
_WIDTH, _HEIGHT, _MARGIN = 520, 320, 24
_MOST_LABELS, _MOST_ROWS = 40, 12
_PAGE = """<div><p><strong>{{ title }}</strong>: {{ summary }}</p>
{% if dots %}<svg viewBox="0 0 {{ width }} {{ height }}" width="{{ width }}" role="img"
 aria-label="Map of the places" style="max-width:100%;background:#f3f1ec;font:11px sans-serif">
{% for place, x, y in dots %}<circle cx="{{ x }}" cy="{{ y }}" r="{{ 4 if labelled else 2 }}"
 fill="#0b6e99"><title>{{ place.name }}</title></circle>
{% if labelled %}<text x="{{ x + 6 }}" y="{{ y + 4 }}" fill="#222">{{ place.id }}</text>{% endif %}
{% endfor %}</svg>{% endif %}{{ table | safe }}<p><small>{{ notes | join(" · ") }}</small></p></div>
"""


def places_frame(places: Sequence[Place], cells: Mapping[str, Sequence[str]]) -> "pd.DataFrame":
    """A cell that is blank or could not be read is missing. Others are numbers or text."""
    import pandas as pd

    columns: dict[str, Any] = {
        key: [getattr(place, key) for place in places] for key in ("id", "name", "lat", "lon")
    }
    hours = [None if place.hours is None else str(place.hours) for place in places]
    for key, dtype in _TYPES.items():
        values = hours if key == "opening_hours" else [getattr(place, key) for place in places]
        columns[key] = pd.Series(values, dtype=dtype)
    for title in cells:
        texts = pd.Series([text or None for text in cells[title]], dtype="string")
        columns.setdefault(title, pd.to_numeric(texts) if are_numbers(cells[title]) else texts)
    return pd.DataFrame(columns).set_index("id")


def as_html(
    title: str, summary: str, notes: Sequence[str], places: Sequence[Place], frame: "pd.DataFrame"
) -> str:
    from jinja2 import Template

    table = frame.dropna(axis="columns", how="all").to_html(max_rows=_MOST_ROWS, na_rep="")
    page: Template = Template(_PAGE, autoescape=True)
    return page.render(
        title=title,
        summary=summary,
        notes=notes,
        table=table,
        dots=_dots([place for place in places if math.isfinite(place.lat + place.lon)]),
        labelled=len(places) <= _MOST_LABELS,
        width=_WIDTH,
        height=_HEIGHT,
    )


def _dots(places: list[Place]) -> list[tuple[Place, float, float]]:
    if not places:
        return []
    lat, lon = np.array([(place.lat, place.lon) for place in places]).T
    east = ((lon - lon[0] + 180) % 360 - 180) * np.cos(np.radians(lat.mean()))
    points, size = np.column_stack([east, -lat]), np.array([_WIDTH, _HEIGHT])
    scale = ((size - 2 * _MARGIN) / np.maximum(np.ptp(points, axis=0), 1e-9)).min()
    points = (points - (points.min(axis=0) + points.max(axis=0)) / 2) * scale + size / 2
    return [(place, x, y) for place, (x, y) in zip(places, points.round(1).tolist(), strict=True)]
