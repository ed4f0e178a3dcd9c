"""Documents as LP files."""

import re
from collections.abc import Iterable, Iterator, Mapping

from symineq._formats.document import Document
from symineq._formats.lp.tokens import KEYWORD
from symineq._formats.numerals import decimal_text, magnitude
from symineq._formats.program import Column, Program
from symineq._formats.tabulation import OBJECTIVE_NAMES, tabulate
from symineq._linalg.rows import Rational

_WIDTH = 79
_BRACKETS = str.maketrans("[]", "()")
_ILLEGAL = re.compile(r"[^\w!#$%&(),.?@'{}|~]|,$")
_FIRST_WORDS = ("subject", "such", "lazy", "user")
_OWN_LINE = r"[^\[\]\\\n]*+\n"
_OWN_START = re.compile(
    rf"(?:\\ .*\n)*+M(?:ax|in)imize\n {OBJECTIVE_NAMES}:{_OWN_LINE}(?:   {_OWN_LINE})*+"
    rf"Subject To\n(?:(?: [^\s:\[]++: |   ){_OWN_LINE})*+(?:Bounds|General|End)$",
    re.MULTILINE,
)


def has_own_layout(text: str) -> bool:
    """Whether `render` may have written this."""
    return _OWN_START.match(text.replace("\r\n", "\n")) is not None


def render(document: Document) -> str:
    # Not every reader takes a constraint with two sides.
    program, remarks = tabulate(document, _spell, has_ranges=False)
    objective = list(_terms(_costs(program)))
    if program.constant:
        objective.append(_signed(program.constant))
    lines = [f"\\ {remark}" for remark in remarks]
    lines.append("Maximize" if program.sense == "max" else "Minimize")
    lines += [_statement(program.objective_name, objective), "Subject To"]
    nothing = dict.fromkeys(list(program.columns)[:1], 0)
    for name, row in program.rows.items():
        right_side = f"{row.comparison} {decimal_text(row.right_side or 0)}"
        lines.append(_statement(str(name), [*_terms(row.terms or nothing), right_side]))
    columns = program.columns.items()
    if bounds := [bound for name, column in columns if (bound := _bound(name, column))]:
        lines += ["Bounds", *bounds]
    if integers := [f" {name}" for name, column in columns if column.is_integer]:
        lines += ["General", *integers]
    return "\n".join([*lines, "End\n"])


def _spell(name: str) -> str:
    word = _ILLEGAL.sub("_", name.translate(_BRACKETS))
    is_keyword = KEYWORD.fullmatch(word) or word.lower() in _FIRST_WORDS
    return word if re.match(r"[^\W\d]", word) and not is_keyword else f"_{word}"


def _costs(program: Program) -> Mapping[str, Rational]:
    """Columns are ordered by first mention, so zero costs are written if the order needs them."""
    costs = {name: program.costs.get(name, 0) for name in program.columns}
    nonzero = {name: cost for name, cost in costs.items() if cost}
    mentions = [*nonzero, *[name for row in program.rows.values() for name in row.terms]]
    return nonzero if nonzero and list(dict.fromkeys(mentions)) == list(costs) else costs


def _terms(terms: Mapping[str, Rational]) -> Iterator[str]:
    for name, value in terms.items():
        yield f"{_signed(value).removesuffix(' 1')} {name}"


def _signed(value: Rational) -> str:
    return f"{'-' if value < 0 else '+'} {decimal_text(magnitude(value))}"


def _statement(label: str, pieces: Iterable[str]) -> str:
    lines = [f" {label}:"]
    for index, piece in enumerate(pieces):
        if index and len(lines[-1]) + len(piece) >= _WIDTH:
            lines.append("  ")
        lines[-1] += f" {piece if index else piece.removeprefix('+ ')}"
    return "\n".join(lines)


def _bound(name: str, column: Column) -> str:
    lower, upper = column.lower, column.upper
    if lower == upper:
        return f" {name} free" if lower is None else f" {name} = {decimal_text(lower)}"
    if upper is None:
        return f" {name} >= {decimal_text(lower)}" if lower else ""
    return f" {'-inf' if lower is None else decimal_text(lower)} <= {name} <= {decimal_text(upper)}"
