"""A certificate as a Coq file that states its claim and proves it, on the standard library alone.

- prelude: the lemmas and tactics that every file starts with
- syntax: names, terms and formulas
- lemmas: the arithmetic of each step, as a lemma of its own
- propagation: which clauses a step of unit propagation rests on
- writer: the theorem, and its proof from those lemmas
"""
