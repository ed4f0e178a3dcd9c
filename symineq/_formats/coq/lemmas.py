"""The arithmetic of each step, as a lemma about plain variables, which `lra` can finish."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from symineq._formats.coq.syntax import DEFINED, TYPES, Syntax
from symineq._linalg.graphs import postorder
from symineq.checker._existence import Let
from symineq.checker._nodes import Nodes
from symineq.checker._polynomials import Polynomial
from symineq.checker._theorems import which_axiom


class Lemma(NamedTuple):
    """It is about the nodes `variables`, and takes the `more` arguments after them."""

    variables: Sequence[int]
    statement: str
    proof: Sequence[str]
    more: str = ""

    def text(self, nodes: Nodes, name: str) -> str:
        types = [TYPES[nodes.sort(k)] if k in nodes.values else "Prop" for k in self.variables]
        binders = "".join(f" (v'{k} : {t})" for k, t in zip(self.variables, types, strict=True))
        return (
            f"Lemma {name}{binders} :\n  {self.statement}.\nProof. {'. '.join(self.proof)}. Qed.\n"
        )


def meaning_lemma(nodes: Nodes, clause: Sequence[int]) -> Lemma:
    """For a clause that says what the connective of its first literal means."""
    number = abs(clause[0])
    parts = [
        k
        for k in dict.fromkeys(map(abs, nodes.nodes[number].parts))
        if nodes.nodes[k][:2] != ("and", ())
    ]
    return Lemma(parts, _abstract(nodes, parts).refuted(clause), ["tauto"])


def sum_lemma(nodes: Nodes, clause: Sequence[int], summands: list[Any]) -> Lemma:
    named = [k for _, *factors in summands for k in _terms(nodes, factors)]
    variables = _variables(nodes, [*clause, *named])
    syntax = _abstract(nodes, variables)
    return Lemma(
        variables, syntax.refuted(clause), ["intros", *_products(nodes, syntax, summands), "lra"]
    )


def axiom_lemma(nodes: Nodes, clause: tuple[int, ...], number: int) -> Lemma:
    kind, parts, data = nodes.nodes[number]
    if kind == "row":
        syntax = _abstract(nodes, variables := _variables(nodes, clause))
        proof = ["intros"]
        if data[0] != "==":
            slack = nodes.comparison(clause[0], "").slack
            whole = syntax.integer(slack)
            proof += [f"assert (IZR {whole} = {syntax.polynomial(slack)}) by whole'"]
            proof += [f"pose proof (gap' {whole})"]
        return Lemma(variables, syntax.refuted(clause), [*proof, "lra"])
    conditions, terms = ([abs(parts[0])], parts[1:]) if kind == "if" else ([], parts)
    rows = clause[len(conditions) :]
    variables = [*dict.fromkeys([*conditions, *_variables(nodes, [number, *terms, *rows])])]
    syntax = _abstract(nodes, variables)
    own, value = f"v'{number}", syntax.argument(parts[-1])
    if kind == "if":
        facts = ["destruct (excluded_middle_informative _) in E'", "all: try tauto"]
    elif kind == "floor":
        facts = [f"pose proof (base_Int_part {value}) as B'", "rewrite <- E' in B'"]
    elif kind == "inverse":
        facts = [f"assert ({own} * {value} = 1) by (rewrite E'; apply Rinv_l; lra)"]
    elif index := which_axiom(nodes, number, clause, ""):
        member = syntax.argument(parts[index - 1])
        sides, skip = (
            (f"{member} <= {own}", "[| apply Rmax_r]")
            if kind == "max"
            else (f"{own} <= {member}", "[apply Rmin_r |]")
        )
        last = "Rle_refl" if index == len(parts) else f"R{kind}_l"
        path = f"do {index - 1} (eapply Rle_trans; {skip}); apply {last}"
        facts = [f"assert ({sides}) by (rewrite E'; {path})"]
    else:
        whole = syntax.definition(number)
        sides, rule = (f"{whole} < {own}", "lub") if kind == "max" else (f"{own} < {whole}", "glb")
        facts = [f"assert ({sides}) by (repeat apply R{kind}_{rule}_lt; lra)"]
    statement = f"{own} = {syntax.definition(number)} -> {syntax.refuted(clause)}"
    return Lemma(variables, statement, ["intros E'; intros", *facts, "all: lra"], " eq_refl")


def let_lemma(nodes: Nodes, step: dict[str, Any]) -> Lemma:
    """For one new symbol."""
    (symbol,), premise, result = nodes.symbols(step["let"], ""), step["if"], step["then"]
    premises, rows = nodes.nodes[premise].parts, nodes.nodes[result].parts
    is_truth_value = nodes.sort(symbol) == "boolean"
    named = [k for each in step.get("sums", ()) for _, *fs in each for k in _terms(nodes, fs)]
    others = [premise] if is_truth_value else _variables(nodes, [*premises, *rows, *named])
    variables = [k for k in others if k != symbol]
    syntax = _abstract(nodes, [*variables, symbol])
    statement = f"exists {syntax.binders([symbol])}, {syntax.refuted([-premise, result])}"
    if is_truth_value:
        return Lemma(variables, statement, [f"exists {rows[0] > 0}", "tauto"])

    def rest(slack: Polynomial, sign: int) -> Polynomial:
        return {monomial: sign * v for monomial, v in slack.items() if symbol not in monomial}

    if step["by"] == "value":
        slack = nodes.comparison(rows[0], "").slack
        value = syntax.integer(rest(slack, -int(slack[symbol,])))
        return Lemma(variables, statement, [f"exists {value}", "intros _ []", "whole'"])
    let = Let(nodes, (symbol,), premises, rows, "")
    proof = ["apply (provided' 0)", "intro"]
    for summands in step.get("sums", ()):
        let.add_sum(summands)
        proof += _products(nodes, syntax, summands)
    lower, upper = (
        "; ".join(
            f"({str(relation == '<').lower()}, {syntax.polynomial(size)}, "
            f"{syntax.polynomial(rest(slack, sign))})"
            for (slack, relation), size in side
        )
        for side, sign in zip(let.bounds(), (-1, 1), strict=True)
    )
    proof += [f"destruct (fourier' [{lower}] [{upper}]) as (x' & ?); [.. | exists x']; bounds'"]
    return Lemma(variables, statement, proof)


def _products(nodes: Nodes, syntax: Syntax, summands: list[Any]) -> list[str]:
    """Tactics that state the sign of each summand with several factors."""
    tactics = []
    for _, *factors in summands:
        if len(factors) < 2:
            continue
        comparisons = [nodes.comparison(k, "") for k in factors if isinstance(k, int)]
        terms = sorted(map(syntax.argument, _terms(nodes, factors)))
        slacks = [syntax.polynomial(slack) for slack, _ in comparisons]
        relations = [relation for _, relation in comparisons]
        if "==" in relations:
            zero = slacks.pop(relations.index("=="))
            claim = f"{zero} * ({' * '.join([*slacks, *terms])}) = 0"
            tactics.append(f"assert ({claim}) by (apply Rmult_eq_0_compat_r; lra)")
            continue
        is_strict = not terms and "<=" not in relations
        relation, rule = ("<", "Rmult_lt_0_compat") if is_strict else ("<=", "Rmult_le_pos")
        members = [*slacks, *[f"({term} * {term})" for term in terms[::2]]]
        each = "first [apply Rle_0_sqr | lra]"
        path = f"do {len(members) - 1} (apply {rule}; [| {each}]); {each}"
        tactics.append(f"assert (0 {relation} {' * '.join(members)}) by ({path})")
    return tactics


def _terms(nodes: Nodes, factors: list[Any]) -> tuple[int, ...]:
    return nodes.terms([factor for factor in factors if isinstance(factor, str)], "")


def _variables(nodes: Nodes, roots: Iterable[int]) -> list[int]:
    """The symbols and defined terms in some rows and terms."""

    def is_variable(number: int) -> bool:
        return nodes.nodes[number].kind in ("symbol", *DEFINED)

    found = postorder(map(abs, roots), lambda k: () if is_variable(k) else nodes.nodes[k].parts)
    return sorted(filter(is_variable, found))


def _abstract(nodes: Nodes, variables: Iterable[int]) -> Syntax:
    return Syntax(nodes, {number: f"v'{number}" for number in variables}.get)
