"""The second room: a `Trip` becomes a `TripProblem`, which holds only numbers."""
