"""Exact projection, solution and proof for linear inequalities with symbols in them.

The names in ``__all__`` are the public interface. Modules that start with ``_`` are private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from symineq._api.decide import check, prove
from symineq._api.eliminate import eliminate, project, simplify
from symineq._api.entrywise import entrywise
from symineq._api.files import Problem, read, write
from symineq._api.generators import Generators, generators
from symineq._api.geometry import affine_hull, dimension, implicit_equalities, is_strongly_solvable
from symineq._api.matrix_games import Game, solve_game
from symineq._api.minimax import Minimax, minimax
from symineq._api.optimize import maximize, minimize
from symineq._api.orbits import Orbit, facet_orbits, vertex_orbits
from symineq._api.parametric_generators import GeneratorCase
from symineq._api.projection_cone import projection_cone
from symineq._api.representations import convex_hull
from symineq._api.sets import image, minkowski_difference, minkowski_sum
from symineq._api.solve import solve
from symineq._api.volume import volume
from symineq._results.cases import Branch, Case
from symineq._results.certificate import Certificate
from symineq._results.optimum import Optimum
from symineq._results.pieces import Piece
from symineq._results.projection import Projection
from symineq._results.proof import Proof
from symineq._results.ranges import Bound, Range, SolutionCase
from symineq._results.solution import Solution
from symineq._results.system import System
from symineq._results.verdict import Verdict
from symineq._runtime.limits import Progress
from symineq._storage import unpickle as _unpickle  # noqa: F401
from symineq._sympy.quantifiers import Exists, ForAll
from symineq.checker import verify
from symineq.errors import (
    CertificateError,
    InputError,
    LimitExceeded,
    NonlinearError,
    ParseError,
    SymineqError,
    Undecided,
)

if _TYPE_CHECKING:
    from symineq import information, methods

__version__ = "0.1.0"

__all__ = [
    "Bound",
    "Branch",
    "Case",
    "Certificate",
    "CertificateError",
    "Exists",
    "ForAll",
    "Game",
    "GeneratorCase",
    "Generators",
    "InputError",
    "LimitExceeded",
    "Minimax",
    "NonlinearError",
    "Optimum",
    "Orbit",
    "ParseError",
    "Piece",
    "Problem",
    "Progress",
    "Projection",
    "Proof",
    "Range",
    "Solution",
    "SolutionCase",
    "SymineqError",
    "System",
    "Undecided",
    "Verdict",
    "affine_hull",
    "check",
    "convex_hull",
    "dimension",
    "eliminate",
    "entrywise",
    "facet_orbits",
    "generators",
    "image",
    "implicit_equalities",
    "information",
    "is_strongly_solvable",
    "maximize",
    "methods",
    "minimax",
    "minimize",
    "minkowski_difference",
    "minkowski_sum",
    "project",
    "projection_cone",
    "prove",
    "read",
    "simplify",
    "solve",
    "solve_game",
    "verify",
    "vertex_orbits",
    "volume",
    "write",
]


def __getattr__(name: str) -> object:
    """`information` and `methods` load when they are first used."""
    if name in ("information", "methods"):
        return _import_module(f"symineq.{name}")
    raise AttributeError(f"module 'symineq' has no attribute {name!r}")
