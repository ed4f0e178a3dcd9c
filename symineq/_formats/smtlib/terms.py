"""The value of a term: binders, names and applications."""

import re
from collections.abc import Generator, Mapping
from typing import TypeAlias

import sympy as sp

from symineq._formats.lines import with_plain_minus
from symineq._formats.numerals import number_of
from symineq._formats.smtlib.nodes import Nodes, Value
from symineq._formats.smtlib.nonlinear import NonlinearTerms
from symineq._formats.smtlib.operators import ARITIES, Operators
from symineq._formats.smtlib.signature import Function, Signature, bindings, variable, with_sort
from symineq._formats.smtlib.sums import Sum, constant
from symineq._formats.smtlib.syntax import Fault, Tree
from symineq._model import formulas as f
from symineq.errors import InputError

# The values of each local name, innermost last.
Scope: TypeAlias = dict[str, list[Value]]
# A step yields each subterm that it needs and is sent its value, which leaves Python's stack flat.
Step: TypeAlias = Generator[tuple[Tree, Scope], Value, Value]

_NUMERIC = re.compile(r"[-+]?\.?[0-9]")
_WHOLE = re.compile(r"[-+]?[0-9]+")
_TRUTHS: dict[str, f.Formula] = {"true": f.ALWAYS, "false": f.NEVER}
_SPELLINGS = {"implies": "=>", "≤": "<=", "≥": ">=", "≠": "distinct", "×": "*", "·": "*"}


class Evaluator:
    def __init__(self, nodes: Nodes, terms: NonlinearTerms, signature: Signature) -> None:
        self._operators = Operators(nodes, terms)
        self._nodes = nodes
        self._signature = signature
        self._numbers: dict[str, Sum] = {}
        # The quantifiers and function bodies around the current term.
        self._binders = 0

    def formula(self, tree: Tree) -> f.Formula:
        return _boolean(self.value(tree), tree)

    def value(self, tree: Tree) -> Value:
        waiting: list[tuple[Tree, Step]] = []
        scope: Scope = {}
        try:
            while True:
                self._nodes.allowance.spend(1)
                value = None
                if tree.kind == "list":
                    waiting.append((tree, self._step(tree, scope)))
                else:
                    value = self._token(tree, scope)
                while True:
                    if value is not None and not waiting:
                        return value
                    tree, step = waiting[-1]
                    try:
                        tree, scope = next(step) if value is None else step.send(value)
                        break
                    except StopIteration as finished:
                        value = finished.value
                        waiting.pop()
        except InputError as error:
            raise Fault(str(error), tree.offset) from None

    def _token(self, tree: Tree, scope: Scope) -> Value:
        if tree.kind == "quoted" or (tree.kind == "word" and tree.text[0] not in "0123456789"):
            if values := scope.get(tree.text):
                return values[-1]
            meaning = self._signature.meaning(tree)
            if isinstance(meaning, Function):
                raise InputError(f"the function {tree} needs arguments")
            if meaning is not None:
                return meaning
            if tree.text.lower() in _TRUTHS:
                return _TRUTHS[tree.text.lower()]
        if tree.kind == "string" or tree.keyword.startswith("#"):
            raise InputError(f"{tree} is not supported: strings and bit vectors are no numbers")
        text = with_plain_minus(tree.keyword)
        if text not in self._numbers:
            if not _NUMERIC.match(text):
                raise InputError(f"{tree} is not declared")
            self._numbers[text] = constant(number_of(text), bool(_WHOLE.fullmatch(text)))
        return self._numbers[text]

    def _step(self, tree: Tree, scope: Scope) -> Step:
        head = tree.members("a term, not ()", 1)[0]
        if head.kind == "list":
            return self._divisible(tree, scope)
        if isinstance(function := self._signature.meaning(head), Function):
            return self._call(function, tree, scope)
        if head.keyword == "let":
            return self._let(tree, scope)
        if head.keyword in ("exists", "forall"):
            return self._quantified(tree, scope)
        if head.keyword == "!":
            return self._annotated(tree, scope)
        if head.keyword == "as":
            return self._ascribed(tree, scope)
        name = with_plain_minus(head.text.lower())
        name = _SPELLINGS.get(name, name)
        if name in ARITIES and head.kind != "string":
            return self._application(name, tree, scope)
        if function is not None or scope.get(head.text) or _NUMERIC.match(name):
            raise Fault(f"{head} is not a function: an operator comes first", head.offset)
        raise Fault(f"the function {head} is not declared or not supported", head.offset)

    def _application(self, name: str, tree: Tree, scope: Scope) -> Step:
        values = []
        for argument in tree.items[1:]:
            values.append((yield argument, scope))
        return self._operators.apply(name, values, tree.offset)

    def _divisible(self, tree: Tree, scope: Scope) -> Step:
        head = tree.items[0]
        if [item.keyword for item in head.items[:2]] != ["_", "divisible"]:
            raise Fault(f"the function {head} is not supported", head.offset)
        shape = "((_ divisible numeral) term)"
        value = yield tree.members(shape, 2, 2)[1], scope
        return self._operators.divisible(value, (yield head.members(shape, 3, 3)[2], scope))

    def _ascribed(self, tree: Tree, scope: Scope) -> Step:
        _, term, sort = tree.members("(as name sort)", 3, 3)
        return with_sort((yield term, scope), self._signature.sort(sort), term)

    def _call(self, function: Function, tree: Tree, scope: Scope) -> Step:
        head, *arguments = tree.items
        if len(arguments) != (count := len(function.parameters)):
            raise InputError(f"{head} takes {count} argument{'s' * (count != 1)}")
        inner: Scope = {}
        for (name, sort), argument in zip(function.parameters.items(), arguments, strict=True):
            inner[name] = [with_sort((yield argument, scope), sort, argument)]
        key = tuple(self._nodes.key(value) for (value,) in inner.values())
        if key not in function.results:
            self._binders += 1
            value = yield function.body, inner
            self._binders -= 1
            function.results[key] = with_sort(value, function.sort, function.body)
        return function.results[key]

    def _let(self, tree: Tree, scope: Scope) -> Step:
        _, pairs, body = tree.members("(let ((name term) ...) term)", 3, 3)
        values = {}
        for name, term in bindings(pairs, "term", 0).items():
            values[name] = yield term, scope
        return (yield from _within(values, body, scope))

    def _quantified(self, tree: Tree, scope: Scope) -> Step:
        head, pairs, body = tree.members(f"({tree.items[0].keyword} ((name sort) ...) term)", 3, 3)
        symbols, values = {}, {}
        for name, sort in self._signature.sorted_names(pairs).items():
            symbols[name], values[name] = variable(sp.Dummy, name, sort)
        self._binders += 1
        formula = _boolean((yield from _within(values, body, scope)), body)
        self._binders -= 1
        if head.keyword == "exists":
            return f.Exists(tuple(symbols.values()), formula)
        return self._nodes.negation(
            f.Exists(tuple(symbols.values()), self._nodes.negation(formula))
        )

    def _annotated(self, tree: Tree, scope: Scope) -> Step:
        names = names_given(tree)
        value = yield tree.items[1], scope
        # Under a binder the value may hold bound variables, which must not escape by a name.
        if not self._binders:
            for name in names:
                self._signature.define(name, value)
        return value


def names_given(tree: Tree) -> list[Tree]:
    """The values of `:named`, if the term is annotated."""
    if not tree.items or tree.items[0].keyword != "!":
        return []
    names = []
    attribute = ""
    for item in tree.members("(! term :attribute ...)", 3)[2:]:
        is_attribute = item.keyword.startswith(":")
        if attribute == ":named":
            item.name()
            names.append(item)
        elif not (attribute or is_attribute):
            raise Fault(f"expected an attribute such as :named, not {item}", item.offset)
        attribute = item.keyword if is_attribute else ""
    if attribute == ":named":
        raise Fault("expected a name after :named", tree.items[-1].offset)
    return names


def _within(values: Mapping[str, Value], body: Tree, scope: Scope) -> Step:
    for name, value in values.items():
        scope.setdefault(name, []).append(value)
    result = yield body, scope
    for name in values:
        scope[name].pop()
    return result


def _boolean(value: Value, tree: Tree) -> f.Formula:
    if isinstance(value, Sum):
        raise Fault("expected a term of sort Bool, not a number", tree.offset)
    return value
