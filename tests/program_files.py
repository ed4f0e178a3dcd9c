"""What the tests of MPS and LP files share: a summary, HiGHS's reader, and random programs."""

import math
import random

import highspy
import sympy as sp
from flint import fmpq

from symineq._formats.ineq import Printer
from symineq._formats.program import Column, Constraint, Program
from symineq._model.terms import UNIT
from symineq._sympy.forms import linear_form


def rows(document):
    printer = Printer(document.symbols)
    return [printer.formula(entry.as_expr()) for entry in document.entries]


def as_floats(document):
    """The sense, the constant, each column's cost and kind, and the halfspaces."""
    halfspaces = []
    for entry in document.entries:
        ((terms, bound, relation),) = entry.parts
        vector = [float(terms.get(symbol, 0)) for symbol in document.symbols]
        halfspaces += _halfspaces(vector, float(bound) if relation == "==" else -math.inf, bound)
    costs = linear_form(document.objective or sp.S.Zero)
    columns = [(s.name, float(costs.get(s, 0)), bool(s.is_integer)) for s in document.symbols]
    return document.sense == "max", float(costs.get(UNIT, 0)), columns, sorted(halfspaces)


def read_by_highs(text, path):
    """The same as `as_floats`, from a reader that shares nothing with ours."""
    path.write_text(text, encoding="utf-8")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError, text
    model = highs.getLp()
    width, sparse = model.num_col_, model.a_matrix_
    matrix = [[0.0] * width for _ in range(model.num_row_)]
    for column in range(width):
        for place in range(sparse.start_[column], sparse.start_[column + 1]):
            matrix[sparse.index_[place]][column] = sparse.value_[place]
    matrix += [[float(i == j) for j in range(width)] for i in range(width)]
    lower, upper = [*model.row_lower_, *model.col_lower_], [*model.row_upper_, *model.col_upper_]
    halfspaces = [h for row in zip(matrix, lower, upper, strict=True) for h in _halfspaces(*row)]
    kinds = [kind == highspy.HighsVarType.kInteger for kind in model.integrality_]
    columns = list(zip(model.col_names_, model.col_cost_, kinds or [False] * width, strict=True))
    return model.sense_ == highspy.ObjSense.kMaximize, model.offset_, columns, sorted(halfspaces)


def _halfspaces(vector, lower, upper):
    sides = [[*vector, float(upper)], [-value for value in [*vector, lower]]]
    return [[round(value, 9) for value in side] for side in sides if side[-1] != math.inf]


def random_document(seed):
    generator = random.Random(seed)

    def number():
        return fmpq(generator.randint(-9, 9), generator.choice([1, 1, 4, 10]))

    names = generator.sample(["x", "y", "e1", "UP", "total_length", "z(1,2)"], 4)
    program = Program(objective_name="obj", sense=generator.choice(["min", "max"]))
    program.costs, program.constant = {name: number() for name in names[1:]}, number()
    for name in names:
        lower, upper = (generator.choice([None, 0, number()]) for _ in range(2))
        program.columns[name] = Column(lower, upper, generator.random() < 0.3)
    for index in range(generator.randrange(5)):
        terms = {name: number() for name in names if generator.random() < 0.6}
        program.rows[f"c{index}"] = Constraint(generator.choice(["<=", ">=", "="]), terms, number())
    return program.document()
