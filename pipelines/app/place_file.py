"""Adding places to the user's list, without disturbing what is there."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from matrixbuild import InputError
from matrixbuild.common.decoding import decode, marked_encoding
from matrixbuild.common.files import on_disk, write_atomically
from matrixbuild.common.text import csv_text
from matrixbuild.places.place import ListedPlace
from matrixbuild.places.reading import PlaceList, read_places
from matrixbuild.places.writing import write_places
from matrixbuild.settings import CITY_FILE, read_city
from pipelines.app.new_places import NewPlace, listed_after
from pipelines.app.toml_edits import edit_toml

_SEPARATORS = ",;\t|"


def add_to_list(folder: Path, added: Sequence[NewPlace]) -> list[Path]:
    """Append rows to a list in text. Returns the files that were written.

    Any other list, such as a workbook or a map export, would lose something if it were
    rewritten. It stays as it is, and the city moves on to a CSV copy.
    """
    city = read_city(folder)
    listed = read_places(city.places, encoding=city.encoding)
    new = listed_after(listed.places, added)
    places = [*listed.places, *new]
    with suppress(InputError, UnicodeError, StopIteration, csv.Error):
        content = _appended(listed, new, city.encoding)
        with on_disk(content, listed.path.suffix, listed.path.name) as draft:
            read_back = read_places(draft, encoding=city.encoding)
        if _facts(read_back.places) == _facts(places):
            write_atomically(listed.path.resolve(), content)
            return [listed.path]

    names = ("places.csv" if number == 1 else f"places-{number}.csv" for number in count(1))
    copy = next(folder / name for name in names if not (folder / name).exists())
    write_places(copy, places)
    write_atomically(folder / CITY_FILE, edit_toml(folder / CITY_FILE, {"places": copy.name}))
    return [copy, folder / CITY_FILE]


def _appended(listed: PlaceList, new: Sequence[ListedPlace], encoding: str | None) -> bytes:
    content = listed.path.read_bytes()
    text = decode(listed.path, content, encoding)
    lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)
    titles = [title for title, _ in listed.understood]
    header, separator = next(
        (at, separator)
        for at, line in enumerate(lines[: listed.places[0].row])
        for separator in _SEPARATORS
        if [cell.strip() for cell in next(csv.reader([line], delimiter=separator))] == titles
    )
    bare_header = lines[header].rstrip("\r\n")
    line_end = lines[header].removeprefix(bare_header)

    roles = [role for _, role in listed.understood]
    rows = [_cells(place, has_point="point" in roles) for place in new]
    lacking = list(dict.fromkeys(key for row in rows for key in row if key not in [*roles, "id"]))
    lines[header] = separator.join([bare_header, *lacking]) + line_end
    more = io.StringIO()
    csv.writer(more, delimiter=separator, lineterminator=line_end).writerows(
        [row.get(role, "") for role in [*roles, *lacking]] for row in rows
    )
    whole: str = "".join(lines).rstrip("\r\n") + line_end + more.getvalue()
    codec = marked_encoding(content) or encoding or "utf-8"
    # A code page that was guessed becomes UTF-8, with the mark that tells Excel so.
    if codec == "utf-8" and content.decode(codec, "replace") != text:
        codec = "utf-8-sig"
    return whole.encode(codec)


def _cells(place: ListedPlace, has_point: bool) -> dict[str, str]:
    lat, lon = f"{place.lat:.6f}", f"{place.lon:.6f}"
    where = {"point": f"{lat}, {lon}"} if has_point else {"lat": lat, "lon": lon}
    texts = {"name": place.name, **place.columns}
    return {"id": place.id, **{role: csv_text(text) for role, text in texts.items()}, **where}


def _facts(places: Sequence[ListedPlace]) -> list[object]:
    return [
        (
            (place.id, place.name),
            [angle and round(angle, 6) for angle in (place.lat, place.lon)],
            {title: cell for title, cell in place.columns.items() if cell},
        )
        for place in places
    ]
