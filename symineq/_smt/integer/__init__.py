"""Conjunctions with integer columns.

- branch_and_bound: a quick search, which may give up
- lattice: a complete decision, in a reduced basis
- division: integers beside symbolic coefficients, and variables inside floors
- omega: exact elimination, by the Omega test
"""
