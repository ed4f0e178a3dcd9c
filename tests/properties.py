"""What answers must satisfy, on seeded random problems. The tests and the campaigns share it."""

from contextlib import ExitStack, contextmanager
from itertools import combinations
from unittest.mock import patch

import oracle
import sympy as sp
from systems import SYMBOLS, degenerate_system

import symineq as si

# Thresholds that send even tiny systems down the paths that large ones take.
PATHS = {
    "default": {},
    "pruned": {
        "_runtime.tuning.TEXTBOOK_ROWS": 0,
        "_runtime.tuning.MOST_ROWS_PRUNED_EXACTLY": 0,
        "_runtime.tuning.NEVER_PRUNED_BELOW": 0,
        "_runtime.tuning.GROWTH_BETWEEN_PRUNINGS": 0,
        "_polyhedra.derivation._READABLE": 0,
    },
    "sparse": {
        "_runtime.tuning.TEXTBOOK_ROWS": 0,
        "_runtime.tuning.MOST_DENSE_COLUMNS": 0,
        "_runtime.tuning.NEIGHBOURHOOD_RATIO": 0.01,
        "_runtime.tuning.HIGHS_ABOVE": -1,
    },
}


@contextmanager
def path(name):
    with ExitStack() as stack:
        for target, value in PATHS[name].items():
            stack.enter_context(patch(f"symineq.{target}", value))
        yield


def assert_multipliers_add_up(projection, constraints):
    for index, conclusion in enumerate(projection.constraints):
        weights = projection.multipliers(index)
        total = sp.Add(*[w * oracle.excess(constraints[label]) for label, w in weights.items()])
        assert all(w > 0 or isinstance(constraints[label], sp.Eq) for label, w in weights.items())
        if conclusion is sp.false:
            assert total.is_Rational
        else:
            assert total == oracle.excess(conclusion)


def check_random_projection(random):
    symbols = SYMBOLS[: random.randint(2, 5)]
    constraints = degenerate_system(random, symbols)
    variables = random.sample(symbols, random.randint(0, min(3, len(symbols))))
    projection = si.eliminate(constraints, variables)
    assert oracle.equivalent(projection.constraints, oracle.shadow(constraints, variables))
    assert projection.is_empty == (not oracle.feasible(constraints))
    assert projection.is_empty or oracle.is_minimal(projection.constraints)
    for name in PATHS:
        shuffled = random.sample(constraints, len(constraints))
        order = random.sample(variables, len(variables)) if name != "sparse" else None
        with path(name):
            other = si.eliminate(shuffled, variables, order=order, method="fourier")
        assert other.constraints == projection.constraints
        assert si.verify(other.certificate)
        assert_multipliers_add_up(other, shuffled)
    hull = si.eliminate(constraints, variables, method="hull")
    assert hull.constraints == projection.constraints
    assert si.verify(hull.certificate)


def check_known_functions(random):
    """Answers that use what is known of functions, against the functions' values to 40 digits."""
    t, u = sp.symbols("t u")
    ends = [
        sp.pi * random.randint(-4, 8) / 2
        if random.random() < 0.6
        else sp.Rational(random.randint(-4, 8), 2)
        for _ in "12"
    ]
    low, high = sorted(ends, key=float)
    high += int(low == high)
    facts = [sp.Rel(low, t, random.choice(["<", "<="])), t < high]
    facts += random.sample([u > 0, u < t, u >= t + 1, u <= 2, u > -3], 1)
    pool = random.choice(
        [
            [sp.sin(t), sp.cos(t), sp.sin(t) ** 2, sp.cos(t) ** 2, sp.sin(2 * t), sp.cos(t - 1)],
            [sp.exp(t), sp.exp(u), sp.exp(-t), 2**t, 2**u, sp.S.Half**t, sp.S.Half**u],
            [sp.log(t), sp.log(u), sp.log(t + 1), sp.sqrt(t), sp.sqrt(u), sp.cbrt(t + 2), t],
        ]
    )

    def term():
        return random.choice([1, -1]) * random.choice([*pool, *pool, 0, 1, 2])

    def at(expression, point):
        """A rational next to its value; None where that is not real."""
        parts = sp.S(expression).atoms(sp.log, sp.Pow)
        if not all(part.xreplace(point).evalf(40).is_real for part in parts):
            return None
        return sp.Rational(str(sp.S(expression).xreplace(point).evalf(40, chop=True)))

    def truth(formula, point):
        if isinstance(formula, sp.And | sp.Or):
            return (all if isinstance(formula, sp.And) else any)(
                truth(p, point) for p in formula.args
            )
        if not formula.is_Relational:
            return bool(formula)
        left, right = (at(side, point) for side in formula.args)
        return None not in (left, right) and bool(formula.func(left, right))

    # Such numbers lie on no boundary, so rounding cannot change a comparison.
    points = [
        {
            t: sp.Rational(str(float(low + (high - low) * random.uniform(0.01, 0.99)))),
            u: sp.Rational(str(random.uniform(-4, 14))),
        }
        for _ in range(24)
    ]
    points = [point for point in points if truth(sp.And(*facts), point)][:8]
    if random.random() < 0.4:
        goal = sp.Rel(term(), term(), random.choice(["<", "<="]), evaluate=False)
        try:
            proof = si.prove(goal, facts)
        except si.Undecided:
            return ["undecided"]
        assert not proof.holds or all(truth(goal, point) for point in points)
        return ["proved" if proof.holds else "refuted"]
    x = SYMBOLS[0]
    rows = [(random.choice([term(), 1, -1]), term()) for _ in range(3)]
    try:
        answer = si.eliminate([sp.Le(k * x, r, evaluate=False) for k, r in rows], x, assume=facts)
    except si.InputError:
        assert not points
        return ["contradictory"]
    for point in points:
        numbers = [(at(k, point), at(r, point)) for k, r in rows]
        is_defined = all(None not in pair for pair in numbers)
        outcomes = {
            is_defined
            and oracle.feasible([sp.Le(k * x, r + margin, evaluate=False) for k, r in numbers])
            for margin in (sp.Rational(1, 10**25), -sp.Rational(1, 10**25))
        }
        assert truth(answer.as_expr(), point) in outcomes, (answer, point)
    return ["points"] * len(points)


def check_algebraic_image(random):
    """A rational polyhedron under a shear with algebraic entries keeps its shape and its optima."""
    r2, r3 = sp.sqrt(2), sp.sqrt(3)
    numbers = random.choice(
        [
            [r2, 1 - r2],
            [r2, r3, sp.sqrt(5 + 2 * sp.sqrt(6))],
            [sp.cbrt(2)],
            [sp.cos(sp.pi / 7), 1 / sp.GoldenRatio],
        ]
    )
    symbols = list(SYMBOLS[: random.randint(2, 3)])
    shear = sp.Matrix(
        len(symbols), len(symbols), lambda i, j: random.choice(numbers) if i < j else int(i == j)
    )
    image = dict(zip(symbols, shear * sp.Matrix(symbols), strict=True))

    def form():
        return sum(random.randint(-2, 2) * symbol for symbol in symbols)

    kinds = random.choice([["<="], ["<="] * 6 + ["=="], ["<="] * 4 + ["<"]])
    rows = [
        sp.Rel(form(), random.randint(-1, 3), random.choice(kinds), evaluate=False)
        for _ in range(random.randint(2, 6))
    ]
    rows.append(sum(symbols) <= 4)
    sheared = [row.func(row.lhs.xreplace(image), row.rhs, evaluate=False) for row in rows]

    def near(first, second):
        return abs((first - second).evalf(40)) < 1e-30

    assert si.dimension(sheared) == si.dimension(rows)
    assert si.implicit_equalities(sheared) == si.implicit_equalities(rows)
    assert si.is_strongly_solvable(sheared) == si.is_strongly_solvable(rows)
    objective = sp.S(form())
    best, expected = (
        si.maximize(objective.xreplace(image), sheared, symbols),
        si.maximize(objective, rows, symbols),
    )
    for name in ("status", "value", "attained", "unique"):
        assert getattr(best, name) == getattr(expected, name), name
    if best.status == "optimal":
        total = sum(best.duals[k] * oracle.excess(row) for k, row in enumerate(rows))
        assert sp.expand(total - objective + best.value) == 0
    if best.ray:
        assert objective.xreplace(image).xreplace(best.ray).evalf(40) > 0
    if "<" in kinds:
        return [best.status]
    found, plain = si.generators(sheared), si.generators(rows)
    assert [len(found.vertices), len(found.rays), len(found.lines)] == [
        len(plain.vertices),
        len(plain.rays),
        len(plain.lines),
    ]
    for vertex in found.vertices if not found.lines else ():
        assert any(all(map(near, shear * sp.Matrix(vertex), other)) for other in plain.vertices)
    if found.vertices:
        hull = si.convex_hull(found.vertices, found.rays, found.lines, symbols)
        assert len(hull) == len(si.simplify(rows))
        again = si.generators(hull)
        for ours, theirs in zip(
            [*again.vertices, *again.rays], [*found.vertices, *found.rays], strict=True
        ):
            assert all(map(near, ours, theirs))
    return [best.status, "generators"]


def check_shannon(random):
    """What `shannon` says of some terms, against z3 on all the polymatroid axioms."""
    names = "ABCD"[: random.randint(3, 4)]

    def group(least=1):
        return frozenset(random.sample(names, random.randint(least, 2)))

    def entropy(*groups):
        union = "".join(sorted(frozenset().union(*groups)))
        return sp.Symbol(f"h{union}") if union else sp.S.Zero

    def measure(first, second, given):
        return (
            entropy(first, given)
            + entropy(second, given)
            - entropy(first, second, given)
            - entropy(given)
        )

    meanings = {}
    for _ in range(random.randint(2, 4)):
        first, second, given = group(), group(), group(0)
        tail = "|" + ",".join(sorted(given)) if given else ""
        if random.random() < 0.3:
            meanings[si.information.H(",".join(sorted(first)) + tail)] = measure(
                first, first, given
            )
        else:
            text = f"{','.join(sorted(first))};{','.join(sorted(second))}{tail}"
            meanings[si.information.I(text)] = measure(first, second, given)
    subsets = [frozenset(s) for size in range(len(names) + 1) for s in combinations(names, size)]
    axioms = [measure(s, t, s & t) for s, t in combinations(subsets, 2)]
    axioms += [entropy(t) - entropy(s) for s, t in combinations(subsets, 2) if s < t]
    rows = [sp.Ge(axiom, 0, evaluate=False) for axiom in set(axioms)]
    a, b, c = map(frozenset, random.sample(names, 3))
    (p,), (q,), (r,) = a, b, c
    role, text, zero = random.choice(
        [
            ("markov", f"{p} - {q} - {r}", measure(a, c, b)),
            (
                "independent",
                f"{p}; {q}; {r}",
                entropy(a) + entropy(b) + entropy(c) - entropy(a, b, c),
            ),
            ("independent", f"{p}; {q} | {r}", measure(a, b, c)),
            ("functions", f"{p} = f({q},{r})", measure(a, a, b | c)),
        ]
    )
    found = si.information.shannon([term <= 1 for term in meanings], **{role: [text]})
    rows += [
        sp.Eq(zero, 0),
        *[sp.Eq(term, meaning, evaluate=False) for term, meaning in meanings.items()],
    ]
    assert set(found.symbols) == set(meanings)
    assert oracle.implies(rows, found.constraints)
    # Conversely, each ray of the cone that was found has entropies that give it.
    cone = si.generators(found) if len(found) else None
    assert cone is not None and not cone.lines
    for ray in cone.rays:
        assert oracle.feasible([*rows, *map(sp.Eq, cone.symbols, ray)])
    return [role]
