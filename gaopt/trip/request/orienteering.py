"""Benchmark files of the team orienteering problem with time windows.

After two header lines each row holds a place's number, x, y, visit length and score, some unused
columns, and the earliest and latest start of its visit. The first place begins and ends each day.
"""

import math
import re
from os import PathLike
from pathlib import Path

import numpy as np

import matrixbuild
from gaopt.results.parts import Notes
from gaopt.settings.plan import PlanSettings
from matrixbuild import Dataset, InputError
from matrixbuild.attributes.hours import FixedHours
from matrixbuild.common.arrays import Floats
from matrixbuild.common.decoding import decode
from matrixbuild.common.files import MEGABYTE, read_bytes
from matrixbuild.dataset import MAX_PLACES
from matrixbuild.dataset.places import Place

MAX_BYTES = 2 * MEGABYTE
LARGEST = 1e6
COLUMNS = ("number", "x", "y", "visit length", "score", "earliest start", "latest start")

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def load_for_planning(source: Dataset | str | Path) -> Dataset:
    """Any dataset that `matrixbuild.load` opens, or an orienteering file."""
    if isinstance(source, Dataset):
        return source
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"a plan needs a Dataset or its path, not {type(source).__name__}: "
            "`matrixbuild.build` makes one from places, and `gaopt.solve` takes bare distances"
        )
    file = Path(source)
    return read_orienteering(file) if is_orienteering(file) else matrixbuild.load(file)


def with_own_terms(dataset: Dataset, settings: PlanSettings, notes: Notes) -> PlanSettings:
    """An orienteering file states its trip too. That becomes the default of these settings."""
    if not (dataset.about.abstract and (hours := dataset.places[0].hours)):
        return settings
    # No build has shown the file's warnings.
    notes.warnings += dataset.about.warnings
    start, end, _ = hours.spans(None, 0, math.inf)[0]
    terms = {"day_start": (start,), "day_end": (end,), "hotel": dataset.ids[:1]}
    values = {**vars(settings), **terms, "aim": "score", "even_days": False, "remedies": 0}
    values |= {key: getattr(settings, key) for key in settings.model_fields_set}
    return PlanSettings.model_construct(settings.model_fields_set, **values)


def is_orienteering(path: Path) -> bool:
    """Whether the file opens with a line of numbers, as no other dataset does."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        # Dropping marks and zero bytes leaves the digits of any Unicode encoding.
        head = file.read(1000).translate(None, b"\x00\xef\xbb\xbf\xfe\xff").decode("latin-1")
    fields = head.strip().replace("\r", "\n").partition("\n")[0].split()
    return bool(fields) and all(re.fullmatch(_NUMBER, field, re.ASCII) for field in fields)


def read_orienteering(path: Path) -> Dataset:
    text = decode(path, read_bytes(path, MAX_BYTES))
    lines = [(row, line.split()) for row, line in enumerate(text.splitlines(), 1) if line.strip()]
    header, body = lines[:2], lines[2:]
    if not 1 <= len(body) <= MAX_PLACES:
        raise InputError(f"{path}: expected two header lines, then 1 to {MAX_PLACES:,} places")
    for row, fields in header:
        if len(fields) >= len(COLUMNS):
            raise InputError(f"{path}, row {row}: a place stands where a header line belongs")
    announced = _announced_count(f"{path}, row {header[0][0]}", header[0][1])
    table = np.array([_read_place(f"{path}, row {row}", fields) for row, fields in body])
    numbers, x, y, visit, score, earliest, latest = table.T
    rows: dict[str, int] = {}
    for number, (row, _) in zip(numbers, body, strict=True):
        place = str(int(number))
        if rows.setdefault(place, row) != row:
            raise InputError(f"{path}, rows {rows[place]} and {row}: both are place {place}")
    ids, count, warnings = tuple(rows), len(rows) - 1, []
    if announced not in (None, count):
        warnings.append(f"{path}: the header announces {announced:g} places, but {count} follow")
    if earliest[0] == latest[0]:
        raise InputError(f"{path}, row {body[0][0]}: the day ends as it starts")
    visit[0] = 0
    travel = _travel_times(x, y)
    unknown = np.full(len(ids), np.nan)
    return Dataset(
        ids=ids,
        names=ids,
        lat=unknown,
        lon=unknown,
        distance_km=travel,
        duration_min=travel,
        cost=np.broadcast_to(np.float64(0), travel.shape),
        walk=np.broadcast_to(np.False_, travel.shape),
        drive_km=travel,
        drive_min=travel,
        meta={
            "name": path.stem,
            "source": path.name,
            "rows": list(rows.values()),
            "warnings": warnings,
            "abstract": True,
            "columns": {"category": ["hotel"] + [""] * (len(ids) - 1)},
        },
        given_places=tuple(
            Place(
                place,
                place,
                row=rows[place],
                kind="sight" if at else "hotel",
                score=score.item(at),
                fee=0.0,
                visit_min=visit.item(at),
                hours=FixedHours(earliest.item(at), latest.item(at) + visit.item(at)),
            )
            for at, place in enumerate(ids)
        ),
    )


def _read_place(where: str, fields: list[str]) -> list[float]:
    if len(fields) < len(COLUMNS):
        raise InputError(f"{where}: expected at least {len(COLUMNS)} numbers, not {len(fields)}")
    values = []
    for column, field in zip(COLUMNS, fields[:5] + fields[-2:], strict=True):
        least = -LARGEST if column in ("x", "y") else 0
        if not (re.fullmatch(_NUMBER, field, re.ASCII) and least <= float(field) <= LARGEST):
            wanted = f"a number from {least:,.0f} to {LARGEST:,.0f}"
            raise InputError(f"{where}, {column}: {field[:30]!r} is not {wanted}")
        values.append(float(field))
    if not values[0].is_integer():
        raise InputError(f"{where}, number: {fields[0]!r} is not a whole number")
    if values[-2] > values[-1]:
        raise InputError(f"{where}: the latest start, {fields[-1]}, is before the earliest")
    return values


def _announced_count(where: str, header: list[str]) -> float | None:
    if len(header) < 3 or not re.fullmatch(_NUMBER, header[2], re.ASCII):
        return None
    if float(header[2]) > MAX_PLACES:
        limit = f"at most {MAX_PLACES:,} can be read"
        raise InputError(f"{where}: the header announces {header[2][:30]} places, but {limit}")
    return float(header[2])


def _travel_times(x: Floats, y: Floats) -> Floats:
    """Euclidean distances rounded down to two decimals. The nudge keeps 0.29 from being 0.28."""
    travel = np.empty((len(x), len(x)))
    for row, (here_x, here_y) in enumerate(zip(x, y, strict=True)):
        travel[row] = np.floor(np.hypot(x - here_x, y - here_y) * 100 + 1e-9) / 100
    return travel
