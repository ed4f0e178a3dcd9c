"""Optima.

- front: the choice of engine, and one objective after another
- lifting: the problem with a linear objective, and a level that this must reach
- fractional: a ratio as objective, by Charnes and Cooper's change of variables
- linear: a certified linear program
- number_field: a linear program with algebraic numbers
- mixed: integers and Boolean structure, with no parameter
- splits: piecewise terms that the parameters settle, or that are convex after all
- value_function: the optimum as a function of the parameters, region by region
- closed_form: that function as a short formula
- bounding: the sums of constraints that prove its pieces
"""
