"""`gaopt solve`, `plan` and `pareto`. Each searches, shows its result and saves it."""

import gc
from collections.abc import Callable
from pathlib import Path
from typing import Any

from typer import Typer

import gaopt
from gaopt.cli import options
from gaopt.cli.showing import show_result
from matrixbuild.common.console import add_command, note, show_progress
from matrixbuild.common.flags import flags_from

_SOLVE_EXAMPLE = [
    "gaopt solve processed/istanbul/istanbul.npz --start 6 --budget 2000",
    "gaopt solve processed/istanbul/istanbul.npz --objective time --round-trip --json",
]
_PLAN_EXAMPLE = [
    "gaopt plan processed/monaco/monaco.npz --days 2 --date 2027-05-14 --meal 12:00-14:30",
    "gaopt plan processed/monaco/monaco.npz --trip raw/monaco/trips/two-days.toml \\",
    "    --today 2 --now 14:30 --at 3 --seen 2,3,4 --spent 90 --rain",
]
_PARETO_EXAMPLE = ["gaopt pareto processed/istanbul/istanbul.npz --start 6"]


def add_searches(app: Typer) -> None:
    summary = "Find the best route that visits every place once."
    flags = flags_from(options.SOLVE)
    add_command(app, "solve", flags(_search("solve", summary)), _SOLVE_EXAMPLE)

    summary = "Choose places and schedule them over days, within opening hours and a budget."
    flags = flags_from("gaopt.settings.plan:PlanSettings", without=("preference_weights",))
    add_command(app, "plan", flags(_search("plan", summary)), _PLAN_EXAMPLE)

    summary = "List and plot the routes that no other beats on distance, time and cost."
    flags = flags_from(options.SOLVE, without=("objective", "weights", *options.METHODS))
    add_command(app, "pareto", flags(_search("pareto", summary)), _PARETO_EXAMPLE)


def _search(function: str, summary: str) -> Callable[..., None]:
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

        # A search makes little garbage, so a short one need not be swept at all.
        gc.set_threshold(500_000)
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
