"""What a certificate of version 1 proves, as nodes. It must have passed the checker."""

from typing import Any

from flint import fmpq, fmpz

from symineq._linalg.rows import Relation
from symineq._model.linear import scaled
from symineq._proofs.documents import Document
from symineq._proofs.nodes import Nodes


def claim_of_version_1(document: Document) -> tuple[Nodes, int]:
    reading = _Reading(document)
    claims = {
        "feasible": lambda: reading.at_point(reading.rows()),
        "infeasible": lambda: -reading.nodes.all_of(reading.rows()),
        "projection": reading.consequences,
        "optimal": reading.optimum,
        "unbounded": reading.optimum,
        "model": lambda: reading.at_point([k for part in reading.circuit() for k in part]),
        "refutation": reading.refutation,
    }
    return reading.nodes, claims[document["kind"]]()


class _Reading:
    def __init__(self, document: Document) -> None:
        self.nodes, self._document = Nodes(), document
        self._symbols: dict[tuple[str, str], int] = {}

    def rows(self, key: str = "constraints") -> list[int]:
        return [
            self.nodes.row(self._terms(item["terms"]), item["relation"], _number(item["bound"]))
            for item in self._document[key]
        ]

    def at_point(self, literals: list[int]) -> int:
        point, values = self._document["point"], []
        for (name, sort), symbol in self._symbols.items():
            if name in point:
                value = _number(point[name])
                truth = symbol if value else -symbol
                values.append(self.nodes.row({symbol: 1}, "==", value) if sort == "real" else truth)
        return self._some([*values, *literals])

    def consequences(self) -> int:
        parts = [self.rows(), self.rows("conclusions")]
        return self.nodes.add("implies", map(self.nodes.all_of, parts))

    def optimum(self) -> int:
        nodes, document, rows = self.nodes, self._document, self.rows()
        objective = document["objective"]
        sign = 1 if objective["sense"] == "max" else -1
        gain = scaled(self._terms(objective["terms"]), sign)
        offset = sign * _number(objective["constant"])
        level = nodes.symbol("level")
        passed = self._some([*rows, nodes.row({level: sign} | scaled(gain, -1), "<", offset)])
        if document["kind"] == "unbounded":
            return passed
        best = sign * _number(document["value"])
        relation: Relation = "<=" if document["attained"] else "<"
        bound = nodes.add("implies", [nodes.all_of(rows), nodes.row(gain, relation, best - offset)])
        reached = (
            self._some([*rows, nodes.row(gain, "==", best - offset)])
            if document["attained"]
            else nodes.add("implies", [nodes.row({level: sign}, "<", best), passed])
        )
        return nodes.all_of([nodes.add("forall", [bound], [*self._symbols.values()]), reached])

    def refutation(self) -> int:
        """Version 1 cannot tell whether a defined symbol is new, so its definition is assumed."""
        definitions, assertions = map(self.nodes.all_of, self.circuit())
        return self.nodes.add("implies", [definitions, -assertions])

    def circuit(self) -> tuple[list[int], list[int]]:
        """The equations that define symbols, and the assertions."""
        nodes, rows, made = self.nodes, self.rows(), [0]

        def literal(number: int) -> int:
            return made[number] if number > 0 else -made[-number]

        for node in self._document["nodes"]:
            if "and" in node:
                made.append(nodes.all_of(map(literal, node["and"])))
            elif "flag" in node:
                made.append(self._symbol(node["flag"], "boolean"))
            else:
                made.append(rows[node["constraint"]])
        equations = []
        for definition in self._document["definitions"]:
            symbol = self._symbol(definition["symbol"])
            forms = [self._solved(literal(number), symbol) for number in definition["at_least"]]
            condition = [literal(definition["if"])] if "if" in definition else []
            term = nodes.add("if" if condition else "max", [*condition, *forms])
            equations.append(nodes.row({symbol: 1, term: -1}, "==", 0))
        return equations, [literal(item["literal"]) for item in self._document["assertions"]]

    def _solved(self, literal: int, symbol: int) -> int:
        slack = dict(self.nodes.comparison(literal).slack)
        pivot = slack.pop((symbol,))
        return self.nodes.term(scaled(slack, fmpq(-1) / pivot))

    def _some(self, literals: list[int]) -> int:
        return self.nodes.add("exists", [self.nodes.all_of(literals)], [*self._symbols.values()])

    def _symbol(self, name: str, sort: str = "real") -> int:
        if (name, sort) not in self._symbols:
            self._symbols[name, sort] = self.nodes.symbol(name, sort)
        return self._symbols[name, sort]

    def _terms(self, texts: dict[str, str]) -> dict[int, Any]:
        return {self._symbol(name): v for name, text in texts.items() if (v := _number(text))}


def _number(text: str) -> fmpq:
    return fmpq(*map(fmpz, text.split("/")))
