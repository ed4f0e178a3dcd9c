import json
import pickle
from itertools import combinations
from random import Random

import oracle
import pytest
import sympy as sp
from sympy import Abs, Eq, Implies, Max, Min, Ne, Rational
from sympy.abc import a, b, t, u, v, w, x, y, z
from systems import SYMBOLS, random_formula

import symineq as si
from symineq import Exists, ForAll


def fixing(point):
    return [
        (key if value else ~key) if key in oracle.FLAGS else Eq(key, value)
        for key, value in point.items()
    ]


@pytest.mark.parametrize(
    ("constraints", "variables", "expected"),
    [
        ([w <= u, u <= v, Ne(u, v)], [u], w < v),
        ([((u < 9) & (u < 4) & (v >= 2)) | (u < -1)], [], ((u < 4) & (v >= 2)) | (u < -1)),
        ([(x <= 1) | ((x > 1) & (x <= 2))], [], x <= 2),
        ([(x < 0) | Eq(x, 0)], [], x <= 0),
        ([Ne(x, 1), Ne(y, 2), x <= 5], [], Ne(x, 1) & Ne(y, 2) & (x <= 5)),
        ([Eq(y, Abs(x))], [x], y >= 0),
        ([ForAll(x, Exists(y, (y > x) & (y < x + a)))], [], a > 0),
        ([ForAll(x, Implies((x >= 0) & (x <= 1), a * x <= b))], [], (b >= 0) & (a <= b)),
        ([ForAll(x, a * x <= b)], [], Eq(a, 0) & (b >= 0)),
    ],
)
def test_short_answers(constraints, variables, expected):
    assert si.eliminate(constraints, variables).as_expr() == expected


def test_convex_terms_become_rows():
    assert si.System([Abs(x - 1) <= 2, Min(x, y) >= 0]).to_matrix()[0] == [
        [1, 0],
        [-1, 0],
        [-1, 0],
        [0, -1],
    ]
    norm = sum(Abs(symbol - 1) for symbol in sp.symbols("s:30"))
    assert si.minimize(norm, [sum(sp.symbols("s:30")) >= 37]).value == 7


@pytest.mark.parametrize("seed", range(6))
def test_verdicts_and_proofs_against_z3(seed):
    random = Random(seed)
    for _ in range(15):
        goal, *given = (random_formula(random, [x, y, z], 2, oracle.FLAGS) for _ in range(4))
        proof = si.prove(goal, given)
        assert proof.holds == oracle.implies(given, goal)
        assert si.verify(proof.certificate.to_json()) and proof.explain()
        if proof:
            used = [given[label] for label in proof.used]
            assert oracle.implies(used, goal)
            assert not any(oracle.implies(used[:k] + used[k + 1 :], goal) for k in range(len(used)))
        else:
            assert oracle.implies(fixing(proof.counterexample), [*given, ~goal])


@pytest.mark.parametrize("seed", range(6))
def test_projected_unions_against_z3(seed):
    random = Random(seed)
    for _ in range(6):
        formula = random_formula(random, [x, y, z], 3, oracle.FLAGS)
        shadow = si.eliminate(formula, [x, oracle.FLAGS[0]])
        assert oracle.is_shadow(shadow, [x, oracle.FLAGS[0]], formula)
        pieces = [] if shadow.is_empty else sp.Or.make_args(shadow.as_expr())
        for piece in pieces:
            assert not oracle.implies(piece, sp.Or(*set(pieces) - {piece}))
            for atom in set(sp.And.make_args(piece)) - {sp.true}:
                assert not oracle.implies(set(sp.And.make_args(piece)) - {atom}, shadow)
        cases = [sp.And(condition, *rows) for condition, rows in shadow.cases]
        assert oracle.equivalent(sp.Or(*cases), shadow)
        assert not any(oracle.feasible(pair) for pair in combinations(cases, 2))


@pytest.mark.parametrize("seed", range(4))
def test_alternating_quantifiers_against_z3(seed):
    random = Random(seed)
    for _ in range(5):
        formula = random_formula(random, [x, y, z], 3)
        for variable in (z, y):
            side = random_formula(random, [x, variable], 0)
            formula = random.choice([Exists, ForAll])(
                variable, random.choice([sp.And, sp.Or])(formula, side)
            )
        result = si.simplify(formula).as_expr()
        for value in [Rational(k, 2) for k in range(-7, 8, 2)] + [0, 1, -1]:
            expected = oracle.satisfiable(
                oracle.conjunction([formula, Eq(x, value)]), quantified=True
            )
            assert oracle.truth(result, {x: value}) == expected
        assert si.check(formula).feasible == oracle.feasible(result)


@pytest.mark.parametrize("seed", range(4))
def test_ranges_and_optima_against_z3(seed):
    random = Random(seed)
    for _ in range(4):
        constraints = [random_formula(random, [x, y, a], 2), x <= 4, y <= x + 5]
        solution = si.solve(constraints, [x, y])
        assert oracle.equivalent(solution.as_expr(), constraints)
        assert oracle.is_shadow(solution.condition, [x, y], constraints)
        function = si.maximize(x + y, constraints, [x, y])
        for value in (-2, 0, 1):
            fixed = [*constraints, Eq(a, value)]
            best = si.maximize(x + y, fixed)
            assert (best.status != "infeasible") == oracle.feasible(fixed)
            if best.status == "optimal":
                assert oracle.implies(fixed, x + y <= best.value)
                assert oracle.feasible([*fixed, x + y > best.value - Rational(1, 1000)])
                assert oracle.feasible([*fixed, x + y >= best.value]) == best.attained
                assert function.value.subs(a, value) == best.value
                assert oracle.truth(sp.true & function.attained, {a: value}) == best.attained
                witness = {key: formula.subs(a, value) for key, formula in solution.witness.items()}
                assert oracle.feasible([*fixed, *fixing(witness)])


def test_quantifiers_bind():
    formula = Exists(x, (x > y) & ForAll(z, z > x))
    assert formula.free_symbols == {y}
    assert formula.subs(x, 1) == formula == pickle.loads(pickle.dumps(formula))
    assert formula.subs(y, x).free_symbols == {x}
    assert sp.latex(ForAll([x, y], x < y)) == r"\forall x, y \, \left(x < y\right)"
    assert si.check([Exists(x, x > 1), x < 0]).feasible
    assert si.simplify(si.System(Exists(x, (x > y) & (x < 1))).subs(y, x)).constraints == (x < 1,)
    positive = sp.Symbol("p", positive=True)
    assert si.simplify(ForAll(positive, positive > a)).constraints == (a <= 0,)


@pytest.mark.parametrize("quantifier", [Exists, ForAll])
def test_a_quantifier_declines_to_be_a_set(quantifier):
    condition = quantifier(x, (x > y) & (x < 1))
    with pytest.raises(NotImplementedError, match="simplify"):
        condition.as_set()
    with pytest.raises(NotImplementedError, match="simplify"):
        sp.Piecewise((1, condition), (0, True)).as_expr_set_pairs()
    choice = sp.Piecewise((a > 0, condition), (a < 0, True))
    assert choice.rewrite(sp.ITE) == sp.ITE(condition, a > 0, a < 0)


def test_products_may_prove_but_never_refute_wrongly():
    assert si.verify(si.prove(x * y < 2, given=[x * y <= t, t < 2]).certificate)
    assert si.prove(x * y >= 0, given=[x >= 0, y >= 0]).holds
    point = si.prove(x * y >= x, given=[x >= 1, y >= 0]).counterexample
    assert point[x] * point[y] < point[x]


def test_explanations():
    assert si.prove(x <= 3, {"h1": x + y <= 4, "h2": 2 * y >= 2}).explain().splitlines()[-1] == (
        "  2 × h1 + h2 + 2 × [the negated goal] gives 0 < 0"
    )
    lines = si.prove(x < 5, {"h": (x <= 1) | (2 * x <= y), "k": y <= 8}).explain().splitlines()
    assert "  (2*x <= y) + k + 2 × [the negated goal] gives 0 <= -2" in lines


TRIANGLE = si.prove(Abs(x + y) <= Abs(x) + Abs(y))
PIGEONS = si.check(
    [sp.Or(*[Eq(s, k) for k in range(3)]) for s in SYMBOLS[:4]]
    + [Ne(*pair) for pair in combinations(SYMBOLS[:4], 2)]
)


def _drop(key):
    return lambda document: document.update({key: document[key][1:] if key != "steps" else []})


@pytest.mark.parametrize(
    ("result", "tamper"),
    [
        (TRIANGLE, lambda d: d.update(lemmas=[])),
        (TRIANGLE, _drop("definitions")),
        (TRIANGLE, _drop("assertions")),
        (TRIANGLE, lambda d: d["definitions"][0].update(symbol="x")),
        (TRIANGLE, lambda d: d["definitions"][0]["at_most"].reverse()),
        (TRIANGLE, lambda d: d["definitions"].append(d["definitions"][0])),
        (TRIANGLE, lambda d: d["lemmas"][0].update(dict.fromkeys(list(d["lemmas"][0])[:1], "7"))),
        (TRIANGLE, lambda d: d["nodes"].insert(0, {"and": [1]})),
        (PIGEONS, _drop("steps")),
        (PIGEONS, lambda d: d.update(lemmas=[])),
        (si.check(Max(x, y) > 3), lambda d: d.update(point=dict.fromkeys(d["point"], "0"))),
    ],
)
def test_tampering_is_caught(result, tamper):
    document = json.loads(result.certificate.to_json())
    tamper(document)
    with pytest.raises(si.CertificateError):
        si.verify(json.dumps(document))


def test_lazy_evidence_survives_pickling():
    verdict = pickle.loads(
        pickle.dumps(si.check({"a": (x < 0) | (x > 2), "b": Eq(x, 1), "c": y > x}))
    )
    assert verdict.core == ("a", "b")
    assert si.verify(verdict.certificate)


def test_a_symbol_cannot_be_both_a_number_and_a_truth_value():
    with pytest.raises(si.InputError, match="both"):
        si.check([x | (y > 0), x > 1])


def test_a_denied_comparison_holds_where_its_denominator_is_zero():
    denials = [Implies(1 / a >= 1, x > 0), Implies(1 / a <= 0, x > 0), x <= 0]
    assert si.check([*denials, a >= 0, a <= 0]).point[a] == 0
    assert si.eliminate(denials, x).as_expr() == Eq(a, 0) | (a > 1)


def test_a_cube_with_a_quotient_says_nothing_at_its_pole():
    union = (Eq(a, 0) & (x <= 1)) | ((x + 1 / a <= 1) & (1 / a >= 0))
    answer = si.simplify(union)
    assert not si.check(answer.subs({a: 0, x: 5}))
    assert si.check(answer.subs({a: 0, x: 1}))


@pytest.mark.parametrize("term", [sp.floor(b / 2), Max(b, 1), sp.Piecewise((b, t > 0), (1, True))])
def test_a_piecewise_term_keeps_its_meaning_in_a_product(term):
    shadow = si.eliminate([a * x >= 1, Eq(x, term)], x)
    assert shadow.as_expr().free_symbols <= {a, b, t}
    for values in ({a: p, b: q, t: q - 1} for p in (-1, 0, Rational(1, 2)) for q in (-3, 0, 2, 5)):
        assert oracle.truth(shadow.as_expr(), values) == bool((a * term).subs(values) >= 1)


def test_an_index_is_no_variable():
    c, (i, j) = sp.IndexedBase("c"), sp.symbols("i j", integer=True)
    with pytest.raises(si.NonlinearError, match="index"):
        si.prove(c[1] >= 0, ForAll(i, c[i] >= 0))
    with pytest.raises(si.NonlinearError, match="index"):
        si.eliminate([c[i] >= 0, Eq(i, 0), c[0] < 0], i)
    # A sum with numbers for limits is written out. With a symbolic one it hides its entries.
    written_out = si.eliminate([sp.Sum(c[i], (i, 0, 1)) >= 0, c[0] <= 0], c[0])
    assert written_out.as_expr() == (c[1] >= 0)
    with pytest.raises(si.NonlinearError):
        si.eliminate([sp.Sum(c[i], (i, 0, j)) >= 0, c[0] <= 0], c[0])
    with pytest.raises(si.Undecided):
        si.prove(Eq(c[i], c[j]), Eq(i, j))
