"""The first room: a dataset and the traveller's settings become a `Trip`."""
