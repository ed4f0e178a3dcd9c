"""
A truss
=======

Which loads can a truss of three bars carry?

Three bars hang from a ceiling and meet in one joint, where a load with components H and V acts.
The columns of D are their directions, and N holds their tensions. A bar yields at the tension Y,
and buckles at half of that in compression. Eliminating the tensions leaves the safe loads.

Output::

              -Y <= H <= 11*Y/10
    -4*Y <= 4*H + 3*V <= 8*Y
            3*H - 4*V >= -9*Y
            6*H - 8*V <= 9*Y
    heaviest weight: 9*Y/4
    corners:
      (-Y, 0)
      (-Y, 3*Y/2)
      (-Y/10, -6*Y/5)
      (Y/5, 12*Y/5)
      (11*Y/10, -3*Y/10)
      (11*Y/10, 6*Y/5)
"""

import matplotlib.pyplot as plt
from sympy import Eq, Matrix, MatrixSymbol, Symbol, symbols

import symineq as si

H, V = symbols("H V")
Y = Symbol("Y")
N = MatrixSymbol("N", 3, 1)
D = Matrix([[-3, 0, 4], [4, 5, 3]]) / 5

truss = {
    "balance": Eq(D * N, Matrix([H, V])),
    "strength": si.entrywise(-Y / 2, "<=", N, "<=", Y),
}
safe = si.eliminate(truss, N, assume=Y > 0)
print(safe.arrange([H, V]))
print(
    "heaviest weight:",
    si.maximize(V, [truss["balance"], truss["strength"], Eq(H, 0)], assume=Y > 0).value,
)
print("corners:", *si.generators(safe, [H, V]).vertices, sep="\n  ")

safe.subs(Y, 1).plot([H, V])
plt.show()
