"""Gale's lexicographic method (1967), which has no artificial objective.

His tableau is the transpose of a dictionary: a column for each variable, and a row for the constant
and for each cobasic variable. The vector that he brings in is the variable that leaves here.
"""

from symineq._lp.classical.dictionary import Pivot, coefficient, raisers
from symineq._lp.tableau import Tableau


def lexicographic(tableau: Tableau, negative: list[int], width: int) -> Pivot:
    """Raise the first negative slack, else the first negative x, by the least change to x.

    Each cobasic variable moves x in a lexicographically positive direction. Taking the least of
    these keeps that so, hence x rises lexicographically and no basis recurs. The directions are
    independent, so there is no tie.
    """
    leaving = min(negative, key=lambda variable: (variable < width, variable))
    choices = raisers(tableau, leaving)
    row = tableau.rows[leaving]
    for column in range(width):
        if len(choices) <= 1:
            break
        ratios = {choice: coefficient(tableau, column, choice) / row[choice] for choice in choices}
        least = min(ratios.values())
        choices = [choice for choice in choices if ratios[choice] == least]
    return Pivot(leaving, choices[0] if choices else None)
