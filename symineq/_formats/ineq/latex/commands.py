"""What each command means."""

import unicodedata


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


# A "gap" is space that may set two constraints apart. A "break" ends a row.
_KINDS = {
    "<=": "le leq leqslant leqq",
    ">=": "ge geq geqslant geqq",
    "<": "lt",
    ">": "gt",
    "!=": "ne neq",
    "*": "cdot times ast",
    "/": "div",
    "and": "land wedge &",
    "or": "lor vee",
    "xor": "veebar",
    "not": "neg lnot",
    "implies": "Rightarrow Longrightarrow implies rightarrow to",
    "<->": "Leftrightarrow Longleftrightarrow iff leftrightarrow",
    "forall": "forall",
    "exists": "exists",
    "oo": "infty",
    "pi": "pi",
    "mod": "bmod",
    ":": "colon",
    "...": "dots ldots cdots vdots dotsc dotsb",
    "gap": "quad qquad ; : enspace hfill",
    "thin": ", thinspace",
    "break": "cr newline item par",
}
KINDS = {command: kind for kind, names in _KINDS.items() for command in _commands(names)}
KINDS |= {"\\ ": "gap", "\\": "gap", "~": "gap", "&": "gap", "\n": "gap"}

IGNORED = _commands(
    "! nonumber notag displaystyle textstyle limits nolimits hline noindent centering "
    "big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm middle rm it"
)
IGNORED_WITH_ARGUMENT = _commands(
    "label tag hspace vspace phantom hphantom vphantom documentclass usepackage"
)
WORDS = _commands("text textrm textit textbf textup textnormal mbox mathrm mathsf operatorname")
FRACTIONS = _commands("frac dfrac tfrac cfrac")
ACCENTS = {
    **{f"\\{name}": name for name in ("hat", "bar", "tilde", "check", "dot", "underline")},
    **{"\\widehat": "hat", "\\overline": "bar", "\\widetilde": "tilde", "\\mathcal": "cal"},
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
LETTERS = {
    command: command[1:]
    for command in _commands(f"{_GREEK} varepsilon vartheta varphi varrho varsigma ell")
}
LETTERS |= {
    unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.replace('mbda', 'mda')}"
    ): name
    for name in _GREEK.split()
}

# The function that each opening bracket applies, if any.
OPENING = {
    **dict.fromkeys(["(", "[", "\\{", "\\lbrace", "\\lbrack"], ""),
    **{"\\lvert": "abs", "\\lfloor": "floor", "\\lceil": "ceil"},
}
CLOSING = _commands("} rbrace rbrack rvert rfloor rceil") | {")", "]"}
BARS = ("|", "\\vert")

ENVIRONMENTS = frozenset(
    """align aligned alignat alignedat flalign eqnarray IEEEeqnarray equation displaymath math
    gather gathered multline split array matrix cases dcases subequations""".split()  # noqa: SIM905
)
TEXT_ENVIRONMENTS = ("document", "itemize", "enumerate", "center")
# These take their columns as an argument.
WITH_COLUMNS = ("array", "alignat", "alignedat", "IEEEeqnarray")

_WRITE_OUT = "write out each term and each row"
_SCALARS = "only numbers can be compared, so write a row for each entry"
HINTS = {
    **dict.fromkeys(_commands("sum prod int"), _WRITE_OUT),
    **dict.fromkeys(_commands("mathbf boldsymbol bm vec top preceq succeq | lVert"), _SCALARS),
    **dict.fromkeys(_commands("pm mp"), "write a row for each sign"),
    **dict.fromkeys(_commands("pmod mod equiv"), r"write a congruence as (x - y) \bmod 3 = 0"),
    "\\mid": r"write \lvert x \rvert for an absolute value",
}
