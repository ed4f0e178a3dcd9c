import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import pytest
from sympy.abc import x, y

import symineq as si
from symineq._polyhedra.symmetry import decomposition

# A cyclic polytope has only a mirror, and so many orbits of facets.
POINTS = [(t, t**2, t**3, t**4) for t in range(-4, 5)]

KILLED = f"""
import os, signal, sys, symineq as si
from symineq._polyhedra.symmetry.journal import Journal

def save(journal, classes, save=Journal.save):
    save(journal, classes)
    if any(each.is_treated for each in classes.all):
        os.kill(os.getpid(), signal.SIGKILL)

Journal.save = save
si.facet_orbits(points={POINTS}, checkpoint=sys.argv[1])
"""


def treated(path):
    return sum(orbit["treated"] for orbit in json.loads(path.read_text())["state"]["orbits"])


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGKILL")
def test_a_killed_run_resumes(tmp_path):
    path = tmp_path / "run.json"
    assert subprocess.run([sys.executable, "-c", KILLED, path]).returncode == -signal.SIGKILL
    before = treated(path)
    with patch.object(decomposition, "_edges", wraps=decomposition._edges) as edges:
        resumed = si.facet_orbits(points=POINTS[::-1], checkpoint=path)
    assert before > 0 and edges.call_count == treated(path) - before > 0
    assert resumed == si.facet_orbits(points=POINTS)
    assert [file.name for file in tmp_path.iterdir()] == ["run.json"]


def test_hulls_and_generators_take_a_checkpoint_and_an_executor(tmp_path):
    hull = si.convex_hull(POINTS)
    with ThreadPoolExecutor(2) as pool, patch.object(pool, "submit", wraps=pool.submit) as submit:
        for _ in range(2):
            assert si.convex_hull(POINTS, checkpoint=tmp_path / "a", executor=pool) == hull
            found = si.generators(hull, checkpoint=tmp_path / "b", executor=pool)
            assert list(found.vertices) == sorted(POINTS)
    assert submit.called and treated(tmp_path / "a") and treated(tmp_path / "b")


def test_workers_write_the_same_checkpoint(tmp_path):
    alone = si.facet_orbits(points=POINTS, checkpoint=tmp_path / "a")
    assert si.facet_orbits(points=POINTS, checkpoint=tmp_path / "b", workers=2) == alone
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()


def test_progress_counts_orbits(tmp_path):
    seen = []
    found = si.facet_orbits(points=POINTS, checkpoint=tmp_path / "a", progress=seen.append)
    last = [each for each in seen if each.stage == "treating orbits"][-1]
    assert (last.total, last.rows) == (len(found), sum(size for _, size in found))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: "my notes", "is not a checkpoint"),
        (lambda text: text[:-20], "is not a checkpoint"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "later version"),
        (lambda text: text.replace('"treated": true', '"treated": false'), "damaged"),
    ],
)
def test_a_file_that_is_refused_is_left_alone(change, message, tmp_path):
    path, triangle = tmp_path / "run.json", [x >= 0, y >= 0, x + y <= 1]
    si.vertex_orbits(triangle, checkpoint=path)
    with pytest.raises(si.InputError, match="another problem"):
        si.vertex_orbits([x >= 0, y >= 0, x + y <= 2], checkpoint=path)
    path.write_text(text := change(path.read_text()))
    with pytest.raises(si.InputError, match=message):
        si.vertex_orbits(triangle, checkpoint=path)
    assert path.read_text() == text


def test_a_path_that_cannot_be_written_fails_before_the_work(tmp_path):
    with pytest.raises(si.InputError, match="cannot write"):
        si.convex_hull(POINTS, checkpoint=tmp_path / "absent" / "run.json")
