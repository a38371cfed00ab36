"""The last room: a `Solution` becomes the `Plan` that the traveller reads."""
