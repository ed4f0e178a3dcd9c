"""Version 2: a claim, and steps that lead from its denial to a contradiction.

The clauses at the start say what each connective means, and that the claim is false. Each step adds
a clause. If some values of the symbols satisfied the clauses before it, then some do after it: the
clause either follows, or restricts only symbols that nothing has restricted so far. So once the
clauses conflict, no values make the claim false.
"""

from collections.abc import Callable
from typing import Any

from symineq.checker._clauses import Clauses
from symineq.checker._existence import check_existence
from symineq.checker._fields import field
from symineq.checker._nodes import Comparison, Node, Nodes
from symineq.checker._polynomials import ONE, Arithmetic, Polynomial
from symineq.checker._sums import is_absurd, sum_of
from symineq.errors import CertificateError

_OTHER_FIELDS = {
    "axiom": ("of",),
    "open": ("at",),
    "let": ("if", "then", "by", "sums", "columns", "lines", "vectors"),
}


def check_theorem(document: dict[str, Any], watch: Callable[[], None]) -> None:
    nodes = read_nodes(document, watch)
    (claim,) = nodes.literals([document.get("claim")], "the claim")
    if document["kind"] == "projection" and claim != _projection(document, nodes):
        raise CertificateError("the claim is not that the conclusions are the projection")
    clauses = Clauses([[-claim]], nodes.arithmetic.spend)
    for number in range(1, len(nodes.nodes)):
        for literal in (number, -number):
            for clause in nodes.meaning(literal):
                clauses.add([-literal, *clause])
    steps = _Steps(nodes, clauses, nodes.mask([claim]))
    for index, item in enumerate(field(document, "steps", list)):
        clauses.add(steps.clause(item, f"step {index}"))
    if not clauses.imply([]):
        raise CertificateError("the steps do not end in a contradiction")


def read_nodes(document: dict[str, Any], watch: Callable[[], None]) -> Nodes:
    return Nodes(field(document, "nodes", list), Arithmetic.for_document(document, watch))


def _projection(document: dict[str, Any], nodes: Nodes) -> int:
    """Under the hypotheses, the constraints have a solution exactly if the conclusions hold."""

    def conjunction(key: str) -> int:
        parts: list[int] = []
        for index, item in enumerate(field(document, key, list)):
            step = f"{key}[{index}]"
            if isinstance(item, dict) and "terms" not in item:
                parts += nodes.literals([item.get("formula")], step)
            else:
                parts.append(nodes.number(nodes.read(item, step), step))
        return nodes.number(Node("and", tuple(parts)), f"the list of {key}")

    eliminated = nodes.symbols(document.get("eliminated"), "the list of eliminated symbols")
    given, constraints, answer = map(conjunction, ("hypotheses", "constraints", "conclusions"))
    if nodes.mask(eliminated) & nodes.mask([given, answer]):
        raise CertificateError("a conclusion or a hypothesis involves an eliminated symbol")
    solvable = nodes.number(Node("exists", (constraints,), eliminated), "the claim")
    same = nodes.number(Node("iff", (solvable, answer)), "the claim")
    return nodes.number(Node("implies", (given, same)), "the claim")


class _Steps:
    """`taken` are the symbols that some clause restricts."""

    def __init__(self, nodes: Nodes, clauses: Clauses, taken: int) -> None:
        self._nodes, self._clauses, self._taken = nodes, clauses, taken

    def clause(self, item: Any, step: str) -> list[int]:
        """Check the step, and return the clause that it adds."""
        rules = {
            "sum": self._sum,
            "resolve": self._resolve,
            "axiom": self._axiom,
            "open": self._open,
            "let": self._let,
        }
        named = [rule for rule in rules if isinstance(item, dict) and rule in item]
        if len(named) != 1:
            raise CertificateError(f"{step} must have one of the fields {', '.join(rules)}")
        if unknown := set(item) - {named[0], *_OTHER_FIELDS.get(named[0], ())}:
            raise CertificateError(f"{step} has the unknown field {str(min(unknown))[:40]!r}")
        return rules[named[0]](item, step)

    def _sum(self, item: dict[str, Any], step: str) -> list[int]:
        total, literals = sum_of(self._nodes, item["sum"], step)
        if not is_absurd(total):
            raise CertificateError(f"{step} does not add up to a contradiction")
        return [-literal for literal in literals]

    def _resolve(self, item: dict[str, Any], step: str) -> list[int]:
        if not self._clauses.imply(clause := self._nodes.literals(item["resolve"], step)):
            raise CertificateError(f"{step} does not follow from the clauses before it")
        return list(clause)

    def _axiom(self, item: dict[str, Any], step: str) -> list[int]:
        clause = self._nodes.literals(item["axiom"], step)
        which_axiom(self._nodes, field(item, "of", int, step), clause, step)
        return list(clause)

    def _open(self, item: dict[str, Any], step: str) -> list[int]:
        """Instantiate a quantifier: a universal one at any symbols, an existential at new ones."""
        nodes = self._nodes
        (literal,) = nodes.literals([item["open"]], step)
        symbols = nodes.symbols(item.get("at"), step)
        instance = nodes.instance(abs(literal), symbols, step)
        if (nodes.nodes[abs(literal)].kind == "exists") == (literal > 0):
            self._introduce(symbols, literal, instance, step)
        return [-literal, instance if literal > 0 else -instance]

    def _let(self, item: dict[str, Any], step: str) -> list[int]:
        symbols = self._nodes.symbols(item["let"], step)
        premise, result = self._nodes.literals([item.get("if"), item.get("then")], step)
        self._introduce(symbols, premise, result, step)
        check_existence(self._nodes, symbols, premise, result, item, step)
        return [-premise, result]

    def _introduce(self, symbols: tuple[int, ...], premise: int, result: int, step: str) -> None:
        """Only new symbols can be given the values that make `result` true, if `premise` is."""
        if self._nodes.mask(symbols) & (self._taken | self._nodes.mask([premise])):
            raise CertificateError(f"{step} brings in a symbol that is not new")
        self._taken |= self._nodes.mask([*symbols, premise, result])


def which_axiom(nodes: Nodes, number: int, clause: tuple[int, ...], step: str) -> int:
    """The position of the node's axiom that says, literal by literal, what the clause does."""
    for index, axiom in enumerate(_axioms(nodes, number) if 0 < number < len(nodes.nodes) else ()):
        if len(axiom) == len(clause) and all(
            wanted == (given if isinstance(wanted, int) else nodes.comparison(given, step))
            for wanted, given in zip(axiom, clause, strict=True)
        ):
            return index
    raise CertificateError(f"{step} is no axiom of node {number}")


def _axioms(nodes: Nodes, number: int) -> list[list[int | Comparison]]:
    """The clauses that define a term; or for a row, how it relates to its neighbours."""
    kind, parts, data = nodes.nodes[number]
    arithmetic = nodes.arithmetic

    def compared(lesser: Polynomial, relation: str, greater: Polynomial) -> Comparison:
        return Comparison(arithmetic.primitive(arithmetic.difference(greater, lesser)), relation)

    if kind == "row":
        slack, _ = nodes.comparison(number, "an axiom")
        if data[0] == "==":
            return [[number, compared({}, "<", slack), compared(slack, "<", {})]]
        gap = [
            compared({}, "<=", slack),
            compared(arithmetic.sum([(1, slack), (1, ONE)]), "<=", {}),
        ]
        return [[*gap]] if nodes.is_whole(slack) else []
    own: Polynomial = {(number,): 1}
    if kind == "if":
        then, otherwise = (compared(own, "==", nodes.values[part]) for part in parts[1:])
        return [[-parts[0], then], [parts[0], otherwise]]
    if kind in ("max", "min"):
        pairs = [(nodes.values[part], own)[:: 1 if kind == "max" else -1] for part in parts]
        reached: list[int | Comparison] = [compared(high, "<=", low) for low, high in pairs]
        each: list[list[int | Comparison]] = [[compared(low, "<=", high)] for low, high in pairs]
        return [reached, *each]
    if kind == "inverse":
        value = nodes.values[parts[0]]
        return [[compared({}, "==", value), compared(ONE, "==", arithmetic.product([own, value]))]]
    if kind == "floor":
        value = nodes.values[parts[0]]
        return [[compared(own, "<=", value)], [compared(value, "<", {(number,): 1, (): 1})]]
    return []
