"""Pictures, read back from the matplotlib objects."""

import io
import sys

import matplotlib
import numpy as np
import pytest
import sympy as sp
from matplotlib import pyplot
from sympy import Eq, Ne
from sympy.abc import a, b, x, y, z

import symineq as si
from symineq._display.plots.regions import scene_of

k, n = sp.symbols("k n", integer=True)
matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def lines(ax, is_dashed):
    return sorted(
        [tuple(place) for place in segment.tolist()]
        for collection in ax.collections
        if (collection.get_linestyle()[0][1] is not None) == is_dashed
        for segment in collection.get_segments()
    )


def points(ax, is_ring=False):
    return sorted(
        tuple(place)
        for line in ax.lines
        if (line.get_markerfacecolor() == "white") == is_ring
        for place in line.get_xydata().tolist()
    )


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_polygon_with_strict_edges():
    ax = si.System([x >= 0, y > 0, x + 2 * y <= 4, x < 3]).plot()
    assert ax.patches[0].get_path().vertices.tolist() == [[0, 0], [3, 0], [3, 0.5], [0, 2], [0, 0]]
    assert lines(ax, False) == [[(0, 0), (0, 2)], [(0, 2), (3, 0.5)]]
    assert lines(ax, True) == [[(0, 0), (3, 0)], [(3, 0), (3, 0.5)]]
    assert points(ax, is_ring=True) == [(0, 0), (3, 0.5)]
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_title("right")) == ("x", "y", "")


def test_an_unbounded_region_has_no_edge_on_the_frame():
    ax = si.System([x >= 0, y >= 0]).plot(limits={x: (0, 2), y: (-1, 3)})
    assert lines(ax, False) == [[(0, 0), (0, 3)], [(0, 0), (2, 0)]]
    assert (ax.get_ylim(), ax.get_title("right")) == ((-1, 3), "continues beyond the frame")


def test_a_shadow_on_the_axes_named():
    ax = si.System([x >= 0, y >= 0, z >= 0, x + 2 * y + z <= 2]).plot([y, x])
    assert ax.patches[0].get_path().vertices.tolist()[:3] == [[0, 0], [1, 0], [0, 2]]


def test_flat_and_empty_regions():
    ax = si.System([Eq(x, y), x > 0, x <= 2]).plot()
    assert (lines(ax, False), points(ax), points(ax, True)) == (
        [[(0, 0), (2, 2)]],
        [(2, 2)],
        [(0, 0)],
    )
    assert points(si.System([Eq(x, 1), Eq(y, 2)]).plot()) == [(1, 2)]
    for axes in [x], [x, y], [x, y, z]:
        assert si.System([x > 0, x <= 0]).plot(axes).texts[0].get_text().startswith("empty")
    assert "within the frame" in si.System(x > 5).plot(limits={x: (0, 1)}).texts[0].get_text()


def test_a_line_with_a_hole():
    ax = si.System([x >= -1, Ne(x, 0), x < sp.sqrt(2)]).plot()
    assert (points(ax), points(ax, True)) == ([(-1, 0)], [(0, 0), (pytest.approx(2**0.5), 0)])


def test_a_union_has_no_seams():
    bars = [(u >= 0) & (u <= 2) & (v >= 0) & (v <= 1) for u, v in ((x, y), (y, x))]
    edges = lines(si.System(sp.Or(*bars)).plot(), False)
    assert sum(np.hypot(*np.subtract(*edge)) for edge in edges) == 8


def test_a_projection_is_drawn_within_its_assumptions():
    ax = si.eliminate([x >= a, x <= 1], x, assume=a >= 0).plot()
    assert lines(ax, False) == [[(0, 0), (1, 0)]]


def test_solids():
    (shape,) = scene_of([(x >= 0) & (y >= 0) & (z >= 0) & (x + y + z < 1)], [x, y, z], None).shapes
    assert sorted(face.kind for face in shape.faces) == ["closed"] * 3 + ["open"]
    assert sorted(edge.kind for edge in shape.edges) == ["closed"] * 3 + ["open"] * 3
    (shape,) = scene_of([(x >= 0) & (y >= 0) & (z >= 0)], [x, y, z], None).shapes
    assert [edge.places[0] for edge in shape.edges if edge.kind == "closed"] == [(0, 0, 0)] * 3
    for rows in [z >= abs(x) + abs(y)], [Eq(x + y, z)], [Eq(x, y), Eq(y, z), x > 0]:
        si.System(rows).plot().figure.savefig(io.BytesIO())


def test_integers_are_points():
    ax = si.System([k >= 0, n >= 0, k + n <= 2, Eq(sp.Mod(k + n, 2), 0)]).plot()
    assert (points(ax), list(ax.patches)) == ([(0, 0), (0, 2), (1, 1), (2, 0)], [])


def test_integer_points_are_tested_exactly_with_irrational_terms():
    curve = si.System([Eq(sp.sqrt(k) + sp.sqrt(n), sp.sqrt(18))])
    ax = curve.plot(limits={k: (-1, 19), n: (-1, 19)})
    assert points(ax) == [(0, 18), (2, 8), (8, 2), (18, 0)]


@pytest.mark.parametrize(("first", "second"), [(a, b), (k, n)])
def test_an_unknown_function_of_an_axis_is_refused(first, second):
    with pytest.raises(si.InputError, match="no values"):
        scene_of([sp.Function("f")(first) > second], [first, second], None)


def test_a_map_with_a_curved_boundary():
    ax = si.eliminate([a * x >= 1, x <= b], x).plot()
    (hyperbola,), (axis,) = lines(ax, False), lines(ax, True)
    assert np.prod(hyperbola, axis=1) == pytest.approx(1, abs=1e-3) and min(hyperbola)[0] > 0
    assert np.array(axis)[:, 0] == pytest.approx(0)
    filled = [
        [p.get_path().contains_point(q) for p in ax.patches] for q in [(-1, 0), (2, 2), (1, 0)]
    ]
    assert filled == [[True, False], [False, True], [False, False]]


def test_cases_of_lower_dimension():
    ax = si.solve(a * x >= b, x).plot()
    assert legend(ax) == ["x ≤ b/a", "x ≥ b/a", "x is free"]
    assert (lines(ax, False), points(ax)) == ([[(0, -3), (0, 0)]], [(0, 0)])
    assert points(si.solve([Eq((a * b - 1) * x, a - 2)], x).plot()) == [(2, 0.5)]
    assert points(si.System(a**2 + (b - 1) ** 2 <= 0).plot()) == [(0, 1)]


def test_the_pieces_of_an_optimum():
    ax = si.maximize(x, [x <= a, x <= b, x >= 0], x).plot()
    assert (sorted(legend(ax)), points(ax, is_ring=True)) == (["value a", "value b"], [])


def test_a_second_region_gets_another_colour():
    ax = si.System([x >= 0, y >= 0]).plot()
    assert si.System([x <= 1, y <= 1]).plot(ax=ax) is ax
    assert len({patch.get_facecolor() for patch in ax.patches}) == 2


def test_the_derivation():
    ax = si.eliminate([x + y <= 4, x >= 1, x >= 2 * y], x).plot_derivation()
    texts = {text.get_text().split("\n")[0]: text for text in ax.texts}
    assert (texts["y ≤ 3"].get_color(), texts["y ≤ 4/3"].get_color()) == ("#999999", "#222222")
    assert texts["x ≥ 1"].get_position()[0] < texts["1/3"].get_position()[0]
    for shadow in si.eliminate([a * x >= 1, x <= b], x), si.simplify([]):
        shadow.plot_derivation().figure.savefig(io.BytesIO())


def test_names_are_not_read_as_mathematics():
    name = sp.Symbol(r"_$\input{x}$")
    shadow = si.eliminate({name.name: name * x >= 1, 1: x <= b}, x)
    for ax in shadow.plot_derivation(), shadow.plot():
        ax.figure.savefig(io.BytesIO())
    assert ax.get_xlabel() == name.name and name.name in legend(ax)[0]


@pytest.mark.parametrize(
    ("constraints", "options", "message"),
    [
        (a + b + x + y > 0, {}, "one to three axes"),
        (n < x, {}, "integer symbols or real ones"),
        ([n >= 0, n <= 10**30], {}, "narrower limits"),
        (a * b > x, {}, "not linear"),
        (a | (x > 0), {}, "truth value"),
        (x <= 10**400, {}, "floats cannot"),
        (x > 0, {"limits": {y: (0, 1)}}, "not one of the axes"),
        (x > 0, {"limits": {x: 1}}, "must be a pair"),
        (x > 0, {"limits": {x: (0, float("inf"))}}, "not a finite number"),
        (x > 0, {"ax": "left"}, "must be matplotlib Axes"),
    ],
    ids=range(10),
)
def test_refusals(constraints, options, message):
    with pytest.raises(si.InputError, match=message):
        si.System(constraints).plot(**options)


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    shadow = si.simplify(x > 0)
    for draw in shadow.plot, shadow.plot_derivation, si.solve(x > a, x).plot:
        with pytest.raises(si.SymineqError, match=r'pip install "\.\[plot\]"'):
            draw()


def test_what_was_assumed_outlives_a_substitution():
    c = sp.Symbol("c")
    projection = si.eliminate([x >= a, x <= b + c], x, assume=[a >= 0, b <= 2 * c])
    drawn = projection.subs(c, 1).plot()
    assert lines(drawn, False) == lines(si.System([a >= 0, b <= 2, a <= b + 1]).plot(), False)


def test_symbols_that_no_longer_occur_get_no_axis():
    c, d = sp.symbols("c d", positive=True)
    rows = [x >= a, x <= b, y >= c + d]
    for result in (
        si.eliminate(rows, [x, y]),
        si.solve(rows, [x, y]),
        si.maximize(x, rows, [x, y]),
    ):
        ax = result.plot()
        assert (ax.name, ax.get_xlabel(), ax.get_ylabel()) == ("rectilinear", "a", "b")


def test_many_regions_are_numbered():
    slopes = [(u, v) for u in range(-2, 3) for v in range(-2, 3)]
    rows = [x >= 2 * u * a + 2 * v * b - u * u - v * v for u, v in slopes]
    ax = si.minimize(x, rows, x).plot()
    captions = [text.get_text() for text in ax.get_legend().get_texts()]
    assert len(captions) == len({tuple(patch.get_facecolor()) for patch in ax.patches}) == 25
    for number, text in enumerate(ax.texts, 1):
        u, v = (max(-2, min(2, round(place))) for place in text.get_position())
        assert captions[number - 1] == f"{number}: value {2 * u * a + 2 * v * b - u * u - v * v}"
