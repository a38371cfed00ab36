"""Multivariate adaptive regression splines (Friedman 1991) on arrays; no I/O."""

from gaopt.preferences.mars.forward import grow
from gaopt.preferences.mars.pruning import prune
from gaopt.preferences.mars.sliding import slide_knots
from gaopt.preferences.terms import Columns, Term
from matrixbuild.common.arrays import Floats


def fit(columns: Columns, target: Floats, degree: int = 2) -> tuple[Term, ...]:
    """Grow too many products of up to `degree` parts, then keep those that GCV favours."""
    kept = [term.parts for term in prune(grow(columns, target, degree), columns, target)]
    # A knot in its right place can make the term that patched it needless.
    return prune(slide_knots(kept, columns, target), columns, target)
