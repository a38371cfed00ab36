"""How far a search looks."""

from enum import IntEnum, auto


class Depth(IntEnum):
    # Near the earlier plan, until the score stops rising: enough to tell what fits.
    SKETCH = auto()
    # Near the earlier plan, until its travel stops shrinking too.
    NEAR = auto()
    THOROUGH = auto()
