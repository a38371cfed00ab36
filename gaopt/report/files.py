"""Making a result's files, and writing all of them or none.

Each format is imported only when it is asked for.
"""

import json
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from gaopt.report.view import View
from matrixbuild import InputError
from matrixbuild.common.files import MEGABYTE, read_bytes, write_all
from matrixbuild.common.text import suggestion

KINDS = ("json", "html", "png", "geojson", "gpx", "ics", "csv")

Outputs = str | Sequence[str] | None


def chosen_outputs(outputs: Outputs) -> tuple[str, ...]:
    """The kinds of file that "all", "none" or a list such as "html,gpx" asks for."""
    given = ["all"] if outputs is None else [outputs] if isinstance(outputs, str) else outputs
    words = [word.strip(" .").lower() for text in given for word in str(text).split(",")]
    for word in words:
        if word not in (*KINDS, "all", "none"):
            hint = suggestion(word, KINDS) or f"; choose from all, none, {', '.join(KINDS)}"
            raise InputError(f"there is no output {word!r}{hint}")
    if "none" in words and set(words) != {"none"}:
        raise InputError("the output 'none' cannot go with others")
    return tuple(kind for kind in KINDS if kind in words or "all" in words)


def write_files(view: View, folder: Path, outputs: Outputs = None) -> list[Path]:
    """Of the files asked for, write those that this result has and remove the others."""
    contents = files_of(view, folder, outputs)
    write_all(contents)
    return [path for path, content in contents.items() if content is not None]


def files_of(view: View, folder: Path, outputs: Outputs = None) -> dict[Path, bytes | None]:
    """None stands for a file that this result does not have."""
    kinds = chosen_outputs(outputs)
    replaced = b""
    with suppress(InputError):
        replaced = read_bytes(folder / "itinerary.ics", 50 * MEGABYTE)
    made = render(view, kinds, replaced)
    return {folder / f"itinerary.{kind}": made.get(kind) for kind in kinds}


def write_together(folder: Path, stem: str, contents: Mapping[str, bytes]) -> list[Path]:
    files = {folder / f"{stem}.{kind}": contents[kind] for kind in KINDS if kind in contents}
    write_all(files)
    return list(files)


def render(
    view: View, kinds: Collection[str] = KINDS, old_calendar: bytes = b""
) -> dict[str, bytes]:
    """Each file's content by its suffix. A kind that the result does not have is left out."""
    # The page carries two of the exports within it.
    needed = {*kinds, *(("gpx", "ics") if "html" in kinds else ())}
    made = {}
    if "json" in needed:
        made["json"] = json_bytes(view.result.to_dict(), indent=2)
    if "csv" in needed:
        from gaopt.report.exports.spreadsheet import to_csv

        made["csv"] = to_csv(view)
    if "geojson" in needed and view.geographic:
        from gaopt.report.exports.geojson import to_geojson, without_exponents

        made["geojson"] = without_exponents(json_bytes(to_geojson(view)))
    if "gpx" in needed and view.geographic:
        from gaopt.report.exports.gpx import to_gpx

        made["gpx"] = to_gpx(view)
    if "ics" in needed and any(day.date and not day.is_free for day in view.days):
        from gaopt.report.exports.calendar import to_calendar

        made["ics"] = to_calendar(view, old_calendar)
    if needed & {"html", "png"}:
        from gaopt.report.map.chart import Atlas

        atlas = Atlas(view)
    if "html" in needed:
        from gaopt.report.page.rendering import to_html

        made["html"] = to_html(view, atlas, made).encode()
    if "png" in needed:
        from gaopt.report.picture import to_png

        made["png"] = to_png(view, atlas)
    return {kind: content for kind, content in made.items() if kind in kinds}


def json_bytes(content: object, indent: int | None = None) -> bytes:
    """JSON has no infinity and no NaN, so those become null."""
    finite = json.loads(json.dumps(content), parse_constant=lambda _: None)
    text = json.dumps(finite, indent=indent, ensure_ascii=False) + "\n"
    return text.encode(errors="backslashreplace")
