"""Boolean structure, quantifiers and integers: satisfiability modulo linear arithmetic.

A SAT solver proposes which bounds hold, and an exact simplex method answers with a point or with a
lemma. A quantifier is eliminated by projecting one satisfying cube after another.

- circuit: formulas as shared gates over bounds on columns
- lowering, raising: from the formula DAG to a circuit, and back
- dpllt: the search
- bound_order: which bounds on one form imply which
- lra: the theory solver, for conjunctions of bounds
- qe: quantifier elimination
- entailment: which formulas can hold under some facts, products included
- covers: a formula as a short union of cubes
- nested_bounds: back-substitution for a union
- optimum: the supremum of a column
- refutation: a proof by lemmas and clauses
- integer/: deciding and eliminating integers
"""
