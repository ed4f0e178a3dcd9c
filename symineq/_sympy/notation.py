"""SymPy's shorthands, spelled out in comparisons of numbers before anything else reads them.

These are finite sums and products, comparisons of matrices, predicates, and quantifiers over
entries or values of functions. What contains none of them comes back as it is.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean
from sympy.matrices.expressions.matexpr import MatrixElement

from symineq._runtime.limits import checkpoint
from symineq._sympy.calls import agreements, calls_in, involves, leaves_of, unknowns_in
from symineq._sympy.compat import unevaluated
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.forms import is_affine
from symineq._sympy.kinds import Kind, kind_of, walk
from symineq._sympy.predicates import membership, predicate
from symineq._sympy.quantifiers import Exists, Quantifier
from symineq._sympy.substitution import Rule, combined, exact_expression, plug, replaced
from symineq._sympy.symbols import bound_in, name_of, symbol_list, symbols_in
from symineq._sympy.unknowns import entry_of, from_the_start, is_array, shape_of
from symineq.errors import InputError, NonlinearError

# A longer sum stays one opaque term. SymPy builds about 10,000 terms a second.
_MOST_TERMS = 100_000
_MOST_FUNCTION_TERMS = 100


def spelled_out(boolean: Boolean) -> Boolean:
    if isinstance(boolean, sp.AppliedPredicate):
        return spelled_out(predicate(boolean))
    if isinstance(boolean, sp.Contains):
        return spelled_out(membership(*boolean.args))
    if isinstance(boolean, Quantifier):
        return _quantified(boolean)
    if not boolean.is_Relational:
        return _with_parts(boolean)
    if all(map(is_affine, boolean.args)):
        return boolean
    if (rows := entry_by_entry(boolean)) is not None:
        return (any_of if boolean.rel_op == "!=" else all_of)(map(spelled_out, rows))
    if not all(isinstance(side, sp.Expr) for side in boolean.args):
        return _with_parts(boolean)
    sides = tuple(map(spelled_expression, boolean.args))
    return boolean if sides == boolean.args else unevaluated(boolean.func, sides)


def _with_parts(boolean: Boolean) -> Boolean:
    checkpoint()
    parts = {part: spelled_out(part) for part in boolean.args if isinstance(part, Boolean)}
    if all(new is old for old, new in parts.items()):
        return boolean
    return replaced(boolean, parts)


def spelled_expression(expression: sp.Expr) -> sp.Expr:
    rule: Rule = {}
    for node in walk(expression):
        if isinstance(node, sp.Piecewise):
            rule |= {condition: spelled_out(condition) for _, condition in node.args}
        elif kind_of(node) is Kind.OPAQUE and (plain := _worked_out(node)) is not node:
            rule[node] = spelled_expression(plain)
        elif isinstance(node, MatrixElement):
            rule[node] = from_the_start(node)
    if not (rule := {old: new for old, new in rule.items() if new is not old}):
        return expression
    # SymPy would round as it multiplies a float into what is spelled out.
    if expression.has(sp.Float) and (exact := exact_expression(expression)) != expression:
        return spelled_expression(exact)
    return plug(expression, rule)


def _worked_out(node: sp.Expr) -> sp.Expr:
    if isinstance(node, sp.Sum | sp.Product):
        return _expanded(node)
    if isinstance(node, MatrixElement) and all(index.is_Integer for index in node.args[1:]):
        return _explicit(node.parent)[node.i, node.j]
    if isinstance(node, sp.Trace) and all(isinstance(k, int | sp.Integer) for k in node.arg.shape):
        return combined(sp.Add, list(map(exact_expression, _explicit(node.arg).diagonal())))
    return node


def _expanded(node: sp.Sum | sp.Product) -> sp.Expr:
    """The outermost index is written out. Limits in reverse mean what they do in SymPy."""
    *inner, limits = node.limits
    if len(limits) < 3 or not (count := limits[2] - limits[1] + 1).is_Integer:
        return node
    index, first, last = limits
    if abs(count) > _most_terms(node.function) or not first.is_integer:
        return node
    body = _without_floats(exact_expression(node.function))
    body, start = node.func(body, *inner) if inner else body, first if count >= 0 else last + 1
    if start.free_symbols & set().union(*map(bound_in, body.atoms(sp.Expr))):
        # An inner sum would capture a symbol of the limits.
        return node
    terms = [plug(body, {index: start + k}) for k in range(abs(int(count)))]
    if isinstance(node, sp.Sum):
        total = combined(sp.Add, terms)
        return total if count >= 0 else combined(sp.Mul, [sp.S.NegativeOne, total])
    total = combined(sp.Mul, terms)
    return total if count >= 0 else combined(sp.Pow, [total, sp.S.NegativeOne])


def _most_terms(body: sp.Expr) -> int:
    """Thousands of terms such as ``sin(a*k)`` would each cost the solver a symbol, for no gain."""
    nodes = list(walk(body))
    has_family = any(entry_of(node) or kind_of(node) is Kind.APPLICATION for node in nodes)
    has_function = any(kind_of(node) in (Kind.FUNCTION, Kind.SPECIAL) for node in nodes)
    return _MOST_FUNCTION_TERMS if has_function and not has_family else _MOST_TERMS


def entry_by_entry(boolean: object) -> list[Boolean] | None:
    """For a comparison of matrices or arrays: that of each entry, row by row."""
    if not isinstance(boolean, sp.Rel) or not any(map(is_array, boolean.args)):
        return None
    return [unevaluated(boolean.func, pair) for pair in paired_entries(*boolean.args)]


def paired_entries(left: Any, right: Any) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """A number is compared with every entry. A flat sequence counts as a row or a column."""
    (ours, first), (theirs, second) = _entries(left), _entries(right)
    if not ours or not theirs:
        return product(first, second)
    is_flat = min(len(ours), len(theirs)) == 1 and len(first) == len(second) == max(ours + theirs)
    if ours != theirs and not is_flat:
        raise InputError(f"the sides have different shapes, {ours} and {theirs}")
    return zip(first, second, strict=True)


def _entries(side: Any) -> tuple[tuple[int, ...], list[sp.Expr]]:
    """The shape, which is empty for a number, and the entries."""
    if isinstance(side, sp.MatrixExpr | sp.MatrixBase):
        return shape_of(side), list(_explicit(side))
    if hasattr(side, "toarray"):
        side = side.toarray()
    if isinstance(side, sp.IndexedBase):
        return shape_of(side), [side[at] for at in product(*map(range, shape_of(side)))]
    if not isinstance(side, list | tuple | sp.Tuple) and not getattr(side, "shape", ()):
        is_infinite = isinstance(side, float) and abs(side) == float("inf")
        return (), [sp.oo * (1 if side > 0 else -1) if is_infinite else exact_expression(side)]
    # A NumPy matrix would stay two-dimensional however it is indexed.
    rows = [_entries(row) for row in (side.__array__() if hasattr(side, "A1") else side)]
    if len({shape for shape, _ in rows}) > 1:
        raise InputError("the rows of a side differ in length")
    shape = (len(rows), *(rows[0][0] if rows else ()))
    return shape, [entry for _, entries in rows for entry in entries]


def _explicit(matrix: Any) -> sp.MatrixBase:
    """Floats become exact first, since SymPy would round as it multiplies the matrices out."""
    if isinstance(matrix, sp.MatrixBase):
        return matrix
    shape_of(matrix)
    return _without_floats(matrix).as_explicit()


def _without_floats(node: Any) -> Any:
    """This reaches into opaque terms too, as `exact_expression` does not."""
    return node.xreplace({number: exact_expression(number) for number in node.atoms(sp.Float)})


def _quantified(quantifier: Quantifier) -> Boolean:
    """An entry or a value of a function is bound through a symbol of the same name."""
    formula = spelled_out(quantifier.formula)
    bound = symbol_list(quantifier.variables, "the variables of a quantifier")
    if not (named := [variable for variable in bound if not variable.is_Symbol]):
        is_same = formula is quantifier.formula
        return quantifier if is_same else quantifier.func(quantifier.variables, formula)
    others = [*calls_in([formula]), *filter(entry_of, symbols_in(formula))]
    if agree := [each for _, _, each in agreements(named, others)]:
        denied = [unevaluated(sp.Not, [each]) for each in agree]
        is_some = isinstance(quantifier, Exists)
        formula = all_of([formula, *agree]) if is_some else any_of([formula, *denied])
    taken = {name_of(symbol) for symbol in formula.atoms(sp.Symbol)}
    rule = {variable: stand_in(variable, name_of(variable), taken) for variable in named}
    variables = [rule.get(variable, variable) for variable in bound]
    return quantifier.func(variables, renamed(formula, rule))


def renamed(node: sp.Basic, rule: Rule) -> Any:
    """A Boolean or an expression with new expressions for some of its unknowns.

    A derivative of ``f(t)`` is a number of its own, which what stands for ``f(t)`` must not enter.
    """
    leaves = [leaf for leaf in leaves_of([node]) if leaf not in rule]
    for leaf, unknown in product([leaf for leaf in leaves if leaf.args], rule):
        is_opaque = kind_of(leaf) is Kind.OPAQUE
        if (is_opaque and involves(leaf, unknown)) or unknown in unknowns_in(leaf):
            raise NonlinearError(f"{leaf} is not linear in {unknown}")
    whole = {leaf: leaf for leaf in leaves if leaf.args} | rule
    return plug(node, whole) if isinstance(node, sp.Expr) else replaced(node, whole)


def stand_in(unknown: sp.Expr, name: str, taken: set[str]) -> sp.Symbol:
    """A symbol that is declared as the unknown is, with primes until its name is free."""
    while name in taken:
        name += "'"
    taken.add(name)
    is_call = isinstance(unknown, sp.Function)
    facts = unknown.func.default_assumptions if is_call else unknown.assumptions0
    return sp.Symbol(name, **{**facts, **({"integer": True} if unknown.is_integer else {})})
