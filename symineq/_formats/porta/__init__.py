"""The ``.ieq`` and ``.poi`` files of PORTA.

- reader: a PORTA file as a document over the columns x1, x2, ...
- sections: the lines of a PORTA file, sorted under their keywords
- writer: documents as PORTA files
"""

from symineq._formats.porta.reader import parse
from symineq._formats.porta.sections import recognizes
from symineq._formats.porta.writer import render_generators, render_inequalities

__all__ = ["parse", "recognizes", "render_generators", "render_inequalities"]
