"""Formulas as SymPy Booleans, built only when they are asked for."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import Rational
from symineq._model import formulas as f
from symineq._model.linear import UNIT, Form, added, comparison, linear_form, scaled
from symineq._sympy.expressions import (
    all_of,
    any_of,
    expression_of,
    extremum,
    negated,
    piecewise,
    relational_of,
)
from symineq._sympy.quantifiers import Exists, ForAll


def boolean_of(formula: f.Formula) -> Boolean:
    built: dict[Any, Any] = {}
    denied: dict[Any, Boolean] = {}

    def form(terms: Mapping[Any, Rational]) -> Form:
        parts = [(linear_form(built[t]) if t in built else {t: 1}, v) for t, v in terms.items()]
        return added(*[scaled(part, value) for part, value in parts])

    def expression(terms: Form) -> sp.Expr:
        return expression_of(form(terms))

    for node in f.nodes_of([formula]):
        if isinstance(node, f.Atom):
            terms, bound, relation = node.linear
            built[node] = relational_of(comparison(added(form(terms), {UNIT: -bound}), relation))
            denied[node] = negated(built[node])
        elif isinstance(node, f.Proposition):
            built[node], denied[node] = node.symbol, sp.Not(node.symbol)
        elif isinstance(node, f.Not):
            built[node], denied[node] = denied[node.part], built[node.part]
        elif isinstance(node, f.And):
            built[node] = all_of(built[part] for part in node.parts)
            denied[node] = any_of(denied[part] for part in node.parts)
        elif isinstance(node, f.Exists):
            built[node] = Exists(node.variables, built[node.body])
            denied[node] = ForAll(node.variables, denied[node.body])
        elif isinstance(node, f.Choice):
            pieces = [(node.then, built[node.condition]), (node.otherwise, sp.true)]
            built[node] = piecewise([(expression(value), when) for value, when in pieces])
        elif isinstance(node, f.Maximum):
            built[node] = extremum(sp.Max, map(expression, node.forms))
        else:
            built[node] = sp.floor(expression(node.form), evaluate=False)
    return built[formula]
