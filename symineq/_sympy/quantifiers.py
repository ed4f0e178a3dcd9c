"""`Exists` and `ForAll`: SymPy Booleans that bind their variables."""

from typing import Any, NoReturn, Self

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._sympy.compat import substituted_within
from symineq._sympy.unknowns import flattened, is_unknown
from symineq.errors import InputError


class Quantifier(Boolean):  # type: ignore[misc]
    """What `Exists` and `ForAll` share."""

    __slots__ = ()
    _sign: str
    _command: str

    def __new__(cls, variables: Any, formula: Any, **_: Any) -> Self:
        listed = list(flattened(variables))
        for variable in listed:
            if not is_unknown(variable) or isinstance(variable, sp.Idx):
                raise InputError(f"{cls.__name__} binds symbols, and {variable!r} is not one")
        if isinstance(variables, set | frozenset):
            listed.sort(key=sp.default_sort_key)
        if isinstance(formula, list | tuple):
            formula = sp.And(*[_boolean(part, cls.__name__) for part in flattened(formula)])
        bound = sp.Tuple(*dict.fromkeys(listed))
        return sp.Basic.__new__(cls, bound, _boolean(formula, cls.__name__))

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        """The symbols that are bound."""
        return tuple(self.args[0])

    @property
    def formula(self) -> Boolean:
        """The Boolean in which they are bound."""
        return self.args[1]

    @property
    def bound_symbols(self) -> list[sp.Symbol]:
        """The `variables` as a list, under the name that SymPy looks for."""
        return list(self.variables)

    @property
    def free_symbols(self) -> set[sp.Basic]:
        """The symbols of the formula that are not bound."""
        return self.formula.free_symbols - set(self.variables)

    @property
    def binary_symbols(self) -> set[sp.Basic]:
        """The free symbols that stand for truth values."""
        return self.formula.binary_symbols - set(self.variables)

    def _renamed(self, taken: set[sp.Basic]) -> Self:
        """The same statement, with new bound symbols in place of any that are `taken`."""
        fresh = {
            v: sp.Dummy(v.name, **v.assumptions0)
            for v in self.variables
            if v in taken and isinstance(v, sp.Symbol)
        }
        return self.xreplace(fresh) if fresh else self

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> Self:
        if old in self.variables or not old.free_symbols.isdisjoint(self.variables):
            return self
        safe = self._renamed(new.free_symbols)
        # A bound f(t) moves with t.
        variables = [substituted_within(variable, old, new) for variable in safe.variables]
        return self.func(variables, substituted_within(safe.formula, old, new))

    def _eval_as_set(self) -> NoReturn:
        raise NotImplementedError(
            f"as_set is not implemented for {type(self).__name__}: "
            "remove the quantifier with symineq.simplify first"
        )

    def _sympystr(self, printer: Any) -> str:
        bound = self.variables[0] if len(self.variables) == 1 else list(self.variables)
        return f"{type(self).__name__}({printer._print(bound)}, {printer._print(self.formula)})"

    def _latex(self, printer: Any) -> str:
        bound = ", ".join(map(printer._print, self.variables))
        return rf"{self._command} {bound} \, \left({printer._print(self.formula)}\right)"

    def _pretty(self, printer: Any) -> Any:
        from sympy.printing.pretty.stringpict import prettyForm

        sign = self._sign if printer._use_unicode else f"{type(self).__name__} "
        head = printer._print_seq(self.variables, delimiter=", ")
        body = prettyForm(*printer._print(self.formula).parens())
        return prettyForm(*body.left(sign, head, " "))


def _boolean(formula: object, name: str) -> Boolean:
    if not isinstance(formula, Boolean):
        hint = ": write Eq(a, b), Ne(a, b) or sympy.true" if isinstance(formula, bool) else ""
        raise InputError(f"{name} takes a SymPy Boolean, not {formula!r}{hint}")
    return formula


class Exists(Quantifier):
    """Some values of `variables` (a symbol or several) make `formula` true.

    A bound symbol ranges over what it is declared to be, such as the positive integers.

    Examples
    --------
    >>> import symineq as si
    >>> from sympy.abc import a, b, x
    >>> si.simplify(Exists(x, (a < x) & (x < b))).constraints
    (a < b,)
    """

    __slots__ = ()
    _sign, _command = "∃", r"\exists"


class ForAll(Quantifier):
    """All values of `variables` (a symbol or several) make `formula` true.

    Examples
    --------
    >>> import symineq as si
    >>> from sympy.abc import a, b, x
    >>> si.simplify(ForAll(x, (x < a) >> (x < b))).constraints
    (a <= b,)
    """

    __slots__ = ()
    _sign, _command = "∀", r"\forall"
