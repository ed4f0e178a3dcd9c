"""Problems of the size that papers report: projections, hulls and vertex enumerations."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise, permutations, product
from math import cos, lcm, prod, sin, tau
from random import Random
from typing import Any

import numpy as np
from problems import SIGNS, Matrix, Problem, entropy, generate


def local_strategies(*settings: int) -> Matrix:
    """For each party one yes/no answer a setting, and all products across different parties."""
    parties = [[(1, *answers) for answers in product((0, 1), repeat=count)] for count in settings]
    return [list(map(prod, product(*strategy)))[1:] for strategy in product(*parties)]


def cuts(nodes: int) -> Matrix:
    pairs = list(combinations(range(nodes), 2))
    return [[(side >> i ^ side >> j) & 1 for i, j in pairs] for side in range(2 ** (nodes - 1))]


def linear_orders(items: int) -> Matrix:
    ranks = permutations(range(items))
    return [[int(first < second) for first, second in combinations(rank, 2)] for rank in ranks]


def tours(cities: int) -> Matrix:
    edges, found = list(combinations(range(cities), 2)), set()
    for route in permutations(range(1, cities)):
        used = {tuple(sorted(leg)) for leg in pairwise([0, *route, 0])}
        found.add(tuple(int(edge in used) for edge in edges))
    return list(map(list, sorted(found)))


def moment_curve(count: int, width: int) -> Matrix:
    return [[t ** (k + 1) for k in range(width)] for t in range(-count // 2, count // 2)]


def cloud(count: int, width: int, random: Random) -> Matrix:
    return [[round(random.gauss(0, 10_000)) for _ in range(width)] for _ in range(count)]


def metric_polytope(nodes: int) -> Problem:
    edges = list(combinations(range(nodes), 2))
    problem = Problem(len(edges), len(edges))
    for triangle in combinations(range(nodes), 3):
        sides = [edges.index(edge) for edge in combinations(triangle, 2)]
        problem.at_least([(side, -1) for side in sides], -2)
        for longest in sides:
            problem.at_least([(side, -1 if side == longest else 1) for side in sides], 0)
    return problem


def doubly_stochastic(order: int) -> Problem:
    problem = Problem(order**2, order**2)
    for cell in range(order**2):
        problem.at_least([(cell, 1)], 0)
    for line in range(order):
        problem.equal([(order * line + k, 1) for k in range(order)], 1)
        problem.equal([(order * k + line, 1) for k in range(order)], 1)
    return problem


def copy_lemma() -> Problem:
    """Shannon's cone on four variables and a copy of the third over the first two, onto the four.

    Its projection has the inequality of Zhang and Yeung.
    """
    cone = entropy(5, 5)
    subsets = [subset for size in range(5) for subset in combinations(range(5), size + 1)]
    order = sorted(subsets, key=lambda subset: 4 in subset)
    rows = [[row[subsets.index(subset)] for subset in order] for row in cone.A]
    problem, column = Problem(cone.width, 15, rows, cone.b), order.index
    for given in [(), (0,), (1,), (0, 1)]:
        problem.equal([(column((*given, 2)), 1), (column((*given, 4)), -1)], 0)
    apart = [(column((0, 1, 4)), 1), (column((0, 1, 2, 3)), 1)]
    problem.equal([*apart, (column((0, 1)), -1), (column((0, 1, 2, 3, 4)), -1)], 0)
    return problem


def instrument(settings: int, treatments: int, outcomes: int) -> Problem:
    """The distributions of treatment and outcome, by setting, that a hidden cause can produce."""
    cells = list(product(range(settings), range(treatments), range(outcomes)))
    choices = product(range(treatments), repeat=settings)
    kinds = list(product(choices, product(range(outcomes), repeat=treatments)))
    problem = Problem(len(cells) + len(kinds), len(cells))
    weights = dict(enumerate(kinds, len(cells)))
    for column, (z, x, y) in enumerate(cells):
        seen = [k for k, (takes, gets) in weights.items() if (takes[z], gets[x]) == (x, y)]
        problem.equal([(column, -1), *[(k, 1) for k in seen]], 0)
    for k in weights:
        problem.at_least([(k, 1)], 0)
    problem.equal([(k, 1) for k in weights], 1)
    return problem


def measured(rows: int, width: int, kept: int, random: Random) -> Problem:
    """Dense rows of full-precision floats."""
    problem = Problem(width, kept)
    for _ in range(rows):
        normal = [random.gauss(0, 1) for _ in range(width)]
        problem.at_least(*_whole(enumerate(normal), -random.uniform(2, 6)))
    return problem


def predictive_control(states: int, inputs: int, horizon: int, random: Random) -> Problem:
    """The states from which bounded inputs steer a plant, given in floats, into a small box."""
    problem = Problem(states + inputs * horizon, states)
    noise = np.random.default_rng(random.getrandbits(32))
    drift = np.eye(states) + noise.normal(0, 0.15, (states, states))
    gain = noise.normal(0, 0.5, (states, inputs))
    reached = [np.eye(states, problem.width)]
    for first in range(states, problem.width, inputs):
        reached.append(drift @ reached[-1] + gain @ np.eye(inputs, problem.width, first))
    for time, state in enumerate(reached):
        for row, sign in product(state, SIGNS):
            problem.at_least(*_whole(enumerate(sign * row), -5 if time < horizon else -0.5))
    for column in range(states, problem.width):
        problem.confine(column, 1)
    return problem


def contact_wrenches(contacts: int, sides: int, random: Random) -> Problem:
    """The total force and torque of contacts on tilted ground, each in its friction pyramid."""
    problem = Problem(6 + 3 * contacts, 6)
    grasp = [-np.eye(6)]
    for first in range(6, problem.width, 3):
        place, tilt = [random.uniform(-0.5, 0.5) for _ in range(3)], random.uniform(-0.4, 0.4)
        grasp.append(np.vstack([np.eye(3), np.cross(np.eye(3), place)]))
        frame = np.array([[cos(tilt), 0, -sin(tilt)], [0, 1, 0], [sin(tilt), 0, cos(tilt)]])
        for side in range(sides):
            normal = [cos(tau * side / sides), sin(tau * side / sides), 0.6] @ frame
            problem.at_least(*_whole(enumerate(normal, first), 0))
    for row in np.hstack(grasp):
        problem.equal(*_whole(enumerate(row), 0))
    return problem


def power_grid(buses: int, ties: int, random: Random) -> Problem:
    """The imports at a few buses that a meshed grid can carry, by the DC model, in thousandths."""
    plants = random.sample(range(buses), buses // 3)
    angles = ties + len(plants)
    problem = Problem(angles + buses, ties)
    balances: list[list[tuple[int, int]]] = [[] for _ in range(buses)]
    for column, bus in enumerate([*random.sample(range(buses), ties), *plants]):
        balances[bus].append((column, 1000))
        if column >= ties:
            problem.at_least([(column, 1)], 0)
            problem.at_least([(column, -1)], -random.randint(1, 3))
    for head in [*range(1, buses), *range(9, buses, 2)]:
        tail, weight = max(0, head - random.randint(1, 8)), random.randint(2000, 20_000)
        capacity = 1000 * random.randint(1, 3)
        for bus, sign in zip((head, tail), SIGNS, strict=True):
            inflow = [(angles + tail, sign * weight), (angles + head, -sign * weight)]
            balances[bus] += inflow
            problem.at_least(inflow, -capacity)
    for balance in balances:
        problem.equal(balance, 10 * random.randint(10, 60))
    problem.equal([(angles, 1)], 0)
    return problem


def _whole(terms: Iterable[tuple[int, float]], bound: float) -> tuple[list[tuple[int, int]], int]:
    """Each float as its shortest decimal, and the row scaled to whole numbers."""
    columns, values = zip(*terms, strict=True)
    exact = [Fraction(repr(float(value))) for value in (*values, bound)]
    scale = lcm(*[value.denominator for value in exact])
    *whole, last = (int(value * scale) for value in exact)
    return list(zip(columns, whole, strict=True)), last


def catalogue(seed: int) -> dict[str, tuple[str, Callable[[], Any]]]:
    """By name, the task and a function that makes its input."""
    names = ["dense-40x12-4", "sparse-50x25-5", "control-5-14", "flow-14-40", "entropy-5-2"]
    projections = {name: partial(generate, name, seed) for name in names} | {
        "copy-lemma": copy_lemma,
        "instrument-3-3-2": partial(instrument, 3, 3, 2),
        "floats-24x8-4": partial(measured, 24, 8, 4, Random(seed)),
        "floats-60x15-3": partial(measured, 60, 15, 3, Random(seed)),
        "mpc-3-1-15": partial(predictive_control, 3, 1, 15, Random(seed)),
        "mpc-4-2-8": partial(predictive_control, 4, 2, 8, Random(seed)),
        "stance-8-4": partial(contact_wrenches, 8, 4, Random(seed)),
        "grid-60-3": partial(power_grid, 60, 3, Random(seed)),
        "grid-300-2": partial(power_grid, 300, 2, Random(seed)),
    }
    hulls = {
        "bell-3-4": partial(local_strategies, 3, 4),
        "bell-2-2-2": partial(local_strategies, 2, 2, 2),
        "cut-7": partial(cuts, 7),
        "ordering-6": partial(linear_orders, 6),
        "tour-7": partial(tours, 7),
        "cyclic-24-12": partial(moment_curve, 24, 12),
        "cloud-2000-5": partial(cloud, 2000, 5, Random(seed)),
    }
    systems = {
        "birkhoff-7": partial(doubly_stochastic, 7),
        "metric-6": partial(metric_polytope, 6),
        "shannon-5": partial(entropy, 5, 5),
        "dense-40x10": partial(generate, "dense-40x10-10", seed),
    }
    tasks = {"project": projections, "facets": hulls, "generators": systems}
    return {name: (task, make) for task, made in tasks.items() for name, make in made.items()}
