"""The ``.ine`` and ``.ext`` files of cddlib and lrs.

- matrix: the numbers between ``begin`` and ``end``
- options: the options around the matrix
- reader: a cdd or lrs file as a document over the columns x1, x2, ...
- titles: the lines before ``begin`` that only name or describe the polyhedron
- words: the words of a line of a cdd file
- writer: documents as cdd and lrs files
"""

from symineq._formats.cdd.reader import parse, parse_generators, recognizes
from symineq._formats.cdd.writer import render_generators, render_inequalities

__all__ = ["parse", "parse_generators", "recognizes", "render_generators", "render_inequalities"]
