"""A checkpoint of an adjacency decomposition, as a JSON file. docs/symmetry.md has the format."""

import json
import os
from hashlib import sha256
from typing import Any

import numpy as np

from symineq._linalg.algebra import null_space
from symineq._linalg.dense import integer_matrix, product
from symineq._polyhedra.symmetry.classes import Classes
from symineq._runtime.files import write_bytes
from symineq.errors import InputError

_FORMAT, _VERSION = "symineq checkpoint", 1


class Journal:
    """The file at `path`, which must be absent, empty or a checkpoint of this `problem`."""

    def __init__(self, path: str, problem: str) -> None:
        self._path, self._problem = path, _digest(problem)
        self._stored = self._read() if os.path.exists(path) else None
        if self._stored is None:
            self._write({"symmetries": [], "orbits": []})

    def restore(self, classes: Classes) -> None:
        if self._stored is None:
            return
        normals, group = classes.symmetry.normals, classes.symmetry.group
        # An orbit's neighbours were sorted by the stored group, so that must still be in use.
        is_same = all(
            sorted(each) == list(range(group.degree)) and group.contains(np.array(each))
            for each in self._stored["symmetries"]
        )
        for orbit in self._stored["orbits"]:
            tight = [k for k in orbit["tight"] if k < len(normals)]
            lines = null_space(normals[tight].tolist(), normals.shape[1])
            ray = integer_matrix(lines[:1], normals.shape[1])
            values = product(normals, ray.T)
            if len(lines) != 1 or values.min() < 0 < values.max():
                raise self._refusal("contains an orbit that this problem does not have")
            (found,) = classes.add(-ray if values.max() > 0 else ray)
            found.is_treated |= is_same and orbit["treated"]

    def save(self, classes: Classes) -> None:
        orbits = [
            {"tight": np.flatnonzero(each.incidence).tolist(), "treated": each.is_treated}
            for each in classes.all
        ]
        generators = [each.tolist() for each in classes.symmetry.group.generators]
        self._write({"symmetries": generators, "orbits": orbits})

    def _write(self, state: dict[str, Any]) -> None:
        heading = {"format": _FORMAT, "version": _VERSION, "problem": self._problem}
        text = json.dumps(heading | {"checksum": _digest(json.dumps(state)), "state": state})
        write_bytes(text.encode() + b"\n", self._path, may_compress=False)

    def _read(self) -> dict[str, Any] | None:
        try:
            with open(self._path, "rb") as file:
                if not (data := file.read()):
                    return None
            document = json.loads(data)
        except OSError as error:
            raise InputError(f"cannot read {self._path}: {error.strerror or error}") from None
        except (ValueError, RecursionError):
            document = None
        if not isinstance(document, dict) or document.get("format") != _FORMAT:
            raise self._refusal("is not a checkpoint")
        if document.get("version") != _VERSION:
            raise self._refusal("is a checkpoint of a later version of symineq")
        if document.get("problem") != self._problem:
            raise self._refusal("is the checkpoint of another problem")
        if document.get("checksum") != _digest(json.dumps(document.get("state"))):
            raise self._refusal("is a damaged checkpoint")
        return document["state"]

    def _refusal(self, fact: str) -> InputError:
        return InputError(f"{self._path} {fact}, and is left as it is: name another file")


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()
