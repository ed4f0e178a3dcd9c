"""The textbook methods, each a rule for choosing pivots on the one `Tableau`.

- dictionary: the starting tableau of slacks, and the loop that pivots until it is feasible
- b_rule: Avis and Kaluzny's least-index rule
- lexicographic: Gale's lexicographic rule
- gauss: Gaussian elimination, as Gale's replacement algorithm
- goldstein_cheney: descent to the least value of the largest residual
- closed_forms: formulas for n + 1 rows of rank n
- general: lets these methods take equations and strict rows
"""
