"""The front of `maximize` and `minimize`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from symineq._algebraic.field import Algebraic
from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, scaled
from symineq._model.query import CONTRADICTORY, Query
from symineq._model.terms import UNIT, arithmetic_of
from symineq._solver.classify import Fragment, fragment_of, route
from symineq._solver.optimize.lifting import Lifting, reaching
from symineq._solver.optimize.linear import Best, linear_optimum
from symineq._solver.optimize.splits import Part
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._solver.optimize.value_function import ValueFunction


class Stage(NamedTuple):
    """The supremum of one objective among the optima of those before it, and the engine's name.

    `parts` are the problems that it solved. With no parameter, there is one.
    """

    answer: "Best | ValueFunction"
    engine: str
    parts: Sequence[Part]


def optimize(
    query: Query, objectives: Sequence[Form], domain: list[f.Formula], sign: int, options: Options
) -> list[Stage]:
    """The lexicographic supremum where `domain` holds. It stops at one that is nowhere attained.

    The caller's own objective is ``sign * objective``, which a certificate has to state.
    """
    if domain:
        guard = LabelledConstraint("objective", (), None, (), tuple(domain))
        query = replace(query, constraints=(*query.constraints, guard))
    stages, parts = [], [Part(query, objectives[0])]
    for number, following in enumerate([*objectives[1:], None], 1):
        stages.append(stage := _stage(query, parts, sign, options))
        if following is None or not (parts := _attaining(stage, following, f"objective {number}")):
            break
    return stages


def level_of(stage: Stage) -> Form:
    """A finite supremum with no parameter."""
    assert isinstance(stage.answer, Best) and stage.answer.value is not None
    if not isinstance(value := stage.answer.value, Algebraic):
        return scaled({UNIT: 1}, value)
    query, objective, _, _ = stage.parts[0]
    terms = [*query.compound_terms, *f.terms_in(objective)]
    arithmetic = arithmetic_of(dict.fromkeys(terms, 1))
    assert arithmetic is not None
    return arithmetic.form_of(value)


def _stage(whole: Query, parts: list[Part], sign: int, options: Options) -> Stage:
    query, objective, where, _ = parts[0]
    lifting = Lifting(query, objective)
    engine, options = route("maximize", lifting.lifted, options)
    if engine == "value_function" or len(parts) > 1 or where is not f.ALWAYS:
        from symineq._solver.optimize.value_function import ValueFunction

        return Stage(ValueFunction(whole, parts, options.generic), "value_function", parts)
    if query.assumptions:
        _require_possible(query)
    best, engine = _best(lifting, engine, sign, options)
    return Stage(lifting.original(best), engine, parts)


def _best(lifting: Lifting, engine: str, sign: int, options: Options) -> tuple[Best, str]:
    shown = lifting.query.variables
    if engine == "number_field":
        from symineq._solver.optimize.number_field import algebraic_optimum

        return algebraic_optimum(lifting.plain, lifting.top, shown), engine
    if fragment_of("maximize", replace(lifting.lifted, over_reals=True)) is Fragment.LINEAR:
        best = linear_optimum(lifting.plain, lifting.top, sign, shown, options.method)
        if engine == "lp" or best.suits_integers:
            return best, "lp"
    from symineq._solver.optimize.mixed import mixed_optimum

    return mixed_optimum(lifting.query, lifting.objective), engine


def _attaining(stage: Stage, following: Form, label: str) -> list[Part]:
    """The next objective, over the solutions that attain this stage's supremum."""
    answer = stage.answer
    if not isinstance(answer, Best):
        return [
            Part(
                answer.attaining(piece, label),
                following,
                piece.condition,
                (*piece.part.earlier, value),
            )
            for piece in answer.pieces
            for value, strict in piece.bounds
            if not strict
        ]
    if answer.status != "optimal" or answer.point is None:
        return []
    (query, objective, where, earlier), value = stage.parts[0], level_of(stage)
    return [Part(reaching(query, objective, value, label), following, where, (*earlier, value))]


def _require_possible(query: Query) -> None:
    from symineq._solver.project import simplified

    if simplified([fact.as_formula() for fact in query.assumptions], ()) is f.NEVER:
        raise InputError(CONTRADICTORY)
