"""Tables of coefficients under a header of names, as spreadsheets save them.

- cells: the cells of a line
- decimals: the numbers of a table, whose decimal mark may be a point or a comma
- header: where a table's header is, what separates its cells, and which column is the right side
- headings: what the heading of a column suggests
- labels: the columns that name, number or describe the rows
- layout: a table cut to its rows, with the columns that hold labels, coefficients and right sides
- reader: a table of coefficients as a document
- records: the records of a table, which take several lines if a cell holds a line break
- reports: the columns in which a spreadsheet reports on a solution
- writer: documents as tables that a spreadsheet opens without running or rounding anything
"""

from symineq._formats.csv.header import recognizes
from symineq._formats.csv.reader import parse
from symineq._formats.csv.writer import render_commas, render_tabs

__all__ = ["parse", "recognizes", "render_commas", "render_tabs"]
