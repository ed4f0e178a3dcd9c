"""Conjunctions with integer columns.

- branch_and_bound: a quick search, which may give up
- lattice: a complete decision, in a reduced basis
- omega: exact elimination, by the Omega test
"""
