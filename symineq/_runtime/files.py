"""Writing a file so that it is either whole or as it was before."""

import gzip
import os
import shutil
from pathlib import Path

from symineq.errors import InputError


def write_bytes(data: bytes, path: str, may_compress: bool = True) -> None:
    if may_compress and path.lower().endswith(".gz"):
        data = gzip.compress(data, mtime=0)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device takes the bytes; replacing it would destroy it.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _replace(target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = target.with_name(f".symineq-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def path_name(path: object, argument: str = "path") -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{argument} must be the name of a file, not {type(path).__name__}")
    name = os.fsdecode(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not the name of a file")
    return name
