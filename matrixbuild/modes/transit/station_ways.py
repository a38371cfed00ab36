"""What a feed says of the ways within its stations."""

from typing import NamedTuple

STREET = -1


class StationWay(NamedTuple):
    """Its seconds are `inf` if there is none. `stairs` counts its steps."""

    seconds: float
    metres: float
    stairs: float = 0
    estimated: bool = False

    def then(self, other: "StationWay") -> "StationWay":
        return StationWay(
            self.seconds + other.seconds,
            self.metres + other.metres,
            self.stairs + other.stairs,
            self.estimated or other.estimated,
        )


# From one stop to another. A way from or to the `STREET` is what the station adds to a walk.
StationWays = dict[tuple[int, int], StationWay]
