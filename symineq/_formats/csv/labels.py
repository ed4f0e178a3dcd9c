"""The columns that name, number or describe the rows, told from those that hold coefficients."""

import re
from itertools import pairwise

from symineq._formats.csv.cells import NAME_HINT, is_marked, is_number
from symineq._formats.csv.headings import Role, is_blank, is_word, report_in, role_of
from symineq._formats.lines import shown
from symineq._formats.words import Word
from symineq._runtime.notices import warn

# The first column holds labels under these, whatever its cells are.
_ALWAYS_LABELS = ("", "#", "label", "name", "constraint", "row", "id")
# Coefficients run 1, 2, 3 often enough, but seldom further.
_LONGEST_CHANCE_RUN = 3
# The letters from i to o are as likely to be counters.
_USUAL_VARIABLE = re.compile(r"(?i)[a-hp-z]_?[0-9]*")


def label_and_coefficients(
    columns: list[int], header: list[Word], rows: list[list[Word]]
) -> tuple[int | None, list[int]]:
    """Names are better labels than row numbers are. Other such columns are left out."""
    names: list[int] = []
    numbers: list[int] = []
    coefficients: list[int] = []
    for column in columns:
        heading, cells = header[column], [row[column] for row in rows if row[column].text]
        is_leading = not coefficients
        is_text = bool(cells) and not any(map(is_number, cells))
        if column == columns[0] and (is_blank(heading) or heading.text.lower() in _ALWAYS_LABELS):
            (names if is_text else numbers).append(column)
        elif is_text and (is_blank(heading) or _is_description(heading, cells)):
            if is_leading and (role_of(heading) is not Role.NOTE or not numbers):
                names.append(column)
        elif is_leading and not names and _are_names(heading, cells, len(rows)):
            names.append(column)
        elif _are_row_numbers(heading, cells, len(rows), is_leading):
            numbers.append(column)
        elif is_leading and is_text and is_word(heading):
            raise cells[0].error(
                f"{shown(cells[0].text)} is not a number: if this column holds labels, change its "
                "heading to `label`"
            )
        elif cells or role_of(heading) is not Role.NOTE:
            coefficients.append(column)
    return next(iter(names + numbers), None), coefficients


def _is_description(heading: Word, cells: list[Word]) -> bool:
    """Text under a heading that promises text, or a spreadsheet's formulas for its totals."""
    if report_in(heading):
        return all(cell.text.startswith("=") for cell in cells)
    return role_of(heading) is not None


def _are_names(heading: Word, cells: list[Word], height: int) -> bool:
    """Under any other word, labels show by being different words, or capitals, in every row.

    The objective may have none. A small letter alone is more likely a symbolic coefficient.
    """
    texts = {cell.text for cell in cells if re.match(r"[^\W\d_].|[A-Z]", cell.text)}
    is_full = len(cells) == height or len(cells) == height - 1 > 1
    return is_word(heading) and is_full and 0 < len(texts) == len(cells)


def _are_row_numbers(heading: Word, cells: list[Word], height: int, is_leading: bool) -> bool:
    if not cells or is_marked(heading):
        return False
    role = role_of(heading)
    texts = [cell.text.rstrip(".)").lstrip("(") for cell in cells]
    values = [int(text) for text in texts if re.fullmatch("[0-9]{1,18}", text)]
    is_whole = len(values) == len(cells) >= height - 1
    are_distinct = is_whole and len(set(values)) == len(values)
    is_count = is_whole and values[0] <= 1 and all(b == a + 1 for a, b in pairwise(values))
    run = len(values) if is_count else 0
    # No variable is called "No." or "#", but one may be called "no" or "index".
    if role is Role.NUMBER:
        is_certain = re.search("[#№°º./]", heading.text) is not None
        counts_rows = is_leading and run > 1 and (values[-1] > 1 or len(heading.text) > 3)
        if counts_rows or (is_certain and (is_leading or are_distinct)):
            return True
        is_doubtful = is_certain or (are_distinct if is_leading else run > 1)
    else:
        chance_run = 1 if role is Role.LABEL else _LONGEST_CHANCE_RUN
        is_doubtful = is_leading and is_word(heading) and run > chance_run
    if is_doubtful:
        raise heading.error(
            f"the column {shown(heading.text)} may number the rows or hold coefficients: for row "
            f"numbers, put it first under the heading `label`; {NAME_HINT}"
        )
    may_be_codes = role is Role.LABEL and are_distinct and len(values) > 1
    may_be_count = run > 2 and not _USUAL_VARIABLE.fullmatch(heading.text)
    if is_leading and (may_be_codes or may_be_count):
        warn(
            f"the column {shown(heading.text)} is read as a variable: if it numbers the rows, "
            f"change its heading to `label`; {NAME_HINT}"
        )
    return False
