"""Optima.

- front: the level that the objective must reach, and the choice of engine
- linear: a certified linear program
- mixed: integers and Boolean structure, with no parameter
- value_function: the optimum as a function of the parameters
"""
