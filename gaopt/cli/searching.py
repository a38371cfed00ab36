"""The command that `solve`, `plan` and `pareto` share: search, show the result and save it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import gaopt
from gaopt.cli import options
from gaopt.cli.showing import show_result
from matrixbuild.common.console import note, show_progress


def search_command(function: str, summary: str) -> Callable[..., None]:
    """A command for a public function, which goes by name so that it loads only on use."""

    def command(
        dataset: options.DatasetPath,
        trip: options.TripOption = None,
        as_json: options.AsJson = False,
        out: options.Out = None,
        outputs: options.Outputs = None,
        **settings: Any,
    ) -> None:
        from gaopt.report.files import chosen_outputs

        result = getattr(gaopt, function)(dataset, trip=trip, progress=show_progress, **settings)
        folder = out or _usual_folder(dataset)
        # A closed pipe must not cost the files, nor a full disk the answer.
        try:
            written = result.save(folder, outputs) if chosen_outputs(outputs) else []
        finally:
            show_result(result, as_json)
        if written:
            chief = min(written, key=lambda path: (path.suffix != ".html", path.suffix != ".png"))
            others = " and the files beside it" if len(written) > 1 else ""
            note(f"Wrote {chief}{others}.")

    command.__doc__ = summary
    return command


def _usual_folder(dataset: Path) -> Path:
    if dataset.suffix.lower() in (".npz", ".mat", ".xlsx"):
        return dataset.parent
    return Path("processed") / dataset.resolve().stem
