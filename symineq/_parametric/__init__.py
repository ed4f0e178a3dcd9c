"""Elimination where coefficients are polynomials in the parameters.

Fourier's step needs the sign of each pivot, so the run splits into cases. Within a case it is an
ordinary elimination. The cases are then shortened, merged, and tried against the numeric solver.

- elimination: the front, from a `Query` to cases or to nested bounds
- algebra, polynomials, rows: terms as quotients of polynomials; rows made of those
- case_tree: Fourier's method, splitting on the signs of its pivots
- cofactors: all the variables at once, where the tree would be large
- circuit_tree: a case tree made from those cofactors, where one is asked for
- tidying: short cubes, and few of them
- two_level: the shortest union of cubes, or conjunction of clauses, that can be found
- nested_bounds: back-substitution in each case
- spot_check: the answer against the numeric solver, at exact points
- derivation: the rows of a tree, each with the sum that it is
- signs/: which signs some polynomials can have together
"""
