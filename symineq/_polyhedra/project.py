"""The front of the projector: from rows to the canonical rows of their projection."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from symineq._linalg.components import components
from symineq._linalg.rows import Point, Row, columns_of
from symineq._model.answers import RedundancyLevel
from symineq._polyhedra.derivation import Contradiction, Derivation, Node
from symineq._polyhedra.equalities import separate_equalities
from symineq._polyhedra.fourier.rounds import Plan, eliminate_plainly
from symineq._polyhedra.fourier.sparse import eliminate_sparse_columns
from symineq._polyhedra.hull.simplicial import is_simplicial
from symineq._polyhedra.hull.sparse_hull import SparseHull
from symineq._polyhedra.portfolio import eliminate_minimally
from symineq._polyhedra.redundancy.pruning import prune
from symineq._polyhedra.substitution import Swelling, substitute_equations, without_constants
from symineq._runtime import tuning


def project(
    derivation: Derivation,
    nodes: Sequence[Node],
    plan: Plan,
    redundancy: RedundancyLevel = "minimal",
) -> list[Node]:
    """The rows of the projection, equations first; or one false row, if it is found empty."""
    try:
        equations, inequalities, is_done = _substituted(derivation, nodes, plan, redundancy)
        is_small = len(inequalities) <= tuning.TEXTBOOK_ROWS and plan.method != "hull"
        if redundancy != "minimal" or is_small:
            inequalities = eliminate_plainly(derivation, inequalities, plan, redundancy != "none")
            inequalities = without_constants(derivation, inequalities)
        if redundancy != "minimal":
            return equations + inequalities
        hull = separate_equalities(derivation, equations + inequalities, plan.targets)
    except Contradiction as contradiction:
        return [contradiction.node]
    inequalities = hull.inequalities
    if is_done:
        return sorted(hull.equations + inequalities, key=lambda node: reading_order(node.row))
    if not plan.order and plan.method != "hull":
        inequalities = eliminate_sparse_columns(
            derivation, inequalities, plan.targets, hull.interior
        )
    inequalities = _eliminate_blocks(derivation, inequalities, plan, hull.interior)
    return sorted(hull.equations + inequalities, key=lambda node: reading_order(node.row))


def _substituted(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, redundancy: RedundancyLevel
) -> tuple[list[Node], list[Node], bool]:
    """Equations and inequalities, and whether the hull has already made them the projection's.

    A model that stays large, or would swell, goes whole to the hull if few columns are kept.
    """
    rows = [node.row for node in nodes]
    columns = columns_of(rows)
    kept = [column for column in columns if column not in plan.targets]
    if (
        redundancy != "minimal"
        or plan.method == "fourier"
        or plan.order
        or len(kept) > tuning.MOST_KEPT_OF_A_MODEL
        or len(columns) - len(kept) < tuning.FEWEST_HIDDEN_IN_A_MODEL
        or any(row.is_strict for row in rows)
    ):
        return *substitute_equations(derivation, nodes, plan.targets), False
    before = derivation.step, derivation.counts.copy()
    with suppress(Swelling):
        equations, rest = substitute_equations(derivation, nodes, plan.targets, may_swell=False)
        left = [node.row for node in rest]
        is_chain = all(len(row.terms) <= 2 for row in left)
        if is_chain or len(columns_of(left)) <= tuning.MOST_DENSE_COLUMNS or is_simplicial(left):
            return equations, rest, False
    derivation.restart(*before)
    facets = SparseHull(derivation, nodes, plan.targets).rows()
    return *substitute_equations(derivation, facets, ()), True


def reading_order(row: Row) -> tuple[object, ...]:
    """Equations, then short rows before long ones, then lower bounds before upper ones."""
    return row.relation != "==", len(row.terms), *zip(*row.terms, strict=True), row


def _eliminate_blocks(
    derivation: Derivation, nodes: list[Node], plan: Plan, interior: Point
) -> list[Node]:
    """Project each block alone, then prune together the results that share a kept column."""
    result = []
    for indices in components([node.row for node in nodes]):
        connected = [nodes[index] for index in indices]
        blocks, idle = _split(connected, plan)
        projections = [eliminate_minimally(derivation, block, plan, interior) for block in blocks]
        rows = [node for projection in projections for node in projection] + idle
        result += rows if len(blocks) == 1 and not idle else prune(derivation, rows, interior)
    return result


def _split(nodes: list[Node], plan: Plan) -> tuple[list[list[Node]], list[Node]]:
    """The blocks linked by targets, and the rows in none.

    A row with no target joins a block that has all its columns, where it helps the pruning.
    """
    blocks: list[list[Node]] = []
    untargeted = []
    for indices in components([node.row for node in nodes], plan.targets):
        group = [nodes[index] for index in indices]
        if any(column in plan.targets for column, _ in group[0].row.terms):
            blocks.append(group)
        else:
            untargeted += group
    owners: dict[int, set[int]] = defaultdict(set)
    for number, block in enumerate(blocks):
        for column in columns_of(node.row for node in block):
            owners[column].add(number)
    idle: list[Node] = []
    for node in untargeted:
        homes = set.intersection(*[owners[column] for column, _ in node.row.terms])
        (blocks[min(homes)] if homes else idle).append(node)
    return blocks, idle
