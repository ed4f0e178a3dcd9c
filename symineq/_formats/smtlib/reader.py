"""Scripts as documents: the commands, and the one question that they ask."""

import re
from typing import NamedTuple

import sympy as sp

from symineq._formats.document import Document, Sense
from symineq._formats.limits import MAX_EXPANDED_TERMS, MAX_NESTING
from symineq._formats.smtlib.nodes import Nodes
from symineq._formats.smtlib.signature import Function, Signature, with_sort
from symineq._formats.smtlib.sums import Allowance, Sum
from symineq._formats.smtlib.syntax import Fault, Tree, commands_of
from symineq._formats.smtlib.terms import Evaluator, names_given
from symineq._model import formulas as f
from symineq._model.linear import Form, comparison
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import expression_of
from symineq._sympy.to_sympy import boolean_of
from symineq.errors import InputError, ParseError

_LOGIC = re.compile(r"all(_supported)?|(qf_)?(uf)?([ir]dl|(?P<degree>[ln])(ia|ra|ira))")
# These describe the script or ask for output; none changes what is asserted.
_PASSED_OVER = re.compile(
    r"set-info|echo|get-(assertions|assignment|info|model|objectives|option|proof|value"
    r"|unsat-assumptions|unsat-core)"
)


class Level(NamedTuple):
    """What `pop` goes back to, for all the `depth` levels of one `push`."""

    depth: int
    entries: int
    objectives: int
    signature: tuple[int, int]


def parse(text: str) -> Document:
    script = Script(Allowance(len(text)))
    is_empty = True
    try:
        for command in commands_of(text):
            is_empty = False
            if command.items and command.items[0].keyword == "exit":
                break
            try:
                script.run(command)
            except InputError as error:
                raise Fault(str(error), command.offset) from None
    except Fault as fault:
        raise fault.located(text) from None
    if is_empty:
        raise ParseError("there is nothing to read: the input has no command", 1, 1)
    return script.question or script.document([])


class Script:
    def __init__(self, allowance: Allowance) -> None:
        self.question: Document | None = None
        self._nodes = Nodes(allowance)
        self._signature = Signature()
        self._evaluator = Evaluator(self._nodes, self._signature)
        self._entries: list[SympyConstraint] = []
        self._objectives: list[tuple[sp.Expr, Sense]] = []
        self._levels: list[Level] = []
        self._keeps_declarations = False

    def document(self, assumptions: list[Tree]) -> Document:
        entries = list(self._entries)
        for term in assumptions:
            entries.append(self._entry(term, len(entries)))
        objective, sense = self._objectives[0] if self._objectives else (None, None)
        return Document(entries, tuple(self._signature.symbols.values()), (), objective, sense)

    def run(self, command: Tree) -> None:
        head = command.members("a command, not ()", 1)[0]
        name = head.keyword
        if name == "assert":
            term = command.members("(assert term)", 2, 2)[1]
            self._entries.append(self._entry(term, len(self._entries)))
        elif name in ("declare-fun", "declare-const"):
            self._declare(command, name)
        elif name in ("define-fun", "define-const"):
            self._define(command, name)
        elif name == "define-sort":
            _, alias, parameters, sort = command.members("(define-sort name () sort)", 4, 4)
            parameters.members("(): a sort with parameters is not supported", 0, 0)
            self._signature.define_sort(alias, sort)
        elif name in ("check-sat", "check-sat-assuming"):
            self._ask(command, name)
        elif name in ("minimize", "maximize"):
            self._optimize(command, name)
        elif name in ("push", "pop"):
            self._move(command, name)
        elif name in ("reset", "reset-assertions"):
            command.members(f"({name})", 1, 1)
            if name == "reset":
                self._keeps_declarations = self._evaluator.operators.allows_products = False
            self._levels.clear()
            self._restore(Level(0, 0, 0, (0, 0)))
        elif name == "set-logic":
            self._set_logic(command.members("(set-logic name)", 2, 2)[1])
        elif name == "set-option":
            option, *values = command.members("(set-option :name value)", 2, 3)[1:]
            if option.keyword in (":global-declarations", ":global-decls"):
                self._keeps_declarations = [value.keyword for value in values] == ["true"]
        elif not _PASSED_OVER.fullmatch(name):
            raise Fault(f"the command {head} is not supported", head.offset)
        elif len(command.items) > 3:
            # A lost bracket would otherwise hide the commands that follow.
            raise Fault(f"{name} has too many arguments", command.items[3].offset)

    def _entry(self, term: Tree, position: int) -> SympyConstraint:
        names = names_given(term)
        return SympyConstraint.of(
            names[0].text if names else position, self._evaluator.formula(term)
        )

    def _set_logic(self, logic: Tree) -> None:
        match = _LOGIC.fullmatch(logic.name().lower())
        if match is None:
            known = "only arithmetic is, such as LRA, LIA, LIRA and their QF_ forms"
            raise Fault(f"the logic {logic} is not supported: {known}", logic.offset)
        self._evaluator.operators.allows_products = match["degree"] == "n"

    def _declare(self, command: Tree, kind: str) -> None:
        if kind == "declare-const":
            _, name, sort = command.members("(declare-const name sort)", 3, 3)
        else:
            _, name, arguments, sort = command.members("(declare-fun name () sort)", 4, 4)
            if arguments.members("() before the sort"):
                reason = f"{name} is an uninterpreted function with arguments: not supported"
                raise Fault(reason, name.offset)
        self._signature.declare(name, sort)

    def _define(self, command: Tree, kind: str) -> None:
        parameters = {}
        if kind == "define-const":
            _, name, result, body = command.members("(define-const name sort term)", 4, 4)
        else:
            shape = "(define-fun name ((name sort) ...) sort term)"
            _, name, pairs, result, body = command.members(shape, 5, 5)
            parameters = self._signature.sorted_names(pairs, 0)
        sort = self._signature.sort(result)
        if parameters:
            # Whether (* a x) is linear depends on the arguments, so the body waits for them.
            self._signature.define(name, Function(parameters, sort, body))
        else:
            self._signature.define(name, with_sort(self._evaluator.value(body), sort, body))

    def _ask(self, command: Tree, kind: str) -> None:
        if self.question is not None:
            raise InputError(f"a second {kind} is not supported: put each question in its own file")
        if kind == "check-sat":
            command.members("(check-sat); assumptions need check-sat-assuming", 1, 1)
            self.question = self.document([])
        else:
            shape = "(check-sat-assuming (term ...))"
            self.question = self.document(command.members(shape, 2, 2)[1].members(shape))

    def _optimize(self, command: Tree, kind: str) -> None:
        term = command.members(f"({kind} term)", 2, 2)[1]
        if self._objectives:
            raise InputError("a second objective is not supported")
        value = self._evaluator.value(term)
        if not isinstance(value, Sum):
            raise Fault(f"{kind} needs a number, not Bool", term.offset)
        objective = _expression(self._nodes.form(value))
        self._objectives.append((objective, "max" if kind == "maximize" else "min"))

    def _move(self, command: Tree, kind: str) -> None:
        arguments = command.members(f"({kind} numeral)", 1, 2)[1:]
        text = arguments[0].keyword if arguments else "1"
        if not re.fullmatch("[0-9]{1,18}", text):
            raise Fault(f"expected a number of levels, not {arguments[0]}", arguments[0].offset)
        depth = int(text)
        if kind == "push":
            sizes = len(self._entries), len(self._objectives), self._signature.size()
            self._levels.append(Level(depth, *sizes))
            return
        while depth:
            if not self._levels:
                raise InputError("pop removes more levels than were pushed")
            level = self._levels.pop()
            self._restore(level)
            if level.depth > depth:
                self._levels.append(level._replace(depth=level.depth - depth))
            depth = max(0, depth - level.depth)

    def _restore(self, level: Level) -> None:
        del self._entries[level.entries :], self._objectives[level.objectives :]
        if not self._keeps_declarations:
            self._signature.shrink(level.signature)


def _expression(form: Form) -> sp.Expr:
    """An objective is a SymPy expression, so it cannot be as deep or as shared as a formula."""
    atom = f.Atom(comparison(form, "=="))
    if not f.children(atom):
        return expression_of(form)
    sizes: dict[f.Formula | f.Piecewise, int] = {}
    depths: dict[f.Formula | f.Piecewise, int] = {}
    for node in f.nodes_of([atom]):
        below = f.children(node)
        sizes[node] = 1 + sum(sizes[child] for child in below)
        depths[node] = 1 + max((depths[child] for child in below), default=0)
        if sizes[node] > MAX_EXPANDED_TERMS or depths[node] > MAX_NESTING:
            limits = f"{MAX_EXPANDED_TERMS:,} terms and {MAX_NESTING} levels"
            raise InputError(f"the objective is beyond the limits of {limits}")
    # Beside a fresh symbol the terms cannot cancel into a comparison of two numbers.
    anchor = sp.Dummy()
    equation = boolean_of(f.Atom(comparison({**form, anchor: 1}, "==")))
    return equation.lhs - equation.rhs - anchor
