"""z3's nlsat, for polynomial conditions in several variables. It is asked satisfiability only.

A question is bounded by z3's `rlimit`, a count of steps, and never by its clock.

All calls into z3 are made on a thread of their own, while the caller waits. So z3 installs no
handler for SIGINT, Python runs the program's own handler as it would in any other wait, and no
`KeyboardInterrupt` is raised inside z3's bindings, which would lose or disguise it. When the wait
ends in an exception, that of the timeout included, z3 is told to stop and its answer is discarded.
"""

from _thread import start_new_thread
from collections.abc import Callable, Hashable
from contextlib import suppress
from threading import Lock
from typing import Any, Literal, NamedTuple

from flint import fmpq, fmpz

from symineq._parametric.polynomials import Monomial, Polynomial, terms_of
from symineq._parametric.signs.conditions import ANY, NEGATIVE, POSITIVE, VANISHING, Cube, Signs
from symineq._parametric.signs.univariate import Root, Value
from symineq._runtime.limits import checkpoint
from symineq.errors import InternalError, LimitExceeded

# nlsat takes these comparisons with zero, and their negations.
_COMPARISONS = {NEGATIVE | VANISHING: "le", VANISHING: "eq", POSITIVE | VANISHING: "ge"}
_NO_TIMEOUT = 2**32 - 1
_SECONDS_BETWEEN_LOOKS = 0.02
_SECONDS_TO_STOP = 0.25


class Core(NamedTuple):
    """Atoms of the question that conflict."""

    atoms: Cube


Outcome = dict[int, Value] | Core | Literal["unknown"]


class Nlsat:
    """Questions about the polynomials of one ring. z3 is loaded for the first."""

    def __init__(self) -> None:
        # Sessions that no question is using. There are several only if threads share this object.
        self._idle: list[_Session] = []

    def solve(self, cube: Cube, *, rlimit: int, shuffle: int = 0) -> Outcome:
        """A point of the cube, or some of its atoms that conflict.

        Each `shuffle` but 0 stands for an order of the variables, in place of z3's own choice.
        """
        checkpoint()
        try:
            session = self._idle.pop()
        except IndexError:
            session = _Session()
        outcome = _on_thread(lambda: session.solve(cube, rlimit, shuffle), session.stop)
        self._idle.append(session)
        return outcome


def _on_thread(work: Callable[[], Outcome], stop: Callable[[], None]) -> Outcome:
    """The result of `work`. If the wait for it raises, `stop` is called until it ends."""
    results: list[Outcome | BaseException] = []
    # A bare thread and lock: an exception from a signal handler can corrupt the waits that
    # `threading.Thread` makes in `start` and `join`.
    running = Lock()
    running.acquire()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            results.append(error)
        finally:
            running.release()

    try:
        try:
            start_new_thread(run, ())
        except RuntimeError as error:
            raise LimitExceeded(f"cannot start a thread for z3: {error}") from error
        while not running.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            checkpoint()
    finally:
        # z3 forgets a request that comes just before a search starts, so it is repeated.
        # If z3 is deep in one operation, the thread is left to end when it notices.
        for _ in range(int(_SECONDS_TO_STOP / _SECONDS_BETWEEN_LOOKS)):
            if results:
                break
            stop()
            running.acquire(timeout=_SECONDS_BETWEEN_LOOKS)
    checkpoint()
    (result,) = results
    if not isinstance(result, BaseException):
        return result
    if isinstance(result, MemoryError) or "memory" in str(result):
        raise LimitExceeded("z3 ran out of memory") from result
    raise InternalError(f"z3 failed with {result!r}") from result


class _Session:
    """A z3 context of its own, with the terms made so far.

    Terms are kept until the context goes: z3 reuses the numbers of freed terms, and its search
    depends on them. They are bare pointers, so that the garbage collector has no part in this.
    """

    def __init__(self) -> None:
        self._z3: Any = None
        self._context: Any = None
        self._real: Any = None
        self._is_stopped = False
        self._solvers: dict[tuple[int, int], Any] = {}
        self._terms: dict[Hashable, Any] = {}

    def stop(self) -> None:
        """The only method that may be called while another runs. The session is of no use after."""
        self._is_stopped = True
        if self._context is not None:
            # This may raise the error of the call that it interrupts.
            with suppress(self._z3.Z3Exception):
                self._context.interrupt()

    def solve(self, cube: Cube, rlimit: int, shuffle: int) -> Outcome:
        if self._context is None:
            import z3

            self._z3 = z3
            self._context = z3.Context()
            self._real = z3.RealSort(self._context)
        z3, context, solver = self._z3, self._context.ref(), self._solver(rlimit, shuffle)
        atoms = [self._atom(*item) for item in cube.items()]
        if self._is_stopped:
            return "unknown"
        answer = z3.Z3_solver_check_assumptions(context, solver.solver, *self._array(atoms))
        if answer == z3.Z3_L_FALSE:
            core = solver.unsat_core()
            used = {z3.Z3_ast_vector_get(context, core.vector, k).value for k in range(len(core))}
            pairs = zip(cube.items(), atoms, strict=True)
            return Core(dict(item for item, atom in pairs if atom.value in used) or cube)
        if answer != z3.Z3_L_TRUE:
            if "memory" in solver.reason_unknown():
                raise MemoryError
            return "unknown"
        model = solver.model()
        indices = {index for p in cube for index in p.variables}
        return {index: self._value(model, index) for index in sorted(indices)}

    def _solver(self, rlimit: int, shuffle: int) -> Any:
        if (rlimit, shuffle) not in self._solvers:
            # Atoms are made in the form that nlsat takes, which spares the usual preprocessing.
            solver = self._z3.Then("tseitin-cnf", "nlsat", ctx=self._context).solver()
            # The timeout overrides one that the program may have set for all of z3.
            solver.set(rlimit=rlimit, timeout=_NO_TIMEOUT, ctrl_c=False, unsat_core=True)
            if shuffle:
                solver.set(shuffle_vars=True, reorder=False, seed=shuffle)
            self._solvers[rlimit, shuffle] = solver
        return self._solvers[rlimit, shuffle]

    def _value(self, model: Any, index: int) -> Value:
        z3, context, result = self._z3, self._context.ref(), (self._z3.Ast * 1)()
        if not z3.Z3_model_eval(context, model.model, self._variable(index), True, result):
            raise InternalError("a model has no value for a variable")
        if not z3.Z3_is_algebraic_number(context, result[0]):
            return fmpq(*map(fmpz, z3.Z3_get_numeral_string(context, result[0]).split("/")))
        value = z3.AlgebraicNumRef(result[0], self._context)
        return Root(tuple(int(fmpz(c.as_string())) for c in value.poly()), value.index() - 1)

    def _atom(self, polynomial: Polynomial, signs: Signs) -> Any:
        if (key := (polynomial, signs)) not in self._terms:
            if signs in _COMPARISONS:
                sides = self._polynomial(polynomial), self._number(fmpq(0))
                self._terms[key] = self._make(_COMPARISONS[signs], *sides)
            elif signs == ANY:
                self._terms[key] = self._make("true")
            else:
                self._terms[key] = self._make("not", self._atom(polynomial, ANY ^ signs))
        return self._terms[key]

    def _polynomial(self, polynomial: Polynomial) -> Any:
        if polynomial not in self._terms:
            products = [
                self._make("mul", *self._array([self._number(value), *self._powers(monomial)]))
                for monomial, value in terms_of(polynomial.raw)
            ]
            self._terms[polynomial] = self._make("add", *self._array(products))
        return self._terms[polynomial]

    def _powers(self, monomial: Monomial) -> list[Any]:
        if monomial not in self._terms:
            self._terms[monomial] = [
                self._make("power", self._variable(index), self._number(fmpq(exponent)))
                if exponent > 1
                else self._variable(index)
                for index, exponent in enumerate(monomial)
                if exponent
            ]
        return self._terms[monomial]

    def _variable(self, index: int) -> Any:
        if index not in self._terms:
            name = self._z3.Z3_mk_int_symbol(self._context.ref(), index)
            self._terms[index] = self._make("const", name, self._real.ast)
        return self._terms[index]

    def _number(self, value: fmpq) -> Any:
        if (text := str(value)) not in self._terms:
            self._terms[text] = self._make("numeral", text, self._real.ast)
        return self._terms[text]

    def _make(self, kind: str, *arguments: Any) -> Any:
        """The term that z3's C function ``Z3_mk_<kind>`` makes."""
        term = getattr(self._z3, f"Z3_mk_{kind}")(self._context.ref(), *arguments)
        self._z3.Z3_inc_ref(self._context.ref(), term)
        return term

    def _array(self, terms: list[Any]) -> tuple[int, Any]:
        return len(terms), (self._z3.Ast * len(terms))(*terms)
