"""The numbers of a table, whose decimal mark may be a point or a comma."""

import re
from collections.abc import Iterable

from symineq._formats.csv.cells import is_number, numeral
from symineq._formats.lines import shown
from symineq._formats.words import Word
from symineq._linalg.rows import Rational

_PERHAPS_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[-+]?[0-9]{1,3}(?:[.,'\s][0-9]{3})++(?:[.,][0-9]+)?")


class Decimals:
    """Reads 1,500 and 1.500 by the mark that the table's other numbers show."""

    def __init__(self, cells: Iterable[Word], separator: str) -> None:
        shown_marks = (mark for cell in cells if (mark := _evident_mark(cell)))
        # Spreadsheets separate by semicolons where the decimal mark is a comma.
        self._mark = next(shown_marks, None if separator == ";" else ".")

    def value(self, cell: Word) -> Rational:
        text = numeral(cell) or "0"
        marks = re.findall("[.,]", text)
        is_grouped = _GROUPED.fullmatch(text) and not _PERHAPS_THOUSANDS.fullmatch(text)
        if is_grouped and not _evident_mark(cell):
            raise cell.error(f"write {shown(text)} without marks between its thousands")
        if marks and marks[0] != self._mark and is_number(cell):
            if _evident_mark(cell):
                raise cell.error("the table has both decimal points and decimal commas: use one")
            raise cell.error(
                f"{shown(text)} is ambiguous: write thousands with no mark, "
                "and a decimal with one more 0"
            )
        return cell._replace(text=text.replace(",", ".") if is_number(cell) else text).number()


def _evident_mark(cell: Word) -> str | None:
    text = numeral(cell)
    marks: list[str] = re.findall("[.,]", text)
    is_evident = len(marks) == 1 and is_number(cell) and not _PERHAPS_THOUSANDS.fullmatch(text)
    return marks[0] if is_evident else None
