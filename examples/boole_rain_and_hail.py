"""
Boole's rain and hail
=====================

Boole's rain and hail problem (1854).

It rains with probability p, and both rains and hails with probability q. What can be said of the
probability w that it does neither?

Output::

           0 <= w <= 1 - p
    when   q <= p <= 1
                q >= 0
"""

from sympy import Eq, symbols

import symineq as si

p, q, w = symbols("p q w")
weather = both, rain_only, hail_only, neither = symbols("both rain hail neither", nonnegative=True)

model = [Eq(sum(weather), 1), Eq(p, both + rain_only), Eq(q, both), Eq(w, neither)]
print(si.solve(si.eliminate(model, weather), w))
