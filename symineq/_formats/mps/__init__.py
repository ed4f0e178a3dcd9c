"""MPS files, in fixed and in free layout.

- bounds: the BOUNDS section of an MPS file
- cards: the fields of one line of an MPS file, by blanks (free layout) or by position (fixed)
- reader: MPS files as documents
- writer: documents as MPS files: free layout, and fixed as well where names and numbers are short
"""

from symineq._formats.mps.reader import parse, recognizes
from symineq._formats.mps.writer import render

__all__ = ["parse", "recognizes", "render"]
