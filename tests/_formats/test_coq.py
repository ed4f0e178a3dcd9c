"""Coq compiles what `to_coq` writes. Those tests are skipped where Coq is not installed."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy as sp
from sympy import Abs, Eq, Implies, Max, Min, Ne, Piecewise
from sympy.abc import a, b, p, x, y

import symineq as si

i, j = sp.symbols("i j", integer=True)
needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")
ODD = [
    *map(sp.Symbol, ["fun", "R", "x y", "x_y", "θ", '*) Axiom no : False. (* "', "1", "H'", "NNPP"])
]

CERTIFICATES = {
    "cases": lambda: si.eliminate([a * x >= 1, x <= b], x).certify(),
    "ranges": lambda: si.solve([Eq(a * x + y, 1), y > b], [x, y], generic=True).certify(),
    "value": lambda: si.minimize(Abs(x) + Max(x, a, 1), [x <= Min(a, b)], x).certify(),
    "nested": lambda: si.simplify(
        si.ForAll(x, Implies(Abs(x) <= a, si.Exists(y, (y >= b) & (x + y < 1))))
    ).certify(),
    "integers": lambda: si.maximize(i + j, [2 * i + 2 * j <= 5, sp.floor(i / 3) >= 1]).certify(),
    "logic": lambda: si.check([p ^ (x > 0), Ne(Piecewise((x, p), (y, True)), 0)]).certify(),
    "squares": lambda: si.prove(x**2 + y**2 >= x * y / a, a >= 1).certify(),
    "names": lambda: si.eliminate([sum(ODD[1:]) < ODD[0], ODD[0] < 1], ODD[0]).certify(),
    "version_1": lambda: si.prove(Max(x, y) >= 1, Abs(x) > 2 + Abs(y) - x).certificate,
}


def compiled(text, folder):
    (folder / "claim.v").write_text(text)
    return subprocess.run(["coqc", "claim.v"], cwd=folder, capture_output=True, text=True)


@needs_coq
def test_coq_accepts_the_proofs_on_its_own_axioms(tmp_path):
    """Each is a module of one file, since loading the library takes longer than a proof."""
    texts = {name: make().to_coq() for name, make in CERTIFICATES.items()}
    loading = re.compile(r"^(?:From \w+ )?Require .*\n", re.M)
    (header,) = {"".join(loading.findall(text)) for text in texts.values()}
    modules = [f"Module M{k}.\n{loading.sub('', text)}End M{k}.\n" for k, text in texts.items()]
    claims = ", ".join(f"M{name}.claim" for name in texts)
    ending = f"Definition claims := ({claims}).\nPrint Assumptions claims.\n"
    done = compiled("".join([header, *modules, ending]), tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    axioms = {name.split(".")[-1] for name in re.findall(r"^([\w.]+)\s+:", done.stdout, re.M)}
    assert (
        {"sig_forall_dec"}
        <= axioms
        <= {
            "classic",
            "constructive_definite_description",
            "functional_extensionality_dep",
            "sig_forall_dec",
            "sig_not_dec",
        }
    )


@needs_coq
def test_coq_rejects_another_theorem(tmp_path):
    text = CERTIFICATES["cases"]().to_coq()
    assert compiled(text.replace("<-> a < 0 \\/", "<-> a <= 0 \\/"), tmp_path).returncode


@needs_coq
def test_the_guide_uses_its_theorem(tmp_path):
    guide = (Path(__file__).parents[2] / "docs" / "coq.md").read_text(encoding="utf-8")
    (tmp_path / "threshold.v").write_text(CERTIFICATES["cases"]().to_coq())
    subprocess.run(["coqc", "threshold.v"], cwd=tmp_path, check=True)
    assert compiled(guide.split("```coq\n")[1].split("```")[0], tmp_path).stderr == ""


def test_the_theorem_is_as_one_would_write_it():
    assert (
        "Theorem claim : forall a b : R,\n"
        "  (exists x : R, a * x >= 1 /\\ x <= b) <-> a < 0 \\/ a * b >= 1.\n"
    ) in CERTIFICATES["cases"]().to_coq()


def test_names_stay_text():
    text = CERTIFICATES["names"]().to_coq()
    assert text.isascii()
    assert "(* theta stands for \\u03b8 *)" in text
    assert not re.search(r"\bAxiom\b|admit|Admitted", re.sub(r"\(\*.*?\*\)", "", text))
