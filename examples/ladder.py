"""
A ladder
========

When does a ladder stay up?

It leans on a smooth wall, with its top at height h and its foot at distance d. It weighs 1, and
a climber of weight w stands at the top. The floor's coefficient of friction is mu.

Output::

    2*d*w + d <= 2*h*mu*w + 2*h*mu
"""

from sympy import Eq, symbols

import symineq as si

normal, friction, wall, mu, h, d, w = symbols("normal friction wall mu h d w")
balance = [Eq(normal, 1 + w), Eq(friction, wall), Eq(wall * h, d / 2 + w * d)]
contact = [wall >= 0, friction <= mu * normal, friction >= -mu * normal]

stands = si.eliminate(balance + contact, [normal, friction, wall], assume=[h > 0, d > 0, w >= 0])
print(stands.as_expr())
