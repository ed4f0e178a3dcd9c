import pickle

import pytest
import sympy as sp

import symineq as si
from symineq.information import H, I, shannon

R = sp.Symbol("R")


def test_terms_print_as_typed_and_are_equal_up_to_order():
    term = I("X1,U;Y|V,W")
    assert (str(term), sp.latex(term)) == ("I(X1,U;Y|V,W)", r"I(X_{1},U;Y \mid V,W)")
    assert term == I("Y ; U,X1 | W,V") != I("X1;U,Y|V,W")
    assert H("X,Y") - H("Y,X") == 0
    assert str(pickle.loads(pickle.dumps(si.System([term > R])))) == "I(X1,U;Y|V,W) > R"


@pytest.mark.parametrize(
    ("goal", "facts"),
    [
        (I("X;Z") <= I("X;Y"), {"markov": ["X - Y - Z"]}),
        (I("A;D") <= I("B;C"), {"markov": "A -> B -> C -> D"}),
        (I("A;D") <= I("B;C"), {"markov": "A <- B <-> C --> D"}),
        (I("A;D") <= I("B;C"), {"markov": "A <-> B <--> C <- D"}),
        (I("X;Z") <= I("X;Z|Y"), {"independent": ["X; Y"]}),
        (H("X") <= H("U") + H("V"), {"functions": ["X = f(U,V)"]}),
        (H("M") <= H("K"), {"independent": ["M; C"], "functions": ["M = d(C,K)"]}),
    ],
)
def test_classical_inequalities_need_their_hypotheses(goal, facts):
    assert si.prove(goal, shannon(goal, **facts)).holds
    assert not si.prove(goal, shannon(goal)).holds


def test_the_answer_stays_in_the_users_terms():
    rows = [I("U;Y") + I("X;Y|U") > 2 * R, I("X;Y") > 3 * R, I("X;Y|U") > R]
    facts = shannon(rows, markov=["U - X - Y"])
    assert len([fact for fact in facts if isinstance(fact, sp.Eq)]) == 1
    found = si.simplify(rows, assume=[*facts, R >= 0]).arrange(R)
    assert set(map(str, found)) == {"R < I(X;Y)/3", "R < I(X;Y|U)"}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: I("X,Y"), "two groups"),
        (lambda: H("X;Y"), "no semicolon"),
        (lambda: I("X;|Z"), "a name missing"),
        (lambda: I("X;Y|Z|W"), "more than one bar"),
        (lambda: H(r"\input{x}"), "not the name of a random variable"),
        (lambda: H(R), "takes text"),
        (lambda: shannon([R > 0]), "no term"),
        (lambda: shannon([H("X") > R], markov=["X - Y"]), "three groups"),
        (lambda: shannon([H("X") > R], markov=["X -> Z <- Y"]), "not a Markov chain"),
        (lambda: shannon([H("X") > R], markov=["X → Z - W <-- Y"]), "not a Markov chain"),
        (lambda: shannon([H("X") > R], independent=["X,Y"]), "two groups"),
        (lambda: shannon([H("X") > R], functions=["X = Y"]), r"X = f\(U,V\)"),
        (
            lambda: shannon([H("A,B,C,D,E,F,G,J,K,L") > R]),
            "at most 9 random variables, and there are 10",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(si.InputError, match=message):
        call()
