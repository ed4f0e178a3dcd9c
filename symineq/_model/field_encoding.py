"""A query's rows over the number field of its constants."""

from collections.abc import Sequence
from dataclasses import dataclass

from symineq._algebraic.cones import Vector
from symineq._algebraic.field import Algebraic, NumberField
from symineq._algebraic.program import FieldRow
from symineq._model.constraints import Label
from symineq._model.linear import Form, product
from symineq._model.query import Query, variable_in
from symineq._model.terms import Indeterminate, Term, arithmetic_of, is_constant


@dataclass
class FieldEncoding:
    """The columns are the query's variables. Row i, called ``labels[i]``, is ``owners[i]``'s.

    `terms` has the column of each term, None for a constant one, and its coefficient.
    """

    field: NumberField
    width: int
    terms: dict[Term, tuple[int | None, Algebraic]]
    owners: list[int]
    labels: list[Label]
    rows: list[FieldRow]

    @staticmethod
    def of(query: Query, forms: Sequence[Form] = ()) -> "FieldEncoding | None":
        """None unless the rows and `forms` are linear, with algebraic numbers."""
        found = [
            (k, *row) for k, each in enumerate(query.constraints) for row in each.labelled_rows()
        ]
        excesses = [row.excess for _, _, row in found]
        columns: dict[Indeterminate | None, int | None] = {
            v: k for k, v in enumerate(query.variables)
        }
        named = set(query.variables)
        variables = {
            term: variable_in(term, named) for form in (*excesses, *forms) for term in form
        }
        factors = [
            product([({t: 1}, 1), *([({v: 1}, -1)] if v else [])]) for t, v in variables.items()
        ]
        arithmetic = arithmetic_of(dict.fromkeys(variables, 1))
        if arithmetic is None or not all(is_constant(term) for form in factors for term in form):
            return None
        if (numbers := arithmetic.in_one_field(factors)) is None:
            return None
        places = [columns.get(variable) for variable in variables.values()]
        terms = dict(zip(variables, zip(places, numbers[1], strict=True), strict=True))
        encoding = FieldEncoding(
            numbers[0], len(named), terms, [k for k, _, _ in found], [k for _, k, _ in found], []
        )
        for excess, (_, _, row) in zip(excesses, found, strict=True):
            normal, constant = encoding.split(excess)
            encoding.rows.append(FieldRow(normal, -constant, row.relation))
        return encoding

    def split(self, form: Form) -> tuple[Vector, Algebraic]:
        """The coefficients of the variables, and the constant."""
        entries = [self.field.number(0)] * (self.width + 1)
        for term, value in form.items():
            column, number = self.terms[term]
            entries[self.width if column is None else column] += number * value
        return tuple(entries[:-1]), entries[-1]
