"""Warm starts: the vertices of a polytope that earlier programs of the float simplex reached."""

import numpy as np

from symineq._linalg.dense import Floats, Indices, chunks
from symineq._lp.exact_basis import UNUSED
from symineq._lp.float_simplex import Proposals, Vertices, propose, vertices_at
from symineq._runtime import tuning

_LEVEL = 1e-9


class VertexPool:
    """Vertices of the polytope ``normals @ u <= 1``, in floats.

    The best of them for an objective is a few pivots from the optimum, where the centre is
    several times the dimension away.
    """

    def __init__(self, normals: Floats) -> None:
        self._normals = normals
        self._vertices = vertices_at(normals, np.zeros((0, normals.shape[1]), dtype=np.intp))
        self._last_used = np.zeros(0, dtype=np.intp)
        self._round = 0

    def __len__(self) -> int:
        return len(self._last_used)

    def best(self, objectives: Floats) -> tuple[Indices, Floats]:
        """For each objective the best vertex in the pool, and its value there."""
        choices = np.zeros(len(objectives), dtype=np.intp)
        if not len(self):
            return choices, np.full(len(objectives), -np.inf)
        points = self._vertices.points
        # Single precision is twice as quick, and a near miss costs only a pivot.
        transposed = np.ascontiguousarray(points.T, dtype=np.float32)
        for part in chunks(len(objectives), len(self)):
            choices[part] = (objectives[part].astype(np.float32) @ transposed).argmax(axis=1)
        self._last_used[choices] = self._round
        return choices, np.einsum("ki,ki->k", objectives, points[choices])

    def maximize(self, objectives: Floats, choices: Indices) -> Proposals:
        """Go on to an optimal vertex from each of the `choices` that `best` made."""
        starts = (self._vertices, choices) if len(self) else None
        proposals = propose(self._normals, objectives, to_vertex=True, starts=starts)
        self._add(proposals.bases[(proposals.bases != UNUSED).all(axis=1)])
        return proposals

    def inside_faces(self, objectives: Floats, choices: Indices) -> Floats:
        """Points that are likely to be inside the faces on which the objectives are greatest.

        From an optimal vertex, go along all the edges that keep the value, half way to a wall.
        """
        found = np.zeros_like(objectives)
        for part in chunks(len(objectives), max(len(self._normals), objectives.shape[1] ** 2)):
            points, _, edges = self._vertices.take(choices[part])
            edges /= np.linalg.norm(edges, axis=2, keepdims=True)
            is_level = np.abs(np.einsum("kij,kj->ki", edges, objectives[part])) < _LEVEL
            headings = -np.einsum("kij,ki->kj", edges, is_level)
            slacks = np.maximum(1 - points @ self._normals.T, _LEVEL)
            closing = (headings @ self._normals.T / slacks).max(axis=1, initial=_LEVEL)
            found[part] = points + headings / (2 * closing[:, None])
        return found

    def _add(self, bases: Indices) -> None:
        """Make room by dropping the vertices that have waited longest to be chosen."""
        self._round += 1
        known = set(map(tuple, self._vertices.bases.tolist()))
        fresh = [b for b in dict.fromkeys(map(tuple, np.sort(bases).tolist())) if b not in known]
        if not (fresh := fresh[: tuning.MOST_POOLED_VERTICES // 2]):
            return
        added = vertices_at(self._normals, np.array(fresh, dtype=np.intp))
        room = tuning.MOST_POOLED_VERTICES - len(added.points)
        stays = np.argsort(-self._last_used, kind="stable")[:room]
        old = self._vertices.take(stays)
        self._vertices = Vertices(
            np.concatenate([old.points, added.points]),
            np.concatenate([old.bases, added.bases]),
            np.concatenate([old.edges, added.edges]),
        )
        self._last_used = np.append(self._last_used[stays], [self._round] * len(added.points))
