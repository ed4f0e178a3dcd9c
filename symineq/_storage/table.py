"""Any nest of values as a flat table, and back.

An entry is ``(kind, positions)``, for a value made of earlier entries, or ``(None, value)``. The
table is flat so that a deep formula needs no deep recursion. It takes SymPy's operations apart
too, since SymPy evaluates what it unpickles: ``p > 0`` would come back as `true`.
"""

import copyreg
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import BooleanFunction

from symineq._sympy.compat import unevaluated
from symineq._sympy.kinds import Kind, kind_of
from symineq.errors import InputError

VERSION = 1

Table = list[tuple[str | None, Any]]

_OPERATIONS = (Kind.ARITHMETIC, Kind.PIECEWISE, Kind.ROUNDING, Kind.FUNCTION, Kind.SPECIAL)
# These evaluate nothing themselves, but their arguments must be taken apart too.
_HOLDERS = (AppliedUndef, sp.Indexed, sp.Sum, sp.Product, sp.Integral)
_PARTS: dict[type, tuple[str, Callable[[Any], Iterable[Any]]]] = {}
_BUILDERS: dict[str, Callable[..., Any]] = {
    "sympy": lambda head, *args: unevaluated(head, args),
    "holder": lambda head, *args: head(*args),
}


class Plain(NamedTuple):
    """Built-in values, which need not be looked into. It comes back as its `content`."""

    content: Any


def register(
    kind: str,
    cls: type,
    parts: Callable[[Any], Iterable[Any]],
    build: Callable[..., Any],
    is_public: bool = False,
) -> None:
    """``build(*parts(value))`` gives the value back. The name `kind` must never change."""
    _PARTS[cls], _BUILDERS[kind] = (kind, parts), build
    if is_public:
        copyreg.pickle(cls, lambda value: (unpickle, (VERSION, table_of(value))))


def register_fields(cls: Any, kind: str = "") -> None:
    """For a named tuple or a dataclass, by its field names. With a `kind`, it is private."""
    names = getattr(cls, "_fields", None) or list(cls.__dataclass_fields__)

    def parts(value: Any) -> list[dict[str, Any]]:
        return [{name.lstrip("_"): getattr(value, name) for name in names}]

    def build(fields: dict[str, Any]) -> Any:
        # A field that was added since the pickle was written keeps its default.
        return cls(**{name: fields[key] for name in names if (key := name.lstrip("_")) in fields})

    register(kind or cls.__name__, cls, parts, build, is_public=not kind)


def table_of(root: object) -> Table:
    table: Table = []
    # Each value is kept beside its position, so that no other can take over its identity.
    seen: dict[int, tuple[int, object]] = {}
    pending: list[tuple[Any, tuple[str | None, list[Any]] | None]] = [(root, None)]
    while pending:
        value, opened = pending.pop()
        if id(value) in seen:
            continue
        if opened is None:
            pending.append((value, opened := _opened(value)))
            pending += [(part, None) for part in reversed(opened[1]) if id(part) not in seen]
            continue
        kind, parts = opened
        seen[id(value)] = len(table), value
        leaf = value.content if type(value) is Plain else value
        table.append((kind, [seen[id(part)][0] for part in parts] if kind else leaf))
    return table


def unpickle(version: int, table: Table) -> Any:
    if version != VERSION:
        raise InputError(f"this pickle has format version {version}: it needs a later symineq")
    values: list[Any] = []
    for kind, content in table:
        if kind and kind not in _BUILDERS:
            import_module("symineq.methods")  # It registers its results when it is first used.
        values.append(_BUILDERS[kind](*[values[k] for k in content]) if kind else content)
    return values[-1]


unpickle.__module__, unpickle.__qualname__ = "symineq", "_unpickle"


def _opened(value: Any) -> tuple[str | None, list[Any]]:
    if type(value) in _PARTS:
        kind, parts = _PARTS[type(value)]
        return kind, list(parts(value))
    is_logic = isinstance(value, sp.Rel | BooleanFunction | ExprCondPair)
    if is_logic or (isinstance(value, sp.Expr) and kind_of(value) in _OPERATIONS):
        return "sympy", [type(value), *value.args]
    if isinstance(value, _HOLDERS):
        return "holder", [type(value), *value.args]
    return None, []


register("tuple", tuple, iter, lambda *items: items)
register("list", list, iter, lambda *items: list(items))
register(
    "dict", dict, lambda d: [tuple(d), tuple(d.values())], lambda *p: dict(zip(*p, strict=True))
)
register("fraction", fmpq, lambda q: [Plain((int(q.p), int(q.q)))], lambda pair: fmpq(*pair))
