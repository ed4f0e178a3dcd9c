"""The public results. Each wraps an answer of the solver, and turns it into SymPy objects.

- system, projection, solution, optimum, verdict, proof, certificate: the classes
- cases, ranges, pieces: the parts of a projection, of a solution and of an optimum
- certifying: what each kind of result claims
- call: what a result remembers of the call that made it, and attributes that wait to be read
- derivations, branches: the record of a numeric elimination, and of a case tree
- bounding: the explanation of an optimum
- arrangement, closure: a system rewritten for a reader, and its topological closure
- set_operations: intersection, union, difference, inclusion and membership
- members: the members of a range, as a formula or as a set
- displayed, pictures: how a result hands itself to `_display`, as text and as a plot
"""
