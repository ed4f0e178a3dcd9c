"""
A rectangular foot
==================

Which wrenches can the ground exert on a rectangular foot that neither slips nor tips?

The foot has half-lengths X and Y. The force at each corner lies in a pyramid of friction mu.
Eliminating the twelve components leaves 16 rows, which fold into 6. `--latex` typesets them.

Output::

                                                 Abs(f_x) <= f_z*mu
                                                 Abs(f_y) <= f_z*mu
                                               Abs(tau_x) <= Y*f_z
                                               Abs(tau_y) <= X*f_z
    tau_z + Abs(X*f_y + mu*tau_y) + Abs(Y*f_x + mu*tau_x) <= f_z*mu*(X + Y)
    Abs(X*f_y - mu*tau_y) + Abs(Y*f_x - mu*tau_x) - tau_z <= f_z*mu*(X + Y)
"""

import sys
from itertools import product

from sympy import Abs, Eq, Matrix, latex, symbols, zeros

import symineq as si

mu, X, Y = symbols("mu X Y")
wrench = f_x, f_y, f_z, tau_x, tau_y, tau_z = symbols("f_x f_y f_z tau_x tau_y tau_z")
constraints, components, total = [], [], zeros(6, 1)
for corner, (s, t) in enumerate(product((1, -1), repeat=2)):
    force = Matrix(symbols(f"x{corner} y{corner} z{corner}"))
    components += list(force)
    constraints += [Abs(force[0]) <= mu * force[2], Abs(force[1]) <= mu * force[2]]
    total += force.col_join(Matrix([s * X, t * Y, 0]).cross(force))
constraints += map(Eq, wrench, total)

cone = si.eliminate(constraints, components, assume=[mu > 0, X > 0, Y > 0])
folded = cone.arrange([f_x, f_y, tau_x, tau_y, tau_z], absolute=True)
print(latex(folded) if "--latex" in sys.argv else folded)
