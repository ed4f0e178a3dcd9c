"""The derivation of a case tree, read as branches with multipliers, a graph or a text."""

from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.linear import comparison
from symineq._model.query import Query
from symineq._parametric.case_tree import leaves
from symineq._parametric.elimination import ParametricElimination
from symineq._parametric.rows import PolynomialRow, input_weights
from symineq._polyhedra.derivation import ancestry
from symineq._results.cases import Branch
from symineq._results.derivations import Record
from symineq._results.system import System
from symineq._results.wording import constraint_text, label_text, section, sum_text
from symineq._solver.points import ask_reals
from symineq._sympy.constraints import Label, SympyConstraint
from symineq._sympy.expressions import relational_of
from symineq._sympy.numbers import to_sympy
from symineq.errors import InputError

Multipliers = dict[Label, sp.Expr]


class _Tables(NamedTuple):
    branches: tuple[Branch, ...]
    nodes: list[dict[str, Any]]
    edges: list[tuple[int, int, sp.Expr]]


class BranchRecord:
    """`constraints` are those of the tidy answer. Expressions are built when first asked for."""

    def __init__(
        self,
        casework: ParametricElimination,
        constraints: tuple[Boolean, ...],
        assumptions: tuple[SympyConstraint, ...],
    ) -> None:
        self._assumptions = assumptions
        self._casework = casework
        self._constraints = constraints

    def __getstate__(self) -> dict[str, Any]:
        # FLINT's polynomials do not pickle.
        kept = ("_tables", "_constraints", "_assumptions")
        return {name: getattr(self, name) for name in kept}

    def branches(self) -> tuple[Branch, ...]:
        return self._tables.branches

    def certificate(self) -> None:
        return None

    def output_multipliers(self, index: int, sign: int) -> Multipliers:
        """Those of a row of the one branch, divided by the factors that tidying took out."""
        wanted = self._constraints[index]
        branches = self.branches()
        if len(branches) == 1 and wanted.is_Relational:
            for row, weights in zip(branches[0].constraints, branches[0].multipliers, strict=True):
                ratio = sp.cancel(_excess(wanted) / _excess(row))
                if _kind(row) == _kind(wanted) and self._is_factor(1 / ratio, row):
                    return {label: sp.factor(sign * ratio * w) for label, w in weights.items()}
        raise InputError(
            f"{wanted} comes from an analysis of cases, not from one sum: "
            "`.branches` has the multipliers in each"
        )

    def _is_factor(self, factor: sp.Expr, row: Boolean) -> bool:
        """Whether it is a polynomial that a row may be divided by in the one branch."""
        if not sp.denom(factor).is_number:
            return False
        wrong = sp.Rel(factor, 0, "==" if row.rel_op == "==" else "<=", evaluate=False)
        condition, rows, _ = self.branches()[0]
        question = Query(System([condition, *rows, wrong]), (), self._assumptions)
        return ask_reals(question)[1] == "unsat"

    def graph(self) -> Any:
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(enumerate(map(dict, self._tables.nodes)))
        graph.add_weighted_edges_from(self._tables.edges)
        return graph

    def explain(self) -> str:
        inputs = [node for node in self._tables.nodes if node["rule"] == "input"]
        given = [
            (constraint_text(node["constraint"]), label_text(node["label"])) for node in inputs
        ]
        sections = [section("Given", given)]
        for condition, rows, weights in self.branches():
            lines = [(constraint_text(r), sum_text(w)) for r, w in zip(rows, weights, strict=True)]
            sections.append(section(f"Where {condition}", lines or [("True", "")]))
        result = [(constraint_text(constraint), "") for constraint in self._constraints]
        return "\n".join([*sections, section("Result", result or [("True", "")])])

    @cached_property
    def _tables(self) -> _Tables:
        work = self._casework
        algebra, encoding = work.algebra, work.linear.encoding
        tables = _Tables((), [], [])
        for label, part in zip(encoding.labels, encoding.parts, strict=True):
            tables.nodes.append(_attributes(relational_of(part), "input", [label], label=label))
        numbers: dict[PolynomialRow, int] = {}
        branches = []
        for leaf in leaves(work.tree):
            condition = algebra.conjunction(leaf.decisions)
            for row in ancestry(leaf.rows):
                if row not in numbers:
                    numbers[row] = len(tables.nodes)
                    self._add_node(tables, row, numbers)
                tables.nodes[numbers[row]]["conditions"] += (condition,)
            rows = [row for row in leaf.rows if row.as_cube(algebra.ring) != {}]
            shown = tuple(map(self._constraint, rows))
            branches.append(Branch(condition, shown, tuple(map(self._multipliers, rows))))
        return tables._replace(branches=tuple(branches))

    def _add_node(
        self, tables: _Tables, row: PolynomialRow, numbers: dict[PolynomialRow, int]
    ) -> None:
        algebra = self._casework.algebra
        if row.rule == "input":
            links = self._source_weights(row)
        else:
            divisor = algebra.ring.number(1) if row.divisor is None else row.divisor
            links = {numbers[parent]: algebra.fraction(w, divisor) for parent, w in row.parents}
        tables.edges.extend((parent, numbers[row], weight) for parent, weight in links.items())
        history = [label for parent in links for label in tables.nodes[parent]["history"]]
        rule = "combination" if row.rule == "input" else row.rule
        variable = None if row.variable is None else algebra.atoms[row.variable]
        constraint = self._constraint(row)
        tables.nodes.append(
            _attributes(constraint, rule, history, step=row.step, eliminated=variable)
        )

    def _constraint(self, row: PolynomialRow) -> Boolean:
        form = self._casework.algebra.form(row.raw)
        linear = comparison(form, row.relation)
        if not linear.terms:
            return sp.Rel(0, to_sympy(linear.bound), row.relation, evaluate=False)
        return relational_of(linear)

    def _source_weights(self, row: PolynomialRow) -> dict[int, sp.Expr]:
        """By row number, how the constraints as written add up to a starting row of the tree."""
        node, factor = self._casework.sources[row]
        record = self._linear_record
        scale = self._casework.algebra.factored(factor) / to_sympy(record.shown(node)[1])
        return {index: scale * to_sympy(weight) for index, weight in record.weights(node).items()}

    @cached_property
    def _linear_record(self) -> Record:
        return self._casework.linear.record()

    def _multipliers(self, row: PolynomialRow) -> Multipliers:
        algebra = self._casework.algebra
        totals: dict[int, list[sp.Expr]] = {}
        for source, quotient in input_weights(row, algebra.ring).items():
            for index, weight in self._source_weights(source).items():
                totals.setdefault(index, []).append(algebra.fraction(*quotient) * weight)
        labels = self._casework.linear.encoding.labels
        return {labels[index]: sp.Add(*totals[index]) for index in sorted(totals)}


def _attributes(
    constraint: Boolean, rule: str, history: list[Label], **more: Any
) -> dict[str, Any]:
    blank = dict.fromkeys(("label", "eliminated", "discarded", "output"))
    known = {"constraint": constraint, "rule": rule, "history": frozenset(history)}
    return blank | {"step": 0, "conditions": ()} | known | more


def _excess(relational: Boolean) -> sp.Expr:
    difference = relational.lhs - relational.rhs
    return -difference if relational.rel_op in (">", ">=") else difference


def _kind(relational: Boolean) -> str:
    return str(relational.rel_op).replace(">", "<")
