"""Documents as scripts, in text that is no larger than their graph of formulas."""

import json
from collections.abc import Iterable

import sympy as sp

from symineq._formats.document import Document
from symineq._formats.smtlib.arithmetic import Arithmetic, Pieces, factors_of
from symineq._formats.smtlib.names import Names
from symineq._formats.smtlib.sharing import Node, shared_nodes, unsigned
from symineq._model import formulas as f
from symineq._model.linear import Form, comparison
from symineq._runtime.limits import checkpoint
from symineq._sympy.from_sympy import Reader
from symineq._sympy.symbols import name_of
from symineq.errors import InputError


def render(document: Document) -> str:
    formulas = [entry.as_formula() for entry in document.entries]
    objective = _objective(document.objective)
    roots = [*formulas, f.Atom(comparison(objective, "=="))]
    labels = {
        position: str(entry.label)
        for position, entry in enumerate(document.entries)
        if not (type(entry.label) is int and entry.label == position)
    }
    symbols = document.columns()
    try:
        printer = Printer(roots, symbols, labels)
    except InputError:
        _blame(document)
        raise
    lines = [*printer.declarations(symbols), *printer.definitions()]
    for position, formula in enumerate(formulas):
        text = printer.text([formula])
        label = printer.labels.get(position)
        lines.append(f"(assert (! {text} :named {label}))" if label else f"(assert {text})")
    if document.objective is not None:
        goal = printer.text(printer.arithmetic.objective(objective))
        lines.append(f"({document.sense}imize {goal})")
    return "\n".join([f"(set-logic {printer.logic()})", *lines, "(check-sat)\n"])


def _objective(expression: sp.Expr | None) -> Form:
    if expression is None:
        return {}
    if Reader().domain(expression):
        raise InputError(f"the SMT-LIB format cannot say {expression}, which may have no value")
    return Reader().form(expression)


def _blame(document: Document) -> None:
    """Name the first constraint that has a term which cannot be written, if there is one."""
    for entry in document.entries:
        try:
            for term in entry.terms():
                factors_of(term)
        except InputError as error:
            raise InputError(f"constraint {entry.label!r}: {error}") from None


class Printer:
    def __init__(
        self, roots: list[f.Formula], symbols: Iterable[sp.Expr], labels: dict[int, str]
    ) -> None:
        nodes = f.nodes_of(roots)
        self._booleans = {node.symbol for node in nodes if isinstance(node, f.Proposition)}
        for term in f.plain_terms(nodes):
            for symbol in self._booleans.intersection(factors_of(term)):
                raise InputError(f"{symbol} is used both as a number and as a truth value")
        self._bound = [v for node in nodes if isinstance(node, f.Exists) for v in node.variables]
        self._shared = shared_nodes(roots, nodes)

        # The caller's own names come first, and of those the ones that need no respelling.
        names = Names()
        wanted = {symbol: name_of(symbol) for symbol in symbols}
        self._symbols = {s: names.take(name) for s, name in wanted.items() if names.is_free(name)}
        self._symbols |= {s: names.take(n) for s, n in wanted.items() if s not in self._symbols}
        self.labels = {position: names.take(label) for position, label in labels.items()}
        self._symbols |= {variable: names.take(variable.name) for variable in self._bound}
        shared = (node for group in self._shared.values() for node in group)
        self._nodes = {node: names.take(f"?t{index}") for index, node in enumerate(shared, 1)}

        numbers = {s: name for s, name in self._symbols.items() if s not in self._booleans}
        self.arithmetic = Arithmetic(nodes, numbers, [names.take("?a"), names.take("?b")])

    def logic(self) -> str:
        """The least logic of all that has been printed."""
        arithmetic = self.arithmetic
        sorts = ("I" if arithmetic.has_integers else "") + ("R" if arithmetic.has_reals else "")
        degree = "N" if arithmetic.has_products else "L"
        return f"{'' if self._bound else 'QF_'}{degree}{sorts or 'R'}A"

    def declarations(self, symbols: Iterable[sp.Expr]) -> Iterable[str]:
        for symbol in symbols:
            name, original = self._symbols[symbol], name_of(symbol)
            remark = "" if name.strip("|") == original else f" ; {json.dumps(original)}"
            yield f"(declare-fun {name} () {self._sort(symbol)}){remark}"

    def definitions(self) -> Iterable[str]:
        for node in self._shared.get(None, []):
            text = self.text(self._spelled_out(node, False))
            yield f"(define-fun {self._nodes[node]} () {self.arithmetic.sort(node)} {text})"

    def text(self, pieces: Pieces) -> str:
        """The pieces joined. A list among them is a node to spell out although it has a name."""
        written = []
        pending = pieces[::-1]
        while pending:
            piece = pending.pop()
            if isinstance(piece, str):
                written.append(piece)
                continue
            checkpoint()
            if isinstance(piece, list):
                pending += reversed(self._spelled_out(piece[0], False))
                continue
            node, is_negated = unsigned(piece)
            if node in self._nodes:
                written.append(f"(not {self._nodes[node]})" if is_negated else self._nodes[node])
            else:
                pending += reversed(self._spelled_out(node, is_negated))
        return "".join(written)

    def _spelled_out(self, node: Node, is_negated: bool) -> Pieces:
        if isinstance(node, f.And):
            parts = [f.negation(part) if is_negated else part for part in node.parts]
            if len(parts) < 2:
                return parts or ["false" if is_negated else "true"]
            return ["(or" if is_negated else "(and", *[p for q in parts for p in (" ", q)], ")"]
        if isinstance(node, f.Exists):
            return self._quantified(node, is_negated)
        if isinstance(node, f.Piecewise):
            return self.arithmetic.term(node)
        assert not isinstance(node, f.Not)
        if isinstance(node, f.Atom):
            pieces = self.arithmetic.atom(node.linear)
        else:
            pieces = [self._symbols[node.symbol]]
        return ["(not ", *pieces, ")"] if is_negated else pieces

    def _quantified(self, node: f.Exists, is_negated: bool) -> Pieces:
        shared = self._shared.get(node, [])
        pieces: Pieces = []
        for member in shared:
            pieces += [f"(let (({self._nodes[member]} ", [member], ")) "]
        pieces += [f.negation(node.body) if is_negated else node.body, ")" * len(shared)]
        if not node.variables:
            return pieces
        variables = " ".join(f"({self._symbols[v]} {self._sort(v)})" for v in node.variables)
        return [f"({'forall' if is_negated else 'exists'} ({variables}) ", *pieces, ")"]

    def _sort(self, symbol: sp.Expr) -> str:
        return "Bool" if symbol in self._booleans else self.arithmetic.sort(symbol)
