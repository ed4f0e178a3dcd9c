"""MPS files as documents."""

import re
from collections.abc import Iterable, Iterator
from itertools import product

from symineq._formats.document import Document, Sense
from symineq._formats.infinity import RightSides
from symineq._formats.lines import Line, has_line, lines_of, shown, without_separator
from symineq._formats.mps.bounds import Bounds
from symineq._formats.mps.cards import FIELDS, fixed_fields, free_fields, is_comment, numeral
from symineq._formats.mps.writer import has_own_layout
from symineq._formats.numerals import magnitude
from symineq._formats.program import Comparison, Constraint, Program, unsupported
from symineq._formats.words import Word
from symineq._runtime.notices import warn
from symineq.errors import ParseError

_COMPARISONS: dict[str, Comparison] = {"L": "<=", "G": ">=", "E": "="}
_SENSES: dict[str, Sense] = {"MIN": "min", "MAX": "max"}
# PuLP states the direction of its objective in a comment.
_SENSE_COMMENT = re.compile(r"(?i)\s*\*\s*SENSE\s*:\s*(MIN|MAX)(?:IMI[SZ]E)?[\s,;]*")
_PREAMBLE = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_SECTIONS = (*_PREAMBLE, "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_UNSUPPORTED = {
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"], "quadratic terms"),
    **dict.fromkeys(["SOS", "SETS"], "special ordered sets"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "user cuts",
}


def recognizes(text: str) -> bool:
    return has_line(text, "ROWS") and has_line(text, "COLUMNS")


def parse(text: str) -> Document:
    """A file does not say its layout. The free one fits all but names with spaces, or left out."""
    failures = []
    # A name may end in a comma, so one is a stray separator only if the file reads no other way.
    trims = (False, True) if "," in text or ";" in text else (False,)
    for is_trimmed, is_fixed in product(trims, (False, True)):
        lines = lines_of(text)
        if is_trimmed:
            lines = (line._replace(text=without_separator(line.text)) for line in lines)
        reader = _Reader(is_fixed, RightSides(text, has_own_layout(text)))
        try:
            program = reader.read(lines)
        except ParseError as error:
            failures.append((reader.lines_read, error))
        else:
            reader.report()
            return program.document()
    # The layout that gets further is the one that was meant.
    raise max(failures, key=lambda failure: failure[0])[1]


class _Reader:
    def __init__(self, is_fixed: bool, right_sides: RightSides) -> None:
        self.is_fixed = is_fixed
        self.right_sides = right_sides
        self.program = Program()
        self.bounds = Bounds(self.program.columns)
        self.section = ""
        self.lines_read = 0
        # An N row is a constraint with no right side. One of them is the objective.
        self.free_rows: dict[str, Constraint] = {}
        self.chosen_objective: Word | None = None
        self.last_column: Word | None = None
        self.in_integers = False
        self.first_sets: dict[str, str] = {}
        self.in_first_set = True
        self.later_sets: dict[str, dict[str, Word]] = {}
        self.stated_sense: Sense | None = None
        self.values: dict[str, dict[str, Word]] = {"RHS": {}, "RANGES": {}}

    def read(self, lines: Iterable[Line]) -> Program:
        line = Line(1, "")
        for line in lines:
            if self.section != "ENDATA" and (sense := _SENSE_COMMENT.fullmatch(line.text)):
                self._set_sense(Word(sense[1], line, sense.start(1)))
            if is_comment(line):
                continue
            words = free_fields(line, self._is_name)
            if self.section == "ENDATA":
                self._require_remark(words)
            elif self._is_heading(words):
                self._begin(words)
            elif self.is_fixed and self.section not in ("", *_PREAMBLE):
                self._card(fixed_fields(line, self._is_name) or words)
            else:
                self._card(words)
            self.lines_read = line.number
        if self.section != "ENDATA":
            raise line.error("the file ends without ENDATA: is it cut short?", len(line.text))
        self._settle_rows()
        self._settle_objective()
        self.bounds.settle()
        return self.program

    def report(self) -> None:
        self.right_sides.report()
        for section, sets in self.later_sets.items():
            first, *others = sets.values()
            more = f" and {len(others)} more are" if others else " is"
            warn(
                f"line {first.line.number}: the {section} set {shown(first.text)}{more} left out, "
                f"since only the first, {shown(self.first_sets[section])}, is read: give lines "
                "that belong together the same set name"
            )

    def _require_remark(self, words: list[Word]) -> None:
        """Solvers read nothing after ENDATA, but a part of the model there would be lost."""
        is_section = self._is_heading(words) and words[0].text.upper() not in ("NAME", "ENDATA")
        has_entry = len(words) in (3, 5) and self._is_name(words[1].text) and words[2].is_numeric
        if is_section or has_entry or self.bounds.is_card(words):
            raise words[0].error("the model goes on after ENDATA: move this line up, or delete it")

    def _set_sense(self, word: Word) -> None:
        sense = _SENSES[word.text[:3].upper()]
        if self.stated_sense not in (None, sense):
            raise word.error("the file says both to minimise and to maximise: delete one of them")
        self.program.sense = self.stated_sense = sense

    def _is_name(self, text: str) -> bool:
        return text in self.program.rows or text in self.free_rows or text in self.program.columns

    def _is_heading(self, words: list[Word]) -> bool:
        """In free layout data may start in column 1, and a set is often named RHS."""
        name = words[0].text.upper()
        if name not in _SECTIONS and name not in _UNSUPPORTED:
            return False
        if self.section == "OBJNAME" and self.chosen_objective is None:
            return False
        if len(free_fields(words[0].line, self._is_name, 1)) == 1:
            return True
        if name == "ENDATA":
            is_data = any(self._is_name(word.text) for word in words[1:3])
            return words[0].offset == 0 and not is_data
        if name in _PREAMBLE and self.section in ("", *_PREAMBLE):
            return True
        takes_words = name in _PREAMBLE or name in _UNSUPPORTED
        return takes_words and words[0].offset == 0 and (len(words) == 2 or name == "CSECTION")

    def _begin(self, words: list[Word]) -> None:
        heading, *rest = free_fields(words[0].line, self._is_name, 1)
        name = heading.text.upper()
        if name in _UNSUPPORTED:
            raise unsupported(heading, f"{_UNSUPPORTED[name]} ({name})")
        self.section, self.in_first_set = name, True
        if rest and name not in ("NAME", "ENDATA"):
            self._card(rest)

    def _card(self, words: list[Word]) -> None:
        first = words[0]
        if self.section in ("OBJSENSE", "OBJSENS"):
            if len(words) > 1 or first.text[:3].upper() not in _SENSES:
                raise first.error("OBJSENSE must be MIN or MAX")
            self._set_sense(first)
        elif self.section == "OBJNAME":
            name = first.line.text[first.offset : words[-1].offset + len(words[-1].text)]
            self.chosen_objective = first._replace(text=name)
        elif self.section == "ROWS":
            self._row(words)
        elif self.section == "COLUMNS":
            self._column(words)
        elif self.section in self.values:
            self._values(words)
        elif self.section == "BOUNDS":
            set_name, fields = self.bounds.split(words)
            if self._is_wanted(set_name):
                self.bounds.add(*fields)
        else:
            raise first.error("expected NAME or ROWS; a comment starts with *")

    def _row(self, words: list[Word]) -> None:
        kind, name = words[0].text.upper(), words[-1].text
        if kind not in (*_COMPARISONS, "N") or len(words) != 2:
            raise words[0].error("a row is a type (N, L, G or E) and a name")
        if name in self.program.rows or name in self.free_rows:
            raise words[1].error(f"there is already a row {shown(name)}")
        if kind == "N":
            self.free_rows[name] = Constraint("=", right_side=None)
        else:
            self.program.rows[name] = Constraint(_COMPARISONS[kind])

    def _column(self, words: list[Word]) -> None:
        if len(words) > 1 and words[-2].text.upper() == "'MARKER'":
            kind = words[-1].text.upper().strip("'")
            if kind not in ("INTORG", "INTEND"):
                raise unsupported(words[-1], f"markers such as {kind} (special ordered sets)")
            self.in_integers = kind == "INTORG"
            return
        if self.is_fixed and words[0].offset >= FIELDS[2][0] and self.last_column:
            words = [self.last_column, *words]
        if len(words) % 2 == 0 or len(words) == 1:
            raise words[-1].error("expected a column, then pairs of a row and a number")
        name = self.last_column = words[0]
        self.program.column(name).is_integer |= self.in_integers
        for row_name, row, value in self._pairs(words[1:]):
            if name.text in row.terms:
                raise row_name.error(f"{shown(name.text)} already has a coefficient in this row")
            row.terms[name.text] = value.number()

    def _values(self, words: list[Word]) -> None:
        if len(words) == 1:
            raise words[0].error("expected the name of a set, then pairs of a row and a number")
        is_named = len(words) % 2
        is_wanted = self._is_wanted(words[0] if is_named else None)
        values = self.values[self.section]
        for row_name, _, value in self._pairs(words[is_named:]):
            if is_wanted and values.setdefault(row_name.text, value) is not value:
                raise row_name.error(f"this row already has a value in {self.section}")

    def _pairs(self, words: list[Word]) -> Iterator[tuple[Word, Constraint, Word]]:
        for name, value in zip(words[::2], words[1::2], strict=True):
            row = self.program.rows.get(name.text) or self.free_rows.get(name.text)
            if row is None:
                raise name.error(f"ROWS has no row {shown(name.text)}")
            yield name, row, numeral(value)

    def _is_wanted(self, set_name: Word | None) -> bool:
        """Later sets are alternatives to the first. A line with no name goes on with the last."""
        if set_name is not None:
            first = self.first_sets.setdefault(self.section, set_name.text)
            self.in_first_set = set_name.text == first
            if not self.in_first_set:
                self.later_sets.setdefault(self.section, {}).setdefault(set_name.text, set_name)
        return self.in_first_set

    def _settle_rows(self) -> None:
        for name, value in self.values["RHS"].items():
            if row := self.program.rows.get(name):
                row.right_side = self.right_sides.value(value, row.comparison)
        for name, value in self.values["RANGES"].items():
            row = self.program.rows.get(name)
            if row is None or row.right_side is None:
                raise value.error(f"{shown(name)} has no right side for a range to start from")
            is_negative = value.text.startswith("-")
            width = self.right_sides.value(value, ">=" if is_negative else "<=")
            if width == 0:
                row.comparison = "="
                continue
            if row.comparison == "=":
                row.comparison = "<=" if is_negative else ">="
            if width is not None:
                sign = 1 if row.comparison == ">=" else -1
                row.limit = row.right_side + sign * magnitude(width)

    def _settle_objective(self) -> None:
        chosen = self.chosen_objective
        if chosen is not None and chosen.text not in self.free_rows:
            raise chosen.error(f"ROWS has no N row {shown(chosen.text)}")
        if not self.free_rows:
            return
        name = chosen.text if chosen else next(iter(self.free_rows))
        self.program.objective_name, self.program.costs = name, self.free_rows[name].terms
        if name in self.values["RHS"]:
            self.program.constant = -self.values["RHS"][name].number()
