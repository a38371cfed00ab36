"""`gaopt check`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from gaopt.cli import options
from gaopt.cli.showing import show_result
from matrixbuild.common.console import print_json, print_text, warn
from matrixbuild.common.flags import flags_from
from matrixbuild.errors import InfeasibleError

EXAMPLE = ["gaopt check processed/monaco/monaco.npz my-plan.json --out processed/my-plan"]


@flags_from(
    "gaopt.settings.plan:PlanSettings",
    only=("date", "day_start", "day_end", "hotel", "meal", "party", "budget", "modes"),
)
def command(
    dataset: options.DatasetPath,
    plan: Annotated[Path, Argument(metavar="PLAN", help="An itinerary.json, perhaps edited.")],
    trip: options.TripOption = None,
    as_json: options.AsJson = False,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write the page and the exports here.")
    ] = None,
    **settings: Any,
) -> None:
    """Time a plan that was edited by hand. Exit 3 if it breaks anything, naming each thing."""
    from gaopt import check

    checked = check(dataset, plan, trip=trip, **settings)
    faults = tuple(map(str, checked.faults))
    if out:
        replace(checked.plan, warnings=faults + checked.plan.warnings).save(out)
    if as_json:
        warn(checked.plan.warnings)
        print_json(checked.to_dict())
    else:
        show_result(checked.plan, as_json=False)
        verdict = [f"Broken: {fault}" for fault in faults] or ["The plan breaks nothing."]
        print_text("\n".join(["", *verdict]))
    if faults:
        raise Exit(InfeasibleError.exit_code)
