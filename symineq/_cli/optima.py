"""The answers of `maximize` and `minimize`, as text and as JSON."""

from argparse import Namespace

import sympy as sp

from symineq import Optimum, System
from symineq._cli.output import Report
from symineq._cli.values import approximation, assignments, by_name, section, value_text
from symineq._cli.verdicts import conflict_report
from symineq._display.style import Sheet, Style
from symineq._formats.ineq import Printer, label_text
from symineq._model.constraints import Label
from symineq._results.pieces import Piece


def optimum_report(optimum: Optimum, system: System, arguments: Namespace) -> Report:
    if optimum.status == "infeasible":
        return conflict_report(optimum.core, system, {"status": optimum.status, "value": None})
    printer = Printer(system.symbols)
    lines, data = _summary(optimum, printer)
    missing = []
    if arguments.unique and data["attained"]:
        data["unique"] = optimum.unique
        if optimum.unique is None:
            missing.append("--unique")
        else:
            lines.append("unique" if optimum.unique else "not unique")
    if arguments.pieces:
        data["pieces"] = [_piece_data(piece, printer) for piece in optimum.pieces]
        lines += [line for piece in optimum.pieces for line in _piece_lines(piece, printer)]
    # With parameters the point takes further solving, and is easier to read piece by piece.
    point = None if optimum._is_function else optimum.point
    for key, values in (("point", point), ("ray", optimum.ray)):
        if values is not None:
            data[key] = by_name(values, printer)
            lines += section(key, assignments(values, printer))
    if arguments.duals and optimum.duals is not None:
        prices = [(label, printer.expression(price)) for label, price in optimum.duals.items()]
        # A list, since JSON's keys could not tell the label 1 from the label "1".
        data["duals"] = [{"label": label, "value": price} for label, price in prices]
        lines += section("duals", [f"{_row_text(label)}: {price}" for label, price in prices])
    elif arguments.duals and optimum.status == "optimal":
        missing.append("--duals")
    notice = f"note: {' and '.join(missing)}: only for a real linear program with rational data"
    return Report(
        lambda: "\n".join(lines),
        lambda: data,
        notice=notice if missing else "",
        sheet=lambda style: _sheet(optimum, arguments, style),
    )


def _sheet(optimum: Optimum, arguments: Namespace, style: Style) -> Sheet:
    """The optimum as it is displayed, and what the options add."""
    yield from optimum._sheet(style)
    if arguments.unique and optimum.attained is True and optimum.unique is not None:
        yield style.words("unique" if optimum.unique else "not unique")
    for piece in optimum.pieces if arguments.pieces else ():
        yield style.fact("where", piece.region)
        yield style.fact("value", piece.value)
        yield from style.assignments(piece.point or {})
    for label, price in (optimum.duals or {}).items() if arguments.duals else ():
        yield style.fact(f"dual of {_row_text(label)}", price)


def _summary(optimum: Optimum, printer: Printer) -> tuple[list[str], dict[str, object]]:
    value, condition = value_text(optimum.value, printer), printer.formula(optimum.condition)
    data: dict[str, object] = {"status": optimum.status, "value": value, "condition": condition}
    lines = [optimum.status, f"value: {value}{approximation(optimum.value)}"]
    if optimum.condition is not sp.true:
        lines.append(f"when: {condition}")
    if optimum.attained in (True, False):
        data["attained"] = bool(optimum.attained)
        if optimum.status == "optimal" and not optimum.attained:
            lines.append("not attained")
    else:
        data["attained"] = printer.formula(optimum.attained)
        lines.append(f"attained when: {data['attained']}")
    return lines, data


def _piece_lines(piece: Piece, printer: Printer) -> list[str]:
    where = ["not attained"] if piece.point is None else assignments(piece.point, printer)
    value = f"value: {value_text(piece.value, printer)}"
    return section(f"where {printer.formula(piece.region)}", [value, *where])


def _piece_data(piece: Piece, printer: Printer) -> dict[str, object]:
    return {
        "region": printer.formula(piece.region),
        "value": value_text(piece.value, printer),
        "point": None if piece.point is None else by_name(piece.point, printer),
    }


def _row_text(label: Label) -> str:
    """Row k of a constraint with several rows has the label ``(label, k)``."""
    return f"{_row_text(label[0])}[{label[1]}]" if isinstance(label, tuple) else label_text(label)
