"""What a pickle of version 1 holds of each public class: the problem, and the answer so far.

An attribute that had not been read yet is left out, and is worked out from the problem on request.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from symineq._api.files import Problem
from symineq._api.generators import Generators, ParametricGenerators
from symineq._api.matrix_games import Game
from symineq._api.minimax import Minimax
from symineq._api.orbits import Orbit
from symineq._api.parametric_generators import GeneratorCase
from symineq._api.representations import Hull
from symineq._linalg.rows import Row
from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.encoding import Encoding
from symineq._model.linear import Linear
from symineq._model.terms import UNIT, Product
from symineq._polyhedra.derivation import Node
from symineq._results.branches import CaseRecord
from symineq._results.call import Call
from symineq._results.cases import Branch, Case
from symineq._results.certificate import Certificate
from symineq._results.derivations import NumericRecord
from symineq._results.optimum import Optimum
from symineq._results.pieces import Piece
from symineq._results.projection import Projection
from symineq._results.proof import Proof
from symineq._results.ranges import Bound, Range, SolutionCase
from symineq._results.solution import Solution
from symineq._results.system import System
from symineq._results.verdict import Verdict
from symineq._runtime.limits import Limits, Progress
from symineq._storage.table import Plain, register, register_fields
from symineq._sympy.compat import unevaluated
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.evidence import Argument, DerivedRow, Summand
from symineq._sympy.expressions import Piecewise
from symineq._sympy.quantifiers import Exists, ForAll
from symineq._sympy.statement import Statement

# By class, the attributes that are stored if they are known. A pickle drops the underscore.
_ATTRIBUTES = {
    System: "_statement",
    Hull: "_statement _generators",
    Generators: "symbols vertices rays lines _statement",
    ParametricGenerators: "symbols cases",
    Projection: "_statement _call _assumed _has_cases _record _clauses cases is_empty",
    Solution: "_call _condition _cases _assumed",
    Verdict: "_call feasible point core certificate _argument",
    Proof: "_call holds counterexample _verdict",
    Optimum: "_call status value attained condition assumed duals ray core certificate "
    "point pieces unique",
}
_NODES = {
    "atom": f.Atom,
    "truth value": f.Proposition,
    "not": f.Not,
    "and": f.And,
    "exists": f.Exists,
    "choice": f.Choice,
    "maximum": f.Maximum,
    "floor": f.Floor,
}
_RECORDS = {
    "constraint": SympyConstraint,
    "statement": Statement,
    "options": Options,
    "limits": Limits,
    "derived row": DerivedRow,
    "case derivation": CaseRecord,
    "argument": Argument,
    "summand": Summand,
}
_PUBLIC_RECORDS = [
    Bound,
    Branch,
    Case,
    Game,
    GeneratorCase,
    Minimax,
    Orbit,
    Piece,
    Problem,
    Progress,
    Range,
    SolutionCase,
]


def restored(cls: type, stored: dict[str, Any]) -> Any:
    result: Any = object.__new__(cls)
    for name in _ATTRIBUTES[cls].split():
        if name.lstrip("_") in stored:
            vars(result)[name] = stored[name.lstrip("_")]
    return result


def _stored(result: Any) -> list[dict[str, Any]]:
    # What the engine has already found is put in SymPy's terms now, to spare running it again.
    if isinstance(result, Projection) and "branches" in result.stats:
        _ = result._record, result.cases
    if isinstance(result, Projection):
        _ = result._clauses
    if isinstance(result, Verdict) and result.stats["engine"] == "lp":
        _ = result.core, result.certificate, result._argument
    if isinstance(result, Hull):
        _ = result._statement
    if type(result) is Generators:
        _ = result.vertices, result.rays, result.lines
    known = vars(result)
    names = _ATTRIBUTES[type(result)].split()
    return [{name.lstrip("_"): known[name] for name in names if name in known}]


def _steps(record: NumericRecord) -> list[Any]:
    """The derivation in whole numbers. A row's parents come before it, and the inputs first."""
    encoding, numbers = record.encoding, {node: k for k, node in enumerate(record.nodes)}
    steps = [
        (
            tuple(node.row),
            [(numbers[parent], weight) for parent, weight in node.parents],
            *(node.divisor, node.rule, node.step, node.variable, node.discarded),
        )
        for node in record.nodes
    ]
    names, inputs = encoding.names, []
    for label, owner, part in zip(encoding.labels, encoding.owners, encoding.parts, strict=True):
        given = encoding.constraints[owner]
        row = part._replace(terms={names[term]: value for term, value in part.terms.items()})
        inputs.append((label, (row,), given.written if given.label == label else None))
    outputs = [numbers[node] for node in record.outputs]
    numeric = Plain((list(names.values()), steps, outputs, list(record.eliminated)))
    return [list(record.terms), inputs, numeric]


def _numeric_record(terms: list[Any], inputs: list[Any], numeric: Any) -> NumericRecord:
    names, steps, outputs, eliminated = numeric
    nodes: list[Node] = []
    for row, parents, divisor, rule, step, variable, discarded in steps:
        links = [(nodes[number], weight) for number, weight in parents]
        nodes.append(Node(Row(*row), links, divisor, rule, step, variable))
        nodes[-1].discarded = discarded
    encoding = Encoding([LabelledConstraint(*given) for given in inputs], names)
    last = [nodes[number] for number in outputs]
    return NumericRecord(encoding, terms, nodes[: len(inputs)], last, nodes, eliminated)


def _of_arguments(head: type) -> Callable[..., Any]:
    return lambda *args: unevaluated(head, args)


for _class in _ATTRIBUTES:
    register(_class.__name__, _class, _stored, partial(restored, _class), is_public=True)
for _class in _PUBLIC_RECORDS:
    register_fields(_class)
for _kind, _class in (_NODES | _RECORDS).items():
    register_fields(_class, _kind)
for _class in (Exists, ForAll, Piecewise):
    register(_class.__name__, _class, lambda node: node.args, _of_arguments(_class), is_public=True)
register("Certificate", Certificate, lambda c: [Plain(c._document)], Certificate, is_public=True)
register("call", Call, lambda c: [c.statement, c.options, c.limits, Plain(c.stats)], Call)
register("row", Linear, lambda row: [dict(row.terms), row.bound, row.relation], Linear)
register("one", Product, lambda _: [], lambda: UNIT)
register("numeric derivation", NumericRecord, _steps, _numeric_record)
