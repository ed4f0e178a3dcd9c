"""Tables of coefficients under a header of names, as spreadsheets save them.

- cells: the cells of a line
- decimals: the numbers of a table, whose decimal mark may be a point or a comma
- layout: where a table's header is, what separates its cells, and what each column holds
- reader: a table of coefficients as a document
- writer: documents as tables that a spreadsheet opens without running or rounding anything
"""

from symineq._formats.csv.layout import recognizes
from symineq._formats.csv.reader import parse
from symineq._formats.csv.writer import render_commas, render_tabs

__all__ = ["parse", "recognizes", "render_commas", "render_tabs"]
