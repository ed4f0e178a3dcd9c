"""The plain records that engines take and return. Nothing here knows SymPy.

- terms: indeterminates, and their products and powers
- linear: linear forms in terms, and comparisons of them
- formulas: the formula DAG, with piecewise terms
- pieces: piecewise nodes inside products, and rows taken piece by piece
- constraints: a formula with its label, its rows set apart
- convexity: convex uses of a maximum, as rows
- query: constraints, variables and facts: what one call asks
- encoding: terms as numbered columns, and constraints as integer rows
- field_encoding: the same over the number field of the constants
- answers: options on the way down; cases and nested bounds on the way up
- simplify: the loops that shorten cubes and unions, whichever oracle guides them
"""
