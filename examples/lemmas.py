"""
A chain of lemmas
=================

A script that proves a chain of lemmas, and finds the counterexample to a false one.

Output::

    triangle inequality: proved (certificate checked)
    near points are near: proved (certificate checked)
    the order is dense: proved
    the invariant starts true: proved (certificate checked)
    the loop keeps it: proved
    it gives the result: proved (certificate checked)
    subtraction is no different: {x: 0, y: -1} (certificate checked)
"""

from sympy import Abs, Eq, Implies, symbols

import symineq as si

x, y, z = symbols("x y z")
i, n, total = symbols("i n total", integer=True)


def lemma(name, goal, given=()):
    proof = si.prove(goal, given)
    checked = " (certificate checked)" if proof.certificate else ""
    print(f"{name}: {'proved' if proof else proof.counterexample}{checked}")
    return goal


triangle = lemma("triangle inequality", Abs(x + y) <= Abs(x) + Abs(y))
metric = triangle.subs({x: x - z, y: z - y}, simultaneous=True)
near = {"metric": metric, "xz": Abs(x - z) < 1, "zy": Abs(z - y) < 2}
lemma("near points are near", Abs(x - y) < 3, near)
lemma("the order is dense", Implies(x < y, si.Exists(z, (x < z) & (z < y))))

# i = total = 0; while i < n: i += 1; total += 2
invariant = (i <= n) & Eq(total, 2 * i)
lemma("the invariant starts true", invariant.subs({i: 0, total: 0}), n >= 0)
lemma("the loop keeps it", invariant.subs({i: i + 1, total: total + 2}), [invariant, i < n])
lemma("it gives the result", Eq(total, 2 * n), [invariant, i >= n])

lemma("subtraction is no different", Abs(x - y) <= Abs(x) - Abs(y))
