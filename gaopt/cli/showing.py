"""Handing a result over: on the terminal, and as files."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from matrixbuild.common.console import note, print_json, show_progress, warn

if TYPE_CHECKING:
    from gaopt import Itinerary, Plan
    from gaopt.results.front import Front


def show_result(result: "Itinerary | Plan | Front", as_json: bool) -> None:
    from gaopt.results.front import Front

    warn(() if isinstance(result, Front) else result.warnings)
    show_progress.clear()
    if as_json:
        print_json(result.to_dict())
    elif isinstance(result, Front):
        from gaopt.report.front import print_front

        print_front(result)
    else:
        from gaopt.report.from_result import view_of
        from gaopt.report.terminal import print_view

        print_view(view_of(result))


def deliver(
    result: "Itinerary | Plan | Front",
    as_json: bool,
    folder: Path,
    outputs: str | Sequence[str] | None = None,
) -> None:
    """A closed pipe must not cost the files, nor a full disk the answer."""
    from gaopt.report.files import chosen_outputs

    try:
        written = result.save(folder, outputs) if chosen_outputs(outputs) else []
    finally:
        show_result(result, as_json)
    if written:
        chief = min(written, key=lambda path: (path.suffix != ".html", path.suffix != ".png"))
        others = " and the files beside it" if len(written) > 1 else ""
        note(f"Wrote {chief}{others}.")
