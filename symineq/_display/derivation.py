"""A derivation's graph as captions in layers, and as DOT."""

from typing import Any

import sympy as sp

from symineq._display.explanations import label_text
from symineq._display.text import CAPTION

KEPT, DISCARDED, RESULT = "#222222", "#999999", "#dcebf7"


def caption(attributes: dict[str, Any]) -> str:
    """The row, and below it its label or what became of it."""
    notes = []
    if attributes["rule"] == "input":
        notes.append(label_text(attributes["label"]))
    elif attributes["eliminated"] is not None:
        notes.append(f"without {CAPTION.math(attributes['eliminated'])}")
    if attributes["discarded"]:
        notes.append(f"dropped: {attributes['discarded']}")
    lines = [CAPTION.math(attributes["constraint"]), CAPTION.words(", ".join(notes))]
    return "\n".join(filter(None, lines))


def colour(attributes: dict[str, Any]) -> str:
    return DISCARDED if attributes["discarded"] else KEPT


def layers(graph: Any) -> list[list[int]]:
    """The inputs, and then each row one layer after its last parent."""
    import networkx as nx

    return [sorted(layer) for layer in nx.topological_generations(graph)]


def dot_of(graph: Any) -> str:
    lines = ["rankdir=LR", 'node [shape=box, fontname="Helvetica"]', 'edge [fontname="Helvetica"]']
    for node, attributes in graph.nodes(data=True):
        fill = f', style=filled, fillcolor="{RESULT}"' if attributes["output"] is not None else ""
        lines.append(f"{node} [{_look(caption(attributes), colour(attributes))}{fill}]")
    lines += [f"{{rank=same; {'; '.join(map(str, layer))}}}" for layer in layers(graph)]
    for parent, child, weight in graph.edges(data="weight"):
        lines.append(f"{parent} -> {child} [{_look(weight, colour(graph.nodes[child]))}]")
    return "digraph derivation {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _look(label: str | sp.Expr, ink: str) -> str:
    text = label if isinstance(label, str) else CAPTION.math(label)
    # Graphviz reads HTML entities even in a quoted string.
    for character, escape in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n")):
        text = text.replace(character, escape)
    return f'label="{text}", color="{ink}", fontcolor="{ink}"'
