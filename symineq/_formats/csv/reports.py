"""The columns in which a spreadsheet reports on a solution: each row's total, slack or price.

They hold numbers, as coefficients do. But a column of totals is A v, where A is the matrix of
coefficients and v some point, and a solver's v satisfies every row and makes one of them tight.
"""

from typing import NamedTuple

from flint import fmpq_mat

from symineq._formats.csv.cells import NAME_HINT, SENSES, is_marked
from symineq._formats.csv.headings import REPORTS, Role, is_word, report_in, role_of
from symineq._formats.lines import shown
from symineq._formats.words import Word
from symineq._linalg.rows import Rational
from symineq._runtime.notices import warn
from symineq.errors import ParseError

Column = list[Rational]


class Sheet(NamedTuple):
    """The numbers of a table, column by column."""

    header: list[Word]
    columns: dict[int, Column]
    relations: list[str]
    right_sides: Column

    def constraints(self, values: Column) -> Column:
        """A column without the objective's cell."""
        pairs = zip(values, self.relations, strict=True)
        return [value for value, relation in pairs if relation not in SENSES]

    def slacks(self, totals: Column) -> Column:
        """How far each constraint is from tight. One that is violated has a negative slack."""
        return [
            {"<": side - total, ">": total - side, "=": -int(side != total)}[relation[0]]
            for relation, total, side in zip(self.relations, totals, self.right_sides, strict=True)
            if relation not in SENSES
        ]

    def totals(self, column: int) -> Column:
        """The left sides that a column reports, directly or as slacks."""
        values = self.columns[column]
        if report_in(self.header[column]) is not Role.SLACK:
            return values
        rows = zip(self.relations, values, self.right_sides, strict=True)
        return [side + (slack if relation[0] == ">" else -slack) for relation, slack, side in rows]


def variable_columns(sheet: Sheet) -> list[int]:
    """The columns that are not reports. One that may be either is refused."""
    suspects = [column for column in sheet.columns if report_in(sheet.header[column])]
    plain = [column for column in sheet.columns if column not in suspects]
    if not plain:
        return suspects
    reports = [column for column in suspects if _is_report(sheet, column, plain, suspects)]
    for column in suspects:
        heading = sheet.header[column]
        is_trailing = column > plain[-1]
        if column in reports or (reports and is_trailing and role_of(heading) in REPORTS):
            warn(
                f"the column {shown(heading.text)} is left out, since it reports on a solution "
                f"and holds no coefficients; {NAME_HINT}"
            )
            reports.append(column)
        elif _may_be_report(sheet, column, plain):
            raise _ambiguous(heading)
        elif role_of(heading) in REPORTS or (is_trailing and not _is_unit(sheet.columns[column])):
            warn_of_variable(heading)
    if not suspects and _is_unnamed_total(sheet, plain[-1], plain[:-1]):
        raise _ambiguous(sheet.header[plain[-1]])
    return [column for column in sheet.columns if column not in reports]


def warn_of_variable(heading: Word) -> None:
    warn(f"the column {shown(heading.text)} is read as a variable: if not, delete it; {NAME_HINT}")


def _ambiguous(heading: Word) -> ParseError:
    return heading.error(
        f"the column {shown(heading.text)} may hold coefficients, or each row's total or slack at "
        f"a solution: delete it if it holds no coefficients; {NAME_HINT}"
    )


def _is_unit(values: Column) -> bool:
    """A variable that stands for a slack or a total has the coefficient 1 or -1 in its rows."""
    return any(values) and all(value in (0, 1, -1) for value in values)


def _is_report(sheet: Sheet, column: int, plain: list[int], suspects: list[int]) -> bool:
    heading, values = sheet.header[column], sheet.columns[column]
    if not any(values):
        # A sheet that has not been solved yet has totals of 0.
        return role_of(heading) in REPORTS or column > plain[-1]
    if _is_unit(values) or report_in(heading) is Role.PRICE:
        return False
    sums = [sum(row) for row in zip(*[sheet.columns[other] for other in plain], strict=True)]
    if len(plain) > 1 and values == sums and role_of(heading) is Role.TOTAL:
        return True
    totals = sheet.totals(column)
    kin = [other for other in suspects if report_in(sheet.header[other]) is not report_in(heading)]
    if any(sheet.constraints(sheet.totals(other)) == sheet.constraints(totals) for other in kin):
        return True
    is_solved = column > plain[-1] and min(sheet.slacks(totals), default=1) == 0
    return is_solved and role_of(heading) in REPORTS and _point(sheet, column, plain) is not None


def _may_be_report(sheet: Sheet, column: int, plain: list[int]) -> bool:
    heading, values = sheet.header[column], sheet.columns[column]
    is_exact, is_trailing = role_of(heading) in REPORTS, column > plain[-1]
    is_feasible = min(sheet.slacks(sheet.totals(column)), default=0) >= 0
    if _is_unit(values):
        return is_exact and is_trailing and is_feasible and min(values) >= 0
    return is_trailing and (is_exact or is_feasible)


def _is_unnamed_total(sheet: Sheet, column: int, others: list[int]) -> bool:
    """Under any other word, totals show only if there are more rows than chance could fit."""
    heading = sheet.header[column]
    if is_marked(heading) or not is_word(heading) or not 1 < len(others) < len(sheet.relations):
        return False
    if _is_unit(sheet.columns[column]) or min(sheet.slacks(sheet.columns[column]), default=1):
        return False
    point = _point(sheet, column, others)
    # A copy of another column is a second variable that is used like the first.
    return point is not None and min(point, default=0) >= 0 and sum(point) > 1


def _point(sheet: Sheet, column: int, others: list[int]) -> Column | None:
    """The basic values of a point at which the constraints have these totals, if there is one."""
    columns = [*[sheet.columns[other] for other in others], sheet.totals(column)]
    reduced, rank = fmpq_mat(list(map(sheet.constraints, columns))).transpose().rref()
    if rank and not any(reduced[rank - 1, index] for index in range(len(others))):
        return None
    return [reduced[index, len(others)] for index in range(rank)]
