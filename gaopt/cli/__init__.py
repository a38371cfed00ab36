"""The `gaopt` command."""

from gaopt.cli import check, evaluate, learn, predict, searching
from matrixbuild.common.console import add_commands, make_app

app = make_app("Find the best itinerary through a dataset of places.")
searching.add_searches(app)
add_commands(app, check, evaluate, learn, predict)
