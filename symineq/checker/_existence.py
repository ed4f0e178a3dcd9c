"""The step "let": wherever its premises hold, some values of new symbols satisfy its rows.

Each argument, named in the field "by", works out conditions for that. The premises must include
each condition, or a tighter parallel row, or give one by a listed sum.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from symineq.checker._cones import Cut, Vector, extreme_rays, height_of, primitive
from symineq.checker._fields import field, number_of
from symineq.checker._nodes import Comparison, Nodes
from symineq.checker._polynomials import Monomial, Number, Polynomial
from symineq.checker._sums import is_absurd, sum_of
from symineq.errors import CertificateError


def check_existence(
    nodes: Nodes, symbols: tuple[int, ...], premise: int, result: int, item: Any, step: str
) -> None:
    if not all(k > 0 and nodes.nodes[k].kind == "and" for k in (premise, result)):
        raise CertificateError(f'{step} needs conjunctions for "if" and "then"')
    premises, results = nodes.nodes[premise].parts, nodes.nodes[result].parts
    sorts, argument = [*map(nodes.sort, symbols)], item.get("by")
    if argument == "value" and sorts == ["boolean"] and [*map(abs, results)] == [*symbols]:
        if "sums" in item:
            raise CertificateError(f"{step} has sums, though its symbol is a truth value")
        return
    let = Let(nodes, symbols, premises, results, step)
    for summands in field(item, "sums", list, step) if "sums" in item else ():
        let.add_sum(summands)
    if argument == "value" and sorts == ["integer"]:
        let.by_value()
    elif argument == "fourier" and sorts == ["real"]:
        let.by_fourier()
    elif argument == "multipliers" and set(sorts) == {"real"}:
        let.by_multipliers()
    elif argument == "generators" and set(sorts) == {"real"}:
        let.by_generators(item)
    else:
        raise CertificateError(f'{step} has no argument that suits its symbols in its field "by"')


class Let:
    def __init__(
        self,
        nodes: Nodes,
        symbols: tuple[int, ...],
        premises: Sequence[int],
        results: Sequence[int],
        step: str,
    ) -> None:
        self._nodes, self._arithmetic, self._step = nodes, nodes.arithmetic, step
        self._symbols, self._literals = symbols, set(premises)
        self._premises = [nodes.comparison(literal, step) for literal in premises]
        self._rows = [nodes.comparison(literal, step) for literal in results]
        own, new = set(symbols), nodes.mask(symbols)
        for monomial in {monomial for slack, _ in self._rows for monomial in slack}:
            inside = [k for k in monomial if nodes.mask([k]) & new]
            if len(inside) > 1 or not own.issuperset(inside):
                raise CertificateError(f"{step} has a row that is not linear in its symbols")
        self._tightest: dict[frozenset[tuple[Monomial, Number]], tuple[Number, bool]] = {}
        for premise in self._premises:
            for side in self._sides(premise):
                self._learn(side)

    def add_sum(self, summands: object) -> None:
        total, literals = sum_of(self._nodes, summands, self._step)
        if not literals <= self._literals:
            raise CertificateError(f"{self._step} has a sum of rows that are not its premises")
        self._learn(total)

    def by_value(self) -> None:
        """An integer can be set to a polynomial in other integers."""
        if len(self._rows) == 1 and self._rows[0].relation == "==":
            slack = self._rows[0].slack
            if self._coefficient(slack) in ({(): 1}, {(): -1}) and self._nodes.is_whole(slack):
                return
        raise CertificateError(f"{self._step} does not set its symbol to a whole value")

    def bounds(self) -> list[list[tuple[Comparison, Polynomial]]]:
        """The lower and the upper bounds on one symbol, each with the size of its coefficient."""
        lower, upper = [], []
        for row in [side for each in self._rows for side in self._sides(each)]:
            coefficient = self._coefficient(row.slack)
            if self._is_known(Comparison(coefficient, "<")):
                lower.append((row, coefficient))
            else:
                upper.append((row, size := self._arithmetic.sum([(-1, coefficient)])))
                self._require(Comparison(size, "<"), "the sign of a coefficient")
        return [lower, upper]

    def by_fourier(self) -> None:
        """One symbol has a value if each of its lower bounds is below each upper one."""
        arithmetic, (lower, upper) = self._arithmetic, self.bounds()
        for first, a in lower:
            for second, b in upper:
                parts = [[b, first.slack], [a, second.slack]]
                total = arithmetic.sum((1, arithmetic.product(part)) for part in parts)
                relation = "<" if "<" in (first.relation, second.relation) else "<="
                self._require(Comparison(total, relation), "a sum of two bounds")

    def by_multipliers(self) -> None:
        """Inequalities have a solution if every sum of them that cancels the symbols holds.

        That is Motzkin's theorem. The multipliers of those sums form a cone, and its extreme rays
        are enough. A vector here is the multipliers, the weight on strict rows, and the sum.
        """
        if any(relation == "==" for _, relation in self._rows):
            raise CertificateError(f"{self._step} takes inequalities only")
        count, columns = len(self._rows), [(k,) for k in self._symbols]
        kept = sorted({monomial for slack, _ in self._rows for monomial in slack} - set(columns))
        self._arithmetic.spend(count * (count + len(kept) + len(columns)))
        self._require_apart(kept)
        vectors = [
            [*_unit(k, count), int(row.relation == "<"), *_dense(row.slack, columns + kept)]
            for k, row in enumerate(self._rows)
        ]
        cuts = [Cut({k: 1}) for k in range(count)]
        cuts += [Cut({count + 1 + k: 1}, is_equation=True) for k in range(len(columns))]
        for ray in extreme_rays(vectors, cuts, self._arithmetic):
            values = zip(kept, ray[count + 1 + len(columns) :], strict=True)
            total: Polynomial = {monomial: value for monomial, value in values if value}
            self._require(Comparison(total, "<" if ray[count] else "<="), "a sum of its rows")

    def by_generators(self, item: Any) -> None:
        """The rows have a solution all over a polyhedron, if they have one at each generator.

        A vector is a margin m, a scale t, then t times a point. The premises define a cone in
        which 0 <= m <= t, and strict ones have slack m at least. Each of their solutions is in it,
        with m > 0, so it is a sum of extreme rays. If each ray extends to a solution of the rows,
        strictly where its margin is positive, then that sum does too.
        """
        nodes, arithmetic, step = self._nodes, self._arithmetic, self._step
        terms = [nodes.values[k] for k in nodes.terms(item.get("columns"), step)]
        kept = [(), *[monomial for term in terms for monomial in term]]
        self._require_apart(kept)
        columns, width = [*kept, *[(k,) for k in self._symbols]], len(kept) + 1
        position = {monomial: index for index, monomial in enumerate(columns, 1)}
        comparisons = [*self._premises, *self._rows]
        if len(position) < len(columns) or any(
            m not in position for s, _ in comparisons for m in s
        ):
            raise CertificateError(f"{step} must have each monomial once among its columns")

        def as_cut(row: Comparison) -> tuple[Cut, bool]:
            normal = {position[monomial]: int(value) for monomial, value in row.slack.items()}
            return Cut(normal, row.relation == "=="), row.relation == "<"

        premises, rows = [*map(as_cut, self._premises)], [*map(as_cut, self._rows)]
        has_margin = any(is_strict for _, is_strict in rows)
        cuts = [Cut({0: 1}, is_equation=not has_margin), Cut({0: -1, 1: 1})]

        # A direction that changes no premise can bring one coordinate of any point to zero. It
        # counts as a generator in both senses.
        lines = self._vectors(item, "lines", width)
        ends = {max((k for k in range(width) if line[k]), default=0) for line in lines}
        height = height_of(lines)
        if (
            len(ends) < len(lines)
            or any(line[0] or line[1] or not any(line) for line in lines)
            or any(any(cut.values(lines, height, arithmetic)) for cut, _ in premises)
        ):
            raise CertificateError(f"{step} has a line that repeats, or that changes a premise")
        cuts += [Cut({end: 1}, is_equation=True) for end in ends]
        cuts += [cut._replace(normal=cut.normal | {0: -strict}) for cut, strict in premises]

        vectors = self._vectors(item, "vectors", len(columns) + 1)
        height = height_of(vectors)
        for cut, is_strict in rows:
            for vector, slack in zip(vectors, cut.values(vectors, height, arithmetic), strict=True):
                if slack < 0 or (cut.is_equation if slack else is_strict and vector[0]):
                    raise CertificateError(f"{step} has a vector that violates a row")
        extended = {tuple(primitive(vector[:width], arithmetic)) for vector in vectors}
        arithmetic.spend(width * width)
        space = [_unit(k, width) for k in range(width)]
        needed = [*extreme_rays(space, cuts, arithmetic), *lines, *[[-x for x in d] for d in lines]]
        if not extended.issuperset(map(tuple, needed)):
            raise CertificateError(f"{step} has no vector for a generator of its premises")

    def _vectors(self, item: Any, key: str, length: int) -> list[Vector]:
        vectors = []
        for texts in field(item, key, list, self._step):
            numbers = [number_of(t, self._step) for t in texts] if isinstance(texts, list) else []
            if len(numbers) != length or any(number.denominator > 1 for number in numbers):
                raise CertificateError(f"{self._step} needs {key} of {length} integers")
            vectors.append(list(map(int, numbers)))
        return vectors

    def _require_apart(self, monomials: Sequence[Monomial]) -> None:
        factors = (factor for monomial in monomials for factor in monomial)
        if self._nodes.mask(factors) & self._nodes.mask(self._symbols):
            raise CertificateError(f"{self._step} needs numbers as its symbols' coefficients")

    def _coefficient(self, slack: Polynomial) -> Polynomial:
        (symbol,) = self._symbols
        return {tuple(k for k in m if k != symbol): v for m, v in slack.items() if symbol in m}

    def _sides(self, row: Comparison) -> list[Comparison]:
        """As inequalities."""
        if row.relation != "==":
            return [row]
        return [Comparison(self._arithmetic.sum([(sign, row.slack)]), "<=") for sign in (1, -1)]

    def _parallel(self, row: Comparison) -> tuple[Any, tuple[Number, bool]]:
        """The row's direction; and its constant at that scale, with whether it is weak."""
        direction = self._arithmetic.primitive({m: v for m, v in row.slack.items() if m})
        first = next(iter(direction))
        constant = Fraction(row.slack.get((), 0) * direction[first], row.slack[first])
        self._arithmetic.pay_for(constant)
        return frozenset(direction.items()), (constant, row.relation != "<")

    def _learn(self, row: Comparison) -> None:
        if any(row.slack):
            direction, bound = self._parallel(row)
            self._tightest[direction] = min(bound, self._tightest.get(direction, bound))

    def _is_known(self, row: Comparison) -> bool:
        self._arithmetic.pay_for_reading(row.slack or {(): 0})
        if not any(row.slack):
            return not is_absurd(row)
        direction, bound = self._parallel(row)
        return direction in self._tightest and self._tightest[direction] <= bound

    def _require(self, row: Comparison, what: str) -> None:
        if not self._is_known(row):
            raise CertificateError(f"{self._step}: its premises do not give {what}")


def _unit(index: int, length: int) -> Vector:
    return [int(k == index) for k in range(length)]


def _dense(polynomial: Polynomial, columns: Sequence[Monomial]) -> Vector:
    return [int(polynomial.get(monomial, 0)) for monomial in columns]
