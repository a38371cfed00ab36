"""Reading GTFS feeds, as the specification has them and as agencies publish them."""
