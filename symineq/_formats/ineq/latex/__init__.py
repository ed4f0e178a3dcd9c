"""LaTeX to the same tokens as plain text. No macro is expanded, and an unknown one is refused.

- commands: what each command means
- lexemes: the commands and characters of the text, and a position among them
- letters: names, with their accents, subscripts and primes
- translation: commands and their arguments, as tokens
- rows: where constraints begin and end, and where factors stand side by side
"""

import re

from symineq._formats.ineq.latex.rows import rows_of
from symineq._formats.ineq.latex.translation import Translator
from symineq._formats.ineq.tokens import Row

__all__ = ["is_latex", "latex_rows"]

_QUOTED_OR_MARK = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|#.*|(\\|\$)')


def is_latex(text: str) -> bool:
    """Plain text has a backslash or a dollar sign only in quotes and comments."""
    has_mark = "\\" in text or "$" in text
    return has_mark and any(match[1] for match in _QUOTED_OR_MARK.finditer(text))


def latex_rows(text: str) -> list[Row]:
    return rows_of(Translator(text).tokens())
