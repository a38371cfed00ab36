"""What the operators of one run share."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.random import Generator

from gaopt.route.orders import Order

Mutation = Callable[[Order, "RunState"], Order]


@dataclass
class RunState:
    """`places` counts a whole route, its fixed ends too.

    A selection sets `congruent`, for good, on finding that all members are the same route.
    """

    rng: Generator
    places: int
    mutation: Mutation
    mutation_rate: float
    congruent: bool = False

    def mutate(self, routes: Order) -> Order:
        return self.mutation(routes, self)
