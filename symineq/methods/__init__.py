"""The classical methods, on matrices, each with a certificate and the steps that it took.

`check` runs them on ordinary systems. The names in ``__all__`` are the public interface.

- _closed_forms: Goldstein and Cheney's closed forms for n + 1 rows of rank n
- _conversion: matrices on their way in; vectors and certificates on their way out
- _descent: `goldstein_cheney`: the lowest point of ``max(A x - b)``
- _gauss: `gauss`: linear equations with any number of right-hand sides
- _nonnegative: `b_rule` and `lexicographic_simplex`: two pivot rules for ``A x <= b, x >= 0``
- _result: what the results of all the methods share
- _storage: what a pickle holds of the results and steps of the classical methods
- _tableaux: tableaux as Gale prints them
"""

from symineq.methods import _storage  # noqa: F401
from symineq.methods._closed_forms import (
    ChebyshevResult,
    InequalitiesResult,
    chebyshev_closed_form,
    inequalities_closed_form,
)
from symineq.methods._descent import DescentResult, DescentStep, goldstein_cheney
from symineq.methods._gauss import GaussResult, gauss
from symineq.methods._nonnegative import DictionaryStep, b_rule, lexicographic_simplex
from symineq.methods._result import Result, Steps
from symineq.methods._tableaux import TableauStep

__all__ = [
    "ChebyshevResult",
    "DescentResult",
    "DescentStep",
    "DictionaryStep",
    "GaussResult",
    "InequalitiesResult",
    "Result",
    "Steps",
    "TableauStep",
    "b_rule",
    "chebyshev_closed_form",
    "gauss",
    "goldstein_cheney",
    "inequalities_closed_form",
    "lexicographic_simplex",
]
