"""The sign oracle: whether polynomials can have given signs together, over the real numbers.

A question is a cube, a conjunction that allows each polynomial some signs. The oracle splits it
into parts that share no variable, and tries the cheapest method first:

1. a stored conflict that the cube contains, or a stored rational point that satisfies it;
2. real root isolation, if it has one variable;
3. a linear program, if it is linear;
4. z3's nlsat on the whole cube, then on a growing subset of its atoms;
5. a linear relaxation in the monomials, which can only refute.

Work is bounded by counts and sizes, never by time, so the same questions in the same order get the
same answers. Past a bound the answer is "unknown", which callers take as "possible": that can
lengthen a result but not falsify it. The caller's timeout and Ctrl-C raise instead.

- conditions.py: sets of signs, cubes, and their algebra
- oracle.py: `SignOracle`, which picks the method and remembers points and conflicts
- equations.py: simpler cubes, by the factors of an equation or by solving it
- samples.py: the stored rational points
- univariate.py: cubes in one variable, and real roots as balls
- isolation.py: real root isolation by Descartes' rule of signs
- relaxation.py: a cube as a linear program in its monomials
- nlsat.py: z3, on a thread that the timeout and Ctrl-C can leave behind
"""
