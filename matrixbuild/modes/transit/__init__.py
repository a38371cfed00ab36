"""Public transport: GTFS feeds become a `Timetable`, which finds journeys between places."""
