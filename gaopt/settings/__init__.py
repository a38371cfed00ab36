"""The settings of `solve` and of `plan`, and the trip file that holds both."""
