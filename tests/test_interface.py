import inspect
import re
import subprocess
import sys
from pathlib import Path

import symineq as si

ROOT = Path(__file__).parents[1]


def test_the_reference_names_everything_public():
    documented = set(re.findall(r"\w+", (ROOT / "docs" / "reference.md").read_text()))
    for name in si.__all__:
        assert name in documented
        value = getattr(si, name)
        assert inspect.getdoc(value)
        if inspect.isclass(value) and not issubclass(value, Exception):
            assert {member for member in vars(value) if member[0] != "_"} - {
                "default_assumptions"
            } <= documented


def test_links_between_pages_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([\w./-]+\.(?:md|png|ipynb))", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


def test_small_questions_load_no_heavy_library():
    program = (
        "import sys, symineq as si; from sympy.abc import x, y;"
        "assert si.prove(x <= 2, [x <= y, y <= 1]);"
        "print(*{'numpy', 'highspy', 'networkx', 'pysat', 'z3', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == ""
