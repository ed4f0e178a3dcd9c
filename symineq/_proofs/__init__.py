"""The search for a certificate of version 2. The checker verifies whatever it finds.

An answer is certified after the fact: its claim is stated, and the denial is refuted. A SAT solver
proposes a way for the denial to hold, and arithmetic answers with a lemma. Where the denial says
that no x satisfies a formula, an x is found at the proposed values of the other symbols, and
elimination widens those values to a region in which there is always one. Lemmas are proved only
once they are known to be needed.

- polynomials: sparse polynomials in numbered terms
- nodes: the terms and formulas of one certificate
- reading, version1: nodes from the model's formulas, and from an old certificate
- steps, documents: lemmas and the steps that prove them; the JSON
- sums: weights that add products of comparisons up to a contradiction
- search: Boolean structure, defined terms, and linear arithmetic over the reals and integers
- signs, combining: polynomials at a real point, and Fourier's step there
- nonlinear, univariate: real solutions of polynomial comparisons, or their refutation
- polyhedra, arguments, premises: why rows with numeric coefficients have a solution
- existence, witnesses: the same with symbolic coefficients, and with integers
- prover: quantifiers
"""
