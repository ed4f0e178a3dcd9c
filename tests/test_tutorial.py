from pathlib import Path

import nbclient
import nbformat

TUTORIAL = Path(__file__).parents[1] / "docs" / "tutorial.ipynb"


def shown(notebook):
    """The text of each cell's output. The pixels of a picture depend on matplotlib's version."""
    return [
        [
            {kind: kind == "image/png" or value for kind, value in output.get("data", {}).items()}
            or output["text"]
            for output in cell.outputs
            if output.get("name") != "stderr"
        ]
        for cell in notebook.cells
        if cell.cell_type == "code"
    ]


def test_the_tutorial_shows_what_its_cells_give(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    stored, fresh = (nbformat.read(TUTORIAL, as_version=4) for _ in range(2))
    nbclient.NotebookClient(fresh, timeout=120).execute()
    assert shown(fresh) == shown(stored) and all(shown(stored))
