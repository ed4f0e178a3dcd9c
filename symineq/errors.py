"""The exceptions. An infeasible or unbounded system is an answer, never one of these."""

__all__ = [
    "CertificateError",
    "InputError",
    "LimitExceeded",
    "NonlinearError",
    "ParseError",
    "SymineqError",
    "Undecided",
]


class SymineqError(Exception):
    """The base of every error that symineq raises."""


class InputError(SymineqError, ValueError):
    """An argument or a file that cannot be used; the message names the cause."""


class NonlinearError(InputError):
    """A constraint or objective that is not linear in the variables."""


class NoClosedForm(InputError):
    """Integers that no formula is known to eliminate. Callers catch it as an `InputError`."""


class ParseError(InputError):
    """Text that cannot be read.

    Attributes
    ----------
    reason : str
    line, column : int or None
        Where the fault is, counted from 1.
    text : str or None
        The faulty line, shown above a caret.
    source : str or None
        The name of the file.
    """

    def __init__(
        self,
        reason: str,
        line: int | None = None,
        column: int | None = None,
        text: str | None = None,
        source: str | None = None,
    ) -> None:
        super().__init__(reason, line, column, text, source)
        self.reason = reason
        self.line = line
        self.column = column
        self.text = text
        self.source = source

    def __str__(self) -> str:
        place = [self.source] if self.source else []
        place += [f"line {self.line}"] if self.line else []
        place += [f"column {self.column}"] if self.column else []
        message = f"{', '.join(place)}: {self.reason}" if place else self.reason
        if self.text is None or self.column is None:
            return message
        start = max(0, self.column - 60)
        excerpt = "".join(c if c.isprintable() else " " for c in self.text[start : start + 100])
        return f"{message}\n    {excerpt}\n    {' ' * (self.column - 1 - start)}^"


class LimitExceeded(SymineqError):
    """A timeout, `max_rows` or Ctrl-C ended the run; the message says how far it got."""


class Interrupted(LimitExceeded, KeyboardInterrupt):
    """Ctrl-C. Callers catch it as either of its bases."""


class OutOfMemory(LimitExceeded, MemoryError):
    """Callers catch it as either of its bases."""


class Undecided(SymineqError):
    """A question that exact methods could not settle. symineq raises rather than guess."""


class CertificateError(SymineqError):
    """A certificate that does not prove its claim; the message names the step that fails."""


class InternalError(SymineqError):
    """A fault in symineq itself, such as an answer that fails the check made before returning it.

    It is not part of the public interface: callers catch it as a `SymineqError`.
    """

    def __str__(self) -> str:
        return f"{super().__str__()}. This is a fault in symineq: please report it with the input"
