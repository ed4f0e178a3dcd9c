"""Convex uses of a maximum. On the lesser side of a row it needs no case split."""

from symineq._model import formulas as f
from symineq._model.linear import Form, Linear, added, comparison, difference, scaled
from symineq._model.terms import Indeterminate, helper


def convex_rows(linear: Linear, most: int) -> list[Linear] | None:
    """Plain rows with the same solutions, if there are at most `most` of them.

    A maximum is at most something exactly when each of its members is.
    """
    rows, pending = [], [linear]
    while pending:
        terms, _, relation = row = pending.pop()
        term = next((term for term in terms if isinstance(term, f.Piecewise)), None)
        if term is None:
            rows.append(row)
            continue
        if not isinstance(term, f.Maximum) or terms[term] < 0 or relation == "==":
            return None
        rest = difference(row.excess, {term: terms[term]})
        members = [added(rest, scaled(form, terms[term])) for form in reversed(term.forms)]
        pending += [comparison(member, relation) for member in members]
        if len(rows) + len(pending) > most:
            return None
    return rows


class Epigraph:
    """Replaces each maximum by a new variable, which `rows` keep above every member."""

    def __init__(self) -> None:
        self.variables: dict[f.Maximum, Indeterminate] = {}
        self.rows: list[Linear] = []

    def above(self, form: Form) -> Form:
        """A linear form whose least value under `rows` is the value of the given convex form."""
        for node in f.nodes_of(term for term in form if isinstance(term, f.Maximum)):
            if isinstance(node, f.Maximum) and node not in self.variables:
                self.variables[node] = top = helper(f"max{len(self.variables) + 1}")
                gaps = [difference(self._plain(member), {top: 1}) for member in node.forms]
                self.rows += [comparison(gap, "<=") for gap in gaps]
        return self._plain(form)

    def _plain(self, form: Form) -> Form:
        return {self.variables.get(term, term): value for term, value in form.items()}


def is_convex(form: Form) -> bool:
    """Whether all its piecewise nodes, at any depth, are maxima with positive coefficients."""
    nodes = f.nodes_of([f.Maximum((form,))])
    return all(isinstance(node, f.Maximum) for node in nodes) and all(
        value > 0
        for node in nodes
        for member in f.forms_of(node)
        for term, value in member.items()
        if isinstance(term, f.Maximum)
    )
