"""Finding a city by its name, and its extract and feeds in the public catalogues."""
