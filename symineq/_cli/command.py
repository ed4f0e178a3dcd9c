"""One run of the command, from its arguments to its exit status."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from symineq._cli.arguments import parse_arguments
from symineq._cli.output import LATEX, deliver, output_format
from symineq._cli.verbs import VERBS
from symineq._runtime.limits import limited
from symineq._runtime.parallel import parallel
from symineq.errors import InputError, LimitExceeded, SymineqError, Undecided

ANSWERED, DENIED, BAD_INPUT, STOPPED = range(4)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        # Redirected output is a file that must read back, whatever the locale.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Answers can be longer than Python prints by default, and the readers have their own limit.
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return _run(argv)
    except SystemExit as usage:
        return BAD_INPUT if usage.code else ANSWERED
    except MemoryError:
        return _fail("out of memory: a lower --max-rows stops a run sooner", STOPPED)
    except (LimitExceeded, Undecided) as error:
        return _fail(str(error), STOPPED)
    except KeyboardInterrupt:
        return _fail("interrupted", STOPPED)
    except SymineqError as error:
        return _fail(str(error), BAD_INPUT)
    finally:
        sys.set_int_max_str_digits(digits)


def _run(argv: Sequence[str] | None) -> int:
    arguments = parse_arguments(argv)
    verb = VERBS[arguments.verb]
    # A file of generators can hold neither these reports nor parameters.
    extras = ("incidence", "edges", "vars", "assume") if arguments.verb == "generators" else ()
    option = next((name for name in ("orbits", *extras) if getattr(arguments, name)), None)
    formats = () if option else verb.formats
    if option and arguments.to not in (None, LATEX):
        raise InputError(f"--{option} gives a report, which .{arguments.to} cannot hold")
    # Chosen first, so that a wrong name does not cost a long run.
    format = output_format(arguments, formats) if verb.has_json else "text"
    # Reading and writing generators is real work, so the limits cover them too.
    with limited(arguments.timeout, arguments.max_rows, progress=None), warnings.catch_warnings():
        warnings.showwarning = _show_warning
        with parallel(arguments.workers, None):
            report = verb.run(arguments)
            text = deliver(report, format, arguments.output)
    if report.notice:
        print(f"symineq: {report.notice}", file=sys.stderr)
    _print(text)
    return ANSWERED if report.affirms else DENIED


def _show_warning(message: object, *_: object, **__: object) -> None:
    print(f"symineq: note: {message}", file=sys.stderr)


def _print(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except OSError as error:
        # Python flushes once more as it exits, and would complain there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write the output: {error.strerror}") from None


def _fail(message: str, status: int) -> int:
    print(f"symineq: {message}", file=sys.stderr)
    return status
