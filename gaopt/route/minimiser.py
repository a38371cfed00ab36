"""One way to call whichever solver minimises a sum over legs."""

from dataclasses import dataclass

from gaopt.effort import Effort
from gaopt.route.exact.subsets import shortest
from gaopt.route.orders import Found, Shape
from matrixbuild.common.arrays import Floats


@dataclass(frozen=True)
class Minimiser:
    """Dynamic programming if `exact`, else the edge assembly GA with a proof if `proves`.

    The compiled solvers are imported on use: a small city needs none of them.
    """

    shape: Shape
    effort: Effort
    exact: bool
    proves: bool = False

    def find(self, weights: Floats, share: float = 1.0) -> Found:
        """Search with a share of the time left, keeping half of it back for any proof."""
        if self.exact:
            return shortest(weights, self.shape)
        with self.effort.paused():
            from gaopt.route.eax.search import search

        with self.effort.share(share / 2 if self.proves else share) as effort:
            return search(weights, self.shape, effort)

    def settle(
        self, weights: Floats, found: Found, limit: tuple[Floats, float] | None = None
    ) -> Found:
        """Close the gap, if there is one and a proof was asked for."""
        if not self.proves or found.bound >= found.length or not self.effort.seconds_left:
            return found
        from gaopt.route.proof.prove import prove

        return prove(weights, self.shape, self.effort, found, limit)

    def floor(self, weights: Floats) -> float:
        """A total that no route goes below."""
        if self.exact:
            return shortest(weights, self.shape).bound
        with self.effort.paused():
            from gaopt.route.bounds.pricing import lower_bound

        return lower_bound(weights, self.shape, self.effort)


def priced(weights: Floats, factor: float, cost: Floats) -> Floats:
    """`factor * weights + cost` for a positive factor, without a temporary matrix."""
    total = weights * factor
    total += cost
    return total
