"""Generators and volumes as text and as JSON."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

import sympy as sp

from symineq import GeneratorCase, Generators, Problem, System
from symineq._cli.output import Report
from symineq._cli.values import approximation, section, value_text
from symineq._formats.ineq import Printer
from symineq._sympy.symbols import name_of, symbols_in

_KINDS = ("vertices", "rays", "lines")


def generators_report(
    find: Callable[[], Generators], system: System, arguments: Namespace
) -> Report:
    """`find` is not called for ``.ext`` and ``.poi``, whose writers find the generators."""
    printer = Printer(system.symbols)

    def groups(found: Generators | GeneratorCase) -> dict[str, Any]:
        return {
            kind: [[value_text(x, printer) for x in vector] for vector in getattr(found, kind)]
            for kind in _KINDS
        }

    def data() -> dict[str, Any]:
        found = find()
        answer: dict[str, Any] = {"symbols": list(map(name_of, found.symbols))}
        if len(found.symbols) < len(system.symbols):
            cases = [{"condition": printer.formula(c.condition), **groups(c)} for c in found.cases]
            answer["cases"] = cases
        else:
            answer |= groups(found)
        wanted = [name for name in ("incidence", "edges") if getattr(arguments, name)]
        return answer | {name: getattr(found, name) for name in wanted}

    def text() -> str:
        answer = data()
        lines = _listing(answer) if "cases" not in answer else []
        for case in answer.get("cases", ()):
            lines += section(f"when {case['condition']}", _listing(case))
        symbols = ", ".join(map(printer.expression, find().symbols))
        return "\n".join([f"symbols: {symbols}", *lines]) if lines else "empty"

    is_plain = not (arguments.incidence or arguments.edges or arguments.vars or arguments.assume)
    sheet = (lambda style: find()._sheet(style)) if is_plain else None
    return Report(text, data, Problem(system) if is_plain else None, sheet=sheet)


def _listing(answer: dict[str, Any]) -> list[str]:
    """Generators are numbered from 0 if there are edges to refer to them."""
    lines, position = [], 0
    for kind in _KINDS:
        rows = []
        for vector in answer[kind]:
            row = f"{position}: " * ("edges" in answer) + f"({', '.join(vector)})"
            if "incidence" in answer:
                row += f" on {', '.join(map(str, answer['incidence'][position])) or 'no row'}"
            rows.append(row)
            position += 1
        lines += section(kind, rows)
    return lines + section("edges", [f"{i} -- {j}" for i, j in answer.get("edges", ())])


def volume_report(volume: sp.Expr) -> Report:
    if volume is sp.oo:
        return Report(lambda: "infinite", lambda: {"volume": "oo"})
    printer = Printer(symbols_in(volume))
    written = value_text(volume, printer)

    def text() -> str:
        if not isinstance(volume, sp.Piecewise):
            return written + ("" if volume.free_symbols else approximation(volume))
        *pieces, last = [(printer.expression(v), printer.formula(c)) for v, c in volume.args]
        return "\n".join(
            [*[f"{value}  if {when}" for value, when in pieces], f"{last[0]}  otherwise"]
        )

    return Report(text, lambda: {"volume": written}, sheet=lambda style: style.facts(volume=volume))
