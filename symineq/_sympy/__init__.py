"""The door: SymPy objects become plain records here, and answers become SymPy objects.

On the way in:

- kinds: the one list of SymPy's nodes, with the meaning of each
- functions: the named functions on that list, with their domains
- numbers, unknowns, symbols, quantifiers, matrices: the leaves, and arguments made of them
- measures: entropies and mutual informations as symbols
- calls: values of undefined functions as variables
- notation, predicates, units: sums, matrices, predicates, sets and quantities, spelled out
- forms: expressions as linear forms
- from_sympy: Booleans and piecewise terms as the formula DAG
- domains: what a symbol was declared to be
- signs: what is evident of a term's sign
- function_facts: ranges, signs and monotonicity of the functions that occur
- constraints: labelled constraints as the caller wrote them
- statement: all the arguments of one call
- table: the one symbol table, which makes a `Query` of a statement and maps answers back

On the way out:

- expressions, congruences, to_sympy: rows and formulas as a person would write them
- arrays: whole matrices as SymPy's numbers
- collecting: sums with their common factors taken out
- evidence: derivations and contradictions in the caller's terms
- claims: what a certificate proves

Both ways:

- constants: the exact sign and floor of an irrational number
- algebraic: algebraic numbers as elements of a number field, and in short form
- substitution: putting values in without letting SymPy guess
- points: choosing exact numbers, and checking a point against what the caller wrote
- compat: all use of SymPy's private attributes
"""
