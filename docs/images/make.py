"""Redraw the pictures in this folder: ``python docs/images/make.py``. Needs the `plot` extra."""

import runpy
from pathlib import Path

import matplotlib.pyplot as plt
from sympy.abc import a, b, x, y, z

import symineq as si


def main() -> None:
    plt.switch_backend("agg")
    pictures = {
        "cases": si.eliminate([a * x >= 1, x <= b], x).plot(),
        "region": si.System([x >= 0, y > 0, x + 2 * y <= 4, x < 3]).plot(),
        "solid": si.System([z >= abs(x) + abs(y)]).plot(),
        "derivation": si.eliminate([x + y <= 4, x >= 1, x >= 2 * y], x).plot_derivation(),
    }
    for name in ("invariant_set", "truss"):
        runpy.run_path(str(Path(__file__).parents[2] / "examples" / f"{name}.py"))
        pictures[name] = plt.gca()
    pictures["cases"].figure.set_size_inches(5.2, 4.0)
    for name, ax in pictures.items():
        ax.figure.savefig(Path(__file__).with_name(f"{name}.png"), dpi=100)


if __name__ == "__main__":
    main()
