"""The answers of `check` and `prove`, as text and as JSON."""

from collections.abc import Iterable

from symineq import Proof, System, Verdict
from symineq._cli.output import Report
from symineq._cli.values import Point, assignments, by_name
from symineq._formats.ineq import Printer, label_text
from symineq._model.constraints import Label


def verdict_report(verdict: Verdict, system: System) -> Report:
    if not verdict.feasible:
        return conflict_report(verdict.core, system, {"feasible": False})._replace(affirms=False)
    return _point_report("feasible", verdict.point, system)


def satisfiability_report(verdict: Verdict, system: System, with_core: bool) -> Report:
    """In SMT-LIB's words. A core takes further solving, and its assertions may be huge."""
    if verdict.feasible:
        return _point_report("sat", verdict.point, system)
    labels = list(verdict.core or ()) if with_core else []
    return Report(
        lambda: "\n".join(["unsat", *map(label_text, labels)]),
        lambda: {"feasible": False, **({"core": labels} if with_core else {})},
        affirms=False,
    )


def conflict_report(
    core: Iterable[Label] | None, system: System, data: dict[str, object]
) -> Report:
    labels = list(core or ())

    def text() -> str:
        printer = Printer(system.symbols)
        entries = {entry.label: entry for entry in system._statement.constraints}
        # A fact from --assume can be part of the conflict.
        lines = [
            label_text(key)
            + (f": {printer.formula(entries[key].as_expr())}" if key in entries else "")
            for key in labels
        ]
        return "\n".join(["infeasible", *lines])

    return Report(text, lambda: data | {"core": None if core is None else labels})


def proof_report(proof: Proof, system: System, explain: bool) -> Report:
    printer = Printer(system.symbols)
    point = proof.counterexample or {}

    def text() -> str:
        remarks = proof.explain().splitlines() if explain else []
        lines = [*assignments(point, printer), *[f"# {line}".rstrip() for line in remarks]]
        return "\n".join(["proved" if proof.holds else "refuted", *lines])

    def data() -> dict[str, object]:
        found: dict[str, object] = {"holds": proof.holds}
        if proof.holds:
            found["used"] = list(proof.used)
        else:
            found["counterexample"] = by_name(point, printer)
        return found | ({"explanation": proof.explain()} if explain else {})

    return Report(text, data, affirms=proof.holds)


def _point_report(word: str, point: Point | None, system: System) -> Report:
    printer = Printer(system.symbols)
    return Report(
        lambda: "\n".join([word, *assignments(point or {}, printer)]),
        lambda: {"feasible": True, "point": by_name(point or {}, printer)},
    )
