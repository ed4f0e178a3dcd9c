"""What the seeded fuzz tests and benchmarks/fuzz.py both feed their inputs to."""

import io
import json
import re
from contextlib import suppress
from pathlib import Path

from symineq import SymineqError, verify
from symineq._api.files import parse_problem, read_text, render_problem
from symineq._formats.table import FORMATS

DATA = Path(__file__).parent / "data"
SAMPLES = {path.name: path.read_bytes() for path in sorted(DATA.glob("*.*"))}
CERTIFICATES = {path.stem: path.read_text() for path in sorted(DATA.glob("certificates/*.json"))}

FRAGMENTS = [
    *"()[]|,;:\"'#*\\/^+-=<>@.\t\n\r\0 \xa0−≤²∞٣",
    *["0", "-1", "1/0", "1,5", "1e5000", "1e-5000", "1e999999999", "99999999999", "9" * 5000],
    *["x", "x0", "x1", "inf", "nan", "sqrt(", "log(", "exp(", "abs(", "min(", "floor(", " mod "],
    *[" or ", "not ", " if ", " then ", " else ", "forall x:", "exists int k:", "int ", "bool "],
    *["begin", "end", "linearity 1 1", "V-representation", "project", "free", "Bounds", "General"],
    *["RHS", "RANGES", "'MARKER'", "ENDATA", "CONE_SECTION", "VALID", "DIM = 1", "max", "eq"],
    *["&&", "||", "&", "~", "!", "{", "}", "Abs[", "Eq(", "Piecewise(", "(1) ", " (2)", "case 2 "],
    *[
        "$",
        "%",
        "_",
        "\\\\",
        r"\frac",
        r"\left(",
        r"\right.",
        r"\quad",
        r"\text{or}",
        r"\log",
        "I(",
    ],
    *[r"\begin{cases}", r"\end{cases}", r"\in \mathbb{Z}", "maximize ", " s.t. ", "\nor\n"],
    *["(let ((", "(ite ", "(div ", "(! ", "(push 1)", "(pop 1)", "(forall ((", "(minimize "],
]
JSON_VALUES = [
    *[None, True, 0, 1, -1, 2, -3, 10**30, 1.5, [], [1], [[]], [{}], {}, {"0": "1"}, {"x": "0"}],
    *["", "0", "1", "-1", "1/0", "1e999999999", "9" * 5000, "x", "\ud800", "<", "==", "max"],
    *CERTIFICATES,
]

# In each rule, F stands for a formula and T for a term. The first rule of each kind ends the tree.
GRAMMARS = {
    "ineq": {
        "S": "int i; bool p\nF~int i; bool p\nF\n@maximize T\n@prove F",
        "F": "p~T <= T~T = T~T < T < T~T != T~not F~(F or F)~(F xor F)~(F -> F)~true"
        "~(forall y: F)~(exists int k: F)~(if F then F else F)~T < oo~((F) | (F))~[F, F]",
        "T": "x~y~i~k~0~1~(-2)~0.5~1e5000~pi~(T + T)~(T - T)~(T*T)~(T/T)~(T^T)~sqrt(T)~log(T)"
        "~exp(T)~abs(T)~min(T, T)~max(T, T)~floor(T)~ceil(T)~mod(T, T)~(if F then T else T)"
        "~(if F then T)~sin(T)~asin(T)~tan(T)~cosh(T)~sign(T)~|T|~log(T, T)",
    },
    "smt2": {
        "S": "(declare-const x real)(declare-const i int)(declare-const p bool)(assert F)"
        "~(set-logic nira)(declare-const x real)(declare-const i int)(declare-const p bool)"
        "(assert F)(maximize T)",
        "F": "p~(<= T T)~(= T T)~(distinct T T T)~(not F)~(or F F)~(xor F F)~(=> F F)~(= F F)~true"
        "~(forall ((x real)) F)~(exists ((i int)) F)~(ite F F F)~(is_int T)~(let ((x T)) F)",
        "T": "x~i~0~1~(- 2)~0.5~1e5000~(+ T T)~(- T)~(* T T)~(/ T T)~(div T T)~(mod T T)~(abs T)"
        "~(to_int T)~(to_real T)~(ite F T T)",
    },
}


def sentence(format, choices):
    """Well-formed text, which reaches the arithmetic that damaged text seldom does."""
    remaining = iter(choices)

    def expand(match):
        rules = GRAMMARS[format][match[0]].split("~")
        return re.sub("[FT]", expand, rules[next(remaining, 0) % len(rules)])

    return re.sub("S", expand, "S").encode()


def try_file(name, data):
    """Only our own errors may come out, and whatever we write we must read."""
    try:
        problem = parse_problem(read_text(name, io.BytesIO(data)), name)
    except SymineqError as error:
        str(error)
        return
    # A different writer for each input reaches them all, at the cost of one.
    format = list(FORMATS)[len(data) % len(FORMATS)]
    if len(problem.system.symbols) > 20:
        return
    try:
        text = render_problem(problem, format)
    except SymineqError:
        return
    # LaTeX is written for the page, and can show what no text can say.
    with suppress(*[SymineqError] * (format == "tex")):
        parse_problem(text.encode().decode(), "copy", format)


def try_certificate(text):
    with suppress(SymineqError):
        assert verify(text) is True


def spliced(data, edits):
    """Each edit is a position, how many bytes to remove there, and the text to put in."""
    for position, length, fragment in edits:
        position %= len(data) + 1
        data = data[:position] + fragment.encode() + data[position + length :]
    return data


def altered(text, edits):
    """Each edit is a position among a certificate's values, and the value to put there."""
    document = json.loads(text)
    for position, value in edits:
        places = list(_places(document))
        holder, key = places[position % len(places)]
        if value is None:
            del holder[key]
        else:
            holder[key] = json.loads(json.dumps(value))
    return json.dumps(document)


def _places(holder):
    for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])
