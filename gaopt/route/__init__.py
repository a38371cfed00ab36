"""Visiting every place once. `solve.py` is the way in."""
