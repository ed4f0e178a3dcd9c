"""Version 1, on rows: a point, a Farkas sum, a projection's rows, an optimum, a ray."""

import re
from fractions import Fraction
from typing import Any

from symineq.checker._fields import MOST_DIGITS, Row, field, number_of, read_row, vector_of
from symineq.checker._polynomials import Arithmetic
from symineq.errors import CertificateError


def check_feasible(document: dict[str, Any], constraints: list[Row], work: Arithmetic) -> None:
    require_solution(work, constraints, vector_of(document, "point"), "the point")


def check_infeasible(document: dict[str, Any], constraints: list[Row], work: Arithmetic) -> None:
    total = weighted_sum(work, constraints, field(document, "multipliers", dict), "the multipliers")
    require_contradiction(total, "the multipliers")


def check_projection(document: dict[str, Any], constraints: list[Row], work: Arithmetic) -> None:
    eliminated = field(document, "eliminated", list)
    for index, item in enumerate(field(document, "conclusions", list)):
        step = f"conclusion {index}"
        conclusion = read_row(item, step)
        if any(name in eliminated for name in conclusion.terms):
            raise CertificateError(f"{step} involves an eliminated variable")
        sides = [("multipliers", conclusion)]
        if conclusion.relation == "==":
            terms = {name: -value for name, value in conclusion.terms.items()}
            sides.append(("reverse", Row(terms, "==", -conclusion.bound)))
        for key, side in sides:
            total = weighted_sum(work, constraints, field(item, key, dict, step), step)
            if (total.terms, total.bound) != (side.terms, side.bound):
                raise CertificateError(f"{step} is not the sum that its {key!r} give")
            if side.relation == "<" and total.relation != "<":
                raise CertificateError(f"{step} is strict, but no constraint in its sum is")


def check_optimal(document: dict[str, Any], constraints: list[Row], work: Arithmetic) -> None:
    """Strong duality: the multipliers bound the objective, and a point meets the bound.

    If the bound is not attained, it is strict, and it is met by a limit of solutions: by convexity
    every point between a solution and `limit` is one.
    """
    sign, objective, constant = _objective(document)
    bound = sign * (number_of(field(document, "value", str), "the value") - constant)
    total = weighted_sum(work, constraints, field(document, "multipliers", dict), "the multipliers")
    if (total.terms, total.bound) != (objective, bound):
        raise CertificateError("the multipliers do not add up to the objective and its value")
    point = vector_of(document, "point")
    require_solution(work, constraints, point, "the point")
    if not field(document, "attained", bool):
        if total.relation != "<":
            raise CertificateError("the multipliers do not show that the value is out of reach")
        point = vector_of(document, "limit")
        require_solution(
            work, [_closed(constraint) for constraint in constraints], point, "the limit"
        )
    if value_at(work, objective, point, "the point") != bound:
        raise CertificateError("the objective does not reach the value")


def check_unbounded(document: dict[str, Any], constraints: list[Row], work: Arithmetic) -> None:
    check_feasible(document, constraints, work)
    ray = vector_of(document, "ray")
    require_solution(
        work, [_closed(c)._replace(bound=Fraction(0)) for c in constraints], ray, "the ray"
    )
    if value_at(work, _objective(document)[1], ray, "the ray") <= 0:
        raise CertificateError("the objective does not improve along the ray")


def _objective(document: dict[str, Any]) -> tuple[int, dict[str, Fraction], Fraction]:
    """1 or -1, that sign times the terms (which is to be maximised), and the constant."""
    objective = field(document, "objective", dict)
    sign = {"max": 1, "min": -1}.get(field(objective, "sense", str, "the objective"))
    if sign is None:
        raise CertificateError('the sense of the objective is neither "max" nor "min"')
    terms = vector_of(objective, "terms", "the objective")
    constant = number_of(field(objective, "constant", str, "the objective"), "the objective")
    return sign, {name: sign * value for name, value in terms.items() if value}, constant


def _closed(constraint: Row) -> Row:
    return constraint._replace(relation="<=") if constraint.relation == "<" else constraint


def is_true(left: Fraction, relation: str, right: Fraction) -> bool:
    return left < right if relation == "<" else left <= right if relation == "<=" else left == right


def value_at(
    work: Arithmetic, terms: dict[str, Fraction], point: dict[str, Fraction], step: str
) -> Fraction:
    for name in terms:
        if name not in point:
            raise CertificateError(f"{step} gives no value for {name}")
    total = Fraction(0)
    for name, value in terms.items():
        total = _within_limit(work, total + value * point[name], step)
    return total


def _within_limit(work: Arithmetic, total: Fraction, step: str) -> Fraction:
    """Unlike denominators multiply, and each further addition costs the square of their length."""
    work.pay_for(total)
    if total.denominator.bit_length() > MOST_DIGITS * 10 // 3:
        raise CertificateError(f"{step}: a sum has a denominator of over {MOST_DIGITS} digits")
    return total


def require_solution(
    work: Arithmetic, constraints: list[Row], point: dict[str, Fraction], step: str
) -> None:
    for index, (terms, relation, bound) in enumerate(constraints):
        if not is_true(value_at(work, terms, point, step), relation, bound):
            raise CertificateError(f"{step} violates constraint {index}")


def require_contradiction(total: Row, step: str) -> None:
    if total.terms:
        raise CertificateError(f"{step} do not cancel {next(iter(total.terms))}")
    if is_true(Fraction(0), total.relation, total.bound):
        raise CertificateError(f"{step} add up to a true statement, not a contradiction")


def weighted_sum(
    work: Arithmetic, constraints: list[Row], weights: dict[str, Any], step: str
) -> Row:
    terms: dict[str, Fraction] = {}
    relation, bound = "==", Fraction(0)
    for key, text in weights.items():
        if not re.fullmatch("[0-9]{1,12}", key) or int(key) >= len(constraints):
            raise CertificateError(f"{step}: there is no constraint {key[:20]!r}")
        part, weight = constraints[int(key)], number_of(text, step)
        if weight < 0 and part.relation != "==":
            raise CertificateError(f"{step}: inequality {key} has a negative multiplier")
        if weight and part.relation != "==" and relation != "<":
            relation = part.relation
        bound = _within_limit(work, bound + weight * part.bound, step)
        for name, value in part.terms.items():
            terms[name] = _within_limit(work, terms.get(name, 0) + weight * value, step)
    return Row({name: value for name, value in terms.items() if value}, relation, bound)
