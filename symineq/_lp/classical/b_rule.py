"""The b-rule of Avis and Kaluzny (2004)."""

from symineq._lp.classical.dictionary import Pivot, raisers
from symineq._lp.tableau import Tableau


def least_index(tableau: Tableau, negative: list[int], width: int) -> Pivot:
    """Solve the first negative variable's row for the first variable that raises it.

    This is Bland's rule for the dual simplex method with a zero objective, so no basis recurs.
    """
    leaving = min(negative)
    return Pivot(leaving, min(raisers(tableau, leaving), default=None))
