"""The documentation site: ``sphinx-build -W docs build/site``. Needs the `docs` extra."""

from typing import Any

import symineq

project = "symineq"
release = symineq.__version__

extensions = [
    "myst_nb",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
templates_path = ["_templates"]
# The gallery writes each example as a script and a notebook too, beside its page.
exclude_patterns = ["_templates", "gallery/*.ipynb", "gallery/*.py"]
html_theme = "furo"
html_title = "symineq"
html_show_copyright = False

# Docstrings put code between single backticks, as Markdown does.
default_role = "code"
autosummary_ignore_module_all = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False

myst_enable_extensions = ["dollarmath", "amsmath"]
myst_heading_anchors = 3
# The tests run the tutorial, and check that its stored output is current.
nb_execution_mode = "off"

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 3600,
    "capture_repr": (),
}


def _without_output(_: Any, name: str, source: list[str]) -> None:
    """An example's docstring ends with what it prints, which the gallery shows by running it."""
    if name.startswith("gallery/") and "\nOutput::\n" in source[0]:
        start = source[0].index("\nOutput::\n")
        source[0] = source[0][:start] + source[0][source[0].index("\n.. GENERATED FROM", start) :]


def setup(app: Any) -> None:
    app.connect("source-read", _without_output)
