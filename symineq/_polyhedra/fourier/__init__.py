"""Fourier–Motzkin elimination: a variable goes by adding each upper bound to each lower bound.

Černikov's rules skip most of the redundant sums, and pruning removes the rest.

- step: one step on a dense block, with histories
- rounds: the order of the steps, and when to prune between them
- source: pruning by linear programs on the system that the elimination started from
- sparse: cheap steps that first narrow a system with many columns
"""
