"""The formats, and how one is chosen."""

from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from symineq._formats import cdd, csv, ineq, lp, mps, porta, smtlib
from symineq._formats.document import Document
from symineq.errors import InputError


class Format(NamedTuple):
    parse: Callable[[str], Document]
    render: Callable[[Document], str] | None
    """None for LaTeX, which is written as a result is displayed."""
    recognizes: Callable[[str], bool] | None = None


# A format's name is its extension.
FORMATS = {
    "ineq": Format(ineq.parse, ineq.render),
    "ine": Format(cdd.parse, cdd.render_inequalities, cdd.recognizes),
    "ext": Format(cdd.parse_generators, cdd.render_generators),
    "mps": Format(mps.parse, mps.render, mps.recognizes),
    "lp": Format(lp.parse, lp.render, lp.recognizes),
    "smt2": Format(smtlib.parse, smtlib.render, smtlib.recognizes),
    "ieq": Format(porta.parse, porta.render_inequalities, porta.recognizes),
    "poi": Format(porta.parse, porta.render_generators),
    "csv": Format(csv.parse, csv.render_commas, csv.recognizes),
    "tsv": Format(csv.parse, csv.render_tabs),
    "tex": Format(ineq.parse_latex, None),
}
ALIASES = {"latex": "tex"}
_NEUTRAL_EXTENSIONS = ("", "txt")


def extension_of(path: str) -> str:
    return PurePath(path.lower().removesuffix(".gz")).suffix.removeprefix(".")


def choose_format(path: str, requested: str | None, text: str = "") -> str:
    """The format that was asked for, else that of the extension, else what `text` looks like."""
    known = ", ".join(FORMATS)
    if requested is not None:
        name = str(requested).lower().removeprefix(".")
        name = ALIASES.get(name, name)
        if name not in FORMATS:
            raise InputError(f"unknown format {requested!r}: the formats are {known}")
        return name
    extension = extension_of(path)
    if extension in FORMATS:
        return extension
    for name, candidate in FORMATS.items():
        if candidate.recognizes and candidate.recognizes(text):
            return name
    if extension in _NEUTRAL_EXTENSIONS:
        return "ineq"
    raise InputError(f"{path}: unknown extension .{extension}: use or name a format among {known}")
