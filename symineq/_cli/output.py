"""A verb's answer, in the form and the place that were asked for."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import sympy as sp

from symineq._api.files import Problem, render_problem, write_text
from symineq._display.latex import latex_file
from symineq._display.style import Sheet, Style
from symineq._formats.table import FORMATS, choose_format, extension_of
from symineq._runtime.files import write_bytes
from symineq.errors import InputError

# These are forms of a report. Any other form is a file format, and needs a system.
_TEXT, _JSON, LATEX = "text", "json", "tex"


class Report(NamedTuple):
    """An answer. `text` and `data` are functions, since only one of them will be wanted."""

    text: Callable[[], str]
    data: Callable[[], dict[str, object]]
    problem: Problem | None = None
    explanation: str = ""
    affirms: bool = True
    notice: str = ""
    assumed: str = ""
    image: bytes = b""
    sheet: Callable[[Style], Sheet] | None = None
    """How the answer is displayed, for LaTeX. Without it, the lines of `text` are set as words."""
    symbols: Iterable[sp.Expr] = ()


def output_format(arguments: Namespace, formats: tuple[str, ...]) -> str:
    path = "" if arguments.output in (None, "-") else arguments.output
    extension = extension_of(path)
    if arguments.json and (arguments.to or extension in FORMATS):
        raise InputError(f"--json cannot be written as .{arguments.to or extension}")
    if arguments.json or (extension == _JSON and not arguments.to):
        return _JSON
    if (arguments.to or extension) == LATEX:
        return LATEX
    if arguments.to or extension in formats or (path and "ineq" in formats):
        return choose_format(path, arguments.to)
    if extension in FORMATS:
        choices = ", ".join(f".{name}" for name in (*formats, LATEX, "txt"))
        raise InputError(
            f"`{arguments.verb}` gives a report, which .{extension} cannot hold: "
            f"use {choices} or .json"
        )
    return _TEXT


def deliver(report: Report, format: str, path: str | None) -> str:
    """Write the answer if it is meant for a file, and return what standard output gets."""
    if report.image and path:
        write_bytes(report.image, path)
        return ""
    # As comments, the steps leave the output readable by the next command.
    mark = "%" if format == LATEX else "#"
    remarks = "".join(f"{mark} {line}".rstrip() + "\n" for line in report.explanation.splitlines())
    if format == _JSON:
        data = report.data() | ({"explanation": report.explanation} if remarks else {})
        data |= {"assumed": report.assumed} if report.assumed else {}
        text, remarks = json.dumps(data, indent=2) + "\n", ""
    elif format == LATEX and (report.sheet or report.problem is None):
        text = latex_file(report.sheet or partial(_as_words, report), report.symbols)
    elif format == _TEXT or report.problem is None:
        text = report.text().removesuffix("\n") + "\n"
    else:
        text = render_problem(report.problem, format)
    if report.assumed and format in (_TEXT, "ineq", LATEX):
        text += f"{mark} assuming {report.assumed}\n"
    elif report.assumed and format != _JSON:
        print(f"symineq: assuming {report.assumed}", file=sys.stderr)
    if not path or path == "-":
        return remarks + text
    write_text(text, path)
    return remarks


def _as_words(report: Report, style: Style) -> Sheet:
    return map(style.words, report.text().splitlines())
