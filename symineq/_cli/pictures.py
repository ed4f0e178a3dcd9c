"""The picture, or the DOT text, that `plot` makes of a system or a projection."""

import re
from argparse import Namespace

import sympy as sp

from symineq._cli.inputs import named_symbols
from symineq._cli.output import Report
from symineq._formats.ineq import Names, parse_expression
from symineq._formats.table import extension_of
from symineq._results.projection import Projection
from symineq._results.system import System
from symineq.errors import InputError

_IMAGES = ("png", "svg", "pdf")
_GRAPHS = ("dot", "gv")
_LIMIT = re.compile(r"(.+)=([^:=]+):([^:=]+)")


def picture_format(arguments: Namespace) -> str:
    """Checked before any work is done."""
    from symineq._display.plots.canvas import require_matplotlib

    path = arguments.output or "-"
    if arguments.derivation and arguments.limits:
        raise InputError("--limits are for a region, and a derivation has no axes")
    if arguments.derivation and (path == "-" or extension_of(path) in _GRAPHS):
        return "dot"
    format = path.rpartition(".")[2].lower()
    if format not in _IMAGES:
        raise InputError(
            "name the picture with -o, as a .png, .svg or .pdf file; with --derivation, also .dot"
        )
    # The command only writes files, so it should never look for a screen.
    require_matplotlib().use("agg")
    return format


def derivation_report(projection: Projection, format: str) -> Report:
    if format == "dot":
        return Report(projection.to_dot, dict)
    return _image_report(projection.plot_derivation(), format)


def region_report(system: System, arguments: Namespace, format: str) -> Report:
    limits = dict(_limit(text, system) for text in arguments.limits or ())
    return _image_report(system.plot(limits=limits), format)


def _image_report(ax: object, format: str) -> Report:
    from symineq._display.plots.canvas import image_of

    return Report(str, dict, image=image_of(ax, format))


def _limit(text: str, system: System) -> tuple[sp.Expr, tuple[sp.Expr, ...]]:
    match = _LIMIT.fullmatch(text)
    symbols = named_symbols([match[1].strip()], "--limits", system) if match else []
    if not match or len(symbols) != 1:
        raise InputError(f"--limits takes a name and two numbers, as in x=0:5, not {text!r}")
    return symbols[0], tuple(parse_expression(end, Names()) for end in match.groups()[1:])
