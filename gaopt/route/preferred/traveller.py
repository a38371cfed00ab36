"""A model with its context filled in, so that only the route is left to choose."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaopt.preferences.context import read_context
from gaopt.preferences.factors import Number
from gaopt.preferences.measures import Measure, measure_named
from gaopt.preferences.model import load_model
from gaopt.preferences.settings import PreferenceSettings
from gaopt.preferences.terms import Columns, Term, product_of
from gaopt.route.problem import RouteProblem
from matrixbuild import InputError


@dataclass(frozen=True)
class Traveller:
    """`terms` use only factors in `measures`, the route's own. `seen` holds their ranges."""

    target: Number
    terms: tuple[Term, ...]
    measures: Mapping[str, Measure]
    seen: Mapping[str, Number]
    warnings: tuple[str, ...]


def traveller_for(problem: RouteProblem, settings: PreferenceSettings) -> Traveller:
    model = load_model(settings.model)
    context, warnings = read_context(model, settings.context)
    measures = {}
    for number in model.numbers:
        if not (measure := measure_named(number.name)):
            continue
        if number.name in context:
            warnings.append(f"{number.name} is fixed by the context, not taken from the route")
        elif measure.total == "places":
            count, doubts = read_context(model, {number.name: str(len(problem))})
            context, warnings = context | count, warnings + doubts
        else:
            measures[number.name] = measure

    known = {*context, *measures}
    if lacking := [factor for factor in model.used_factors if factor.name not in known]:
        needs = " and ".join(f"{factor.name} ({factor.seen})" for factor in lacking)
        raise InputError(
            f"`preferences`: the model needs {needs}, which the route does not give; "
            f"add {lacking[0].name}=VALUE to `context`"
        )
    terms = _with_context(model.terms, context)
    if not any(term.parts for term in terms):
        warnings.append(
            f"the predicted {model.target.name} does not depend on the route here, so only "
            "the weights of cost, time and distance choose it"
        )
    seen = {number.name: number for number in model.numbers if number.name in measures}
    return Traveller(model.target, terms, measures, seen, tuple(warnings))


def _with_context(terms: tuple[Term, ...], context: Mapping[str, float | str]) -> tuple[Term, ...]:
    columns: Columns = {name: np.array([value]) for name, value in context.items()}
    reduced = []
    for term in terms:
        fixed = tuple(part for part in term.parts if part.factor in context)
        if coefficient := term.coefficient * float(product_of(fixed, columns, 1)[0]):
            reduced.append(Term(coefficient, tuple(p for p in term.parts if p not in fixed)))
    return tuple(reduced)
