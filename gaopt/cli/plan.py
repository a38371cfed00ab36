"""`gaopt plan`."""

from gaopt.cli.searching import search_command
from matrixbuild.common.flags import flags_from

EXAMPLE = [
    "gaopt plan processed/monaco/monaco.npz --days 2 --date 2027-05-14 --meal 12:00-14:30",
    "gaopt plan processed/monaco/monaco.npz --trip raw/monaco/trips/two-days.toml \\",
    "    --today 2 --now 14:30 --at 3 --seen 2,3,4 --spent 90 --rain",
]

command = flags_from("gaopt.settings.plan:PlanSettings", without=("preference_weights",))(
    search_command(
        "plan", "Choose places and schedule them over days, within opening hours and a budget."
    )
)
