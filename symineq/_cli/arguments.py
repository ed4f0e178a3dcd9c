"""The command line's grammar, built from the table of verbs."""

import os
import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import Any

import symineq
from symineq._cli.output import LATEX
from symineq._cli.verbs import VERBS
from symineq._formats.table import ALIASES, FORMATS


def _format_name(word: str) -> str:
    return ALIASES.get(word.lower(), word.lower())


_NAMES = {"nargs": "+", "action": "extend", "metavar": "NAME"}
_OPTIONS: dict[str, dict[str, Any]] = {
    "--vars": {**_NAMES, "help": "the variables, separated by commas or spaces"},
    "--onto": {**_NAMES, "help": "the symbols to keep, separated by commas or spaces"},
    "--order": {**_NAMES, "help": "the order in which to eliminate"},
    "--left": {**_NAMES, "help": "the symbols to collect on the left of each row"},
    "--absolute": {"action": "store_true", "help": "with --left, fold pairs of rows into abs(...)"},
    "--assume": {
        "action": "append",
        "metavar": "TEXT",
        "help": "a fact about the parameters, such as 'a >= 0'; may be repeated",
    },
    "--objective": {
        "metavar": "TEXT",
        "help": "an expression such as '3x + y' (default: the file's objective)",
    },
    "--goal": {
        "action": "append",
        "metavar": "TEXT",
        "help": "what to prove from the file's constraints (default: its @prove); may be repeated",
    },
    "--generic": {
        "action": "store_true",
        "help": "skip the cases in which a coefficient is zero, and say what that assumes",
    },
    "--limits": {
        "action": "append",
        "metavar": "NAME=LOW:HIGH",
        "help": "the frame on one axis, such as x=0:5; may be repeated",
    },
    "--derivation": {"action": "store_true", "help": "draw how the rows are derived, as a graph"},
    "--pieces": {"action": "store_true", "help": "show the optimum in each region of parameters"},
    "--core": {"action": "store_true", "help": "name the conflict for an SMT-LIB file too"},
    "--duals": {"action": "store_true", "help": "show the dual value of each constraint"},
    "--unique": {"action": "store_true", "help": "say whether the optimal point is the only one"},
    "--redundancy": {
        "choices": ["none", "chernikov", "minimal"],
        "help": "how far to prune the answer (default: minimal)",
    },
    "--incidence": {"action": "store_true", "help": "name the rows tight at each generator"},
    "--edges": {"action": "store_true", "help": "list the pairs of generators that span an edge"},
    "--orbits": {"action": "store_true", "help": "give one member of each class under symmetry"},
    "--checkpoint": {"metavar": "FILE", "help": "with --orbits, save progress here and resume"},
    "--explain": {"action": "store_true", "help": "show how the answer is derived"},
    "--certificate": {"metavar": "FILE", "help": "save a certificate for `symineq verify`"},
    "--coq": {"metavar": "FILE.v", "help": "write the claim and its proof as a file for Coq"},
    "--format": {
        "choices": list(FORMATS),
        "type": _format_name,
        "help": "the input's format (default: by its extension or content)",
    },
    "--timeout": {"type": float, "metavar": "SECONDS", "help": "stop after this long"},
    "--max-rows": {"type": int, "metavar": "N", "help": "stop before holding more rows than this"},
    "--workers": {"type": int, "metavar": "N", "help": "spread the work over this many processes"},
    "--json": {"action": "store_true", "help": "give the answer as JSON"},
}
_TEXT_OPTIONS = [flag for flag, option in _OPTIONS.items() if option.get("metavar") == "TEXT"]
_STATUSES = """\
`symineq VERB --help` has the options of a verb, and an example.

exit status: 0 an answer; 1 check, prove or verify says no; 2 bad input; 3 stopped by a limit"""


def parse_arguments(argv: Sequence[str] | None) -> Namespace:
    parser = ArgumentParser(
        prog="symineq",
        description="Exact projection, solution and optimisation of linear inequalities.",
        epilog=_STATUSES,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"symineq {symineq.__version__}")
    parser.set_defaults(to=None, **{flag[2:].replace("-", "_"): None for flag in _OPTIONS})
    verbs = parser.add_subparsers(dest="verb", metavar="VERB", required=True)
    for name, verb in VERBS.items():
        # Abbreviations are off, since a new option would break the scripts that used them.
        subparser = verbs.add_parser(
            name,
            help=verb.summary,
            description=f"{verb.summary.capitalize()}.",
            usage=f"symineq {name} FILE [options]",
            epilog=f"example:\n  symineq {name} {verb.example}",
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        subparser.add_argument("file", nargs="?", metavar="FILE", help="a file, or - for stdin")
        for flag in [*verb.options, *(["--json"] if verb.has_json else [])]:
            subparser.add_argument(flag, **_OPTIONS[flag])
        if verb.methods:
            subparser.add_argument(
                "--method", choices=verb.methods, default="auto", help="default: auto"
            )
        if verb.has_json:
            subparser.add_argument(
                "--to",
                choices=list(dict.fromkeys([*verb.formats, LATEX])),
                type=_format_name,
                help="the output's format; latex is tex (default: by the extension of -o)",
            )
        subparser.add_argument("-o", "--output", metavar="FILE", help="write the answer to a file")
    arguments = parser.parse_args(_with_texts_joined(sys.argv[1:] if argv is None else argv))
    if arguments.file is None:
        arguments.file = _file_after_names(arguments)
    if not arguments.file:
        verbs.choices[arguments.verb].error("name an existing file, or - for standard input")
    return arguments


def _with_texts_joined(argv: Sequence[str]) -> list[str]:
    """In ``--objective -x``, argparse takes the expression for an option."""
    words: list[str] = []
    for word in argv:
        if words and words[-1] in _TEXT_OPTIONS and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _file_after_names(arguments: Namespace) -> str | None:
    """In ``--vars x y plan.ineq``, argparse takes the file for one more name."""
    for names in (arguments.vars, arguments.onto, arguments.order, arguments.left):
        if names and len(names) > 1 and (names[-1] == "-" or os.path.exists(names[-1])):
            return str(names.pop())
    return None
