"""
The Han–Kobayashi region
========================

The Han–Kobayashi rate region of the two-user interference channel, for one distribution.

User k sends a common message U_k at the rate R_k0, and the rest of R_k in X_k. Eliminating the
common rates leaves many rows that Shannon's inequalities make redundant. `--latex` typesets it.

Output::

           R1 <= I(X1;Y1|U2)
           R1 <= I(X1;Y1|U1,U2) + I(X2,U1;Y2|U2)
           R2 <= I(X2;Y2|U1)
           R2 <= I(X1,U2;Y1|U1) + I(X2;Y2|U1,U2)
      R1 + R2 <= I(X1,U2;Y1) + I(X2;Y2|U1,U2)
      R1 + R2 <= I(X1,U2;Y1|U1) + I(X2,U1;Y2|U2)
      R1 + R2 <= I(X1;Y1|U1,U2) + I(X2,U1;Y2)
    2*R1 + R2 <= I(X1,U2;Y1) + I(X1;Y1|U1,U2) + I(X2,U1;Y2|U2)
    R1 + 2*R2 <= I(X1,U2;Y1|U1) + I(X2,U1;Y2) + I(X2;Y2|U1,U2)
"""

import sys

from sympy import latex, symbols

import symineq as si
from symineq.information import I, shannon

R1, R2, R10, R20 = symbols("R1 R2 R10 R20")
decoding = [
    I("X1;Y1|U1,U2") > R1 - R10,
    I("X1;Y1|U2") > R1,
    I("X1,U2;Y1|U1") > R1 - R10 + R20,
    I("X1,U2;Y1") > R1 + R20,
    I("X2;Y2|U1,U2") > R2 - R20,
    I("X2;Y2|U1") > R2,
    I("X2,U1;Y2|U2") > R2 - R20 + R10,
    I("X2,U1;Y2") > R2 + R10,
]
splitting = [R10 >= 0, R10 <= R1, R20 >= 0, R20 <= R2]
facts = shannon(decoding, independent=["U1,X1; U2,X2"], markov=["U1,U2 - X1,X2 - Y1,Y2"])

achievable = si.eliminate(decoding + splitting, [R10, R20], assume=[*facts, R1 >= 0, R2 >= 0])
region = achievable.arrange([R1, R2]).closure()
print(latex(region) if "--latex" in sys.argv else region)
