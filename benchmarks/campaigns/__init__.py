"""Differential campaigns: symineq's answers to random questions, compared with z3's.

Run ``python -m benchmarks.campaigns NAME COUNT`` from the root of the repository; ``--help`` lists
the options. tests/test_campaigns.py runs the first seeds of each campaign.

A seed makes one `Case`: a system, and one call on it. The answer, a formula in the parameters, is
compared with the input at a few dozen exact points. At each, the input is a system with numbers
for coefficients, about which the oracle is only asked whether something is satisfiable. Symbolic
answers go wrong where something vanishes, so most points are built to lie on such loci.

=============  ===============================================================
case.py        A case, and the Python that reproduces it
generators.py  A case from a seed, for each campaign
points.py      The points at which an answer is compared
checks.py      What the answer of each call must satisfy
oracle.py      Putting values into a formula, and asking if it is satisfiable
smtlib.py      Satisfiability by z3
fourier.py     The same for linear formulas with irrational numbers
evaluator.py   The exact value of a SymPy expression at a point
surds.py       Exact arithmetic with square and cube roots
hooks.py       The private names of symineq that are counted, tuned or broken
runner.py      Running the seeds, and the report
soundness.py   Another command: do damaged certificates prove false claims?
damage.py      The ways in which it damages them
=============  ===============================================================

The oracle, from oracle.py to surds.py, runs none of symineq's code.
"""
