"""`check`: is there a solution?"""

from dataclasses import dataclass, field

import sympy as sp

from symineq._api.arguments import encode_whole, one_of
from symineq._lp.deciders import DECIDERS, Method
from symineq._lp.sampling import tidied
from symineq._model.encoding import Encoding
from symineq._model.query import Query
from symineq._results.certificate import Certificate, certify, point_json
from symineq._results.displayed import Displayed, brief
from symineq._results.system import Constraints, System
from symineq._runtime.limits import ProgressOption, limited, report
from symineq._solver.certificates.evidence import Evidence, SearchEvidence, refuted
from symineq._solver.points import require_consistent
from symineq._sympy.constraints import Label
from symineq.checker import verify
from symineq.errors import InputError


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """The answer of `check`. Its truth value is `feasible`.

    Attributes
    ----------
    feasible : bool
    point : dict or None
        An exact solution.
    """

    feasible: bool
    point: dict[sp.Expr, sp.Expr] | None = field(hash=False)
    _evidence: Evidence | SearchEvidence = field(compare=False)
    _system: System

    @property
    def core(self) -> tuple[Label, ...] | None:
        """The labels of constraints that conflict, and would not without any one of them."""
        return self._evidence.core

    @property
    def certificate(self) -> Certificate | None:
        """The point, or a refutation of the core, which has passed `verify`.

        It is None with quantifiers or integers, and where nonlinear reasoning was needed.
        """
        return self._evidence.certificate

    def _argument(self) -> list[str]:
        return self._evidence.argument()

    def __bool__(self) -> bool:
        return self.feasible

    def __repr__(self) -> str:
        if self.feasible:
            return f"Verdict(feasible=True, point={brief(self.point)})"
        is_known = isinstance(self._evidence, Evidence)
        return (
            f"Verdict(feasible=False, core={brief(self.core)})"
            if is_known
            else "Verdict(feasible=False)"
        )


def check(
    constraints: Constraints,
    *,
    method: Method = "auto",
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Verdict:
    """Decide whether some values of the symbols satisfy all the constraints.

    Parameters
    ----------
    method
        ``"auto"`` lets floats guide the simplex method on large systems, ``"simplex"`` uses exact
        pivots only, and ``"fourier"`` eliminates. ``"b_rule"``, ``"lexicographic_simplex"``,
        ``"goldstein_cheney"`` and, for equations, ``"gauss"`` are those of `symineq.methods`.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> check([x + y <= 3, x > 1, y >= 1]).point
    {x: 2, y: 1}
    >>> check({"sum": x + y <= 3, "cap": y <= 9, "x": x > 2, "y": y >= 1}).core
    ('sum', 'x', 'y')
    """
    one_of(method, list(DECIDERS), "method")
    with limited(timeout, max_rows, progress):
        return verdict_of(System(constraints), method)


def verdict_of(system: System, method: Method = "auto") -> Verdict:
    verdict = _decided(system, method)
    if verdict.point and any(isinstance(key, sp.Indexed) for key in verdict.point):
        require_consistent(verdict.point)
    return verdict


def _decided(system: System, method: Method) -> Verdict:
    question = Query(system, ())
    if method == "auto" and (question.nonlinear_terms or not question.is_linear):
        from symineq._solver.decide import Decision

        decision = Decision(system)
        solution = decision.solution()
        is_feasible = solution is not None
        return Verdict(is_feasible, solution, SearchEvidence(system, decision, is_feasible), system)
    encoding = encode_whole(system)
    if method == "gauss":
        _require_equations(encoding)
    report("solving", 0, 1, len(encoding.rows))
    point, conflict = DECIDERS[method](encoding.rows)
    if point is None:
        return Verdict(False, None, refuted(encoding, conflict), system)
    point = tidied(encoding.rows, point)
    certificate = certify("feasible", encoding, point=point_json(encoding, point))
    verify(certificate)
    return Verdict(True, encoding.values(point), Evidence(None, certificate), system)


def _require_equations(encoding: Encoding) -> None:
    for row, owner in zip(encoding.rows, encoding.owners, strict=True):
        if row.terms and not row.is_equation:
            raise InputError(
                f"method 'gauss' takes equations only, but {encoding.entries[owner]} has an "
                "inequality"
            )
