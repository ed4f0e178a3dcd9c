"""Sending a question to the engine that it calls for. Importing this loads NumPy."""

from collections.abc import Sequence

import sympy as sp

from symineq._model.answers import Shadow
from symineq._model.query import Query
from symineq._parametric.elimination import Options
from symineq._solver.bounds import NestedBounds, conjunctive_triangles
from symineq._solver.project import conjunctive_shadow


def shadow_of(question: Query, options: Options) -> Shadow:
    if question.is_logical:
        from symineq._solver.unions import logical_shadow

        return logical_shadow(question)
    return conjunctive_shadow(question, options)


def triangles_of(question: Query, shown: Sequence[sp.Expr], generic: bool = False) -> NestedBounds:
    if question.is_logical:
        from symineq._solver.unions import logical_triangles

        return logical_triangles(question, shown)
    return conjunctive_triangles(question, shown, generic)
