"""
A value function
================

Williams's linear program with its two right-hand sides left open.

Output::

    Min(5*b2, 7*b1/3 + 8*b2/3, 11*b1 + 7*b2) when (b2 >= 0) & (b1 + b2 >= 0)
    5*b2 where (b2 >= 0) & (b2 <= b1)
    11*b1 + 7*b2 where (b1 < 0) & (b1 + b2 >= 0) & (2*b1 + b2 <= 0)
    7*b1/3 + 8*b2/3 where (b1 < b2) & (2*b1 + b2 > 0)
"""

from sympy import symbols

import symineq as si

x1, x2, x3, b1, b2 = symbols("x1 x2 x3 b1 b2")
plan = [-x1 + x2 - x3 <= b1, x1 + x2 + 2 * x3 <= b2, x1 >= 0, x2 >= 0, x3 >= 0]

best = si.maximize(-4 * x1 + 5 * x2 + 3 * x3, plan, [x1, x2, x3])
print(f"{best.value} when {best.condition}")
for region, value, _ in best.pieces:
    print(f"{value} where {region}")
