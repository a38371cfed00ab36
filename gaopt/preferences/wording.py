"""A model as text: its terms, its error, and where each factor's value will come from."""

from gaopt.preferences.factors import Factor, Number
from gaopt.preferences.measures import measure_named
from gaopt.preferences.model import Accuracy, Model
from gaopt.preferences.terms import Indicator, Term, TermPart
from gaopt.preferences.visits import attribute_named, day_fact_named


def describe(model: Model) -> str:
    sections = (_formula(model), _errors(model.accuracy), _factors(model))
    return "\n\n".join("\n".join(lines) for lines in sections)


def _formula(model: Model) -> list[str]:
    order = [factor.name for factor in model.factors]

    def simplest_first(term: Term) -> tuple[int, list[int]]:
        return len(term.parts), [order.index(part.factor) for part in term.parts]

    lines = [f"{model.target.name} ="]
    for term in sorted(model.terms, key=simplest_first):
        product = " * ".join([f"{abs(term.coefficient):.4g}", *map(_part, term.parts)])
        lines.append(f"  {'-' if term.coefficient < 0 else '+'} {product}")
    return lines


def _part(part: TermPart) -> str:
    if isinstance(part, Indicator):
        return f"[{part.factor} is {part.level}]"
    if part.kind == "below":
        return f"max(0, {part.knot:.6g} - {part.factor})"
    offset = f"{part.factor} {'+' if part.knot < 0 else '-'} {abs(part.knot):.6g}"
    if part.kind == "above":
        return f"max(0, {offset})"
    return f"({offset})" if part.knot else part.factor


def _errors(accuracy: Accuracy) -> list[str]:
    lines = [f"Error by {accuracy.folds}-fold cross-validation on {accuracy.rows:,} rows:"]
    for name, error in (
        ("MARS", accuracy.mars_rmse),
        ("linear baseline", accuracy.linear_rmse),
        ("the mean alone", accuracy.mean_rmse),
    ):
        explained = 1 - (error / accuracy.mean_rmse) ** 2
        lines.append(f"  {name:<15}  RMSE {error:<#9.4g}  R2 {explained:.3f}")
    return lines


def _factors(model: Model) -> list[str]:
    width = max(len(factor.name) for factor in model.factors)
    return ["Factors:"] + [
        f"  {factor.name:<{width}}  {_source(factor, model)} ({factor.seen})"
        for factor in model.factors
    ]


def _source(factor: Factor, model: Model) -> str:
    if factor not in model.used_factors:
        return "no effect found"
    if isinstance(factor, Number) and (measure := measure_named(factor.name)):
        return f"the route's {measure.total}" + f" in {measure.unit}" * bool(measure.unit)
    if attribute := attribute_named(factor.name):
        return f"the sight's {attribute}"
    of_visits = any(attribute_named(other.name) for other in model.factors)
    return "the day's " + fact if of_visits and (fact := day_fact_named(factor.name)) else "context"
