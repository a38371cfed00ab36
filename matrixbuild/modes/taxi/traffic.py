"""A traffic model: how a provider's minutes become those of a real ride, at any hour."""

from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from matrixbuild.common.arrays import Floats
from matrixbuild.common.settings import Section
from matrixbuild.modes.taxi.effects import Effects, RoutedRides
from matrixbuild.modes.taxi.week import DAYTIME, HOURS, stretch

# Routers drive side streets and avenues at up to the first speed, and motorways at the second.
_STREET_KMH, _MOTORWAY_KMH = 40, 85
# The standard normal's 90% quantile.
Z90 = 1.2815515655446004

Factor = Annotated[float, Field(ge=0.01, le=100)]
Weight = Annotated[float, Field(ge=0, le=1000)]


class Part(Section):
    """Minutes for any ride, and for each of the provider's minutes on streets and on motorways."""

    overhead: Weight = 0
    street: Weight = 0
    motorway: Weight = 0

    def minutes(self, street: Floats, motorway: Floats) -> Floats:
        return self.overhead + self.street * street + self.motorway * motorway


class Spread(Section):
    """How rides scatter round the typical time.

    Their log minutes have the standard deviation `at_10_min` * (minutes / 10) ** `power`.
    `day_share` is the share of that variance which the rides of one day have in common.
    """

    at_10_min: Annotated[float, Field(ge=0, le=3)] = 0.3
    power: Annotated[float, Field(ge=-0.5, le=0)] = -0.25
    day_share: Annotated[float, Field(ge=0, le=1)] = 0.15

    def of(self, minutes: ArrayLike) -> Floats:
        return np.asarray(self.at_10_min * (np.clip(minutes, 2, 60) / 10) ** self.power, float)


class Traffic(Section):
    """A ride has a part that the hour's factor stretches, and then a fixed part.

    The default leaves the provider's times as they are.
    """

    factors: Annotated[tuple[Factor, ...], Field(min_length=HOURS, max_length=HOURS)] = (
        1.0,
    ) * HOURS
    scaled: Part = Part(street=1, motorway=1)
    fixed: Part = Part()
    spread: Spread = Spread()
    effects: Effects | None = None

    def parts(self, drives: RoutedRides) -> tuple[Floats, Floats]:
        """The fixed and the scaled minutes. Where there is no route they are `inf` and 0."""
        routed = np.isfinite(drives.km) & np.isfinite(drives.minutes)
        drives = drives._replace(
            km=np.where(routed, drives.km, 0), minutes=np.where(routed, drives.minutes, 0)
        )
        # The mix of streets and motorways that would give each drive's mean speed.
        beyond_streets = (60 * drives.km - _STREET_KMH * drives.minutes) / (
            _MOTORWAY_KMH - _STREET_KMH
        )
        motorway = np.clip(beyond_streets, 0, drives.minutes)
        street = drives.minutes - motorway
        fixed, scaled = self.fixed.minutes(street, motorway), self.scaled.minutes(street, motorway)
        if self.effects:
            fixed, scaled = self.effects.multipliers(drives) * (fixed, scaled)
        return np.where(routed, fixed, np.inf), np.where(routed, scaled, 0)

    def minutes(self, drives: RoutedRides, start: ArrayLike | None) -> Floats:
        """The typical time in the taxi, for rides that start at these minutes of the week."""
        fixed, scaled = self.parts(drives)
        return fixed + stretch(np.array(self.factors), scaled, start)

    def street_pace(self) -> Floats:
        """Real minutes for each of the provider's, by the hour, on short rides through town."""
        grid = self.effects and self.effects.grid
        middle = np.array([grid.lat, grid.lon] if grid else [0.0, 0.0])[:, None] + np.zeros(8)
        bearings = np.radians(np.arange(0, 360, 45))
        ends = middle + 0.02 * np.array([np.cos(bearings), np.sin(bearings)])
        fixed, scaled = self.parts(RoutedRides(np.full(8, 3.0), np.full(8, 6.0), *middle, *ends))
        return np.asarray((fixed.mean() + scaled.mean() * np.array(self.factors)) / 6, float)

    def shape_only(self) -> "Traffic":
        """The same rise and fall by the hour, with a weekday's daytime at the provider's level."""
        pace = self.street_pace()
        return Traffic(factors=tuple((pace / pace[DAYTIME].mean()).tolist()), spread=self.spread)
