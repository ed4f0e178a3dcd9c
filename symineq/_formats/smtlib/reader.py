"""Scripts as documents: the commands, and the questions that they ask."""

import re
from typing import NamedTuple

from symineq._formats.document import Document
from symineq._formats.smtlib.assertions import Assertion, AssertionStack
from symineq._formats.smtlib.nodes import Nodes
from symineq._formats.smtlib.nonlinear import NonlinearTerms
from symineq._formats.smtlib.signature import Function, Signature, Unsupported, bindings, with_sort
from symineq._formats.smtlib.sums import Allowance, Sum
from symineq._formats.smtlib.syntax import Fault, Tree, commands_of
from symineq._formats.smtlib.terms import Evaluator, names_given
from symineq.errors import InputError, ParseError

# A logic only limits what a script may use, so any will do that has arithmetic or plain Booleans.
_LOGIC = re.compile(r"(ho_)?(all(_supported)?|horn|(qf_)?(uf|\w*([ir]dl|[ln](ia|ra|ira)t?)\w*))")
# These describe the script or ask for output; none changes what is asserted.
_PASSED_OVER = re.compile(
    r"set-info|echo|help|help-tactic|labels|eval|simplify|display"
    r"|get-(assertions|assignment|info|model|objectives|option|proof|value"
    r"|unsat-assumptions|unsat-core)"
)
_CHECKS = ("check-sat", "check-sat-assuming", "check-sat-using")
# These ask a solver for an equivalent formula, as a rule one without quantifiers.
_REWRITINGS = ("apply", "get-qe", "elim-quantifiers")


class Question(NamedTuple):
    """What is in force at the command `name`, which starts at `offset`."""

    name: str
    offset: int
    document: Document


def parse(text: str) -> Document:
    """The one problem of a script, however often it is asked."""
    first, *rest = _questions(text)
    for question in rest:
        if question.document != first.document:
            reason = (
                f"this {question.name} asks about other assertions or symbols than the "
                f"{first.name} before it, so the script is not one problem: delete all but one "
                "of these commands, or run `symineq check`, which answers each check-sat in turn"
            )
            raise Fault(reason, question.offset).located(text)
    return first.document


def parse_checks(text: str) -> list[Document]:
    """A document for each `check-sat`. A script with none is checked wherever it asks anything."""
    questions = _questions(text)
    checks = [question for question in questions if question.name in _CHECKS]
    return [question.document for question in checks or questions]


def _questions(text: str) -> list[Question]:
    script = Script(Allowance(len(text)))
    command = None
    try:
        try:
            for command in commands_of(text):
                if command.items and command.items[0].keyword == "exit":
                    break
                script.run(command)
            if command is not None:
                return script.questions or [script.at_end()]
        except InputError as error:
            raise Fault(str(error), command.offset if command else 0) from None
    except Fault as fault:
        raise fault.located(text) from None
    raise ParseError("there is nothing to read: the input has no command", 1, 1)


class Script:
    def __init__(self, allowance: Allowance) -> None:
        self.questions: list[Question] = []
        self._nodes = nodes = Nodes(allowance)
        self._signature = Signature()
        terms = NonlinearTerms(nodes)
        self._evaluator = Evaluator(nodes, terms, self._signature)
        self._stack = AssertionStack(nodes, terms, self._signature)
        self._simplify: Tree | None = None

    def at_end(self) -> Question:
        """The question of a script that asks none."""
        if self._simplify and not self._stack.assertions:
            reason = "the script asserts nothing: to read this formula, write (assert ...)"
            raise Fault(reason, self._simplify.offset)
        return Question("end", 0, self._stack.document(self._stack.assertions))

    def run(self, command: Tree) -> None:
        head = command.members("a command, not ()", 1)[0]
        name, stack = head.keyword, self._stack
        if name == "assert":
            term = command.members("(assert term)", 2, 2)[1]
            stack.assertions.append(self._assertion(term, len(stack.assertions)))
        elif name in ("declare-fun", "declare-const"):
            self._declare(command, name)
        elif name in ("define-fun", "define-const"):
            self._define(command, name)
        elif name == "declare-sort":
            self._signature.define_sort(command.members("(declare-sort name 0)", 2, 3)[1], None)
        elif name == "define-sort":
            _, alias, parameters, sort = command.members("(define-sort name () sort)", 4, 4)
            self._signature.define_sort(alias, None if parameters.members("()") else sort)
        elif name in _CHECKS or name in _REWRITINGS:
            self._ask(command, name)
        elif name in ("minimize", "maximize"):
            self._optimize(command, name)
        elif name in ("push", "pop"):
            (stack.push if name == "push" else stack.pop)(_levels(command, name))
        elif name in ("reset", "reset-assertions"):
            command.members(f"({name})", 1, 1)
            stack.keeps_declarations &= name != "reset"
            stack.reset()
        elif name == "set-logic":
            _require_arithmetic(command.members("(set-logic name)", 2, 2)[1])
        elif name == "set-option":
            option, *values = command.members("(set-option :name value)", 2, 3)[1:]
            if option.keyword in (":global-declarations", ":global-decls"):
                stack.keeps_declarations = [value.keyword for value in values] == ["true"]
        elif _PASSED_OVER.fullmatch(name):
            _require_options(command, 3 if name == "set-info" else 2)
            self._simplify = command if name == "simplify" else self._simplify
        else:
            raise Fault(f"the command {head} is not supported", head.offset)

    def _assertion(self, term: Tree, position: int) -> Assertion:
        names = names_given(term)
        label = names[0].text if names else position
        return self._stack.assertion(label, self._evaluator.formula(term))

    def _declare(self, command: Tree, kind: str) -> None:
        if kind == "declare-const":
            _, name, sort = command.members("(declare-const name sort)", 3, 3)
        else:
            _, name, arguments, sort = command.members("(declare-fun name () sort)", 4, 4)
            if arguments.members("() before the sort"):
                reason = (
                    f"{name} is an uninterpreted function with arguments, which is not "
                    "supported: declare a constant for each of its values, or use define-fun"
                )
                self._signature.define(name, Unsupported(reason))
                return
        if not self._signature.set_aside(name, [sort]):
            self._signature.declare(name, sort)

    def _define(self, command: Tree, kind: str) -> None:
        signature, sorts = self._signature, {}
        if kind == "define-const":
            _, name, result, body = command.members("(define-const name sort term)", 4, 4)
        else:
            shape = "(define-fun name ((name sort) ...) sort term)"
            _, name, pairs, result, body = command.members(shape, 5, 5)
            sorts = bindings(pairs, "sort", 0)
        if signature.set_aside(name, [*sorts.values(), result]):
            return
        sort = signature.sort(result)
        if parameters := {parameter: signature.sort(tree) for parameter, tree in sorts.items()}:
            # The body is evaluated at each call, with the values of the arguments.
            signature.define(name, Function(parameters, sort, body))
        else:
            signature.define(name, with_sort(self._evaluator.value(body), sort, body))

    def _ask(self, command: Tree, kind: str) -> None:
        """A tactic only says how to work on the assertions, so it is not looked into."""
        if kind == "check-sat":
            # z3 takes assumptions here too.
            assumptions = command.items[1:]
        elif kind == "check-sat-assuming":
            shape = "(check-sat-assuming (term ...))"
            assumptions = command.members(shape, 2, 2)[1].members(shape)
        else:
            has_tactic = kind in ("apply", "check-sat-using")
            argument = command.members(f"({kind} {'tactic' if has_tactic else 'term'})", 2)[1]
            _require_options(command, 2)
            assumptions = [] if has_tactic else [argument]
        # z3's elim-quantifiers looks at its term alone.
        assertions = [] if kind == "elim-quantifiers" else list(self._stack.assertions)
        for term in assumptions:
            assertions.append(self._assertion(term, len(assertions)))
        self.questions.append(Question(kind, command.offset, self._stack.document(assertions)))

    def _optimize(self, command: Tree, kind: str) -> None:
        term = command.members(f"({kind} term)", 2, 2)[1]
        value = self._evaluator.value(term)
        if not isinstance(value, Sum):
            raise Fault(f"{kind} needs a number, not Bool", term.offset)
        self._stack.set_objective(self._nodes.form(value), "max" if kind == "maximize" else "min")


def _levels(command: Tree, kind: str) -> int:
    arguments = command.members(f"({kind} numeral)", 1, 2)[1:]
    text = arguments[0].keyword if arguments else "1"
    if not re.fullmatch("[0-9]{1,18}", text):
        raise Fault(f"expected a number of levels, not {arguments[0]}", arguments[0].offset)
    return int(text)


def _require_arithmetic(logic: Tree) -> None:
    if len(name := logic.name().lower()) > 50 or not _LOGIC.fullmatch(name):
        advice = "name one that has arithmetic, such as QF_LRA, LIA or ALL"
        raise Fault(f"the logic {logic} is not supported: {advice}", logic.offset)


def _require_options(command: Tree, start: int) -> None:
    """From `start` on there may only be options: a misplaced bracket would hide commands there."""
    for position, item in enumerate(command.items[start:], start):
        if not any(tree.keyword.startswith(":") for tree in (item, command.items[position - 1])):
            raise Fault(f"{command.items[0].keyword} has too many arguments", item.offset)
