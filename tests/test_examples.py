import runpy
from pathlib import Path

import pytest

EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda script: script.name)
def test_example_prints_what_its_docstring_shows(script, capsys, monkeypatch):
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)
    documented = runpy.run_path(str(script), run_name="__main__")["__doc__"].split("Output::\n\n")[
        1
    ]
    expected = [line.removeprefix("    ") for line in documented.splitlines()]
    assert capsys.readouterr().out.splitlines() == expected
