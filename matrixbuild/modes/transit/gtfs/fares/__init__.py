"""A feed's fares, in either of the two forms that GTFS has."""
