"""Matrices on their way in; vectors and certificates on their way out."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from symineq._linalg.rows import Rational, Relation
from symineq._lp.classical.dictionary import Form, Problem
from symineq._lp.feasibility import Feasibility
from symineq._model.encoding import Encoding
from symineq._model.linear import Linear
from symineq._results.certificate import Certificate
from symineq._solver.certificates.rows import feasibility, infeasibility
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.matrices import exact_entries, flat_list, nested_lists
from symineq._sympy.numbers import to_sympy
from symineq._sympy.symbols import numbered_symbols
from symineq.errors import InputError

Vector = tuple[sp.Rational, ...]


def read_forms(matrix: Any) -> tuple[list[Form], int]:
    """The sparse rows of A, and the number of its columns."""
    rows = nested_lists(matrix, "A")
    forms: list[Form] = [
        {j: value for j, value in enumerate(exact_entries(row, f"row {index} of A")) if value}
        for index, row in enumerate(rows)
    ]
    return forms, len(rows[0]) if rows else int(getattr(matrix, "shape", [0])[-1])


def read_vector(vector: Any, name: str, length: int, unit: str = "rows") -> list[Rational]:
    entries = exact_entries(flat_list(vector, name), name)
    if len(entries) != length:
        raise InputError(f"A has {length} {unit}, but {name} has {len(entries)} entries")
    return entries


def read_problem(matrix: Any, vector: Any) -> Problem:
    forms, width = read_forms(matrix)
    return Problem(forms, read_vector(vector, "b", len(forms)), width)


def vector_of(values: Mapping[int, Rational], length: int) -> Vector:
    return tuple(to_sympy(values.get(index, 0)) for index in range(length))


def certificate_of(
    problem: Problem,
    relation: Relation,
    answer: Feasibility,
    symbols: Sequence[sp.Expr] | None = None,
) -> Certificate:
    """The verified certificate of an answer about ``A x relation b``."""
    columns = symbols or numbered_symbols(problem.width)
    entries = [
        SympyConstraint(
            index, (Linear({columns[j]: value for j, value in form.items()}, bound, relation),)
        )
        for index, (form, bound) in enumerate(zip(problem.forms, problem.bounds, strict=True))
    ]
    encoding = Encoding(entries, columns)
    if answer.point is None:
        conflict = {i: weight / encoding.scales[i] for i, weight in answer.conflict.items()}
        return Certificate(infeasibility(encoding, conflict))
    return Certificate(feasibility(encoding, answer.point))


def answer_fields(problem: Problem, answer: Feasibility) -> dict[str, Any]:
    """The `feasible`, `point` and `multipliers` of a result."""
    if answer.point is None:
        multipliers = vector_of(answer.conflict, len(problem.forms))
        return {"feasible": False, "point": None, "multipliers": multipliers}
    return {"feasible": True, "point": vector_of(answer.point, problem.width), "multipliers": None}
