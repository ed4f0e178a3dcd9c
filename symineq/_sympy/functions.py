"""The named functions and constants that symineq knows: where each is real, and its value."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp
from flint import acb, arb
from sympy.logic.boolalg import Boolean

from symineq._parametric.signs.conditions import ANY, POSITIVE, VANISHING, Signs
from symineq._sympy.compat import lattice, unevaluated


class Function(NamedTuple):
    """A real function.

    `ball` encloses its value, and without one it is a special function. `signs` gives its signs
    from those of its first argument less `centre`. `domain` lists what its arguments must satisfy.
    """

    ball: Callable[..., arb] | None
    signs: Callable[[Signs], Signs] = lambda _: ANY
    domain: Callable[..., list[Boolean]] = lambda *_: []
    centre: int = 0


def comparing(left: Any, relation: str, right: Any) -> Boolean:
    return sp.Rel(left, right, relation, evaluate=False)


def nonzero(value: sp.Expr) -> list[Boolean]:
    return [comparing(value, "!=", 0)]


def _within_one(relation: str) -> Callable[[sp.Expr], list[Boolean]]:
    return lambda u: [comparing(-1, relation, u), comparing(u, relation, 1)]


def whole(u: sp.Expr) -> Boolean:
    return sp.true if u.is_integer else comparing(unevaluated(sp.floor, [u]), "==", u)


def either(*cases: list[Boolean]) -> list[Boolean]:
    return [lattice(sp.Or, [lattice(sp.And, case) for case in cases])]


def _above_zero(*arguments: sp.Expr) -> list[Boolean]:
    return [comparing(arguments[-1], ">", 0)]


def _beyond_one(relation: str) -> Callable[[sp.Expr], list[Boolean]]:
    return lambda u: either([comparing(u, relation, -1)], [comparing(1, relation, u)])


def _off_zeros(function: Any) -> Callable[[sp.Expr], list[Boolean]]:
    return lambda u: nonzero(unevaluated(function, [u]))


def _off_poles_of_gamma(u: sp.Expr) -> list[Boolean]:
    is_fraction = comparing(unevaluated(sp.floor, [u]), "<", u)
    return either(_above_zero(u), [sp.false if u.is_integer else is_fraction])


def _off_cut_of_bessel(order: sp.Expr, u: sp.Expr) -> list[Boolean]:
    return either([whole(order)], _above_zero(u), [comparing(u, ">=", 0), *_above_zero(order)])


def _on_real_branch(u: sp.Expr, branch: sp.Expr) -> list[Boolean]:
    lower = [comparing(branch, "==", -1), comparing(u, "<", 0)]
    return [comparing(u, ">=", -1 / sp.E), *either([comparing(branch, "==", 0)], lower)]


def _lambert(u: arb, branch: arb) -> arb:
    return u.lambertw(-1 if branch < -0.5 else 0)


def _same(signs: Signs) -> Signs:
    return signs


def _positive(_: Signs) -> Signs:
    return POSITIVE


def _nonnegative(_: Signs) -> Signs:
    return POSITIVE | VANISHING


def _positive_if_so(signs: Signs) -> Signs:
    return POSITIVE if signs == POSITIVE else ANY


_UNARY: dict[Any, Function] = {
    sp.exp: Function(arb.exp, _positive),
    sp.log: Function(arb.log, _same, _above_zero, centre=1),
    sp.sin: Function(arb.sin),
    sp.cos: Function(arb.cos),
    sp.tan: Function(arb.tan, domain=_off_zeros(sp.cos)),
    sp.sec: Function(arb.sec, domain=_off_zeros(sp.cos)),
    sp.cot: Function(arb.cot, domain=_off_zeros(sp.sin)),
    sp.csc: Function(arb.csc, domain=_off_zeros(sp.sin)),
    sp.asin: Function(arb.asin, _same, _within_one("<=")),
    sp.acos: Function(arb.acos, _nonnegative, _within_one("<=")),
    sp.atan: Function(arb.atan, _same),
    sp.acot: Function(lambda u: u.pi() / 2 if u.is_zero() else (1 / u).atan(), _positive_if_so),
    sp.asec: Function(lambda u: (1 / u).acos(), _nonnegative, _beyond_one("<=")),
    sp.acsc: Function(lambda u: (1 / u).asin(), _same, _beyond_one("<=")),
    sp.sinc: Function(arb.sinc),
    sp.sinh: Function(arb.sinh, _same),
    sp.cosh: Function(arb.cosh, _positive),
    sp.tanh: Function(arb.tanh, _same),
    sp.sech: Function(arb.sech, _positive),
    sp.coth: Function(arb.coth, _same, nonzero),
    sp.csch: Function(arb.csch, _same, nonzero),
    sp.asinh: Function(arb.asinh, _same),
    sp.acosh: Function(arb.acosh, _nonnegative, lambda u: [comparing(u, ">=", 1)]),
    sp.atanh: Function(arb.atanh, _same, _within_one("<")),
    sp.acoth: Function(lambda u: (1 / u).atanh(), _same, _beyond_one("<")),
    sp.acsch: Function(lambda u: (1 / u).asinh(), _same, nonzero),
    sp.asech: Function(
        lambda u: (1 / u).acosh(), _nonnegative, lambda u: [*_above_zero(u), comparing(u, "<=", 1)]
    ),
    sp.erf: Function(arb.erf, _same),
    sp.erfc: Function(arb.erfc, _positive),
    sp.erfinv: Function(arb.erfinv, _same, _within_one("<")),
    sp.erfcinv: Function(arb.erfcinv, domain=lambda u: [*_above_zero(u), comparing(u, "<", 2)]),
    sp.Ei: Function(arb.ei, domain=nonzero),
    sp.Ci: Function(arb.ci, domain=_above_zero),
    sp.Chi: Function(arb.chi, domain=_above_zero),
    sp.li: Function(arb.li, domain=lambda u: [comparing(u, ">=", 0), comparing(u, "!=", 1)]),
    sp.elliptic_k: Function(
        lambda u: acb(u).elliptic_k().real, _positive, lambda u: [comparing(u, "<", 1)]
    ),
    sp.elliptic_e: Function(
        lambda u: acb(u).elliptic_e().real, _positive, lambda u: [comparing(u, "<=", 1)]
    ),
    sp.loggamma: Function(arb.lgamma, domain=_above_zero),
    sp.gamma: Function(arb.gamma, _positive_if_so, _off_poles_of_gamma),
    sp.factorial: Function(
        lambda u: (u + 1).gamma(), _positive_if_so, lambda u: _off_poles_of_gamma(u + 1), -1
    ),
    sp.zeta: Function(arb.zeta, _positive_if_so, lambda u: nonzero(u - 1), centre=1),
    sp.LambertW: Function(arb.lambertw, _same, lambda u: [comparing(u, ">=", -1 / sp.E)]),
}

_BINARY: dict[Any, Function] = {
    sp.atan2: Function(arb.atan2, domain=lambda v, u: either(nonzero(v), nonzero(u))),
    sp.LambertW: Function(_lambert, domain=_on_real_branch),
    sp.besselj: Function(None, domain=_off_cut_of_bessel),
    sp.besseli: Function(None, domain=_off_cut_of_bessel),
    sp.bessely: Function(None, domain=_above_zero),
    sp.besselk: Function(None, domain=_above_zero),
}

CONSTANTS: dict[sp.Expr, Callable[[], arb]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}


def function_of(node: sp.Basic) -> Function | None:
    return {1: _UNARY, 2: _BINARY}.get(len(node.args), {}).get(type(node))
