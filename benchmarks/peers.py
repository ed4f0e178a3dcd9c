"""Exact, irredundant projection by each tool, from matrices in to matrices out."""

import pkgutil
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from answers import Answer
from problems import Matrix, Problem, generate


def system_of(problem: Problem) -> Any:
    import symineq as si

    return si.System.from_matrix(problem.A, problem.b, problem.A_eq, problem.b_eq)


def from_matrices(A: Any, b: Any, A_eq: Any, b_eq: Any) -> Answer:
    return Answer(_augmented(A, b), _augmented(A_eq, b_eq))


def by_symineq(problem: Problem) -> Answer:
    import symineq as si

    system = system_of(problem)
    kept = system.symbols[: problem.kept]
    return from_matrices(*si.project(system, kept, progress=False).to_matrix(kept))


def ppl_polyhedron(problem: Problem) -> Any:
    import ppl

    constraints = ppl.Constraint_System()
    for row, bound in zip(problem.A, problem.b, strict=True):
        constraints.insert(ppl.Linear_Expression(row, -bound) <= 0)
    for row, bound in zip(problem.A_eq, problem.b_eq, strict=True):
        constraints.insert(ppl.Linear_Expression(row, -bound) == 0)
    polyhedron = ppl.C_Polyhedron(problem.width, "universe")
    polyhedron.add_constraints(constraints)
    return polyhedron


def from_ppl(polyhedron: Any) -> Answer:
    return _from_slacks(
        (row.is_equality(), map(int, row.coefficients()), int(row.inhomogeneous_term()))
        for row in polyhedron.minimized_constraints()
    )


def by_ppl(problem: Problem) -> Answer:
    polyhedron = ppl_polyhedron(problem)
    polyhedron.remove_higher_space_dimensions(problem.kept)
    return from_ppl(polyhedron)


def normaliz_input(problem: Problem) -> dict[str, Matrix]:
    matrices = {
        "inhom_inequalities": _negated(_augmented(problem.A, problem.b)),
        "inhom_equations": _negated(_augmented(problem.A_eq, problem.b_eq)),
    }
    return {name: rows for name, rows in matrices.items() if rows}


def from_normaliz(cone: Any) -> Answer:
    import PyNormaliz as normaliz

    parts = [normaliz.NmzResult(cone, name) for name in ("SupportHyperplanes", "Equations")]
    return Answer(*map(_negated, parts))


def by_normaliz(problem: Problem) -> Answer:
    import PyNormaliz as normaliz

    kept = [[int(k < problem.kept) for k in range(problem.width)]]
    cone = normaliz.Cone(**normaliz_input(problem), projection_coordinates=kept)
    return from_normaliz(normaliz.NmzResult(cone.cone, "ProjectCone"))


def by_isl(problem: Problem) -> Answer:
    import islpy as isl

    # Only the text form can declare a set rational.
    conditions = [
        " + ".join([f"{value}*x{k}" for k, value in enumerate(row) if value] or ["0"])
        + f" {relation} {bound}"
        for A, relation, b in [(problem.A, "<=", problem.b), (problem.A_eq, "=", problem.b_eq)]
        for row, bound in zip(A, b, strict=True)
    ]
    space = ", ".join(f"x{k}" for k in range(problem.width))
    whole = isl.BasicSet("{ rat: [" + space + "] : " + " and ".join(conditions) + " }")
    kind = isl.dim_type.set
    shadow = whole.remove_dims(kind, problem.kept, problem.width - problem.kept)
    return _from_slacks(
        (
            row.is_equality(),
            [row.get_coefficient_val(kind, k).to_python() for k in range(problem.kept)],
            row.get_constant_val().to_python(),
        )
        for row in shadow.remove_redundancies().get_constraints()
    )


def by_cdd_block(problem: Problem) -> Answer:
    from cdd import RepType, gmp

    rows = _cdd_rows(problem.A_eq, problem.b_eq) + _cdd_rows(problem.A, problem.b)
    equations = range(len(problem.A_eq))
    matrix = gmp.matrix_from_array(rows, lin_set=equations, rep_type=RepType.INEQUALITY)
    matrix = gmp.block_elimination(matrix, {k + 1 for k in range(problem.kept, problem.width)})
    matrix.rep_type = RepType.INEQUALITY
    gmp.matrix_canonicalize(matrix)
    return _from_cdd(matrix)


def by_cdd_fourier(problem: Problem) -> Answer:
    from cdd import RepType, gmp

    equations = _cdd_rows(problem.A_eq, problem.b_eq)
    rows = _cdd_rows(problem.A, problem.b) + equations
    for _ in range(problem.kept, problem.width):
        # This routine removes the last column, and takes an equation as two inequalities.
        rows += [[-value for value in row] for row in equations]
        matrix = gmp.fourier_elimination(gmp.matrix_from_array(rows, rep_type=RepType.INEQUALITY))
        gmp.matrix_canonicalize(matrix)
        rows = matrix.array
        equations = [rows[index] for index in matrix.lin_set]
    return _from_cdd(matrix)


# Each tool's module and adapter.
TOOLS: dict[str, tuple[str, Callable[[Problem], Answer]]] = {
    "symineq": ("symineq", by_symineq),
    "ppl": ("ppl", by_ppl),
    "normaliz": ("PyNormaliz", by_normaliz),
    "isl": ("islpy", by_isl),
    "cdd-block": ("cdd.gmp", by_cdd_block),
    "cdd-fourier": ("cdd.gmp", by_cdd_fourier),
}
PEERS = [name for name in TOOLS if name != "symineq"]


def is_installed(tool: str) -> bool:
    return find_spec(TOOLS[tool][0].partition(".")[0]) is not None


def prepare(tool: str, problem: Problem) -> Callable[[], Answer]:
    """The call to time, once the tool is imported and has projected a tiny problem."""
    if tool == "symineq":
        import_engines()
    project = TOOLS[tool][1]
    project(generate("l1ball-2"))
    return partial(project, problem)


def import_engines() -> None:
    """Import what symineq would load on first need, which a tiny problem does not reach."""
    for name in ("numpy", "flint", "highspy", "threadpoolctl"):
        import_module(name)
    for name in ("symineq._linalg", "symineq._lp", "symineq._polyhedra", "symineq._solver"):
        for module in pkgutil.walk_packages(import_module(name).__path__, f"{name}."):
            import_module(module.name)


def _augmented(A: Sequence[Sequence[Any]], b: Sequence[Any]) -> list[list[Any]]:
    return [[*row, bound] for row, bound in zip(A, b, strict=True)]


def _negated(rows: Matrix) -> Matrix:
    """Between ``a x <= b`` and ``a x + b >= 0``, either way."""
    return [[*[-value for value in row[:-1]], row[-1]] for row in rows]


def _from_slacks(rows: Iterable[tuple[bool, Iterable[Any], Any]]) -> Answer:
    """Each row says whether it is an equation, then gives a and b of ``a x + b >= 0``."""
    inequalities, equations = [], []
    for is_equation, values, constant in rows:
        (equations if is_equation else inequalities).append([*[-v for v in values], constant])
    return Answer(inequalities, equations)


def _cdd_rows(A: Matrix, b: list[int]) -> Matrix:
    return [[bound, *[-value for value in row]] for row, bound in zip(A, b, strict=True)]


def _from_cdd(matrix: Any) -> Answer:
    equations = matrix.lin_set
    return _from_slacks((k in equations, row[1:], row[0]) for k, row in enumerate(matrix.array))
