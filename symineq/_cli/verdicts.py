"""The answers of `check` and `prove`, as text and as JSON."""

from collections.abc import Callable, Iterable, Sequence

from symineq import Proof, System, Verdict
from symineq._cli.output import Report
from symineq._cli.values import Point, assignments, by_name
from symineq._display.sheets import labelled_lines
from symineq._display.style import Sheet, Style
from symineq._formats.document import Document
from symineq._formats.ineq import Printer, label_text
from symineq._model.constraints import Label
from symineq.errors import InputError, LimitExceeded, Undecided


def verdict_report(verdict: Verdict, system: System) -> Report:
    if not verdict.feasible:
        return conflict_report(verdict.core, system, {"feasible": False})._replace(affirms=False)
    return _point_report("feasible", verdict.point, system)._replace(sheet=verdict._sheet)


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


def in_turn(answer: Callable[[Document], Report], questions: Sequence[Document]) -> Report:
    """The answers to the questions of a script. It affirms only if each of them does."""
    reports: list[Report] = []
    for question in questions:
        try:
            reports.append(answer(question))
        except (InputError, LimitExceeded, Undecided) as error:
            words = ", ".join("sat" if report.affirms else "unsat" for report in reports)
            earlier = f" (after the answers {words})" if words else ""
            place = f"question {len(reports) + 1} of {len(questions)}{earlier}"
            raise type(error)(f"{place}: {error}") from None
    return Report(
        lambda: "\n".join(report.text() for report in reports),
        lambda: {"answers": [report.data() for report in reports]},
        affirms=all(report.affirms for report in reports),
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

    def sheet(style: Style) -> Sheet:
        conflict = labelled_lines(style, system._statement.constraints, labels)
        return [style.words("infeasible"), *conflict]

    return Report(text, lambda: data | {"core": None if core is None else labels}, sheet=sheet)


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

    return Report(text, data, affirms=proof.holds, sheet=proof._sheet)


def _point_report(word: str, point: Point | None, system: System) -> Report:
    printer = Printer(system.symbols)
    return Report(
        lambda: "\n".join([word, *assignments(point or {}, printer)]),
        lambda: {"feasible": True, "point": by_name(point or {}, printer)},
    )
