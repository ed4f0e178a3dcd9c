"""Exact linear programming.

A small program is solved by exact pivots. For a large one floats propose a basis, which is checked
exactly; if the check fails, exact pivots go on from there.

- program: `LinearProgram`, which chooses between the two ways
- feasibility: a point or a refutation, with strict rows
- supremum: optimisation with strict rows
- sampling: feasible points made of simple numbers
- model: rows as bounds on variables
- tableau: the sparse integer tableau and its pivot
- simplex: the exact simplex method
- highs: HiGHS, which proposes a basis for one large program
- highs_thread: keeps our runs of HiGHS apart from the caller's
- float_simplex: proposes bases for thousands of small programs at once
- vertex_pool: the vertices that those programs reached, kept as warm starts
- dikin: coordinates in which a polyhedron is round enough for floats
- exact_basis: the exact check of a proposed basis
- separation: for each of many rows, a proof or a point that violates it
- support: the same for a few columns of one large sparse program
- classical/: the textbook methods behind `symineq.methods`
"""
