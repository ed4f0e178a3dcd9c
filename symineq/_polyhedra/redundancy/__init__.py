"""Removing implied rows from a system that has an interior point.

A row is dropped on exact multipliers that derive it, and kept on a point that violates it alone.

- pruning: `prune`, which picks a method by size, and settles strict rows
- exact: the kinds of redundancy, and the test by one exact linear program a row
- clarkson: dense blocks, by ray shooting and Clarkson's method guided by floats
- few_rows: exact tests of what floats leave open, on only as many rows as they need
- neighbourhoods: large sparse systems, from the rows near each row
- assumptions: dropping the rows of an answer that the caller assumes
"""
