"""Physical quantities: their dimensions are checked, and they become numbers in SI base units.

A symbol that multiplies a unit is a pure number. Any other symbol has whatever dimension the
constraints give it. So each comparison or sum is a linear equation on exponents, and the
dimensions match exactly if those equations have a solution.
"""

import sys
from collections.abc import Iterable
from typing import Any

import sympy as sp

from symineq._linalg.graphs import postorder
from symineq._linalg.rows import ONE
from symineq._model.linear import Form, added, difference, scaled
from symineq._sympy.calls import leaves_of
from symineq._sympy.kinds import Kind, kind_of
from symineq._sympy.numbers import exact
from symineq._sympy.quantifiers import Quantifier
from symineq._sympy.substitution import exact_expression, plug, replaced
from symineq.errors import InputError

Match = tuple[str, Form]
"""Words for two things that must match, and the exponents that must then vanish.

A key is the name of a base dimension, or an unknown, which stands for its own dimension.
"""

_ALIKE = (sp.Add, sp.Max, sp.Min, sp.Abs, sp.Mod, sp.UnevaluatedExpr)
_OF_ANY_DIMENSION = (sp.sign, sp.Heaviside)


def has_units(node: object) -> bool:
    if not (kinds := _unit_classes()) or not isinstance(node, sp.Basic):
        return False
    # SymPy's own `has` would visit a shared part once for each way to it.
    return any(isinstance(part, kinds) for part in postorder([node], lambda each: each.args))


def _unit_classes() -> tuple[type, ...]:
    """Nothing can hold a unit before that package is imported, which takes a while."""
    units = sys.modules.get("sympy.physics.units")
    return () if units is None else (units.Quantity, units.prefixes.Prefix)


def in_base_units(node: sp.Basic) -> Any:
    rule = {unit: _measure(unit)[0] for unit in node.atoms(*_unit_classes())}
    return plug(exact_expression(node), rule) if isinstance(node, sp.Expr) else replaced(node, rule)


def _measure(unit: Any) -> tuple[sp.Expr, Form]:
    """Its size in SI base units, and its dimension."""
    from sympy.physics.units.systems.si import SI, dimsys_SI

    if not hasattr(unit, "dimension"):
        return unit.scale_factor, {}
    powers = dimsys_SI.get_dimensional_dependencies(SI.get_quantity_dimension(unit))
    dimension = {str(base.name): exact(power) for base, power in powers.items() if power}
    size = SI.get_quantity_scale_factor(unit)
    # SymPy's own factors are in grams, and its floats are good to the 15 digits that it prints.
    size = size.xreplace({number: sp.Rational(str(number)) for number in size.atoms(sp.Float)})
    mass = dimension.get("mass", 0)
    return size / sp.Integer(1000) ** sp.Rational(str(mass)), dimension


def matches_in(node: sp.Basic, place: str) -> list[Match]:
    """What a Boolean or an expression needs of the dimensions. `place` names it in errors."""
    reader = _Dimensions()
    (reader.of if isinstance(node, sp.Expr) else reader.check)(node)
    return [(f"{place}: {words}", form) for words, form in reader.matches if form]


def without_names(matches: Iterable[Match], hidden: Iterable[sp.Expr]) -> tuple[Match, ...]:
    """With the `hidden` unknowns made private, so that their names are free for other things."""
    if not (matches := tuple(matches)):
        return ()
    private: dict[Any, Any] = {unknown: sp.Dummy() for unknown in hidden}
    return tuple((words, {private.get(k, k): v for k, v in f.items()}) for words, f in matches)


def require_matching(matches: Iterable[Match]) -> None:
    """Gaussian elimination on the unknowns. A row that is left with base dimensions alone fails."""
    known: dict[Any, Form] = {}
    # What is true by convention goes first, so that the blame falls on a comparison.
    for words, form in sorted(matches, key=lambda match: not match[0].endswith("pure number")):
        while (solved := next((key for key in form if key in known), None)) is not None:
            form = difference(form, scaled(known[solved], form[solved]))
        if (unknown := next((key for key in form if not isinstance(key, str)), None)) is not None:
            known[unknown] = scaled(form, ONE / form[unknown])
        elif form:
            factor = sp.Mul(*[sp.Symbol(k) ** sp.Rational(str(v)) for k, v in form.items()])
            raise InputError(f"{words}, but the dimensions differ by a factor of {factor}")


class _Dimensions:
    def __init__(self) -> None:
        self.matches: list[Match] = []

    def check(self, boolean: sp.Basic) -> None:
        if boolean.is_Relational and all(isinstance(side, sp.Expr) for side in boolean.args):
            self._common(boolean.args)
        elif isinstance(boolean, Quantifier):
            inner = _Dimensions()
            inner.check(boolean.formula)
            self.matches += without_names(inner.matches, boolean.variables)
        elif not isinstance(boolean, sp.Symbol):
            for part in boolean.args:
                self.check(part)

    def of(self, node: sp.Expr) -> Form | None:
        """None for zero and infinity, which are the same in every unit."""
        if isinstance(node, _unit_classes()):
            return _measure(node)[1]
        if node.is_Number:
            return {} if node.is_finite and not node.is_zero else None
        if isinstance(node, _ALIKE):
            return self._common(node.args)
        if isinstance(node, sp.Piecewise):
            for _, condition in node.args:
                self.check(condition)
            return self._common([value for value, _ in node.args])
        if node.is_Mul:
            return self._product(node)
        if node.is_Pow and node.exp.is_Number:
            base = self.of(node.base)
            return None if base is None else added(scaled(base, exact(node.exp)))
        return self._other(node)

    def _other(self, node: sp.Expr) -> Form:
        kind = kind_of(node)
        if kind is Kind.OPAQUE and has_units(node):
            raise InputError(f"the dimension of {node} cannot be worked out")
        if kind in (Kind.SYMBOL, Kind.APPLICATION, Kind.OPAQUE):
            if node.is_integer:
                self.matches.append((f"{node} is an integer, so a pure number", {node: 1}))
            return {node: 1}
        for part in node.args if kind is not Kind.CONSTANT else ():
            if (found := self.of(part)) and not isinstance(node, _OF_ANY_DIMENSION):
                self.matches.append((f"{node} takes numbers without units", found))
        return {}

    def _product(self, node: sp.Mul) -> Form | None:
        factors = [self.of(part) for part in node.args]
        units = [part for part in node.args if isinstance(part.as_base_exp()[0], _unit_classes())]
        if added(*[self.of(part) or {} for part in units]):
            for leaf in leaves_of(part for part in node.args if not has_units(part)):
                self.matches.append(
                    (f"{leaf} multiplies a unit, so it is a pure number", {leaf: 1})
                )
        return None if None in factors else added(*[factor or {} for factor in factors])

    def _common(self, parts: Iterable[sp.Expr]) -> Form | None:
        found = [(part, form) for part in parts if (form := self.of(part)) is not None]
        for part, form in found[1:]:
            self.matches.append((f"{found[0][0]} must match {part}", difference(found[0][1], form)))
        return found[0][1] if found else None
