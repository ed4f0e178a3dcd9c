"""
The Balke–Pearl bound
=====================

The Balke–Pearl lower bound on a causal effect, in a trial with imperfect compliance.

A subject is one of 16 response types: the treatment taken under each assignment, and the outcome
under each treatment. The data are pYX_Z, the chance of outcome Y and treatment X given assignment
Z. The bound on the average effect is the largest of these terms.

Output::

    Max of 8 terms
    -p01_0 - p10_0
    -p01_1 - p10_1
    -p00_0 + p00_1 - p01_0 - p10_0
    p00_0 - p00_1 - p01_1 - p10_1
    -p00_0 + p00_1 - 2*p01_0 + p01_1 - 2*p10_0
    p00_0 - p00_1 + p01_0 - 2*p01_1 - 2*p10_1
    -p00_0 + p00_1 - p01_0 - p01_1 - p10_1
    p00_0 - p00_1 - p01_0 - p01_1 - p10_0
"""

from itertools import product

from sympy import Eq, Symbol

import symineq as si

responses = list(product((0, 1), repeat=2))
share = {
    kind: Symbol(f"q{k}", nonnegative=True) for k, kind in enumerate(product(responses, responses))
}

model = [Eq(sum(share.values()), 1)]
for y, x, z in product((0, 1), repeat=3):
    seen = sum(q for (taken, outcome), q in share.items() if taken[z] == x and outcome[x] == y)
    model.append(Eq(seen, Symbol(f"p{y}{x}_{z}")))
effect = sum((outcome[1] - outcome[0]) * q for (_, outcome), q in share.items())

bound = si.minimize(effect, model, share.values())
print(f"{type(bound.value).__name__} of {len(bound.value.args)} terms")
for term in bound.value.args:
    print(term)
