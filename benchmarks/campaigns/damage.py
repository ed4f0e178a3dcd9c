"""Ways to damage the JSON of a certificate.

Most random edits only break its bookkeeping. So a change to the claim is made in every copy of what
it touches, and then nothing but the mathematics of some step can give it away.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random
from typing import Any

Document = dict[str, Any]

_TWINS = [("and", "or"), ("exists", "forall"), ("max", "min"), ("implies", "iff")]
_PROOF = ("steps", "lemmas", "multipliers", "reverse", "point", "limit", "ray", "definitions")


def _parts(item: Any) -> Iterator[Any]:
    """Every list and object in it."""
    if isinstance(item, list | dict):
        yield item
        for part in item.values() if isinstance(item, dict) else item:
            yield from _parts(part)


def _rows(document: Document) -> list[Document]:
    return [part for part in _parts(document) if isinstance(part, dict) and "relation" in part]


def _copies(document: Document, random: Random) -> list[Document]:
    """A row, with those that differ from it in their names alone."""

    def shape(row: Document) -> object:
        return [*row["terms"].values()], row["relation"], row["bound"]

    rows = _rows(document)
    chosen = random.choice(document.get("conclusions") or rows) if random.random() < 0.3 else {}
    wanted = shape(chosen if "relation" in chosen else random.choice(rows))
    return [row for row in rows if shape(row) == wanted]


def _moved(text: str, by: Fraction | int) -> str:
    return str(Fraction(text) + by)


def _shift(document: Document, random: Random, sign: int) -> None:
    rows, by = _copies(document, random), random.choice([1, 1, Fraction(1, 2), Fraction(1, 100), 5])
    relation = rows[0]["relation"]
    is_by_relation = random.random() < 0.4 and relation != ("<=" if sign > 0 else "==")
    for row in rows:
        if is_by_relation:
            row["relation"] = "<=" if sign > 0 else {"<=": "<", "<": "=="}[relation]
        else:
            row["bound"] = _moved(row["bound"], sign * by)


def weaken_a_row(document: Document, random: Random) -> None:
    _shift(document, random, 1)


def strengthen_a_row(document: Document, random: Random) -> None:
    _shift(document, random, -1)


def tilt_a_row(document: Document, random: Random) -> None:
    rows, by = _copies(document, random), random.choice([1, -1])
    place = random.randrange(len(rows[0]["terms"]))
    for row in rows:
        name = [*row["terms"]][place]
        row["terms"][name] = _moved(row["terms"][name], by)


def drop_a_row_or_case(document: Document, random: Random) -> None:
    """From each conjunction or disjunction that has it, and from the lists of a projection."""
    nodes = document.get("nodes", [])
    lists = [node[key] for node in nodes for key in ("and", "or") if node.get(key)]
    if not lists:
        rows = document[random.choice([k for k in ("constraints", "conclusions") if k in document])]
        rows[random.randrange(len(rows))] = {"terms": {}, "relation": "<=", "bound": "0"}
        return
    lost = random.choice(random.choice(lists))
    for members in lists:
        members[:] = [member for member in members if member != lost]
    for key in ("hypotheses", "constraints", "conclusions") if document["version"] == 2 else ():
        stated = [nodes[abs(lost) - 1], {"formula": lost}]
        bare = [{k: v for k, v in item.items() if k != "label"} for item in document.get(key, ())]
        document[key] = [
            k for k, b in zip(document.get(key, ()), bare, strict=True) if b not in stated
        ]


def swap_rows_or_cases(document: Document, random: Random) -> None:
    rows = _rows(document)
    first, second = (dict(random.choice(rows)) for _ in range(2))
    for row in rows:
        row.update(second if row == first else first if row == second else {})


def change_the_logic(document: Document, random: Random) -> None:
    node = random.choice([n for n in document.get("nodes", ()) if "relation" not in n])
    for pair in _TWINS:
        for old, new in (pair, pair[::-1]):
            if old in node and random.random() < 0.5:
                node[new] = node.pop(old)
                return
    if "sort" in node:
        node["sort"] = "real" if node["sort"] == "integer" else "integer"
    elif isinstance(members := node.get("and") or node.get("or") or node.get("implies"), list):
        members[random.randrange(len(members))] *= -1


def merge_two_symbols(document: Document, random: Random) -> None:
    """Then one that a step brings in may no longer be new."""
    symbols = [node["name"] for node in document.get("nodes", ()) if "sort" in node]
    old, new = random.sample(symbols, 2)
    for part in _parts(document):
        if isinstance(part, list):
            part[:] = [new if item == old else item for item in part]
        elif old in part and new not in part:
            renamed = {new if key == old else key: value for key, value in part.items()}
            part.clear()
            part.update(renamed)


def _evidence(document: Document) -> list[Any]:
    holders = [document, *document.get("conclusions", ())]
    return [p for holder in holders for key in _PROOF for p in _parts(holder.get(key)) if p]


def drop_evidence(document: Document, random: Random) -> None:
    """A step, a summand, a multiplier, a generator or a literal."""
    part = random.choice(_evidence(document))
    del part[random.choice([*part] if isinstance(part, dict) else range(len(part)))]


def swap_evidence(document: Document, random: Random) -> None:
    part = random.choice(_evidence(document))
    first, second = random.sample([*part] if isinstance(part, dict) else range(len(part)), 2)
    part[first], part[second] = part[second], part[first]


def change_a_multiplier(document: Document, random: Random) -> None:
    """Or a coordinate, a literal's sign, or an optimal value."""
    part = random.choice([*_evidence(document), document])
    key = random.choice([*part] if isinstance(part, dict) else range(len(part)))
    if isinstance(part[key], bool):
        part[key] = not part[key]
    elif isinstance(part[key], int):
        part[key] = -part[key]
    else:
        size = Fraction(part[key])
        part[key] = _moved(part[key], random.choice([1, -1, -size, -2 * size, size]))


DAMAGES: list[Callable[[Document, Random], None]] = [
    weaken_a_row,
    strengthen_a_row,
    tilt_a_row,
    drop_a_row_or_case,
    swap_rows_or_cases,
    change_the_logic,
    merge_two_symbols,
    drop_evidence,
    swap_evidence,
    change_a_multiplier,
]


def damage(document: Document, random: Random) -> list[str]:
    """Make one or two changes, and return their names. One that does not apply is tried no more."""
    done: list[str] = []
    wanted = random.choice([1, 1, 2])
    for change in random.sample(DAMAGES, len(DAMAGES)):
        try:
            change(document, random)
        except (IndexError, KeyError, TypeError, ValueError, AttributeError):
            continue
        done.append(change.__name__.replace("_", " "))
        if len(done) == wanted:
            break
    return done
