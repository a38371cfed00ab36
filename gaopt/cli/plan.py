"""`gaopt plan`."""

from typing import Any

from gaopt.cli import options
from gaopt.cli.showing import deliver
from matrixbuild.common.console import example, show_progress
from matrixbuild.common.flags import flags_from

EXAMPLE = example(
    "gaopt plan processed/monaco/monaco.npz --days 2 --date 2027-05-14 --meal 12:00-14:30",
    "gaopt plan processed/monaco/monaco.npz --trip raw/monaco/trips/two-days.toml \\",
    "    --today 2 --now 14:30 --at 3 --seen 2,3,4 --spent 90 --rain",
)


@flags_from("gaopt.settings.plan:PlanSettings", without=("preference_weights",))
def command(
    dataset: options.DatasetPath,
    trip: options.TripOption = None,
    as_json: options.AsJson = False,
    out: options.Out = None,
    outputs: options.Outputs = None,
    **settings: Any,
) -> None:
    """Choose places and schedule them over days, within opening hours and a budget."""
    from gaopt import plan

    result = plan(dataset, trip=trip, progress=show_progress, **settings)
    deliver(result, as_json, options.output_folder(dataset, out), outputs)
