"""The ``symineq`` command.

- arguments: the command line's grammar, built from the table of verbs
- claims: the answer of `verify`
- command: one run of the command, from its arguments to its exit status
- geometry: the answers of `generators` and `volume`
- inputs: the problem, the symbols and the assumptions that the arguments name
- optima: the answers of `maximize` and `minimize`, as text and as JSON
- orbits: the answers of `--orbits`
- output: a verb's answer, in the form and the place that were asked for
- pictures: the picture, or the DOT text, that `plot` makes of a system or a projection
- reports: systems and solutions as text and as JSON
- values: numbers and points within a report
- verbs: the verbs
- verdicts: the answers of `check` and `prove`, as text and as JSON
"""

from symineq._cli.command import main

__all__ = ["main"]
