"""A `Case` from a random stream, for each campaign. Small systems are the likeliest."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from random import Random
from typing import TypeVar

import sympy as sp

from symineq import Exists, ForAll

from .case import Case

T = TypeVar("T")

_SIGNS = ("positive", "negative", "nonnegative", "nonpositive", "nonzero")
_ROW_RELATIONS = {"<=": 8, ">=": 4, "<": 2, ">": 1, "==": 2}
_ALL_CALLS = {"eliminate": 7, "solve": 3, "maximize": 2, "minimize": 2, "check": 3, "prove": 3}
_FLAGS = sp.symbols("p q")
_BOUND = sp.Symbol("t")

_R2, _R3, _R6, _C2 = sp.sqrt(2), sp.sqrt(3), sp.sqrt(6), sp.cbrt(2)
_NESTED = sp.sqrt(5 + 2 * _R6)
# A case takes its constants from one family, in which they have relations that SymPy leaves unseen.
_FAMILIES = (
    [_R2, _R2, 1 + _R2, _R2 - 1, _R2 / 2, 1 / (1 + _R2)],
    [_R2, _R3, _R6, _R2 + _R3, _R3 - _R2],
    [_C2, _C2, _C2**2, _C2 - 1, (_C2 - 1) * (_C2**2 + _C2 + 1)],
    [_R2, _R3, _NESTED, _R2 + _R3, _R2 + _R3 - _NESTED, _R2 + _R3 - _NESTED],
    [_R2, sp.sqrt(3 + 2 * _R2), sp.sqrt(3 - 2 * _R2) + 1 - _R2, (1 + _R2) * (_R2 - 1) - 1],
    [_R2, sp.cbrt(3), sp.Rational(99, 70), _R2 - sp.Rational(665857, 470832)],
)


@dataclass
class Maker:
    """Draws the parts of a case. Each float is the probability of what it names."""

    random: Random
    variables: list[sp.Symbol] = field(default_factory=list)
    parameters: list[sp.Symbol] = field(default_factory=list)
    numbers: tuple[int, ...] = (0, 0, 0, 1, 1, -1, -1, 2, -2)
    constants: list[sp.Expr] = field(default_factory=list)
    flags: tuple[sp.Symbol, ...] = ()
    symbolic_coefficient: float = 0
    irrational_number: float = 0
    pole: float = 0
    piecewise_term: float = 0
    rounded_term: float = 0
    symbolic_left: int = 99  # How many more coefficients may be symbolic.

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, weights: Mapping[T, float]) -> T:
        return self.random.choices(list(weights), list(weights.values()))[0]

    def symbols(self, names: str, signed: float, integer: float = 0) -> list[sp.Symbol]:
        """A symbol for each letter. `signed` and `integer` are the chances of a declaration."""
        found = []
        for name in names:
            facts = [self.random.choice(_SIGNS)] if self.chance(signed) else []
            if self.chance(integer):
                facts.append(self.pick({"integer": 8, "even": 1, "odd": 1}))
            found.append(sp.Symbol(name, **dict.fromkeys(facts, True)))
        return found

    # Terms

    def number(self) -> sp.Expr:
        if self.chance(self.irrational_number):
            return self.random.choice([1, -1]) * self.random.choice(self.constants)
        return sp.Integer(self.random.choice(self.numbers))

    def parametric(self) -> sp.Expr:
        """A small polynomial in the parameters, or a quotient."""
        a, b = self.random.choices(self.parameters, k=2)
        shift = self.number()
        if self.chance(self.pole):
            return self.random.choice([1, -1, b]) / self.random.choice([a, a + shift, a - b or a])
        shapes = {lambda: a: 6, lambda: -a: 6, lambda: a + shift: 3, lambda: a - b: 1}
        return self.pick(shapes | {lambda: a * b: 1, lambda: a * b + shift: 0.5})()

    def coefficient(self) -> sp.Expr:
        if self.parameters and self.symbolic_left and self.chance(self.symbolic_coefficient):
            self.symbolic_left -= 1
            return self.parametric()
        return self.number()

    def bound(self) -> sp.Expr:
        if not self.parameters or self.chance(0.6):
            return self.number() + self.random.choice([0, 0, 1])
        if self.symbolic_coefficient and self.chance(0.5):
            return self.parametric()
        return (
            self.random.choice([1, 1, -1, 2]) * self.random.choice(self.parameters) + self.number()
        )

    def form(self, symbols: list[sp.Symbol]) -> sp.Expr:
        """A sum over one or two of `symbols`."""
        chosen = self.random.sample(symbols, min(len(symbols), self.random.randint(1, 2)))
        return sp.Add(*[(self.coefficient() or 1) * symbol for symbol in chosen])

    def term(self, symbols: list[sp.Symbol]) -> sp.Expr:
        """A form, or a piecewise or rounded function of forms."""
        sign, form = self.random.choice([1, -1]), self.form(symbols)
        if self.chance(self.rounded_term):
            inner, modulus = form + self.bound(), self.random.randint(2, 4)
            rounding = self.random.choice([sp.floor, sp.ceiling, sp.Mod])
            if rounding is sp.Mod:
                return sign * sp.Mod(inner, modulus, evaluate=False)
            return sign * rounding(inner / modulus)
        if not self.chance(self.piecewise_term):
            return form
        function = self.random.choice([sp.Abs, sp.Max, sp.Min, sp.Piecewise])
        if function is sp.Abs:
            return sign * sp.Abs(form + self.bound(), evaluate=False)
        other = self.form(symbols) if self.chance(0.5) else self.bound()
        if function is not sp.Piecewise:
            return sign * function(form, other, evaluate=False)
        first, second = (self.comparison(self.random.choice(symbols)) for _ in range(2))
        return sp.Piecewise((form, first), (other, second if self.chance(0.3) else True))

    # Constraints

    def comparison(self, left: sp.Expr, disequality: float = 0) -> sp.Basic:
        relation = "!=" if self.chance(disequality) else self.pick(_ROW_RELATIONS)
        return sp.Rel(left, self.bound(), relation, evaluate=False)

    def rows(self, count: int) -> list[sp.Basic]:
        """Rows of a matrix, some of which may depend on the others, or lose rank on a locus."""
        dependent = self.random.choice([0, 0, 0.3])
        matrix: list[list[sp.Expr]] = []
        for _ in range(count):
            row = [self.coefficient() for _ in self.variables]
            if matrix and self.chance(dependent):
                first, second = self.random.choices(matrix, k=2)
                scale, weight = self.coefficient() or -1, self.random.choice([0, 0, -1])
                row = [scale * u + weight * v for u, v in zip(first, second, strict=True)]
            if not any(row):
                row[self.random.randrange(len(row))] = self.coefficient() or sp.S.One
            matrix.append(row)
        return [self.comparison(sp.Add(*map(sp.Mul, row, self.variables))) for row in matrix]

    def formula(self, depth: int, symbols: list[sp.Symbol]) -> sp.Basic:
        if depth == 0:
            if self.flags and self.chance(0.2):
                return self.random.choice(self.flags)
            return self.comparison(self.term(symbols), disequality=0.12)
        connective = self.pick({sp.Or: 6, sp.And: 2, sp.Implies: 2, sp.Xor: 1, sp.Equivalent: 1})
        formula = connective(*[self.formula(self.random.randrange(depth), symbols) for _ in "12"])
        return sp.Not(formula) if self.chance(0.15) else formula

    def quantified(self) -> sp.Basic:
        guard = self.comparison(_BOUND + self.random.choice([0, *self.variables]))
        claim = self.comparison((self.coefficient() or 1) * _BOUND + self.term(self.variables))
        if self.chance(0.5):
            return ForAll(_BOUND, sp.Implies(guard, claim))
        return Exists(_BOUND, sp.And(guard, claim))

    def fact(self) -> sp.Basic:
        """A sign, an equation or a disequality in the parameters."""
        a, b = self.random.choices(self.parameters, k=2)
        product = a * b if self.symbolic_coefficient else a
        left = self.pick({a + b: 1, a - b or a: 2, product: 1} | {a: 6})
        relation = self.pick({">": 3, ">=": 2, "<": 1, "<=": 1, "==": 2, "!=": 2})
        return sp.Rel(left, self.random.choice([0, 0, self.number()]), relation, evaluate=False)

    def goal(self, constraints: list[sp.Basic]) -> sp.Basic:
        """A goal that often follows: a hypothesis weakened, or the sum of two."""
        rows = [c for c in constraints if isinstance(c, sp.Le | sp.Lt | sp.Ge | sp.Gt)]
        if rows and self.chance(0.5):
            excess = sp.Add(*[row.lts - row.gts for row in self.random.choices(rows, k=2)])
            return sp.Rel(excess, 0, self.random.choice(["<=", "<"]), evaluate=False)
        other = self.formula(self.random.randint(0, 1), self.variables)
        return sp.Or(other, self.random.choice(constraints)) if self.chance(0.3) else other

    def case(
        self, call: str, constraints: list[sp.Basic], union_assumed: float = 0, **settings: bool
    ) -> Case:
        """The constraints with the other arguments of `call`."""
        assume = []
        if self.parameters and self.chance(0.3):
            assume = [self.fact() for _ in range(self.pick({1: 3, 2: 1}))]
            if self.chance(union_assumed):
                assume[0] = sp.Or(assume[0], self.fact())
        if call in ("check", "prove"):
            goal = self.goal(constraints) if call == "prove" else None
            return Case(call, [*constraints, *assume], [], [], target=goal, flags=self.flags)
        variables = self.random.sample(self.variables, len(self.variables))
        if call == "eliminate" and len(variables) > 1 and self.chance(0.25):
            variables.pop()
        return Case(
            call,
            constraints,
            variables,
            assume,
            generic=bool(self.symbolic_coefficient) and self.chance(0.15),
            target=self.term(self.variables) if call in ("maximize", "minimize") else None,
            flags=self.flags,
            tuning=self.pick({"default": 10, "cofactors": 6, "many-samples": 3, "case-tree": 1}),
            **settings,
        )


def symbolic(random: Random) -> Case:
    """Conjunctions of rows, with parameters among the coefficients."""
    make = Maker(random)
    if make.chance(0.15):
        return _rank_dropping(make)
    call = make.pick({"eliminate": 11, "solve": 5, "maximize": 2, "minimize": 2})
    width = make.pick({2: 12, 3: 6, 4: 2})
    height = make.pick({3: 54, 4: 28, 5: 10, 6: 5, 7: 3})
    make.variables = make.symbols("xyzw"[:width], signed=0.03)
    make.parameters = make.symbols("abc"[: make.pick({1: 10, 2: 8, 3: 2})], signed=0.1)
    make.pole = random.choice([0, 0, 0, 0.25])
    make.symbolic_coefficient = random.choice([0.3, 0.4])
    # The cost grows steeply with the symbolic entries, so few systems may have many.
    if make.chance(0.97):
        make.symbolic_left = (4 if call == "eliminate" else 3) - (height > 3) - (height > 4)
        make.symbolic_coefficient = min(0.4, 1.3 * make.symbolic_left / (width * height))
    return make.case(
        call,
        make.rows(height),
        reads_details=width * height <= 8 or make.chance(0.4),
        has_irrational_points=make.chance(0.1),
    )


def dense(random: Random) -> Case:
    """Feasibility conditions where two coefficients in five are a parameter."""
    make = Maker(random, symbolic_coefficient=0.4)
    make.variables = make.symbols("xyz"[: random.randint(2, 3)], signed=0)
    make.parameters = make.symbols("ab", signed=0)
    case = make.case("eliminate", make.rows(random.randint(3, 5)), reads_details=False)
    return replace(case, tuning="default")


def _rank_dropping(make: Maker) -> Case:
    """A square or wide matrix with a row or column that vanishes, or nearly, where ``a`` does."""
    random = make.random
    make.variables = make.symbols("xyzw"[: make.pick({3: 5, 4: 1})], signed=0)
    a, *_ = make.parameters = make.symbols("ab"[: make.pick({1: 1, 2: 1})], signed=0)
    make.symbolic_coefficient, make.symbolic_left = 0.2, 2
    matrix = [[make.coefficient() for _ in make.variables] for _ in range(3)]
    factor, line = a + random.choice([0, 0, 1, -1]), random.randrange(3)
    is_row = make.chance(0.3)
    for i, j in [(line, k) if is_row else (k, line) for k in range(3)]:
        matrix[i][j] = factor * random.choice([0, 1, 1, -1, -1])
    rows = [make.comparison(sp.Add(*map(sp.Mul, row, make.variables))) for row in matrix]
    call = make.pick({"eliminate": 9, "maximize": 1})
    return replace(make.case(call, rows), tuning=make.pick({"cofactors": 3, "many-samples": 1}))


def boolean(random: Random) -> Case:
    """Connectives, piecewise terms, truth symbols and quantifiers, over the reals."""
    make = Maker(random)
    call = make.pick(_ALL_CALLS)
    make.variables = make.symbols("xyz"[: make.pick({1: 4, 2: 5, 3: 1})], signed=0.05)
    make.parameters = make.symbols("ab"[: make.pick({0: 1, 1: 5, 2: 3})], signed=0.1)
    make.flags = _FLAGS if make.chance(0.25) else ()
    make.piecewise_term = random.choice([0, 0.2, 0.4])
    make.symbolic_coefficient = random.choice([0, 0, 0.25])
    make.symbolic_left = 2
    make.pole = random.choice([0, 0, 0.3])
    depths = [make.pick({1: 4, 2: 1})]
    depths += [make.pick({0: 3, 1: 1}) for _ in range(make.pick({0: 1, 1: 4, 2: 3, 3: 1}))]
    if call in ("check", "prove"):
        depths += [0] * random.randint(0, 3)
    constraints = [make.formula(depth, make.variables) for depth in depths]
    if make.chance(0.15):
        constraints[-1] = make.quantified()
    return make.case(call, constraints, union_assumed=0.4)


def integer(random: Random) -> Case:
    """Integer and mixed systems, with parities, `floor`, `ceiling` and `Mod`."""
    make = Maker(random, numbers=(0, 0, 1, 1, -1, -1, 2, -2, 3, -3))
    call = make.pick(_ALL_CALLS)
    whole = random.choice([1, 1, 0.5])
    make.variables = make.symbols("i", signed=0.1, integer=0.9)
    make.variables += make.symbols("jk"[: make.pick({0: 2, 1: 5, 2: 2})], signed=0.1, integer=whole)
    make.parameters = make.symbols("nm"[: make.pick({0: 2, 1: 6, 2: 2})], signed=0.1, integer=whole)
    make.rounded_term = random.choice([0, 0.3, 0.6])
    make.symbolic_coefficient = make.pick({0: 24, 0.2: 1})
    constraints = make.rows(make.pick({1: 3, 2: 5, 3: 2}) + (call in ("check", "prove")))
    constraints.append(make.formula(make.pick({0: 4, 1: 1}), make.variables))
    return make.case(call, constraints, union_assumed=0.1)


def irrational(random: Random) -> Case:
    """Algebraic constants, some of them zero in disguise, as coefficients and bounds."""
    make = Maker(random, constants=random.choice(_FAMILIES))
    call = make.pick(_ALL_CALLS)
    make.variables = make.symbols("xyz"[: make.pick({1: 4, 2: 7, 3: 1})], signed=0.05)
    make.parameters = make.symbols("ab"[: make.pick({0: 4, 1: 5, 2: 1})], signed=0.1)
    make.irrational_number = random.choice([0.25, 0.4])
    make.symbolic_coefficient = random.choice([0, 0, 0.2])
    make.symbolic_left = 1
    constraints = make.rows(make.pick({2: 4, 3: 5, 4: 2}))
    if make.chance(0.15):
        make.piecewise_term = 0.3
        constraints[-1] = make.formula(random.randint(0, 1), make.variables)
    return make.case(call, constraints, has_irrational_points=True)


def ratios(random: Random) -> Case:
    """Quotients of linear forms in rows and objectives, and variables that occur as reciprocals."""
    make = Maker(random, numbers=(0, 1, 1, -1, -1, 2, -2, 3))
    call = make.pick(_ALL_CALLS | {"check": 1, "prove": 1, "solve": 6})
    variables = make.variables = make.symbols("xy"[: make.pick({1: 1, 2: 1})], signed=0.25)
    make.parameters = make.symbols("ab"[: make.pick({0: 3, 1: 6, 2: 1})], signed=0.1)

    def quotient() -> sp.Expr:
        return (make.form(variables) + make.number()) / (make.form(variables) + make.number())

    def reciprocals() -> sp.Expr:
        return make.form(variables).xreplace({v: 1 / v for v in variables})

    is_inverted = make.chance(0.35)
    term = reciprocals if is_inverted else quotient
    count = random.randint(1, 2)
    rows = (
        [make.comparison(random.choice(variables)) for _ in range(count)]
        if is_inverted
        else make.rows(count)
    )
    for _ in range(make.pick({1: 3, 2: 1})):
        left = sp.Abs(term(), evaluate=False) if make.chance(0.15) else term()
        rows.append(make.comparison(left, disequality=0.05))
    if make.chance(0.15):
        rows[-2:] = [sp.Or(*rows[-2:])]
    case = make.case(call, rows)
    case = replace(case, variables=case.variables and list(variables), tuning="default")
    return replace(case, target=term()) if call in ("maximize", "minimize") else case


def division(random: Random) -> Case:
    """Integers, some of them bounded, with parameters among their coefficients."""
    make = Maker(random, numbers=(0, 0, 1, 1, -1, -1, 2, -2, 3), symbolic_coefficient=0.4)
    call = make.pick(_ALL_CALLS | {"check": 1, "prove": 1})
    make.variables = make.symbols("i", signed=0.1, integer=1)
    make.variables += make.symbols("j"[: random.randint(0, 1)], signed=0.1, integer=0.6)
    make.parameters = make.symbols("nm"[: random.randint(1, 2)], signed=0.3, integer=0.6)
    make.symbolic_left = 2
    rows = make.rows(random.randint(2, 3))
    for variable in [v for v in make.variables if make.chance(0.4)]:
        rows += [
            sp.Rel(variable, end, kind, evaluate=False) for end, kind in ((0, ">="), (2, "<="))
        ]
    return replace(make.case(call, rows), tuning="default")


def values(random: Random) -> Case:
    """Objectives with weighted maxima, maxima of parameters as coefficients, and lists of them."""
    make = Maker(random, symbolic_coefficient=random.choice([0, 0.15]), symbolic_left=1)
    variables = make.variables = make.symbols("xy"[: make.pick({1: 1, 2: 2})], signed=0.1)
    make.parameters = make.symbols("ab"[: make.pick({0: 1, 1: 5, 2: 4})], signed=0.25)

    def weight() -> sp.Expr:
        if not make.parameters or make.chance(0.5):
            return make.number() or sp.S.One
        first = random.choice(make.parameters)
        return random.choice([first, -first, sp.Max(first, make.bound(), evaluate=False)])

    def objective() -> sp.Expr:
        make.piecewise_term = random.choice([0, 0.6])
        return sp.Add(*[weight() * make.term(variables) for _ in range(random.randint(1, 2))])

    rows = make.rows(random.randint(2, 4))
    if make.chance(0.3):
        rows[-2:] = [sp.Or(*rows[-2:])]
    case = make.case(random.choice(["maximize", "minimize"]), rows)
    target = sp.Tuple(make.form(variables), objective()) if make.chance(0.3) else objective()
    return replace(case, target=target, tuning="default")


def rewriting(random: Random) -> Case:
    """Answers, some under an assumed equation, that are then arranged and closed."""
    make = Maker(random, symbolic_coefficient=random.choice([0, 0, 0.25]), symbolic_left=2)
    make.variables = make.symbols("xy"[: random.randint(1, 2)], signed=0)
    make.parameters = make.symbols("abc"[: random.randint(2, 3)], signed=0.15)
    rows = make.rows(random.randint(2, 4))
    if make.chance(0.4):
        rows.append(
            sp.Le(sp.Abs(make.form(make.variables + make.parameters)), make.bound(), evaluate=False)
        )
    if make.chance(0.2):
        rows[:2] = [sp.Or(*rows[:2])]
    case = make.case("eliminate", rows, reads_details=False, is_rewritten=True)
    equation = sp.Eq(
        sp.Add(*make.parameters[:2]), random.choice([1, *make.parameters[2:]]), evaluate=False
    )
    return replace(case, assume=case.assume + [equation] * make.chance(0.3), tuning="default")


GENERATORS: dict[str, Callable[[Random], Case]] = {
    generator.__name__: generator
    for generator in (
        symbolic,
        dense,
        boolean,
        integer,
        irrational,
        ratios,
        division,
        values,
        rewriting,
    )
}
