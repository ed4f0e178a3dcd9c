"""A floating-point simplex method that runs thousands of small programs side by side.

It only proposes. All the programs share one polyhedron ``normals @ u <= 1``, so a step of every
program is one matrix product, at about a tenth of the cost of a call to HiGHS for each.
"""

from typing import NamedTuple

import numpy as np

from symineq._linalg.dense import Floats, Indices, chunks, on_one_thread
from symineq._lp.exact_basis import UNUSED
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint
from symineq._runtime.parallel import spread

# Bounds are raised at random by up to this much, so that no vertex is degenerate.
_PERTURBATION = 1e-9
_TOLERANCE = 1e-11
_FAR = 1e4


class Proposals(NamedTuple):
    """Where each program stopped: its point, the rows of its basis and their multipliers."""

    points: Floats
    bases: Indices
    multipliers: Floats


class Vertices(NamedTuple):
    """Places to start from. ``edges[k, j]`` raises basis row j of vertex k by 1, and no other."""

    points: Floats
    bases: Indices
    edges: Floats

    def take(self, choices: Indices) -> "Vertices":
        return Vertices(self.points[choices], self.bases[choices], self.edges[choices])


def pseudorandom(count: int) -> Floats:
    """Numbers in [0, 1) with no pattern to speak of, the same on every run."""
    return np.sqrt(np.arange(2, count + 2) * np.pi) * 1000 % 1


def propose(
    normals: Floats,
    objectives: Floats,
    stop_above: float = np.inf,
    ignored: Indices | None = None,
    to_vertex: bool = False,
    starts: tuple[Vertices, Indices] | None = None,
) -> Proposals:
    """Maximise each objective, stopping early once it exceeds `stop_above`.

    Programs begin at the origin, unless `starts` has vertices and a choice among them for each.
    Program k leaves out the row ``ignored[k]``. An unbounded program ends far along its ray.
    With `to_vertex`, a program goes on along its optimal face until its basis is full.
    """
    count, width = objectives.shape
    found = [_at_origin(0, width)]
    parts = list(chunks(count, max(2 * len(normals), width * width)))
    # The starts are copied for a few tasks at a time, since each holds a square matrix.
    for first in range(0, len(parts), tuning.PROPOSING_TASKS_AT_ONCE):
        tasks = [
            (
                normals,
                objectives[part],
                stop_above,
                None if ignored is None else ignored[part],
                to_vertex,
                starts and starts[0].take(starts[1][part]),
            )
            for part in parts[first : first + tuning.PROPOSING_TASKS_AT_ONCE]
        ]
        found += spread(_solve, tasks)
    return Proposals(*map(np.concatenate, zip(*found, strict=True)))


def vertices_at(normals: Floats, bases: Indices) -> Vertices:
    """Those of the bases that meet in a point of the polyhedron, worked out afresh."""
    with np.errstate(all="ignore"):
        try:
            inverses = np.linalg.inv(normals[bases])
        except np.linalg.LinAlgError:
            bases = bases[np.isfinite(np.linalg.slogdet(normals[bases])[1])]
            inverses = np.linalg.inv(normals[bases])
        bounds = _bounds(len(normals))
        points = np.einsum("kij,kj->ki", inverses, bounds[bases])
        is_sound = (points @ normals.T < bounds + _TOLERANCE).all(axis=1)
        is_sound &= np.abs(inverses).max(axis=(1, 2), initial=0) < 1 / _PERTURBATION
    return Vertices(points[is_sound], bases[is_sound], inverses[is_sound].transpose(0, 2, 1))


def candidate_bases(bases: Indices, multipliers: Floats) -> list[list[list[int]]]:
    """For each program its rows with large multipliers, a smaller system to solve, then all."""
    supports = np.where(multipliers > 1e-6 * multipliers.max(1, initial=0)[:, None], bases, UNUSED)
    return [
        [basis] if support == basis else [support, basis]
        for support, basis in zip(supports.tolist(), bases.tolist(), strict=True)
    ]


def _bounds(count: int) -> Floats:
    return 1 + _PERTURBATION * pseudorandom(count)


def _at_origin(count: int, width: int) -> Proposals:
    shape = count, width
    return Proposals(np.zeros(shape), np.full(shape, UNUSED), np.zeros(shape))


def _solve(
    normals: Floats,
    objectives: Floats,
    stop_above: float,
    ignored: Indices | None,
    to_vertex: bool,
    starts: Vertices | None,
) -> Proposals:
    checkpoint()
    output = _at_origin(*objectives.shape)
    with np.errstate(all="ignore"), on_one_thread():
        if starts is None:
            slacks = np.tile(_bounds(len(normals)), (len(objectives), 1))
            edges = _orthonormal_bases(objectives)
            starts = Vertices(output.points.copy(), output.bases.copy(), edges)
        else:
            slacks = np.maximum(_bounds(len(normals)) - starts.points @ normals.T, 1e-16)
            # Pivots work in place, and a worker may have been sent read-only arrays.
            starts = Vertices(starts.points.copy(), starts.bases.copy(), starts.edges.copy())
        if ignored is not None:
            slacks[np.arange(len(slacks)), ignored] = np.inf
        min_gain = 2 * _TOLERANCE * to_vertex
        _pivot_all(normals, objectives, starts, slacks, stop_above, min_gain, output)
    return output


def _pivot_all(
    normals: Floats,
    objectives: Floats,
    starts: Vertices,
    slacks: Floats,
    stop_above: float,
    min_gain: float,
    output: Proposals,
) -> None:
    """Steepest-edge pivots. Each program's result is written to `output` when it stops.

    At the origin a basis is made of artificial orthogonal planes, marked `UNUSED`, which may be
    left in either direction. Leaving one counts as a gain of at least `min_gain`.
    """
    count, width = objectives.shape
    running = np.arange(count)
    points, bases, edges = starts
    transposed = np.ascontiguousarray(normals.T)
    scratch = np.empty((2, *slacks.shape))
    is_stopped = np.zeros(count, dtype=bool)
    for _ in range(20 * width + 50):
        duals = np.matmul(edges, objectives[:, :, None])[:, :, 0]
        lengths = np.sqrt(np.einsum("kij,kij->ki", edges, edges))
        gains = np.where(bases == UNUSED, np.abs(duals) / lengths + min_gain, -duals / lengths)
        leaving = gains.argmax(axis=1)
        values = np.einsum("ki,ki->k", points, objectives)
        goes_on = (gains.max(axis=1) > _TOLERANCE) & (values <= stop_above) & ~is_stopped
        if not goes_on.all():
            done = ~goes_on
            for target, source in zip(output, (points, bases, duals), strict=True):
                target[running[done]] = source[done]
            if done.all():
                return
            running, objectives, slacks, points, bases, edges, duals, lengths, leaving = (
                array[goes_on]
                for array in (
                    running, objectives, slacks, points, bases, edges, duals, lengths, leaving,
                )
            )  # fmt: skip
        each = np.arange(len(running))
        edge = edges[each, leaving]
        heading = edge * (np.copysign(1, duals[each, leaving]) / lengths[each, leaving])[:, None]
        rates = np.matmul(heading, transposed, out=scratch[0, : len(heading)])
        program, position = np.nonzero(bases != UNUSED)
        tight = program, bases[program, position]
        rates[tight] = np.minimum(rates[tight], 0)
        closing = np.divide(rates, slacks, out=scratch[1, : len(rates)])
        entering = closing.argmax(axis=1)
        is_stopped = ~(rates[each, entering] > _TOLERANCE) | ~(closing[each, entering] > 0)
        reach = _FAR * (1 + np.abs(points).max(axis=1))
        step = np.where(is_stopped, reach, 1 / closing[each, entering])
        points += step[:, None] * heading
        # Stopping just short keeps every slack positive.
        rates *= step[:, None] * (1 - 1e-13)
        slacks -= rates
        weights = np.matmul(edges, normals[entering][:, :, None])[:, :, 0]
        edge /= weights[each, leaving][:, None]
        edges -= np.einsum("ki,kj->kij", weights, edge)
        edges[each, leaving] = edge
        bases[each, leaving] = entering


def _orthonormal_bases(objectives: Floats) -> Floats:
    """For each objective an orthonormal basis that starts with it, by a Householder reflection."""
    mirrors = objectives.copy()
    mirrors[:, :1] += np.copysign(np.linalg.norm(objectives, axis=1, keepdims=True), mirrors[:, :1])
    mirrors = np.nan_to_num(mirrors / np.linalg.norm(mirrors, axis=1, keepdims=True))
    return np.eye(objectives.shape[1]) - 2 * mirrors[:, :, None] * mirrors[:, None, :]
