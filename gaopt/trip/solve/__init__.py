"""The third room: a `TripProblem` gets its `Solution`. `passes.py` lists the steps."""
