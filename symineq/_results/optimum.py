"""`Optimum`: the result of `maximize` and `minimize`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.constraints import Label
from symineq._results.call import Call, Computed, lazy
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed, brief
from symineq._results.pieces import Piece, Values, attained_where, pieces_of, value_of
from symineq._results.verdict import Verdict, verdict_of
from symineq._runtime.limits import limited
from symineq._solver.optimize.front import Stage, optimize
from symineq._solver.optimize.lifting import NonlinearObjective
from symineq._solver.optimize.linear import Best
from symineq._sympy.expressions import all_of, any_of, in_turn, piecewise
from symineq._sympy.points import number_of, require_solution
from symineq._sympy.substitution import is_void, plug, replacements
from symineq._sympy.symbols import Symbols
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError, NonlinearError, Undecided

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


@dataclass(frozen=True, repr=False)
class Optimum(Displayed, Computed):
    """The best value of an objective, and the evidence.

    Attributes
    ----------
    status : {"optimal", "unbounded", "infeasible"}
        With parameters, "optimal" says that the value is finite somewhere.
    value : Expr or None
        The supremum or infimum: infinite where unbounded, None if infeasible. For several
        objectives it is a tuple, in which those after one that is not attained are infinitely bad.
    attained : bool or Boolean
        Whether some solution has that value; a condition if that depends on the parameters.
    condition : Boolean
        Where the constraints have a solution. The other attributes hold there.
    assumed : Boolean
        What ``generic=True`` took for granted.
    duals : dict or None
        By label, the change in the value per unit by which the constraint is relaxed: at least 0
        for a maximum, at most 0 for a minimum. For an equation, per unit added to its right side.
    ray : dict or None
        A direction in which the objective improves for ever.

    Notes
    -----
    `duals`, `ray` and `unique` are None unless the problem is a linear program with no parameter.
    """

    _call: Call
    status: str
    value: sp.Expr | None = None
    attained: bool | Boolean = False
    _: KW_ONLY
    condition: Boolean = sp.true
    assumed: Boolean = sp.true
    duals: dict[Label, sp.Expr] | None = field(default=None, hash=False)
    ray: Values | None = field(default=None, hash=False)

    @lazy
    def _answer(self) -> tuple[SymbolTable, list[Stage]]:
        return _optimized(self._call)

    @lazy
    def _conflict(self) -> Verdict | None:
        """Why there is no solution, unless it is for want of a value of the objective."""
        with suppress(Undecided):
            if self.status == "infeasible":
                verdict = verdict_of(Call(self._call.statement.with_facts()))
                return None if verdict.feasible else verdict
        return None

    @lazy
    def core(self) -> tuple[Label, ...] | None:
        """If infeasible, the labels of constraints that conflict, none of which can be spared."""
        return None if self._conflict is None else self._conflict.core

    @lazy
    def certificate(self) -> Certificate | None:
        """The evidence for a linear program with rational data, or for a conflict; else None.

        It has passed `verify`.
        """
        return None if self._conflict is None else self._conflict.certificate

    @lazy
    def point(self) -> Values | None:
        """A solution that attains the value; if unbounded, one from which `ray` starts."""
        found = [(point, region) for region, _, point in self.pieces if point is not None]
        variables = self._call.statement.variables
        return (
            {v: piecewise((p[v], where) for p, where in found) for v in variables}
            if found
            else None
        )

    @lazy
    def pieces(self) -> tuple[Piece, ...]:
        """Disjoint regions of the parameters that cover `condition`, each with one formula."""
        if self.status == "infeasible":
            return ()
        if self._call.stats["engine"] != "value_function":
            return (Piece(sp.true, self.value, self.point if self.status == "optimal" else None),)
        return tuple(pieces_of(*self._answer))

    @lazy
    def unique(self) -> bool | None:
        """Whether exactly one point attains the value, or None if that is not worked out."""
        if self.status == "infeasible" or self._call.stats["engine"] not in ("lp", "number_field"):
            return False if self.status == "infeasible" else None
        best = self._answer[1][-1].answer
        return best.is_unique() if isinstance(best, Best) else None

    def _whole_certificate(self) -> Certificate:
        from symineq._results import certifying

        values = self.value if isinstance(self.value, tuple) else (self.value,)
        is_numeric = self._call.stats["engine"] != "value_function"
        return certifying.of_optimum(
            self._call.statement,
            self.assumed,
            self.condition,
            () if self.value is None else values,
            sp.S(self.attained),
            self.point if is_numeric and self.attained is True else None,
        )

    def explain(self) -> str:
        """For each piece, the sum of constraints that proves the bound; or else the conflict.

        Each inequality counts as ``lesser - greater``, and each equation as ``lhs - rhs``.
        """
        from symineq._display.explanations import conflict_text
        from symineq._results.bounding import explanation

        with limited(*self._call.limits):
            if self.status != "infeasible":
                return explanation(*self._answer)
            stated = {c.label: c.as_expr() for c in self._call.statement.with_facts().constraints}
            argument = None if self._conflict is None else self._conflict._argument
            core = () if self._conflict is None else self._conflict.core or ()
            return conflict_text({label: stated[label] for label in core}, argument)

    def subs(self, *args: Any) -> "Optimum":
        """The optimum with parameters replaced. Takes what `System.subs` takes."""
        with limited(*self._call.limits):
            given = self._call.statement
            rule = replacements(args, given.symbols)
            objectives = [plug(each, rule) for each in given.objectives]
            if any(map(is_void, objectives)):
                raise InputError(f"the objective {given.objective} has no value at {rule}")
            objective = (
                sp.Tuple(*objectives) if isinstance(given.objective, sp.Tuple) else objectives[0]
            )
            variables = [variable for variable in given.variables if variable not in rule]
            statement = given.with_facts().subs(rule).with_symbols([objective]).posed(variables)
            return optimum_of(Call(statement._replace(objective=objective, sign=given.sign)))

    def plot(
        self,
        symbols: Symbols | None = None,
        *,
        limits: Mapping[Any, tuple[Any, Any]] | None = None,
        ax: Any = None,
    ) -> Any:
        """Map the `pieces` over the parameters, which `symbols` may reorder. See `System.plot`."""
        from symineq._display.text import CAPTION
        from symineq._results import pictures

        with limited(*self._call.limits, progress=None):
            places: dict[str, list[Boolean]] = {}
            for region, value, _ in self.pieces:
                caption = (
                    "unbounded" if value in (sp.oo, -sp.oo) else f"value {CAPTION.value(value)}"
                )
                places.setdefault(caption, []).append(region)
            regions = [(caption, any_of(where)) for caption, where in places.items()]
            return pictures.draw_map(
                regions, self._call.statement, self.assumed, symbols, limits, ax
            )

    @property
    def _is_function(self) -> bool:
        """Whether the answer depends on something, so that its point is not worth showing."""
        is_numeric = self._call.stats["engine"] != "value_function"
        return not is_numeric and bool(
            self._call.statement.parameters or self.condition is not sp.true
        )

    def __repr__(self) -> str:
        if self.status == "infeasible":
            return "infeasible"
        value = brief(self.value)
        if self._is_function:
            text = value + ("" if self.attained is not False else ", not attained")
            return text + ("" if self.condition is sp.true else f" when {brief(self.condition)}")
        if self.status == "unbounded":
            path = f" from {brief(self.point)} along {brief(self.ray)}" if self.ray else ""
            return "unbounded" + path
        return f"{value} at {brief(self.point)}" if self.attained else f"{value}, not attained"

    def _sheet(self, style: "Style") -> "Sheet":
        from symineq._display.sheets import condition_lines, labelled_lines, value_sheet

        statement, is_unbounded = self._call.statement, self.status == "unbounded"
        if self.status != "optimal":
            yield style.words(self.status)
        if self.status == "infeasible":
            core = self.core if self._call.stats["engine"] == "lp" else None
            yield from labelled_lines(style, statement.constraints, core or ())
            return
        words = ("maximum", "minimum") if self.attained is True else ("supremum", "infimum")
        values = self.value if isinstance(self.value, tuple) else [self.value]
        for number, (objective, value) in enumerate(zip(statement.objectives, values, strict=True)):
            yield from value_sheet(
                style, "then" if number else words[statement.sign < 0], objective, value
            )
        yield from condition_lines(style, self.condition, "when")
        yield from condition_lines(style, self.assumed, "assuming")
        if isinstance(self.attained, Boolean):
            yield from condition_lines(style, self.attained, "attained if")
        elif not self.attained and not is_unbounded:
            yield style.words("not attained")
        if not self._is_function:
            point = style.assignments(self.point or {})
            yield from style.headed("from" if is_unbounded else "at", point)
            yield from style.headed("along", style.assignments(self.ray or {}))


def optimum_of(call: Call) -> Optimum:
    table, stages = answer = _optimized(call)
    optima = [
        (_constant_optimum if isinstance(stage.answer, Best) else _function_optimum)(
            call, table, stage
        )
        for stage in stages
    ]
    is_lexicographic = isinstance(call.statement.objective, sp.Tuple)
    optimum = (
        _lexicographic(call, optima)
        if is_lexicographic and optima[0].value is not None
        else optima[0]
    )
    vars(optimum)["_answer"] = answer
    call.finish(
        engine=next((s.engine for s in stages if s.engine == "value_function"), stages[-1].engine)
    )
    return optimum


def _optimized(call: Call) -> tuple[SymbolTable, list[Stage]]:
    table = SymbolTable(call.statement)
    try:
        return table, optimize(
            table.query(), *table.objectives(), call.statement.sign, call.options
        )
    except NonlinearObjective as error:
        raise NonlinearError(f"the objective {call.statement.objective} {error}") from None


def _lexicographic(call: Call, optima: list[Optimum]) -> Optimum:
    """Each of the `optima` has a value where the one before it is attained."""
    first, last, worst = optima[0], optima[-1], -call.statement.sign * sp.oo
    values, reached = [], sp.true
    for optimum in optima:
        values.append(in_turn([(optimum.value, reached), (worst, sp.true)]))
        reached = all_of([reached, sp.S(optimum.attained)])
    missing = len(call.statement.objectives) - len(optima)
    result = Optimum(
        call,
        "unbounded" if any(optimum.status == "unbounded" for optimum in optima) else "optimal",
        (*values, *[worst] * missing),
        bool(reached) if reached in (sp.true, sp.false) else reached,
        condition=first.condition,
        assumed=all_of(optimum.assumed for optimum in optima),
        ray=last.ray,
    )
    if all("point" in vars(optimum) for optimum in optima):
        vars(result)["point"] = last.point
    return result


def _function_optimum(call: Call, table: SymbolTable, stage: Stage) -> Optimum:
    function = stage.answer
    assert not isinstance(function, Best)
    where = {
        "condition": table.boolean(function.condition),
        "assumed": table.boolean(function.assumed),
    }
    if not function.cells:
        return Optimum(call, "infeasible", **where)
    value = value_of(table, function)
    status = "unbounded" if value in (sp.oo, -sp.oo) else "optimal"
    return Optimum(call, status, value, attained_where(table, function), **where)


def _constant_optimum(call: Call, table: SymbolTable, stage: Stage) -> Optimum:
    best = stage.answer
    assert isinstance(best, Best)
    constraints, sign = call.statement.constraints, call.statement.sign
    point, ray = (
        None if values is None else {table.source(v): number_of(values[v]) for v in values}
        for values in (best.point, best.ray)
    )
    if point is not None:
        require_solution(constraints, point)
    if best.status == "infeasible":
        optimum = Optimum(call, "infeasible", condition=sp.false)
    elif best.value is None:
        optimum = Optimum(call, "unbounded", sign * sp.oo, ray=ray)
    else:
        # The rows after the caller's own define a maximum, or say where the objective has a value.
        own = [(label, price) for k, label, price in best.prices or () if k < len(constraints)]
        duals = None if best.prices is None else {k: number_of(price * sign) for k, price in own}
        optimum = Optimum(
            call, "optimal", number_of(best.value * sign), point is not None, duals=duals
        )
    known = vars(optimum)
    known["point"] = point
    if best.certificate is not None:
        known["certificate"] = Certificate(best.certificate)
    if best.refutation is not None:
        known["core"] = tuple(
            constraints[k].label for k in best.refutation.core if k < len(constraints)
        )
        known["certificate"] = Certificate(best.refutation.certificate)
    return optimum
