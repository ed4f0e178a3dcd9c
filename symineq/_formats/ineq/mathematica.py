"""Which names are Mathematica's functions, and what else changes in its notation."""

import re

from symineq._formats.ineq import functions
from symineq._formats.ineq.calls import FORMULA_HEADS
from symineq._formats.ineq.tokens import Row, Token

# These cannot be read. They are listed so that a call is refused, and not taken for a name.
_OTHER_HEADS = frozenset(
    """Boole Binomial Clip CubeRoot Divide Divisible Element EvenQ Factorial FractionalPart GCD Im
    IntegerPart IntegerQ LCM Maximize Minimize Minus Nand Negative NonNegative NonPositive Nor Norm
    OddQ Plus Positive Quotient Ramp Re RealAbs Reduce Resolve Root Round Subscript Subtract Surd
    Times UnitStep HeavisideTheta""".split()  # noqa: SIM905
)
# Nobody applies these to whole numbers, so ``Floor[2]`` is an entry of an array.
_POINTLESS_ON_INTEGERS = ("abs", "floor", "ceiling", "ceil", "min", "max", "sign")
_SUBSCRIPTED = re.compile(r"([A-Za-z][A-Za-z0-9]*)(?:\[([^\]]*)\].*)?")
_LETTER = re.compile(r"[^\W\d]\d*")


def head_of(name: str, following: str = "") -> str | None:
    """The function in ``Abs[x]``, or in ``Abs`` when `following` is a square bracket."""
    if "[" not in name and following != "[":
        return None
    match = _SUBSCRIPTED.fullmatch(name)
    if match is None:
        return None
    head, inside = match.groups()
    is_function = functions.is_known(head) and (head.istitle() or head.startswith("Arc"))
    is_listed = head in FORMULA_HEADS or head in _OTHER_HEADS or head == "Piecewise"
    if inside is None:
        return head if is_listed or functions.is_known(head) else None
    if head.lower() in _POINTLESS_ON_INTEGERS and re.fullmatch("[0-9, ]+", inside):
        return None
    if head in _OTHER_HEADS and inside.isdigit():
        return None
    if head in ("Max", "Min", "Mod", "Eq", "Ne", "Le", "Lt", "Ge", "Gt") and "," not in inside:
        return None
    return head if is_function or is_listed or head.lower() in ("abs", "sqrt") else None


def adapted(rows: list[Row]) -> list[Row]:
    """In Mathematica's text, ``Pi`` is a number, and a space between letters multiplies them.

    ``&&``, ``||`` and braces occur in other languages too, where ``E`` may be a symbol. So it is
    Euler's number only as a base, or beside a call in square brackets.
    """
    signs = {t.kind if t.kind == "function" else t.text for row in rows for t in row}
    if signs.isdisjoint(["function", "&&", "||", "{"]):
        return rows
    return [_adapted(row, "function" in signs) for row in rows]


def _adapted(row: Row, has_calls: bool) -> Row:
    tokens: Row = []
    is_list_of_names = row[0].kind in ("int", "integer", "real", "bool") or row[0].text.lower() in (
        "@symbols",
        "@eliminate",
        "@project",
    )
    for position, token in enumerate(row):
        following = row[position + 1] if position + 1 < len(row) else token.made("end")
        if token.text == "Pi":
            tokens.append(token._replace(kind="pi"))
        elif token.text == "E" and (has_calls or following.kind == "^"):
            made = [("function", "exp"), ("(", "("), ("number", "1"), (")", ")")]
            tokens += [token.made(*each) for each in made]
            continue
        else:
            tokens.append(token)
        if not is_list_of_names and _are_factors(token, following):
            tokens.append(following.made("beside"))
    return tokens


def _are_factors(left: Token, right: Token) -> bool:
    """Longer names are left alone, as they may be the words of a title."""
    return (
        _is_letter(left)
        and left.line is right.line
        and not left.touches(right)
        and (_is_letter(right) or right.kind == "function" or right.text == "(")
    )


def _is_letter(token: Token) -> bool:
    return token.kind == "name" and (token.text == "Pi" or bool(_LETTER.fullmatch(token.text)))
