"""A genetic search over plans, whose children are improved by annealed ruin and refill."""

from enum import IntEnum, auto


class Depth(IntEnum):
    """How far a search looks."""

    # Near the earlier plan, until the score stops rising: enough to tell what fits.
    SKETCH = auto()
    # Near the earlier plan, until its travel stops shrinking too.
    NEAR = auto()
    THOROUGH = auto()
