"""Sending a question to the engine that it calls for. Importing this loads NumPy."""

from collections.abc import Sequence

import sympy as sp

from symineq._api.engines.casework import Options
from symineq._api.engines.shadows import conjunctive_shadow
from symineq._api.engines.triangles import NestedBounds, conjunctive_triangles
from symineq._api.origin import Shadow
from symineq._api.question import Question


def shadow_of(question: Question, options: Options) -> Shadow:
    if question.is_logical:
        from symineq._api.engines.unions import logical_shadow

        return logical_shadow(question)
    return conjunctive_shadow(question, options)


def triangles_of(
    question: Question, shown: Sequence[sp.Expr], generic: bool = False
) -> NestedBounds:
    if question.is_logical:
        from symineq._api.engines.unions import logical_triangles

        return logical_triangles(question, shown)
    return conjunctive_triangles(question, shown, generic)
