"""The BOUNDS section of an MPS file."""

from symineq._formats.infinity import bound_value
from symineq._formats.lines import shown
from symineq._formats.mps.cards import numeral
from symineq._formats.program import Column, Comparison, unsupported
from symineq._formats.words import Word
from symineq._linalg.rows import Rational

_VALUED: dict[str, Comparison] = {"LO": ">=", "LI": ">=", "UP": "<=", "UI": "<=", "FX": "="}
_PRESET: dict[str, dict[str, Rational | None]] = {
    "FR": {"lower": None, "upper": None},
    "MI": {"lower": None},
    "PL": {"upper": None},
    "BV": {"lower": 0, "upper": 1},
}
_SIDES = {">=": ("lower",), "<=": ("upper",), "=": ("lower", "upper")}
_INTEGER = ("LI", "UI", "BV")


class Bounds:
    """The bounds that a file states. Defaults depend on them all, so `settle` comes last."""

    def __init__(self, columns: dict[str, Column]) -> None:
        self._columns = columns
        self._stated: dict[str, dict[str, Rational | None]] = {}
        self._last_mention: dict[str, Word] = {}

    def split(self, words: list[Word]) -> tuple[Word | None, list[Word]]:
        """The name of the set, which may be left out, and the other fields."""
        kind, *rest = words
        code = kind.text.upper()
        if code in ("SC", "SI"):
            raise unsupported(kind, f"semi-continuous variables ({code} bounds)")
        if code not in _VALUED and code not in _PRESET:
            known = ", ".join([*_VALUED, *_PRESET])
            raise kind.error(f"{shown(kind.text)} is not a type of bound: the types are {known}")
        if not (2 if code in _VALUED else 1) <= len(rest) <= 3:
            raise words[min(4, len(rest))].error(
                "a bound is a type, the name of its set, a column and a value"
            )
        # Some writers give a value even to the types that need none, as in `BV x 1`.
        ends_in_value = code in _VALUED or (
            rest[-1].is_numeric and rest[-1].text not in self._columns
        )
        if len(rest) == 3 or (len(rest) == 2 and not ends_in_value):
            return rest[0], [kind, *rest[1:]]
        return None, words

    def is_card(self, words: list[Word]) -> bool:
        """Whether a line outside the section states a bound."""
        is_type = words[0].text in _VALUED or words[0].text in _PRESET
        return is_type and any(word.text in self._columns for word in words[1:3])

    def add(self, kind: Word, column: Word, value: Word | None = None) -> None:
        if column.text not in self._columns:
            raise column.error(f"COLUMNS has no column {shown(column.text)}")
        code = kind.text.upper()
        if code in _VALUED and value is not None:
            number = bound_value(numeral(value), _VALUED[code])
            sides = dict.fromkeys(_SIDES[_VALUED[code]], number)
        else:
            sides = _PRESET[code]
        stated = self._stated.setdefault(column.text, {})
        for side, number in sides.items():
            if stated.setdefault(side, number) != number:
                raise kind.error(f"{shown(column.text)} already has a different {side} bound")
        self._columns[column.text].is_integer |= code in _INTEGER
        self._last_mention[column.text] = kind

    def settle(self) -> None:
        for name, column in self._columns.items():
            stated = self._stated.get(name, _PRESET["BV"] if column.is_integer else {})
            column.lower, column.upper = stated.get("lower", 0), stated.get("upper")
            if "lower" not in stated and column.upper is not None and column.upper < 0:
                raise self._last_mention[name].error(
                    f"{shown(name)} has a negative upper bound and no lower one, which some "
                    "solvers take as 0 and others as -infinity: add an MI or LO line"
                )
