"""
An invariant set
================

From which states can a disturbed double integrator be kept in bounds for ever?

A cart has position p and velocity v. Each step it is pushed by a control u and by a disturbance
that is not known in advance. Start from the states that are allowed, and keep those from which
some control stays in the set whatever the disturbance. When nothing more is lost, the set is the
maximal robust control invariant set.

Output::

    a fixed point after 5 steps, of area 258/5:
               -5 <= p <= 5
    -83 <= 10*p + 30*v <= 83
    -53 <= 10*p + 10*v <= 53
     -32 <= 5*p + 10*v <= 32
     -29 <= 2*p + 10*v <= 29
        -11 <= p + 4*v <= 11
"""

import matplotlib.pyplot as plt
from sympy import Matrix, Rational, symbols

import symineq as si

p, v, u = symbols("p v u")
state = Matrix([p, v])
A, B = Matrix([[1, 1], [0, 1]]), Matrix([Rational(1, 2), 1])

allowed = si.System(si.entrywise(-5, "<=", state, "<=", 5))
disturbance = si.entrywise(-Rational(1, 5), "<=", state, "<=", Rational(1, 5))

sets = [allowed]
while True:
    safe_targets = si.minkowski_difference(sets[-1], disturbance)
    reaches = safe_targets.subs(zip(state, A * state + B * u, strict=True))
    smaller = si.eliminate([reaches, abs(u) <= 1], u).intersect(sets[-1])
    if sets[-1].is_subset(smaller):
        break
    sets.append(smaller)

print(f"a fixed point after {len(sets) - 1} steps, of area {si.volume(sets[-1])}:")
print(sets[-1])

ax = sets[-1].plot([p, v], limits={p: (-5.5, 5.5), v: (-5.5, 5.5)})
for earlier in sets[:-1]:
    corners = si.generators(earlier, [p, v])
    for ends in corners.edges:
        ax.plot(*zip(*[corners.vertices[k] for k in ends], strict=True), ":", color="grey")
plt.show()
