"""Expressions as text. SymPy's own printer cannot quote a name."""

import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.ineq.arithmetic import PIECEWISE_LINEAR
from symineq._formats.ineq.functions import TRANSCENDENTAL
from symineq._formats.ineq.names import look_alikes
from symineq._formats.ineq.scanner import is_plain_name
from symineq._linalg.rows import to_text
from symineq._runtime.limits import checkpoint
from symineq._sympy.measures import Measure
from symineq._sympy.numbers import exact, to_sympy
from symineq._sympy.symbols import is_symbol, name_of, natural_key
from symineq.errors import InputError

_CONSTANTS = {sp.pi: "pi", sp.E: "exp(1)", sp.oo: "oo", -sp.oo: "-oo"}
_FUNCTIONS = {function: name for name, (function, _) in PIECEWISE_LINEAR.items()}
_FUNCTIONS |= {
    function: function.__name__ for function in (sp.log, sp.exp, sp.sign, *TRANSCENDENTAL)
}


def name_text(name: str, is_distinct: bool = True) -> str:
    if is_distinct and is_plain_name(name):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


class TermPrinter(ABC):
    def __init__(self, symbols: Iterable[sp.Expr]) -> None:
        names = {symbol: name_of(symbol) for symbol in symbols}
        for name, count in Counter(names.values()).items():
            if count > 1:
                raise InputError(f"{count} different symbols are named {name}")
        self._alike = Counter(form for name in names.values() for form in look_alikes(name))
        self._names = {
            symbol: name
            if isinstance(symbol, Measure) and name.isprintable()
            else name_text(name, all(self._alike[form] == 1 for form in look_alikes(name)))
            for symbol, name in names.items()
        }
        self._numbers: set[sp.Expr] = set()

    @abstractmethod
    def formula(self, formula: Boolean) -> str: ...

    def name(self, symbol: sp.Expr) -> str:
        return self._names[symbol]

    def expression(self, value: sp.Expr) -> str:
        if value in self._names:
            self._numbers.add(value)
            return self._names[value]
        if value in _CONSTANTS:
            return _CONSTANTS[value]
        if value.is_Number:
            return to_text(exact(value))
        if value.is_Add:
            return self._sum(value)
        if value.is_Mul or _is_reciprocal(value):
            return self._product(value)
        if value.is_Pow:
            return self._power(value.base, value.exp)
        if isinstance(value, sp.Piecewise):
            return self._pieces(value)
        return self._function(value)

    def _function(self, value: sp.Expr) -> str:
        if type(value) not in (*_FUNCTIONS, sp.frac):
            raise InputError(f"the .ineq format cannot say {value}")
        checkpoint()
        arguments = list(map(self.expression, value.args))
        first = arguments[0]
        if isinstance(value, sp.frac):
            return f"mod({first}, 1)"
        if isinstance(value, sp.log) and len(arguments) == 2:
            return f"(log({first})/log({arguments[1]}))"
        return f"{_FUNCTIONS[type(value)]}({', '.join(arguments)})"

    def _pieces(self, value: sp.Expr) -> str:
        pieces = [f"if {self.formula(c)} then {self.expression(v)}" for v, c in value.args]
        if len(pieces) > 1 and value.args[-1].cond is sp.true:
            pieces[-1] = pieces[-1].removeprefix("if true then ")
        return f"({' else '.join(pieces)})"

    def _sum(self, value: sp.Expr) -> str:
        first, *rest = map(self.expression, sorted(value.args, key=_term_order))
        return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)

    def _product(self, value: sp.Expr) -> str:
        coefficient = sp.S.One
        above, below = [], []
        for factor in sp.Mul.make_args(value):
            if factor.is_Number:
                coefficient *= to_sympy(exact(factor))
            elif _is_reciprocal(factor):
                below.append(self._power(factor.base, -factor.exp))
            else:
                text = self.expression(factor)
                above.append(f"({text})" if factor.is_Add or factor.is_Mul else text)
        if abs(coefficient.p) != 1 or not above:
            above.insert(0, to_text(abs(int(coefficient.p))))
        if coefficient.q != 1:
            below.insert(0, to_text(int(coefficient.q)))
        return ("-" if coefficient.p < 0 else "") + "/".join(["*".join(above), *below])

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent == sp.S.Half:
            return f"sqrt({self.expression(base)})"
        return self._operand(base) + ("" if exponent == 1 else f"^{self._operand(exponent)}")

    def _operand(self, value: sp.Expr) -> str:
        is_atom = is_symbol(value) or value.is_Function or (value.is_Integer and value.p >= 0)
        return self.expression(value) if is_atom else f"({self.expression(value)})"


def _is_reciprocal(value: sp.Expr) -> bool:
    return bool(value.is_Pow and value.exp.is_Rational and value.exp.p < 0)


def _term_order(term: sp.Expr) -> tuple[int, object]:
    """Symbols by name, then other terms as they stand, then the constant."""
    rest = term.as_coeff_Mul()[1]
    if is_symbol(rest):
        return 0, natural_key(rest)
    return (2 if term.is_Number else 1), 0
