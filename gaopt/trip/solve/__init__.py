"""The third room: a `TripProblem` gets its `Solution`. `steps.py` lists the steps."""
