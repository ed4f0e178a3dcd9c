"""Is the checker sound? ``python -m benchmarks.campaigns.soundness COUNT`` damages certificates.

If a damaged one still verifies and its claim has changed, z3 is asked for a counterexample to that
claim. The exit status is 1 if it finds one, or if the checker raises anything but its own error.
"""

import argparse
import json
import operator
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from itertools import count
from random import Random
from typing import Any

import sympy as sp
import z3

import symineq as si

from . import hooks
from .damage import damage
from .generators import GENERATORS
from .runner import Failure, Report

_DAMAGES_EACH = 100
_LONGEST = 12_000
_SECONDS = 20
_RLIMIT = 300_000
_FOLDS = {
    sp.Add: operator.add,
    sp.Mul: operator.mul,
    sp.Le: operator.le,
    sp.Lt: operator.lt,
    sp.Ge: operator.ge,
    sp.Gt: operator.gt,
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
    sp.Max: lambda a, b: z3.If(a > b, a, b),
    sp.Min: lambda a, b: z3.If(a < b, a, b),
}
_CONNECTIVES = {
    sp.And: z3.And,
    sp.Or: z3.Or,
    sp.Not: z3.Not,
    sp.Implies: z3.Implies,
    sp.Equivalent: operator.eq,
}


def random_rows(random: Random) -> tuple[list[sp.Basic], list[sp.Symbol]]:
    """Small entries make strict rows, equations, lines and empty sets matter."""
    symbols = list(sp.symbols(f"x1:{random.randint(4, 6)}"))
    relations = random.choice([["<="], ["<="] * 5 + ["<"] * 2, ["<="] * 6 + ["<", "=="]])
    rows = [
        sp.Rel(
            sp.Add(*[random.choice([-2, -1, -1, 0, 0, 1, 1, 2]) * symbol for symbol in symbols]),
            random.choice([-1, 0, 0, 1, 2, 3]),
            random.choice(relations),
            evaluate=False,
        )
        for _ in range(random.randint(3, 8))
    ]
    return rows, symbols


def certificates(seed: int) -> Iterator[tuple[str, si.Certificate]]:
    """Those of one random problem, each with a name for its kind."""
    random = Random(seed)
    source = ["rows", "symbolic", "boolean", "integer", "rows", "boolean", "ratios"][seed % 7]
    if source == "rows":
        rows, symbols = random_rows(random)
        projection = si.eliminate(rows, symbols[:2])
        argument = random.choice([*hooks.ARGUMENTS])
        with hooks.replaced(hooks.ARGUMENTS[argument]):
            yield f"rows, by {argument}", projection.certify()
        results = [projection, si.check(rows), si.maximize(symbols[0] + symbols[1], rows)]
        result: Any = random.choice(results)
    else:
        case = GENERATORS[source](random)
        positional, options = case.arguments()
        result = getattr(si, case.call)(*positional, **options, max_rows=2000, timeout=_SECONDS)
        whole = result.certify(max_rows=150, timeout=_SECONDS)
        yield f"{source}, {case.call.replace('minimize', 'maximize')}", whole
    if (old := getattr(result, "certificate", None)) is not None:
        yield f"version 1, {old.kind}", old


def is_false(claim: sp.Basic) -> bool | None:
    """None if z3 cannot tell. A quotient by zero may be any number."""
    solver = z3.Solver()
    solver.set(rlimit=_RLIMIT, timeout=2000)
    solver.add(z3.Not(_formula(claim)))
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def _formula(node: Any) -> Any:
    if node is sp.true or node is sp.false:
        return z3.BoolVal(bool(node))
    if node.is_Symbol:
        return z3.Bool(f"truth of {node}")
    if isinstance(node, si.Exists | si.ForAll):
        bound = [k for v in node.variables for k in (_symbol(v), _formula(v))]
        return getattr(z3, type(node).__name__)(bound, _formula(node.formula))
    if node.func in _CONNECTIVES:
        return _CONNECTIVES[node.func](*map(_formula, node.args))
    return _FOLDS[node.func](*map(_term, node.args))


def _symbol(symbol: sp.Symbol) -> Any:
    return (z3.Int if symbol.is_integer else z3.Real)(symbol.name)


def _term(node: Any) -> Any:
    if node.is_Symbol:
        return z3.ToReal(_symbol(node)) if node.is_integer else _symbol(node)
    if node.is_Rational:
        return z3.RealVal(str(node))
    if isinstance(node, sp.Piecewise):
        (then, condition), *rest = node.args
        return z3.If(_formula(condition), _term(then), _term(rest[0][0])) if rest else _term(then)
    first, *others = map(_term, node.args)
    if node.is_Pow:
        power = reduce(operator.mul, [first] * abs(int(node.exp)))
        return power if node.exp > 0 else 1 / power
    if isinstance(node, sp.floor):
        return z3.ToReal(z3.ToInt(first))
    if isinstance(node, sp.Abs):
        return z3.If(first < 0, -first, first)
    return reduce(_FOLDS[node.func], others, first)


def run(wanted: int, first: int = 0, each: int = _DAMAGES_EACH) -> Report:
    report, start = Report(), time.process_time()
    for seed in count(first):
        if report.cases >= wanted:
            break
        found = []
        with suppress(si.Undecided, si.LimitExceeded, si.InputError):
            found += certificates(seed)
        for kind, certificate in found:
            if len(text := certificate.to_json()) < _LONGEST:
                _attack(text, kind, seed, min(each, wanted - report.cases), report)
    report.cpu_seconds = time.process_time() - start
    return report


def _attack(text: str, kind: str, seed: int, tries: int, report: Report) -> None:
    random, original = Random(seed), json.loads(text)
    claims = {si.Certificate.from_json(text).claim: "verified, with the same claim"}
    for _ in range(3 * tries):
        changes = damage(document := json.loads(text), random)
        if document == original or (tries := tries - 1) < 0:
            continue
        report.cases += 1
        report.counts.update([f"kinds: {kind}", *[f"damage: {change}" for change in changes]])
        try:
            claim = si.Certificate.from_json(damaged := json.dumps(document)).claim
        except si.CertificateError:
            report.counts["outcomes: rejected"] += 1
            continue
        except Exception as error:
            report.failures.append(Failure(seed, "exception", f"{error!r}\n{damaged}"))
            continue
        if claim not in claims:
            verdict = {True: "false", False: "true", None: "unsettled"}[is_false(claim)]
            claims[claim] = f"verified, with a new claim that z3 finds {verdict}"
            if verdict == "false":
                report.failures.append(Failure(seed, "false claim", f"{claim}\n{damaged}"))
        report.counts[f"outcomes: {claims[claim]}"] += 1


def main() -> int:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.campaigns.soundness", description=__doc__
    )
    parser.add_argument("count", type=int, help="how many damaged certificates to check")
    parser.add_argument("--first", type=int, default=0, help="the first seed (default 0)")
    options = parser.parse_args()
    report = run(options.count, options.first)
    print(*report.failures, report, sep="\n")
    return 1 if report.failures else 0


if __name__ == "__main__":
    sys.exit(main())
