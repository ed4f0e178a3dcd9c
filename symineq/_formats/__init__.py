"""File formats. Each has ``parse(text) -> Document`` and ``render(document) -> str``.

- cdd/, csv/, ineq/, lp/, mps/, porta/, smtlib/: a package for each format
- coq/: a certificate as a theorem for Coq, which is written and never read
- decoding: bytes to text: the one place that knows about compression and encodings
- document: what a file says, whatever its format
- infinity: infinity in MPS and LP files, which solvers write as a word or as a huge number
- limits: the most that a file may ask for
- lines: numbered lines of text, and errors that point into them
- numerals: numerals read and written exactly: 0.1 is 1/10
- polyhedra: a document as a matrix of constraints or of generators, for the formats that hold one
- program: a linear program as MPS and LP files hold it: named rows over columns with bounds
- table: the formats, and how one is chosen
- tabulation: a document as a program that MPS and LP files can hold: decimal numbers and plain
  names
- words: a word of a line, able to point at itself
"""
